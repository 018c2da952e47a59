# Roulston and Smith's section 3, from the truth to the claims. lorenz95_figures.smk draws it.
#
# From common.smk: CONFIG, ENVIRONMENT, and the helpers that name settings and files. From
# chain.smk: CONTROLS, and the rules that follow `use rule`.

from bestmember.config.caveats import describe_caveat


wildcard_constraints:
    scenario=folder_pattern("lorenz95"),


rule lorenz95_truth:
    output:
        result("{scenario}/data/truth.nc"),
    log:
        log_of("{scenario}/truth"),
    benchmark:
        benchmark_of("{scenario}/truth")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **scenario_settings("seed", "replicates", "forcing", "b", "c", "fast_rings"),
        **scenario_settings("truth_step", "spin_up", "schedule"),
    script:
        "../scripts/lorenz95/truth.py"


rule lorenz95_closure:
    input:
        truth=scenario_data("truth"),
    output:
        result("{scenario}/data/closure.nc"),
        result("{scenario}/data/exact_starts.nc"),
    log:
        log_of("{scenario}/closure"),
    benchmark:
        benchmark_of("{scenario}/closure")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **scenario_settings("closure", "schedule", model="forecast_model"),
    script:
        "../scripts/lorenz95/closure.py"


rule lorenz95_short_samples:
    output:
        result("lorenz95/data/short_samples.nc"),
        chances=table("lorenz95", "closure_chances"),
    log:
        log_of("lorenz95/short_samples"),
    benchmark:
        benchmark_of("lorenz95/short_samples")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **settings(CONFIG.lorenz95, "seed", "alpha", "beta", "spin_up"),
        **CONFIG.lorenz95.two_scale_system,
        samples=CONFIG.lorenz95.closure_samples,
        interval=CONFIG.lorenz95.sampling_interval,
    script:
        "../scripts/lorenz95/short_samples.py"


rule lorenz95_ensembles:
    input:
        truth=scenario_data("truth"),
        closure=lambda w: scenario_data("closure")(w) if section_of(w).closure == "refitted" else [],
    output:
        result("{scenario}/data/{period,training|validation}.nc"),
    log:
        log_of("{scenario}/ensembles_{period}"),
    benchmark:
        benchmark_of("{scenario}/ensembles_{period}")
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=1000,
    params:
        **scenario_settings("seed", "observation_noise", "schedule", model="forecast_model"),
        **scenario_settings("constraint", "best_guess", members="largest_size"),
        variables=lambda w: section_of(w).search_variables if w.period == "training" else 1,
    script:
        "../scripts/lorenz95/ensembles.py"


use rule diagnose as lorenz95_diagnose with:
    input:
        archive=scenario_data("training"),
    output:
        result("{scenario}/data/diagnosis.nc"),
    log:
        log_of("{scenario}/diagnose"),
    benchmark:
        benchmark_of("{scenario}/diagnose")
    params:
        **scenario_settings("omega", "search_leads", across="search_across"),


use rule fit as lorenz95_fit with:
    input:
        archive=scenario_data("training"),
    output:
        result("{scenario}/data/model_{size,[0-9]+}.nc"),
    log:
        log_of("{scenario}/fit_{size}"),
    benchmark:
        benchmark_of("{scenario}/fit_{size}")
    params:
        **scenario_settings("omega", "search_leads", across="search_across"),
        method=lambda w: "best-guess" if w.size == "1" else "best-member",
        members=lambda w: int(w.size),


use rule dress as lorenz95_dress with:
    input:
        archive=scenario_data("validation"),
        model=scenario_data("model_{size}"),
    output:
        result("{scenario}/data/dressed_{size,[0-9]+}.nc"),
    log:
        log_of("{scenario}/dress_{size}"),
    benchmark:
        benchmark_of("{scenario}/dress_{size}")
    params:
        **scenario_settings("seed", "bin_width", size="hybrid_size"),


use rule score as lorenz95_score with:
    input:
        dressed=scenario_data("dressed_{size}"),
    output:
        result("{scenario}/data/scores_{size,[0-9]+}.nc"),
    log:
        log_of("{scenario}/score_{size}"),
    benchmark:
        benchmark_of("{scenario}/score_{size}")
    params:
        **scenario_settings(floor="probability_floor"),


