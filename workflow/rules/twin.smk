# The steps of a twin experiment that are the same for every system: from its archives of training
# and validation forecasts to its scores. They are named for Lorenz-95, and systems.smk reuses them.
#
# From common.smk: ENVIRONMENT, and the helpers that name settings and files. From chain.smk:
# CONTROLS, and the rules that follow `use rule`.


wildcard_constraints:
    scenario=folder_pattern("lorenz95"),


include: "functions/twin.smk"


TWIN_SEARCH = scenario_settings("omega", "search_leads", across="search_across")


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
        **TWIN_SEARCH,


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
        **TWIN_SEARCH,
        method=method_of,
        plugins=method_plugins,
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
        plugins=method_plugins,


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
        "../scripts/twin/perturbed.py"


rule lorenz95_sizes:
    input:
        validation=scenario_data("validation"),
        # Other methods hold no best members' errors, so the job then finds those itself.
        training=lambda w: [] if has_best_members(w) else scenario_data("training")(w),
        models=lambda w: [
            scenario_data(f"model_{size}")(w)
            for size in section_of(w).ensemble_sizes
            if has_best_members(w)
        ],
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
        **scenario_settings("ensemble_sizes", lead="compared_lead"),
        search=lambda w: None if has_best_members(w) else search_of(w),
    script:
        "../scripts/twin/sizes.py"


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
        **scenario_settings("seed", size="drawn_size", lead="compared_lead"),
        plugins=method_plugins,
    script:
        "../scripts/twin/cases.py"
