# How the Lorenz-95 claims move under the choices that the paper leaves open.
# Each scenario is a run of the data rules in lorenz95.smk.


rule sensitivity_compare:
    input:
        [result(f"{run}/claims.csv") for run in RUNS],
    output:
        result("sensitivity/scenarios.csv"),
        table("sensitivity", "published_gain"),
    log:
        log_of("sensitivity/compare"),
    benchmark:
        benchmark_of("sensitivity/compare")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
    params:
        scenarios={name: CONFIG.sensitivity.scenarios[name] for name in CONFIG.scenarios()},
    script:
        "../scripts/sensitivity/compare.py"


rule sensitivity_single_runs:
    output:
        table("sensitivity", "single_runs"),
    log:
        log_of("sensitivity/single_runs"),
    benchmark:
        benchmark_of("sensitivity/single_runs")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **settings(CONFIG.lorenz95, "seed", "spin_up"),
        runs=CONFIG.sensitivity.single_runs,
        system=two_scale_system(CONFIG.lorenz95),
        model=forecast_model(CONFIG.lorenz95),
        schedule={**schedule(CONFIG.lorenz95), "start_spacing": CONFIG.lorenz95.sampling_interval},
        ensemble={
            "members": CONFIG.lorenz95.largest_size,
            "observation_noise": CONFIG.lorenz95.observation_noise,
        },
        search=settings(CONFIG.lorenz95, "omega", "search_leads"),
        dressing={"size": CONFIG.lorenz95.hybrid_size, "bin_width": CONFIG.lorenz95.bin_width},
    script:
        "../scripts/sensitivity/single_runs.py"


rule sensitivity_plot:
    input:
        result("sensitivity/scenarios.csv"),
    output:
        figures("sensitivity", "headline_claims", "all_claims"),
    log:
        log_of("sensitivity/plot"),
    benchmark:
        benchmark_of("sensitivity/plot")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    script:
        "../scripts/sensitivity/plot.py"


rule sensitivity:
    """The Lorenz-95 claims under each scenario of the config."""
    input:
        result("sensitivity/published_gain.csv"),
        rules.sensitivity_single_runs.output,
        rules.sensitivity_plot.output,