use rule bootstrap as lorenz95_bootstrap with:
    input:
        scores=lambda w: [
            scenario_data(f"scores_{size}")(w) for size in section_of(w).ensemble_sizes
        ],
    output:
        result("{scenario}/data/summary.nc"),
    log:
        log_of("{scenario}/bootstrap"),
    benchmark:
        benchmark_of("{scenario}/bootstrap")
    params:
        **scenario_settings("seed", systems="ensemble_sizes"),
        **scenario_settings(resamples="bootstrap_resamples", block="bootstrap_block"),


use rule controls as lorenz95_controls with:
    input:
        training=scenario_data("training"),
        validation=scenario_data("validation"),
    output:
        [result(f"{{scenario}}/data/scores_{name}.nc") for name in CONTROLS],
    log:
        log_of("{scenario}/controls"),
    benchmark:
        benchmark_of("{scenario}/controls")
    params:
        **scenario_settings("seed", "bin_width", size="hybrid_size", floor="probability_floor"),
        fitting={},


use rule bootstrap as lorenz95_bootstrap_controls with:
    input:
        scores=lambda w: [
            scenario_data(f"scores_{name}")(w)
            for name in (*CONTROLS, 1, section_of(w).largest_size)
        ],
    output:
        result("{scenario}/data/controls.nc"),
    log:
        log_of("{scenario}/bootstrap_controls"),
    benchmark:
        benchmark_of("{scenario}/bootstrap_controls")
    params:
        **scenario_settings("seed", resamples="bootstrap_resamples", block="bootstrap_block"),
        systems=[*CONTROLS, "best-guess", "best-member"],


rule lorenz95_perturbed:
    input:
        training=scenario_data("training"),
        validation=scenario_data("validation"),
    output:
        result("{scenario}/data/perturbed.nc"),
    log:
        log_of("{scenario}/perturbed"),
    benchmark:
        benchmark_of("{scenario}/perturbed")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **scenario_settings("seed", "bin_width", size="hybrid_size", floor="probability_floor"),
    script:
        "../scripts/lorenz95/perturbed.py"


rule lorenz95_sizes:
    input:
        validation=scenario_data("validation"),
        models=lambda w: [scenario_data(f"model_{n}")(w) for n in section_of(w).ensemble_sizes],
    output:
        result("{scenario}/data/sizes.nc"),
    log:
        log_of("{scenario}/sizes"),
    benchmark:
        benchmark_of("{scenario}/sizes")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="score",
    params:
        **scenario_settings("seed", "bin_width", size="hybrid_size", floor="probability_floor"),
        **scenario_settings("ensemble_sizes"),
    script:
        "../scripts/lorenz95/sizes.py"


rule lorenz95_cases:
    input:
        archive=scenario_data("validation"),
        best_guess=scenario_data("model_1"),
        hybrid=lambda w: scenario_data(f"model_{section_of(w).largest_size}")(w),
    output:
        result("{scenario}/data/false_best.nc"),
        result("{scenario}/data/wide_and_tight.nc"),
        result("{scenario}/data/regimes.nc"),
    log:
        log_of("{scenario}/cases"),
    benchmark:
        benchmark_of("{scenario}/cases")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        stages="dress",
    params:
        **scenario_settings("seed", size="drawn_size"),
    script:
        "../scripts/lorenz95/cases.py"


rule lorenz95_appendix:
    output:
        result("{scenario}/data/appendix.nc"),
    log:
        log_of("{scenario}/appendix"),
    benchmark:
        benchmark_of("{scenario}/appendix")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **scenario_settings("seed", "replicates", trials="appendix_trials"),
    script:
        "../scripts/lorenz95/appendix.py"


rule lorenz95_claims:
    input:
        **{name: scenario_data(name) for name in ("truth", "closure", "diagnosis", "regimes")},
        **{name: scenario_data(name) for name in ("summary", "controls", "appendix")},
        **{name: scenario_data(name) for name in ("perturbed", "sizes")},
    output:
        result("{scenario}/claims.csv"),
    log:
        log_of("{scenario}/claims"),
    benchmark:
        benchmark_of("{scenario}/claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **scenario_settings("observation_noise"),
        caveat=lambda w: describe_caveat("lorenz95", section_of(w)),
    script:
        "../scripts/lorenz95/claims.py"
