# Roulston and Smith's section 3. These rules serve every `run` of lorenz95_runs.smk.


rule lorenz95_truth:
    output:
        result("{run}/data/truth.nc"),
    log:
        log_of("{run}/truth"),
    benchmark:
        benchmark_of("{run}/truth")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **run_settings("seed", "replicates", "forcing", "b", "c", "fast_rings"),
        **run_settings("truth_step", "spin_up", schedule=schedule),
    script:
        "../scripts/lorenz95/truth.py"


rule lorenz95_closure:
    input:
        truth=run_data("truth"),
    output:
        result("{run}/data/closure.nc"),
        result("{run}/data/exact_starts.nc"),
    log:
        log_of("{run}/closure"),
    benchmark:
        benchmark_of("{run}/closure")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    params:
        **run_settings("closure", model=forecast_model, schedule=schedule),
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
    threads: 1
    resources:
        mem_mb=500,
    params:
        **settings(CONFIG.lorenz95, "seed", "alpha", "beta", "spin_up"),
        **two_scale_system(CONFIG.lorenz95),
        samples=CONFIG.lorenz95.closure_samples,
        interval=CONFIG.lorenz95.sampling_interval,
    script:
        "../scripts/lorenz95/short_samples.py"


rule lorenz95_ensembles:
    input:
        truth=run_data("truth"),
        closure=lambda w: run_data("closure")(w) if RUNS[w.run].closure == "refitted" else [],
    output:
        result("{run}/data/{period,training|validation}.nc"),
    log:
        log_of("{run}/ensembles_{period}"),
    benchmark:
        benchmark_of("{run}/ensembles_{period}")
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=1000,
    params:
        **run_settings("seed", "observation_noise", model=forecast_model, schedule=schedule),
        **run_settings(members="largest_size", constraint=constraint),
        variables=lambda w: RUNS[w.run].search_variables if w.period == "training" else 1,
    script:
        "../scripts/lorenz95/ensembles.py"


use rule diagnose as lorenz95_diagnose with:
    input:
        archive=run_data("training"),
    output:
        result("{run}/data/diagnosis.nc"),
    log:
        log_of("{run}/diagnose"),
    benchmark:
        benchmark_of("{run}/diagnose")
    params:
        **SEARCH,


use rule fit as lorenz95_fit with:
    input:
        archive=run_data("training"),
    output:
        result("{run}/data/model_{size,[0-9]+}.nc"),
    log:
        log_of("{run}/fit_{size}"),
    benchmark:
        benchmark_of("{run}/fit_{size}")
    params:
        **SEARCH,
        method=lambda w: "best-guess" if w.size == "1" else "best-member",
        members=lambda w: int(w.size),


use rule dress as lorenz95_dress with:
    input:
        archive=run_data("validation"),
        model=run_data("model_{size}"),
    output:
        result("{run}/data/dressed_{size,[0-9]+}.nc"),
    log:
        log_of("{run}/dress_{size}"),
    benchmark:
        benchmark_of("{run}/dress_{size}")
    params:
        **run_settings("seed", "bin_width", size="hybrid_size"),


use rule score as lorenz95_score with:
    input:
        dressed=run_data("dressed_{size}"),
    output:
        result("{run}/data/scores_{size,[0-9]+}.nc"),
    log:
        log_of("{run}/score_{size}"),
    benchmark:
        benchmark_of("{run}/score_{size}")
    params:
        floor=of_run("probability_floor"),


use rule bootstrap as lorenz95_bootstrap with:
    input:
        scores=lambda w: [run_data(f"scores_{size}")(w) for size in RUNS[w.run].ensemble_sizes],
    output:
        result("{run}/data/summary.nc"),
    log:
        log_of("{run}/bootstrap"),
    benchmark:
        benchmark_of("{run}/bootstrap")
    params:
        **run_settings("seed", systems="ensemble_sizes"),
        **run_settings(resamples="bootstrap_resamples", block="bootstrap_block"),


use rule controls as lorenz95_controls with:
    input:
        training=run_data("training"),
        validation=run_data("validation"),
    output:
        [result(f"{{run}}/data/scores_{name}.nc") for name in CONTROLS],
    log:
        log_of("{run}/controls"),
    benchmark:
        benchmark_of("{run}/controls")
    params:
        **run_settings("seed", "bin_width", size="hybrid_size", floor="probability_floor"),
        fitting={},


use rule bootstrap as lorenz95_bootstrap_controls with:
    input:
        scores=lambda w: [
            run_data(f"scores_{name}")(w) for name in (*CONTROLS, 1, RUNS[w.run].largest_size)
        ],
    output:
        result("{run}/data/controls.nc"),
    log:
        log_of("{run}/bootstrap_controls"),
    benchmark:
        benchmark_of("{run}/bootstrap_controls")
    params:
        **run_settings("seed", resamples="bootstrap_resamples", block="bootstrap_block"),
        systems=[*CONTROLS, "best-guess", "best-member"],


rule lorenz95_cases:
    input:
        archive=run_data("validation"),
        best_guess=run_data("model_1"),
        hybrid=lambda w: run_data(f"model_{RUNS[w.run].largest_size}")(w),
    output:
        result("{run}/data/false_best.nc"),
        result("{run}/data/wide_and_tight.nc"),
        result("{run}/data/regimes.nc"),
    log:
        log_of("{run}/cases"),
    benchmark:
        benchmark_of("{run}/cases")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        stages="dress",
    params:
        seed=of_run("seed"),
        size=of_run(lambda section: 512 if section.hybrid_size == "exact" else section.hybrid_size),
    script:
        "../scripts/lorenz95/cases.py"


rule lorenz95_appendix:
    output:
        result("{run}/data/appendix.nc"),
    log:
        log_of("{run}/appendix"),
    benchmark:
        benchmark_of("{run}/appendix")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    params:
        **run_settings("seed", "replicates", trials="appendix_trials"),
    script:
        "../scripts/lorenz95/appendix.py"


rule lorenz95_claims:
    input:
        **{name: run_data(name) for name in ("truth", "closure", "diagnosis", "regimes")},
        **{name: run_data(name) for name in ("summary", "controls", "appendix")},
    output:
        result("{run}/claims.csv"),
    log:
        log_of("{run}/claims"),
    benchmark:
        benchmark_of("{run}/claims")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    params:
        **run_settings("observation_noise"),
    script:
        "../scripts/lorenz95/claims.py"
