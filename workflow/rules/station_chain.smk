# Roulston and Smith's section 4, for any archive.
#
# A site is a `folder` and a `prefix` for its files, and an entry in SITES. It brings
# data/<prefix>training.nc and data/<prefix>validation.nc.

#: By folder and prefix: the `note` on its figures, and whether it has `trajectories` of many leads.
SITES = {}
STATIONS = CONFIG.stations
FITTING = settings(STATIONS, "omega", "remove_bias", "season_days", "across", "lower_bound")


wildcard_constraints:
    folder="stations/|public_data/|",
    prefix="falling_creek_|magdeburg_|sylt_|",
    system="best-guess|best-member|pitfall|raw",


def site_data(name):
    return result("{folder}data/{prefix}" + name + ".nc")


def site_of(wildcards):
    return SITES[wildcards.folder, wildcards.prefix]


def dressed_systems(wildcards):
    return ["best-guess", "best-member", *["pitfall"] * site_of(wildcards)["trajectories"]]


def site_figures(*names):
    return figures("stations", *names, stem="{folder}figures/{prefix}")


def site_results(folder, prefix=""):
    """A site's tables and figures, in the paper's order."""
    drawn = list(rules.station_plot.output)
    if SITES[folder, prefix]["trajectories"]:
        drawn += rules.station_plot_trajectories.output
    files = [result("{folder}{prefix}overview.csv"), *sorted(drawn)]
    return [str(file).format(folder=folder, prefix=prefix) for file in files]


use rule diagnose as station_diagnose with:
    input:
        archive=site_data("training"),
    output:
        site_data("diagnosis"),
    log:
        log_of("{folder}{prefix}diagnose"),
    benchmark:
        benchmark_of("{folder}{prefix}diagnose")
    params:
        **settings(STATIONS, "omega", "remove_bias", "across"),


use rule fit as station_fit with:
    input:
        archive=site_data("training"),
    output:
        site_data("model_{system}"),
    log:
        log_of("{folder}{prefix}fit_{system}"),
    benchmark:
        benchmark_of("{folder}{prefix}fit_{system}")
    params:
        **FITTING,
        method=lambda w: "best-member" if w.system == "pitfall" else w.system,
        search_leads=lambda w: [STATIONS.pitfall_lead] * 2 if w.system == "pitfall" else None,


use rule score as station_score with:
    input:
        archive=site_data("validation"),
        model=lambda w: [] if w.system == "raw" else site_data("model_{system}").format(**w),
    output:
        site_data("scores_{system}"),
    log:
        log_of("{folder}{prefix}score_{system}"),
    benchmark:
        benchmark_of("{folder}{prefix}score_{system}")
    params:
        **settings(STATIONS, "seed", "bin_width"),
        size=STATIONS.hybrid_size,


use rule bootstrap as station_bootstrap with:
    input:
        scores=lambda w: [
            site_data(f"scores_{system}").format(**w) for system in (*dressed_systems(w), "raw")
        ],
    output:
        site_data("summary"),
    log:
        log_of("{folder}{prefix}bootstrap"),
    benchmark:
        benchmark_of("{folder}{prefix}bootstrap")
    params:
        seed=CONFIG.seed,
        systems=lambda w: [*dressed_systems(w), "raw"],
        resamples=STATIONS.bootstrap_resamples,
        block=STATIONS.bootstrap_block,


rule station_cases:
    input:
        archive=site_data("validation"),
        best_guess=site_data("model_best-guess"),
        hybrid=site_data("model_best-member"),
    output:
        site_data("wide_and_tight"),
    log:
        log_of("{folder}{prefix}cases"),
    benchmark:
        benchmark_of("{folder}{prefix}cases")
    threads: 1
    resources:
        mem_mb=1000,
    params:
        seed=CONFIG.seed,
        size=STATIONS.drawn_members,
    script:
        "../scripts/stations/cases.py"


rule station_tables:
    input:
        summary=site_data("summary"),
    output:
        result("{folder}{prefix}scores.csv"),
        result("{folder}{prefix}overview.csv"),
    log:
        log_of("{folder}{prefix}tables"),
    benchmark:
        benchmark_of("{folder}{prefix}tables")
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/stations/tables.py"


rule station_plot:
    input:
        diagnosis=site_data("diagnosis"),
        summary=site_data("summary"),
    output:
        site_figures("fig10_error_growth", "fig12_skill"),
    log:
        log_of("{folder}{prefix}plot"),
    benchmark:
        benchmark_of("{folder}{prefix}plot")
    threads: 1
    resources:
        mem_mb=1000,
    params:
        note=lambda w: site_of(w)["note"],
    script:
        "../scripts/stations/plot.py"


rule station_plot_trajectories:
    input:
        diagnosis=site_data("diagnosis"),
        cases=site_data("wide_and_tight"),
        summary=site_data("summary"),
    output:
        site_figures("fig09_false_best_members", "fig11_dressed_cases", "fig13_pitfall"),
    log:
        log_of("{folder}{prefix}plot_trajectories"),
    benchmark:
        benchmark_of("{folder}{prefix}plot_trajectories")
    threads: 1
    resources:
        mem_mb=1000,
    params:
        note=lambda w: site_of(w)["note"],
        pitfall_lead=STATIONS.pitfall_lead,
    script:
        "../scripts/stations/plot_trajectories.py"
