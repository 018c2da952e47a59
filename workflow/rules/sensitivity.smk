# How the claims move with the settings; by default, those that Lorenz-95's paper leaves open.
#
# From common.smk: CONFIG, ENVIRONMENT, SCENARIOS, benchmark_of, captioned, figures, log_of, result,
# settings and table. From scenario_runs.smk: COMPARED_STUDIES, SCENARIO_CLAIMS, VARIED and against.

from bestmember.config.sensitivity import BASELINE


rule sensitivity_compare:
    input:
        [result(f"{study}/claims.csv") for study in COMPARED_STUDIES],
        list(SCENARIO_CLAIMS.values()),
    output:
        result("sensitivity/scenarios.csv"),
        table("sensitivity", "published_gain"),
    log:
        log_of("sensitivity/compare"),
    benchmark:
        benchmark_of("sensitivity/compare")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=200,
    params:
        scenarios=[
            *([BASELINE, study, {}] for study in COMPARED_STUDIES),
            *([each.name, each.study, each.changes] for each in SCENARIOS),
        ],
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
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **settings(CONFIG.lorenz95, "seed", "spin_up"),
        runs=CONFIG.sensitivity.single_runs,
        system=CONFIG.lorenz95.two_scale_system,
        model=CONFIG.lorenz95.forecast_model,
        schedule={**CONFIG.lorenz95.schedule, "start_spacing": CONFIG.lorenz95.sampling_interval},
        ensemble={
            **settings(CONFIG.lorenz95, "observation_noise", "best_guess"),
            "members": CONFIG.lorenz95.largest_size,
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
    resources:
        mem_mb=500,
    script:
        "../scripts/sensitivity/plot.py"


rule sensitivity_plot_varied:
    input:
        lambda w: list(against(w.entry).values()),
    output:
        captioned("sensitivity/figures/varied_{entry}.png", "sensitivity", "varied"),
        result("sensitivity/figures/varied_{entry}.pdf"),
    log:
        log_of("sensitivity/plot_varied_{entry}"),
    benchmark:
        benchmark_of("sensitivity/plot_varied_{entry}")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        study=lambda w: VARIED[w.entry][0].study,
        setting=lambda w: VARIED[w.entry][0].varied or ", ".join(VARIED[w.entry][0].changes),
        labels=lambda w: list(against(w.entry)),
    script:
        "../scripts/sensitivity/plot_varied.py"


rule sensitivity:
    """The claims under each scenario of the config."""
    input:
        expand(rules.sensitivity_plot_varied.output, entry=list(VARIED)),
        result("sensitivity/published_gain.csv"),
        rules.sensitivity_single_runs.output,
        rules.sensitivity_plot.output,
