# The Snakefile of `bestmember evaluate`, which has put the user's forecasts in data/archive.nc.

RESULTS = "."


include: "common.smk"
include: "chain.smk"
include: "station_sites.smk"
include: "station_chain.smk"


EVALUATE = CONFIG.evaluate
SITES = {("", ""): {"note": "", "trajectories": EVALUATE.trajectories}}


use rule split as evaluate_split with:
    input:
        archive="data/archive.nc",
    output:
        "data/training.nc",
        "data/validation.nc",
    log:
        log_of("split"),
    benchmark:
        benchmark_of("split")
    params:
        training=[None, EVALUATE.split],
        needs_best_guess=True,


rule evaluate_event:
    input:
        archive="data/validation.nc",
        best_guess="data/model_best-guess.nc",
        hybrid="data/model_best-member.nc",
    output:
        table("evaluate", "event", stem=""),
    log:
        log_of("event"),
    benchmark:
        benchmark_of("event")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **settings(EVALUATE, "seed", "threshold", "below", "cost_loss"),
        block=STATIONS.bootstrap_block,
        resamples=STATIONS.bootstrap_resamples,
    script:
        "../scripts/stations/event.py"


use rule contest as evaluate_contest with:
    input:
        training="data/training.nc",
        validation="data/validation.nc",
    output:
        "data/league.nc",
    log:
        log_of("contest"),
    benchmark:
        benchmark_of("contest")
    params:
        **LEAGUE,
        **settings(STATIONS, "bin_width", "across", "lower_bound"),
        groups=EVALUATE.groups,
        block=STATIONS.bootstrap_block,


use rule league_table as evaluate_league with:
    input:
        contests=["data/league.nc"],
    output:
        table("league", "league", stem=""),
        figures("league", "league", "calibration", "trajectory_scores", stem="figures/"),
    log:
        log_of("league"),
    benchmark:
        benchmark_of("league")
    params:
        archives={"Your forecasts": ""},


rule evaluate:
    input:
        site_results(""),
        rules.evaluate_event.output if EVALUATE.threshold is not None else [],
        rules.evaluate_league.output if EVALUATE.league else [],


rule all:
    default_target: True
    input:
        results_of("evaluate"),


USED = settings(STATIONS, "seed", "bin_width", "hybrid_size", "bootstrap_block", "pitfall_lead")
govern(
    "Dressing your ensemble forecasts",
    ["evaluate"],
    parameters=lambda study: {**USED, **FITTING, **EVALUATE.model_dump()},
)
