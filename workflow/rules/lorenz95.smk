# Roulston and Smith's section 3, its truth, forecasts and claims. twin.smk dresses and scores the
# forecasts, and lorenz95_figures.smk draws the results.
#
# From common.smk: CONFIG, EARLY, ENVIRONMENT, and the helpers that name settings and files.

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
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **scenario_settings("seed", "replicates", "spin_up", "schedule"),
        **scenario_settings("fast_rings", system="two_scale_system"),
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
    resources:
        mem_mb=1000,
    params:
        **scenario_settings("seed", "observation_noise", "schedule", model="forecast_model"),
        **scenario_settings("constraint", "best_guess", members="largest_size"),
        variables=lambda w: section_of(w).search_variables if w.period == "training" else 1,
    script:
        "../scripts/lorenz95/ensembles.py"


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
