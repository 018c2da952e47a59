# How the claims move with the settings; by default, those that Lorenz-95's paper leaves open.
#
# From common.smk: CONFIG, ENVIRONMENT, and the helpers that name settings and files. From
# sweep.smk: sweep_results.

from bestmember.config.changes import format_value
from bestmember.config.scenarios import Scenario, find_value
from bestmember.config.sensitivity import BASELINE

COMPARED = CONFIG.list_scenarios("sensitivity")
#: The studies whose own claims are set beside those of the scenarios.
COMPARED_STUDIES = list(dict.fromkeys(["lorenz95", *(each.study for each in COMPARED)]))
#: The entries of the config that get a figure of the claims that move: those that list several
#: values of a key, or name another study than Lorenz-95, and have no `sweep`.
VARIED = {
    each.entry.name: each.entry
    for each in COMPARED
    if each.entry.listed or (each.study != "lorenz95" and not each.entry.swept)
}


include: "functions/sensitivity.smk"


rule sensitivity_compare:
    input:
        [claims_of(Scenario.unchanged(CONFIG, study)) for study in COMPARED_STUDIES],
        [claims_of(each) for each in COMPARED],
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
            *([each.name, each.study, each.changes] for each in COMPARED),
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
        lambda w: list(label_tables(VARIED[w.entry]).values()),
    output:
        figure_files("sensitivity/figures/varied_{entry}", "sensitivity", "varied"),
    log:
        log_of("sensitivity/plot_varied_{entry}"),
    benchmark:
        benchmark_of("sensitivity/plot_varied_{entry}")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        study=lambda w: VARIED[w.entry].study,
        setting=lambda w: ", ".join(VARIED[w.entry].swept or VARIED[w.entry].changes),
        labels=lambda w: list(label_tables(VARIED[w.entry])),
    script:
        "../scripts/sensitivity/plot_varied.py"


rule sensitivity:
    """The claims under each scenario of the config."""
    input:
        expand(rules.sensitivity_plot_varied.output, entry=list(VARIED)),
        sweep_results("sensitivity"),
        result("sensitivity/published_gain.csv"),
        rules.sensitivity_single_runs.output,
        rules.sensitivity_plot.output,
