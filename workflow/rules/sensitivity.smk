# How the claims move with the settings; by default, those that Lorenz-95's paper leaves open.
#
# From common.smk: CONFIG, ENVIRONMENT, SCENARIOS, benchmark_of, figure_files, figures, log_of,
# result, settings and table. From scenario_runs.smk: add_scenario_rules.

from bestmember.config.changes import format_value
from bestmember.config.scenarios import get_value
from bestmember.config.sensitivity import BASELINE

#: Each scenario's table of claims.
SCENARIO_CLAIMS = {}

for scenario in SCENARIOS:
    folder = f"sensitivity/{scenario.name}"
    if scenario.study != "lorenz95":
        add_scenario_rules(folder, scenario)
        folder += f"/{scenario.study}"
    SCENARIO_CLAIMS[scenario.name] = result(f"{folder}/claims.csv")


#: The studies whose own claims are set beside those of the scenarios.
COMPARED_STUDIES = list(dict.fromkeys(["lorenz95", *(each.study for each in SCENARIOS)]))
#: The scenarios of each entry of the config that gets a figure of its own: one that lists several
#: values, or names another study than Lorenz-95.
VARIED = {
    each.entry: [other for other in SCENARIOS if other.entry == each.entry]
    for each in SCENARIOS
    if each.varied or each.study != "lorenz95"
}


def label_tables(entry):
    """Map the label of each scenario of an entry to its table of claims, the study's among them."""
    first = VARIED[entry][0]
    own = result(f"{first.study}/claims.csv")
    if not first.varied:
        return {BASELINE: own, entry: SCENARIO_CLAIMS[first.name]}
    tables = [
        (get_value(each.section, each.varied), SCENARIO_CLAIMS[each.name]) for each in VARIED[entry]
    ]
    if len(first.changes) == 1:  # otherwise the study differs in more than this key
        tables.append((get_value(getattr(CONFIG, first.study), first.varied), own))
    if all(isinstance(value, int | float) for value, _ in tables):
        tables.sort(key=lambda pair: pair[0])
    return {format_value(value): table for value, table in tables}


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
        lambda w: list(label_tables(w.entry).values()),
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
        study=lambda w: VARIED[w.entry][0].study,
        setting=lambda w: VARIED[w.entry][0].varied or ", ".join(VARIED[w.entry][0].changes),
        labels=lambda w: list(label_tables(w.entry)),
    script:
        "../scripts/sensitivity/plot_varied.py"


rule sensitivity:
    """The claims under each scenario of the config."""
    input:
        expand(rules.sensitivity_plot_varied.output, entry=list(VARIED)),
        result("sensitivity/published_gain.csv"),
        rules.sensitivity_single_runs.output,
        rules.sensitivity_plot.output,
