# Regenerates four papers on ensemble forecasting. Start it with ./run, which checks the stamps.

RESULTS = "results"


include: "workflow/rules/common.smk"
include: "workflow/rules/chain.smk"
include: "workflow/rules/public_sources.smk"
include: "workflow/rules/lorenz95.smk"


STUDIES = [
    "lorenz95",
]


rule all:
    """Everything that needs no download."""
    default_target: True
    input:
        [getattr(rules, study).input for study in STUDIES],
