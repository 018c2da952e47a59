# The Snakefile of `bestmember evaluate`, which has put the user's forecasts in data/archive.nc.

RESULTS = "."


include: "common.smk"
include: "chain.smk"
include: "station_chain.smk"


EVALUATE = CONFIG.evaluate
SITES["", ""] = {"note": "", "trajectories": EVALUATE.trajectories}
SHOWN = site_results("")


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
        "event.csv",
    log:
        log_of("event"),
    benchmark:
        benchmark_of("event")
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
        "league.csv",
        figures("league", "league", "calibration", "trajectory_scores", stem="figures/"),
    log:
        log_of("league"),
    benchmark:
        benchmark_of("league")
    params:
        archives={"Your forecasts": ""},


if EVALUATE.threshold is not None:
    SHOWN += rules.evaluate_event.output
if EVALUATE.league:
    SHOWN += rules.evaluate_league.output
USED = settings(STATIONS, "seed", "bin_width", "hybrid_size", "bootstrap_block", "pitfall_lead")
SECTIONS = [report_section("evaluate", SHOWN, {**USED, **FITTING, **EVALUATE.model_dump()})]


use rule page as evaluate_page with:
    input:
        shown_in(SECTIONS),
        template=REPORT_TEMPLATE,
    output:
        "report.html",
    log:
        log_of("report"),
    benchmark:
        benchmark_of("report")
    params:
        title="Dressing your ensemble forecasts",
        sections=SECTIONS,


rule all:
    input:
        SHOWN,
        "report.html",
