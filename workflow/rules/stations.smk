# Roulston and Smith's section 4 on the simulated stand-in and on the public data.
#
# From common.smk: CONFIG, ENVIRONMENT, benchmark_of, log_of, result, setting and settings.
# From chain.smk: CONTROLS, and the rules that follow `use rule`.

from bestmember.claims.stand_ins import REAL, SIMULATED
from bestmember.config.caveats import describe_caveat
from bestmember.config.stations import Site

#: The public data sets at stations, and the key of `public_data` that holds their training period.
PUBLIC_STATIONS = {
    "falling_creek": "gefs_training",
    "magdeburg": "ecmwf_training",
    "sylt": "ecmwf_training",
    "monsoon": "monsoon_training",
}
THERMOMETER = {"quantity": "Temperature", **settings(CONFIG.stations, "lower_bound")}
SITES = {
    ("stations/", ""): Site(SIMULATED, **{**THERMOMETER, "quantity": "Simulated reading"}),
    ("public_data/", "falling_creek_"): Site(f"{REAL}: GEFS", **THERMOMETER),
    ("public_data/", "magdeburg_"): Site(f"{REAL}: ECMWF", trajectories=False, **THERMOMETER),
    ("public_data/", "sylt_"): Site(f"{REAL}: ECMWF", trajectories=False, **THERMOMETER),
    ("public_data/", "monsoon_"): Site(f"{REAL}: monsoon rain", lower_bound=0.0, quantity="Rain"),
}


# It reads SITES, and defines site_of, site_data, site_figures and site_results.
include: "station_chain.smk"


rule stations_simulate:
    output:
        result("stations/data/training.nc"),
        result("stations/data/validation.nc"),
    log:
        log_of("stations/simulate"),
    benchmark:
        benchmark_of("stations/simulate")
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=1000,
    params:
        **settings(
            CONFIG.stations, "seed", "replicates", "training", "last_start", "biases", "noises"
        ),
        **settings(CONFIG.stations, "truth_points", "best_guess_points", "ensemble_points"),
        **settings(CONFIG.stations, "forcing", "members", "analysis_error"),
        **settings(CONFIG.stations, "model_error", "spread_fraction"),
    script:
        "../scripts/stations/simulate.py"


use rule split as public_split with:
    input:
        archive=result("public_data/data/{data_set}.nc"),
    output:
        result("public_data/data/{data_set}_training.nc"),
        result("public_data/data/{data_set}_validation.nc"),
    log:
        log_of("public_data/{data_set}_split"),
    benchmark:
        benchmark_of("public_data/{data_set}_split")
    params:
        training=lambda w: setting(
            CONFIG.public_data, PUBLIC_STATIONS.get(w.data_set, f"{w.data_set}_training")
        ),
        needs_best_guess=False,


use rule controls as station_controls with:
    input:
        training=site_data("training"),
        validation=site_data("validation"),
    output:
        [site_data(f"scores_{name}") for name in CONTROLS],
    log:
        log_of("{folder}{prefix}controls"),
    benchmark:
        benchmark_of("{folder}{prefix}controls")
    params:
        **settings(CONFIG.stations, "seed", "bin_width"),
        size=CONFIG.stations.hybrid_size,
        floor=None,
        fitting=lambda w: {
            "season_days": CONFIG.stations.season_days,
            "lower_bound": site_of(w).lower_bound,
        },


use rule bootstrap as station_bootstrap_controls with:
    input:
        scores=[site_data(f"scores_{name}") for name in (*CONTROLS, "best-guess", "best-member")],
    output:
        site_data("controls"),
    log:
        log_of("{folder}{prefix}bootstrap_controls"),
    benchmark:
        benchmark_of("{folder}{prefix}bootstrap_controls")
    params:
        seed=CONFIG.seed,
        systems=[*CONTROLS, "best-guess", "best-member"],
        resamples=CONFIG.stations.bootstrap_resamples,
        block=CONFIG.stations.bootstrap_block,


rule station_plot_controls:
    input:
        controls=site_data("controls"),
    output:
        site_figures("figS1_gain_split"),
    log:
        log_of("{folder}{prefix}plot_controls"),
    benchmark:
        benchmark_of("{folder}{prefix}plot_controls")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        note=lambda w: site_of(w).note,
    script:
        "../scripts/stations/plot_controls.py"


rule station_escapes:
    input:
        archive=site_data("validation"),
        hybrid=site_data("model_best-member"),
    output:
        site_data("escapes"),
    log:
        log_of("{folder}{prefix}escapes"),
    benchmark:
        benchmark_of("{folder}{prefix}escapes")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="dress",
    params:
        seed=CONFIG.seed,
    script:
        "../scripts/stations/escapes.py"


rule station_claims:
    input:
        training=site_data("training"),
        diagnosis=site_data("diagnosis"),
        hybrid=site_data("model_best-member"),
        pitfall=lambda w: (
            site_data("model_pitfall").format(**w) if site_of(w).trajectories else []
        ),
        escapes=lambda w: site_data("escapes").format(**w) if site_of(w).trajectories else [],
        summary=site_data("summary"),
        controls=site_data("controls"),
    output:
        result("{folder,stations/}{prefix}claims.csv"),
    log:
        log_of("{folder}{prefix}claims"),
    benchmark:
        benchmark_of("{folder}{prefix}claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **settings(CONFIG.stations, "seed", "pitfall_lead"),
        resamples=CONFIG.stations.bootstrap_resamples,
        block=CONFIG.stations.bootstrap_block,
        prefix=lambda w: w.prefix,
        data=lambda w: "real stand-in" if w.prefix else "simulated stand-in",
        caveat=lambda w: describe_caveat(
            "stations", CONFIG.stations, CONFIG.stations.keys_of_real_sites if w.prefix else None
        ),
    script:
        "../scripts/stations/claims.py"


use rule station_claims as public_station_claims with:
    output:
        result("{folder,public_data/}data/{prefix}claims.csv"),


rule stations:
    """Roulston and Smith's station study on a simulated stand-in: Figs. 9 to 13, S1 and the claims."""
    input:
        result("stations/claims.csv"),
        site_results("stations/", more=rules.station_plot_controls.output),
