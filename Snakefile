# Regenerates four papers on ensemble forecasting. `./run --help` lists the targets.

RESULTS = "results"
#: Each is a rule whose inputs are the study's results, and a section of the report.
STUDIES = ["lorenz95", "stations", "rank_dressing", "resolution", "perturbations", "league"]
ON_REQUEST = ["systems", "public_data", "sweep", "sensitivity", "stand_ins"]


include: "workflow/rules/common.smk"
include: "workflow/rules/chain.smk"
include: "workflow/rules/public_sources.smk"
include: "workflow/rules/twin.smk"
include: "workflow/rules/lorenz95.smk"
include: "workflow/rules/lorenz95_figures.smk"
include: "workflow/rules/systems.smk"
include: "workflow/rules/stations.smk"
include: "workflow/rules/rank_dressing.smk"
include: "workflow/rules/league.smk"
include: "workflow/rules/resolution.smk"
include: "workflow/rules/perturbations.smk"
include: "workflow/rules/perturbations_real.smk"
include: "workflow/rules/stand_ins_readings.smk"
include: "workflow/rules/public_data.smk"
include: "workflow/rules/sweep.smk"
include: "workflow/rules/sensitivity.smk"
include: "workflow/rules/stand_ins.smk"
include: "workflow/rules/article.smk"


rule all:
    """Everything that needs no download."""
    default_target: True
    input:
        [results_of(study) for study in STUDIES],
        results_of("article"),


track_results(
    "Best-member dressing: what reproduces",
    [*STUDIES, "article"],
    ON_REQUEST,
    discarding=["sensitivity", "stand_ins"],
)
