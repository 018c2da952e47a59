# Roulston and Smith's section 4, for any archive of forecasts at stations.
#
# stations.smk and evaluate.smk include this file, and each first defines two names:
#
# - SITES, which holds a `Site` for each value of the wildcard `prefix`. That starts the files' names.
# - SITE_FOLDER, which starts their paths: "{scenario}/", or "" if there are no scenarios.
#
# The including file makes data/<prefix>training.nc and data/<prefix>validation.nc.
#
# From common.smk: ENVIRONMENT, and the helpers that name settings and files. From chain.smk: the
# rules that follow `use rule`.

from dataclasses import replace


wildcard_constraints:
    prefix="falling_creek_|magdeburg_|sylt_|monsoon_|",
    system="best-guess|best-member|pitfall|raw",


include: "functions/station_chain.smk"


use rule diagnose as station_diagnose with:
    input:
        archive=site_input("training"),
    output:
        site_data("diagnosis"),
    log:
        log_of(site_path("diagnose")),
    benchmark:
        benchmark_of(site_path("diagnose"))
    params:
        **station_settings("omega", "remove_bias", "across"),


use rule fit as station_fit with:
    input:
        archive=site_input("training"),
    output:
        site_data("model_{system}"),
    log:
        log_of(site_path("fit_{system}")),
    benchmark:
        benchmark_of(site_path("fit_{system}"))
    params:
        **station_settings("omega", "remove_bias", "season_days", "across"),
        lower_bound=lambda w: site_of(w).lower_bound,
        upper_bound=lambda w: site_of(w).upper_bound,
        method=lambda w: "best-member" if w.system == "pitfall" else w.system,
        search_leads=lambda w: (
            [config_of(w).stations.pitfall_lead] * 2 if w.system == "pitfall" else None
        ),


use rule score as station_score with:
    input:
        archive=site_input("validation"),
        model=lambda w: [] if w.system == "raw" else site_input("model_{system}")(w),
    output:
        site_data("scores_{system}"),
    log:
        log_of(site_path("score_{system}")),
    benchmark:
        benchmark_of(site_path("score_{system}"))
    resources:
        mem_mb=1000,
        stages="dress",
    params:
        **station_settings("seed", "bin_width", size="hybrid_size"),


use rule bootstrap as station_bootstrap with:
    input:
        scores=lambda w: [site_input(f"scores_{name}")(w) for name in site_of(w).systems],
    output:
        site_data("summary"),
    log:
        log_of(site_path("bootstrap")),
    benchmark:
        benchmark_of(site_path("bootstrap"))
    params:
        **station_settings("seed"),
        **station_settings(resamples="bootstrap_resamples", block="bootstrap_block"),
        systems=lambda w: site_of(w).systems,


rule station_cases:
    input:
        archive=site_input("validation"),
        best_guess=site_input("model_best-guess"),
        hybrid=site_input("model_best-member"),
    output:
        site_data("wide_and_tight"),
    log:
        log_of(site_path("cases")),
    benchmark:
        benchmark_of(site_path("cases"))
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="dress",
    params:
        **station_settings("seed", size="drawn_members"),
    script:
        "../scripts/stations/cases.py"


rule station_tables:
    input:
        summary=site_input("summary"),
    output:
        result(site_path("scores.csv")),
        overview=table("stations", "overview", stem=site_path("")),
    log:
        log_of(site_path("tables")),
    benchmark:
        benchmark_of(site_path("tables"))
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/stations/tables.py"


rule station_plot:
    input:
        diagnosis=site_input("diagnosis"),
        summary=site_input("summary"),
    output:
        site_figures("fig10_error_growth", "fig12_skill"),
    log:
        log_of(site_path("plot")),
    benchmark:
        benchmark_of(site_path("plot"))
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
        diagnosis=site_input("diagnosis"),
        cases=site_input("wide_and_tight"),
        summary=site_input("summary"),
    output:
        site_figures("fig09_false_best_members", "fig11_dressed_cases", "fig13_pitfall"),
    log:
        log_of(site_path("plot_trajectories")),
    benchmark:
        benchmark_of(site_path("plot_trajectories"))
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **station_settings("pitfall_lead"),
        note=lambda w: site_of(w).note,
        quantity=lambda w: site_of(w).quantity,
    script:
        "../scripts/stations/plot_trajectories.py"
