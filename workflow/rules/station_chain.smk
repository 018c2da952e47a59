# Roulston and Smith's section 4, for any site of station_sites.smk.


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
        **{**FITTING, "lower_bound": lower_bound_at},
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
    resources:
        mem_mb=1000,
        stages="dress",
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
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        stages="dress",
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
        overview=table("stations", "overview", stem="{folder}{prefix}"),
    log:
        log_of("{folder}{prefix}tables"),
    benchmark:
        benchmark_of("{folder}{prefix}tables")
    conda:
        ENVIRONMENT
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
    conda:
        ENVIRONMENT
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
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        note=lambda w: site_of(w)["note"],
        pitfall_lead=STATIONS.pitfall_lead,
    script:
        "../scripts/stations/plot_trajectories.py"
