# The Snakefile of `bestmember evaluate`, which has put the user's forecasts in data/archive.nc.

from bestmember.config.stations import Site

RESULTS = "."


include: "common.smk"
include: "chain.smk"


EVALUATE = CONFIG.evaluate
#: What every method of a comparison is fitted with.
ENTRANTS = {
    **settings(CONFIG.stations, "across", "lower_bound"),
    **settings(EVALUATE, "groups", "upper_bound", "obs_delay"),
}
SITES = {"": Site("", EVALUATE.trajectories, upper_bound=EVALUATE.upper_bound)}
SITE_FOLDER = ""


# It reads SITES and SITE_FOLDER, and defines site_results.
include: "station_chain.smk"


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


rule evaluate_recommend:
    input:
        # Not the split files, whose best guess may be a stand-in that tomorrow's forecast lacks.
        archive="data/archive.nc",
        hybrid="data/model_best-member.nc",
    output:
        "recommendation.txt",
        "data/recommended.nc",
        model="model.nc",
    log:
        log_of("recommend"),
    benchmark:
        benchmark_of("recommend")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **ENTRANTS,
        **settings(EVALUATE, "seed", "split", "threshold", "below"),
        # A function, since Snakemake would read braces in a user's flag as wildcards.
        inputs=lambda wildcards: setting(EVALUATE, "morning"),
        block=CONFIG.stations.bootstrap_block,
        resamples=CONFIG.league.bootstrap_resamples,
    script:
        "../scripts/league/recommend.py"


rule evaluate_grid_skill:
    input:
        archive="data/archive.nc",
        hybrid="data/model_best-member.nc",
        model="model.nc",
    output:
        "data/grid_skill.nc",
    log:
        log_of("grid_skill"),
    benchmark:
        benchmark_of("grid_skill")
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=1000,
        stages="dress score",
    params:
        **settings(EVALUATE, "split"),
    script:
        "../scripts/stations/grid_skill.py"


rule evaluate_maps:
    input:
        grid="data/grid_skill.nc",
    output:
        figures("evaluate", "maps", stem="figures/"),
    log:
        log_of("maps"),
    benchmark:
        benchmark_of("maps")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/stations/maps.py"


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
    resources:
        mem_mb=1000,
    params:
        **settings(EVALUATE, "seed", "threshold", "below", "cost_loss"),
        block=CONFIG.stations.bootstrap_block,
        resamples=CONFIG.stations.bootstrap_resamples,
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
        **ENTRANTS,
        bin_width=CONFIG.stations.bin_width,
        block=CONFIG.stations.bootstrap_block,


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
        rules.evaluate_recommend.output,
        rules.evaluate_maps.output if EVALUATE.grid else [],
        site_results(""),
        rules.evaluate_event.output if EVALUATE.threshold is not None else [],
        rules.evaluate_league.output if EVALUATE.league else [],


rule all:
    default_target: True
    input:
        results_of("evaluate"),


USED = settings(
    CONFIG.stations, "seed", "bin_width", "hybrid_size", "bootstrap_block", "pitfall_lead"
)
FITTING = settings(CONFIG.stations, "omega", "remove_bias", "season_days", "across", "lower_bound")
track_results(
    "Dressing your ensemble forecasts",
    ["evaluate"],
    parameters=lambda study: {**USED, **FITTING, **EVALUATE.model_dump()},
)
