# The station study on the simulated stand-in, and on the public data.

PUBLIC_STATIONS = {
    "falling_creek": "GEFS",
    "magdeburg": "ECMWF",
    "sylt": "ECMWF",
    "monsoon": "monsoon",
}
SITES = {
    ("stations/", ""): {"note": SIMULATED, "trajectories": True},
    **{
        ("public_data/", f"{name}_"): {
            "note": f"{REAL}: {centre}",
            "trajectories": centre != "ECMWF",
        }
        for name, centre in PUBLIC_STATIONS.items()
    },
}
SITES["public_data/", "monsoon_"].update(note=f"{REAL}: monsoon rain", lower_bound=0.0)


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
        **settings(STATIONS, "model_error", "spread_fraction"),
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
        **settings(STATIONS, "seed", "bin_width"),
        size=STATIONS.hybrid_size,
        floor=None,
        fitting=lambda w: {"season_days": STATIONS.season_days, "lower_bound": lower_bound_at(w)},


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
        resamples=STATIONS.bootstrap_resamples,
        block=STATIONS.bootstrap_block,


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
    threads: 1
    resources:
        mem_mb=500,
    params:
        note=lambda w: site_of(w)["note"],
    script:
        "../scripts/stations/plot_controls.py"


rule station_claims:
    input:
        training=site_data("training"),
        diagnosis=site_data("diagnosis"),
        hybrid=site_data("model_best-member"),
        pitfall=lambda w: (
            site_data("model_pitfall").format(**w) if site_of(w)["trajectories"] else []
        ),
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
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **settings(STATIONS, "seed", "pitfall_lead"),
        resamples=STATIONS.bootstrap_resamples,
        block=STATIONS.bootstrap_block,
        prefix=lambda w: w.prefix,
        data=lambda w: "real stand-in" if w.prefix else "simulated stand-in",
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
