# Every method on every archive at hand.
#
# From common.smk: CONFIG, ENVIRONMENT, benchmark_of, figures, is_wanted, log_of, result and table.
# From chain.smk: LEAGUE, and the rules that follow `use rule`.

#: Each archive's name, the start of its files' paths, and what kind of data it is.
ARCHIVES = {
    "lorenz95": ("Lorenz-95", "lorenz95/data/", "simulated"),
    "stations": ("Simulated stations", "stations/data/", "simulated stand-in"),
    "falling_creek": ("GEFS, Falling Creek", "public_data/data/falling_creek_", "real"),
    **{
        f"falling_creek_{name}": (
            f"GEFS {word}, Falling Creek",
            f"public_data/data/falling_creek_{name}/",
            "real",
        )
        for name, word in {"wind": "wind", "humidity": "humidity", "shortwave": "radiation"}.items()
    },
    "magdeburg": ("ECMWF, Magdeburg", "public_data/data/magdeburg_", "real"),
    "sylt": ("ECMWF, Sylt", "public_data/data/sylt_", "real"),
    "washington": ("Multi-model, Washington", "public_data/data/washington_", "real"),
    "innsbruck": ("GEFS rain, Innsbruck", "public_data/data/innsbruck_", "real"),
    "monsoon": ("Monsoon rain", "public_data/data/monsoon_", "real"),
}
WITH_PREDICTORS = [name for name in ARCHIVES if name.startswith("falling_creek")]


include: "functions/league.smk"


rule league_falling_creek:
    """Make wind, humidity or radiation the quantity to forecast, in both periods."""
    input:
        training=result("public_data/data/falling_creek_training.nc"),
        validation=result("public_data/data/falling_creek_validation.nc"),
    output:
        training=result("public_data/data/falling_creek_{target}/training.nc"),
        validation=result("public_data/data/falling_creek_{target}/validation.nc"),
    log:
        log_of("public_data/falling_creek_{target}"),
    benchmark:
        benchmark_of("public_data/falling_creek_{target}")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/league/falling_creek.py"


use rule contest as league_contest with:
    input:
        training=lambda w: result(f"{ARCHIVES[w.archive][1]}training.nc"),
        validation=lambda w: result(f"{ARCHIVES[w.archive][1]}validation.nc"),
    output:
        result("league/data/{archive}.nc"),
    log:
        log_of("league/{archive}"),
    benchmark:
        benchmark_of("league/{archive}")
    params:
        **LEAGUE,
        bin_width=lambda w: (
            CONFIG.lorenz95 if w.archive == "lorenz95" else CONFIG.stations
        ).bin_width,
        # Washington has one lead, eight distinct models and four weeks to score.
        across=lambda w: ["location"] if w.archive == "washington" else [],
        groups=lambda w: "each" if w.archive == "washington" else None,
        lower_bound=lambda w: 0.0 if w.archive in ("innsbruck", "monsoon") else None,
        block=lambda w: 3 if w.archive == "washington" else CONFIG.stations.bootstrap_block,


use rule league_table as league_tables with:
    input:
        contests=lambda w: [result(f"league/data/{name}.nc") for name in list_league_archives()],
    output:
        figures("league", "league", "calibration", "trajectory_scores"),
        table("league", "league"),
        auto=table("league", "auto"),
    log:
        log_of("league/table"),
    benchmark:
        benchmark_of("league/table")
    params:
        archives=lambda w: {ARCHIVES[name][0]: ARCHIVES[name][2] for name in list_league_archives()},


rule league_predictors:
    input:
        contests=[result(f"league/data/{name}.nc") for name in WITH_PREDICTORS],
    output:
        table("public_data", "predictors"),
    log:
        log_of("public_data/predictors"),
    benchmark:
        benchmark_of("public_data/predictors")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        archives=[ARCHIVES[name][0] for name in WITH_PREDICTORS],
    script:
        "../scripts/league/predictors.py"


rule league_published_rain:
    input:
        archive=result("public_data/data/innsbruck.nc"),
    output:
        table("public_data", "innsbruck_rain"),
    log:
        log_of("public_data/innsbruck_rain"),
    benchmark:
        benchmark_of("public_data/innsbruck_rain")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        stages="fit dress score",
    script:
        "../scripts/league/published_rain.py"


rule league:
    """Every method on every archive at hand, out of sample."""
    input:
        rules.league_tables.output,
