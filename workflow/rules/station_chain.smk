# Roulston and Smith's section 4, for any archive of forecasts at stations.
#
# stations.smk and evaluate.smk include this file, and each first defines SITES: a `Site` for each
# pair of the wildcards `folder` and `prefix`, which start the names of the site's files. The
# including file makes data/<prefix>training.nc and data/<prefix>validation.nc.
#
# From common.smk: CONFIG, ENVIRONMENT, benchmark_of, figures, log_of, result, settings and table.
# From chain.smk: the rules that follow `use rule`.


wildcard_constraints:
    folder="stations/|public_data/|",
    prefix="falling_creek_|magdeburg_|sylt_|monsoon_|",
    system="best-guess|best-member|pitfall|raw",


def site_of(wildcards):
    """Return the `Site` that a job works on."""
    return SITES[wildcards.folder, wildcards.prefix]


def site_data(name):
    """Return the pattern of a site's data file."""
    return result(f"{{folder}}data/{{prefix}}{name}.nc")


def site_figures(*names):
    """Return the patterns of a site's figures, with their captions."""
    return figures("stations", *names, stem="{folder}figures/{prefix}")


def site_results(folder, prefix="", more=()):
    """List a site's tables and figures in the paper's order, with `more` patterns of figures."""
    drawn = [*rules.station_plot.output, *more]
    if SITES[folder, prefix].trajectories:
        drawn += rules.station_plot_trajectories.output
    files = [rules.station_tables.output.overview, *sorted(drawn)]
    return [expand(file, folder=[folder], prefix=[prefix])[0] for file in files]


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
        **settings(CONFIG.stations, "omega", "remove_bias", "across"),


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
        **settings(CONFIG.stations, "omega", "remove_bias", "season_days", "across"),
        lower_bound=lambda w: site_of(w).lower_bound,
        upper_bound=lambda w: site_of(w).upper_bound,
        method=lambda w: "best-member" if w.system == "pitfall" else w.system,
        search_leads=lambda w: [CONFIG.stations.pitfall_lead] * 2 if w.system == "pitfall" else None,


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
    resources:
        mem_mb=1000,
        stages="dress",
    params:
        **settings(CONFIG.stations, "seed", "bin_width"),
        size=CONFIG.stations.hybrid_size,


use rule bootstrap as station_bootstrap with:
    input:
        scores=lambda w: [site_data(f"scores_{name}").format(**w) for name in site_of(w).systems],
    output:
        site_data("summary"),
    log:
        log_of("{folder}{prefix}bootstrap"),
    benchmark:
        benchmark_of("{folder}{prefix}bootstrap")
    params:
        seed=CONFIG.seed,
        systems=lambda w: site_of(w).systems,
        resamples=CONFIG.stations.bootstrap_resamples,
        block=CONFIG.stations.bootstrap_block,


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
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="dress",
    params:
        seed=CONFIG.seed,
        size=CONFIG.stations.drawn_members,
    script:
        "../scripts/stations/cases.py"


rule station_tables:
    input:
        summary=site_data("summary"),
    output:
        result("{folder}{prefix}scores.csv"),
        overview=table("stations", "overview", stem="{folder}{prefix}"),
    log:
        log_of("{folder}{prefix}tables"),
    benchmark:
        benchmark_of("{folder}{prefix}tables")
    conda:
        ENVIRONMENT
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
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        note=lambda w: site_of(w).note,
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
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        note=lambda w: site_of(w).note,
        quantity=lambda w: site_of(w).quantity,
        pitfall_lead=CONFIG.stations.pitfall_lead,
    script:
        "../scripts/stations/plot_trajectories.py"
