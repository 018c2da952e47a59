# The station study on the simulated stand-in, and on the public data.

PUBLIC_STATIONS = {"falling_creek": "GEFS", "magdeburg": "ECMWF", "sylt": "ECMWF"}
SITES = {
    ("stations/", ""): {"note": SIMULATED, "trajectories": True},
    **{
        ("public_data/", f"{name}_"): {
            "note": f"{REAL}: {centre}",
            "trajectories": centre == "GEFS",
        }
        for name, centre in PUBLIC_STATIONS.items()
    },
}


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
        **settings(STATIONS, "seed", "replicates", "training", "last_start", "biases", "noises"),
        **settings(STATIONS, "truth_points", "best_guess_points", "ensemble_points"),
        **settings(STATIONS, "forcing", "members", "analysis_error"),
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
            CONFIG.public_data, f"{PUBLIC_STATIONS.get(w.data_set, w.data_set).lower()}_training"
        ),
        needs_best_guess=False,


rule station_claims:
    input:
        training=site_data("training"),
        diagnosis=site_data("diagnosis"),
        models=lambda w: [site_data(f"model_{name}").format(**w) for name in dressed_systems(w)],
        summary=site_data("summary"),
    output:
        result("{folder,stations/}{prefix}claims.csv"),
    log:
        log_of("{folder}{prefix}claims"),
    benchmark:
        benchmark_of("{folder}{prefix}claims")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **settings(STATIONS, "seed", "pitfall_lead"),
        systems=dressed_systems,
        prefix=lambda w: w.prefix or "stations_",
        data=lambda w: "real stand-in" if w.prefix else "simulated stand-in",
    script:
        "../scripts/stations/claims.py"


use rule station_claims as public_station_claims with:
    output:
        result("{folder,public_data/}data/{prefix}claims.csv"),


rule stations:
    """Roulston and Smith's station study on a simulated stand-in: Figs. 9 to 13 and the claims."""
    input:
        result("stations/claims.csv"),
        site_results("stations/"),
