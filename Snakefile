# Regenerates four papers on ensemble forecasting. Start it with ./run, which checks the stamps.

RESULTS = "results"
STUDIES = ["lorenz95", "stations", "rank_dressing", "league", "resolution", "perturbations"]


include: "workflow/rules/common.smk"
include: "workflow/rules/chain.smk"
include: "workflow/rules/public_sources.smk"
include: "workflow/rules/lorenz95.smk"
include: "workflow/rules/lorenz95_figures.smk"
include: "workflow/rules/station_chain.smk"
include: "workflow/rules/stations.smk"
include: "workflow/rules/rank_dressing.smk"
include: "workflow/rules/league.smk"
include: "workflow/rules/resolution.smk"
include: "workflow/rules/perturbations.smk"
include: "workflow/rules/perturbations_real.smk"
include: "workflow/rules/sensitivity.smk"
include: "workflow/rules/report.smk"


rule all:
    """Everything that needs no download, with the report."""
    default_target: True
    input:
        [SHOWN[study] for study in STUDIES],
        REPORT,


rule public_data:
    """The same studies on downloaded real data, with the report."""
    input:
        SHOWN["public_data"],
        REPORT,


rule sensitivity:
    """The Lorenz-95 claims under each scenario of the config, with the report."""
    input:
        SHOWN["sensitivity"],
        REPORT,
