# Roulston and Smith's section 4 on the simulated stand-in and on the public data.
#
# From common.smk: EARLY, ENVIRONMENT, and the helpers that name settings and files.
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
#: What each site is, by the wildcard `prefix`. The simulated stand-in has none.
SITES = {
    "": Site(SIMULATED, quantity="Simulated reading"),
    "falling_creek_": Site(f"{REAL}: GEFS", quantity="Temperature"),
    "magdeburg_": Site(f"{REAL}: ECMWF", trajectories=False, quantity="Temperature"),
    "sylt_": Site(f"{REAL}: ECMWF", trajectories=False, quantity="Temperature"),
    "monsoon_": Site(f"{REAL}: monsoon rain", lower_bound=0.0, quantity="Rain"),
}
SITE_FOLDER = "{scenario}/"
SIMULATED_FOLDERS, REAL_FOLDERS = folder_pattern("stations"), folder_pattern("public_data")


wildcard_constraints:
    scenario=folder_pattern("stations", "public_data"),


# It reads SITES and SITE_FOLDER, and defines station_settings and the helpers named site_*.
include: "station_chain.smk"


rule stations_simulate:
    output:
        result("{scenario}/data/training.nc"),
        result("{scenario}/data/validation.nc"),
    log:
        log_of("{scenario}/simulate"),
    benchmark:
        benchmark_of("{scenario}/simulate")
    wildcard_constraints:
        scenario=SIMULATED_FOLDERS,
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **station_settings("seed", "replicates", "training", "last_start", "biases", "noises"),
        **station_settings("truth_points", "best_guess_points", "ensemble_points", "forcing"),
        **station_settings("members", "analysis_error", "model_error", "spread_fraction"),
    script:
        "../scripts/stations/simulate.py"


use rule split as public_split with:
    input:
        archive=result("public_data/data/{data_set}.nc"),
    output:
        result("{scenario}/data/{data_set}_training.nc"),
        result("{scenario}/data/{data_set}_validation.nc"),
    log:
        log_of("{scenario}/{data_set}_split"),
    benchmark:
        benchmark_of("{scenario}/{data_set}_split")
    wildcard_constraints:
        scenario=REAL_FOLDERS,
    params:
        training=lambda w: setting(
            section_of(w), PUBLIC_STATIONS.get(w.data_set, f"{w.data_set}_training")
        ),
        needs_best_guess=False,


use rule controls as station_controls with:
    input:
        training=site_input("training"),
        validation=site_input("validation"),
    output:
        [site_data(f"scores_{name}") for name in CONTROLS],
    log:
        log_of(site_path("controls")),
    benchmark:
        benchmark_of(site_path("controls"))
    params:
        **station_settings("seed", "bin_width", size="hybrid_size"),
        floor=None,
        fitting=lambda w: {
            "season_days": config_of(w).stations.season_days,
            "lower_bound": site_of(w).lower_bound,
        },


use rule bootstrap as station_bootstrap_controls with:
    input:
        scores=lambda w: [
            site_input(f"scores_{name}")(w) for name in (*CONTROLS, "best-guess", "best-member")
        ],
    output:
        site_data("controls"),
    log:
        log_of(site_path("bootstrap_controls")),
    benchmark:
        benchmark_of(site_path("bootstrap_controls"))
    params:
        **station_settings("seed"),
        **station_settings(resamples="bootstrap_resamples", block="bootstrap_block"),
        systems=[*CONTROLS, "best-guess", "best-member"],


rule station_plot_controls:
    input:
        controls=site_input("controls"),
    output:
        site_figures("figS1_gain_split"),
    log:
        log_of(site_path("plot_controls")),
    benchmark:
        benchmark_of(site_path("plot_controls"))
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
        archive=site_input("validation"),
        hybrid=site_input("model_best-member"),
    output:
        site_data("escapes"),
    log:
        log_of(site_path("escapes")),
    benchmark:
        benchmark_of(site_path("escapes"))
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="dress",
    params:
        **station_settings("seed"),
    script:
        "../scripts/stations/escapes.py"


rule station_claims:
    input:
        training=site_input("training"),
        diagnosis=site_input("diagnosis"),
        hybrid=site_input("model_best-member"),
        pitfall=lambda w: site_input("model_pitfall")(w) if site_of(w).trajectories else [],
        escapes=lambda w: site_input("escapes")(w) if site_of(w).trajectories else [],
        summary=site_input("summary"),
        controls=site_input("controls"),
    output:
        result(f"{{scenario,{SIMULATED_FOLDERS}}}/{{prefix}}claims.csv"),
    log:
        log_of(site_path("claims")),
    benchmark:
        benchmark_of(site_path("claims"))
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **station_settings("seed", "pitfall_lead"),
        **station_settings(resamples="bootstrap_resamples", block="bootstrap_block"),
        prefix=lambda w: w.prefix,
        data=lambda w: "real stand-in" if w.prefix else "simulated stand-in",
        caveat=lambda w: describe_caveat(
            "stations",
            config_of(w).stations,
            CONFIG.stations.keys_of_real_sites if w.prefix else None,
        ),
    script:
        "../scripts/stations/claims.py"


use rule station_claims as public_station_claims with:
    output:
        result(f"{{scenario,{REAL_FOLDERS}}}/data/{{prefix}}claims.csv"),


rule stations:
    """Roulston and Smith's station study on a simulated stand-in: Figs. 9 to 13, S1 and the claims."""
    input:
        result("stations/claims.csv"),
        site_results("stations", more=rules.station_plot_controls.output),
