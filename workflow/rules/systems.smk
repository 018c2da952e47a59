# The twin experiment on each entry of the config's section `systems`.
#
# From common.smk: CONFIG, ENVIRONMENT, and the helpers that name settings and files. From twin.smk:
# the rules that follow `use rule`.


wildcard_constraints:
    scenario=folder_pattern(*(f"systems.{name}" for name in CONFIG.systems or ["none"])),


include: "functions/systems.smk"


#: The params of each job that runs a system's code.
SYSTEM = {
    "name": name_system,
    **scenario_settings("system", "schedule"),
    "plugins": lambda w: plugins_for(section_of(w).system, config=config_of(w)),
}


rule systems_truth:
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
        **SYSTEM,
        **scenario_settings("truth", "seed", "replicates", "spin_up"),
    script:
        "../scripts/systems/truth.py"


rule systems_exact_starts:
    input:
        truth=scenario_data("truth"),
    output:
        result("{scenario}/data/exact_starts.nc"),
    log:
        log_of("{scenario}/exact_starts"),
    benchmark:
        benchmark_of("{scenario}/exact_starts")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **SYSTEM,
        **scenario_settings("model", "scored_variable"),
    script:
        "../scripts/systems/exact_starts.py"


rule systems_ensembles:
    input:
        truth=scenario_data("truth"),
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
        **SYSTEM,
        **scenario_settings("model", "scored_variable", "seed", "observation_noise"),
        **scenario_settings("constraint", "best_guess", members="largest_size"),
        variables=lambda w: section_of(w).search_variables if w.period == "training" else 1,
    script:
        "../scripts/systems/ensembles.py"


use rule lorenz95_diagnose as systems_diagnose


use rule lorenz95_fit as systems_fit


use rule lorenz95_dress as systems_dress


use rule lorenz95_score as systems_score


use rule lorenz95_bootstrap as systems_bootstrap


use rule lorenz95_controls as systems_controls


use rule lorenz95_bootstrap_controls as systems_bootstrap_controls


use rule lorenz95_perturbed as systems_perturbed


use rule lorenz95_sizes as systems_sizes


use rule lorenz95_cases as systems_cases


rule systems_claims:
    input:
        **{name: scenario_data(name) for name in ("validation", "diagnosis", "regimes")},
        **{name: scenario_data(name) for name in ("summary", "controls", "sizes")},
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
        **scenario_settings("compared_lead", "bin_width", "observation_noise", "method"),
        name=name_system,
    script:
        "../scripts/systems/claims.py"


rule systems_plot:
    input:
        **{name: scenario_data(name) for name in ("false_best", "exact_starts", "diagnosis")},
        **{name: scenario_data(name) for name in ("wide_and_tight", "summary", "perturbed")},
        **{name: scenario_data(name) for name in ("sizes", "controls")},
    output:
        system_figures("lorenz95", "fig01_false_best_member"),
        system_figures("systems", "fig03_exact_starts"),
        system_figures("lorenz95", "fig04_false_best_members", "fig05_error_growth"),
        system_figures("lorenz95", "fig06_dressed_cases"),
        system_figures("systems", "fig07_skill_by_lead", "fig08_skill_by_size"),
        system_figures("lorenz95", "figS1_gain_split"),
    log:
        log_of("{scenario}/plot"),
    benchmark:
        benchmark_of("{scenario}/plot")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **scenario_settings("compared_lead", "scored_variable", "best_guess", "method"),
        name=name_system,
    script:
        "../scripts/systems/plot.py"


rule systems:
    """Roulston and Smith's experiment on each system of the config: its figures and its claims."""
    input:
        expand(
            [*rules.systems_claims.output, *rules.systems_plot.output],
            scenario=[f"systems/{name}" for name in CONFIG.systems],
        ),
