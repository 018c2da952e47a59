# Buizza, Richardson and Palmer's study, on a simulated stand-in and on public data.
#
# CONFIG, EARLY, ENVIRONMENT and the helpers that name settings and files come from common.smk.

from bestmember.config.caveats import describe_caveat

RESOLUTION = CONFIG.resolution
#: The keys that every forecast with Model II depends on.
MODEL_II = ("seed", "truth_points", "analysis_error", "model_error")


wildcard_constraints:
    scenario=folder_pattern("resolution"),


rule resolution_season:
    output:
        result("{scenario}/data/{season,summer|winter}.nc"),
    log:
        log_of("{scenario}/{season}"),
    benchmark:
        benchmark_of("{scenario}/{season}")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **scenario_settings(*MODEL_II, "eps_points", "heps_points", "members", "spread_fraction"),
        **scenario_settings("analysis_correlation", "analysis_ratio", "centres"),
        **scenario_settings("training_cases", "test_cases", "fit_on", "sector"),
        **scenario_settings(block_days="bootstrap_block"),
        forcing=lambda w: setting(section_of(w), f"{w.season}_forcing"),
    script:
        "../scripts/resolution/season.py"


rule resolution_centres:
    output:
        result("{scenario}/data/centres.nc"),
    log:
        log_of("{scenario}/centres"),
    benchmark:
        benchmark_of("{scenario}/centres")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **scenario_settings(*MODEL_II, "training_cases", "test_cases", "fit_on", "centres"),
        **scenario_settings(ratios="sweep_ratios", correlations="sweep_correlations"),
        **scenario_settings(resamples="bootstrap_resamples", block_days="bootstrap_block"),
        **scenario_settings(forcing="winter_forcing"),
    script:
        "../scripts/resolution/centres.py"


rule resolution_summary:
    input:
        seasons=lambda w: [scenario_data(season)(w) for season in ("summer", "winter")],
        sweep=scenario_data("centres"),
    output:
        result("{scenario}/data/summary.nc"),
        result("{scenario}/data/measures.nc"),
        table("resolution", "centre_sweep", stem="{scenario}/"),
    log:
        log_of("{scenario}/summary"),
    benchmark:
        benchmark_of("{scenario}/summary")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="bootstrap",
    params:
        **scenario_settings("seed", resamples="bootstrap_resamples"),
    script:
        "../scripts/resolution/summary.py"


rule resolution_claims:
    input:
        measures=scenario_data("measures"),
        sweep=scenario_data("centres"),
    output:
        result("{scenario}/claims.csv"),
    log:
        log_of("{scenario}/claims"),
    benchmark:
        benchmark_of("{scenario}/claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        caveat=lambda w: describe_caveat("resolution", section_of(w)),
    script:
        "../scripts/resolution/claims.py"


rule resolution_cost:
    output:
        result("resolution/data/cost.nc"),
        table("resolution", "equal_cost"),
    log:
        log_of("resolution/cost"),
    benchmark:
        benchmark_of("resolution/cost")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **settings(RESOLUTION, *MODEL_II),
        forcing=RESOLUTION.winter_forcing,
        spread_fraction=RESOLUTION.spread_fraction,
        cases=RESOLUTION.cost_cases,
        points=RESOLUTION.cost_points,
        members=RESOLUTION.cost_members,
        size=RESOLUTION.hybrid_size,
        bin_width=RESOLUTION.bin_width,
        resamples=RESOLUTION.bootstrap_resamples,
        block_days=RESOLUTION.bootstrap_block,
    script:
        "../scripts/resolution/cost.py"


rule resolution_plot_curves:
    input:
        summary=result("resolution/data/summary.nc"),
    output:
        figures(
            "resolution",
            "fig01_anomaly_correlation",
            "fig02_brier_skill_ring",
            "fig03_brier_skill_sector",
            "fig05_value",
            "fig11_fraction_of_perfect",
            "fig12_gain_ratio",
        ),
    log:
        log_of("resolution/plot_curves"),
    benchmark:
        benchmark_of("resolution/plot_curves")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/resolution/plot_curves.py"


rule resolution_plot_indices:
    input:
        summary=result("resolution/data/summary.nc"),
    output:
        figures(
            "resolution",
            "fig04_improvement",
            "fig06_value_improvement",
            "fig07_multi_centre",
            "fig08_gaussian_control",
            "fig09_gaussian_ensembles",
            "fig10_corrected_resolution",
        ),
    log:
        log_of("resolution/plot_indices"),
    benchmark:
        benchmark_of("resolution/plot_indices")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/resolution/plot_indices.py"


rule resolution_plot_checks:
    input:
        summary=result("resolution/data/summary.nc"),
    output:
        figures(
            "resolution", "figS2_detection", "figS3_fitting", "figS4_other_scores", "figS7_centres"
        ),
    log:
        log_of("resolution/plot_checks"),
    benchmark:
        benchmark_of("resolution/plot_checks")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/resolution/plot_checks.py"


rule resolution_plot_cost:
    input:
        cost=result("resolution/data/cost.nc"),
    output:
        figures("resolution", "figS1_skill_against_cost"),
    log:
        log_of("resolution/plot_cost"),
    benchmark:
        benchmark_of("resolution/plot_cost")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/resolution/plot_cost.py"


wildcard_constraints:
    scenario=folder_pattern("public_data"),


rule resolution_real:
    input:
        **{
            f"{name}_{period}": scenario_data(f"{name}_{period}")
            for name in ("magdeburg", "sylt", "washington")
            for period in ("training", "validation")
        },
    output:
        result("{scenario}/data/ecmwf_events.nc"),
        result("{scenario}/data/washington_events.nc"),
    log:
        log_of("{scenario}/resolution"),
    benchmark:
        benchmark_of("{scenario}/resolution")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **scenario_settings("seed", resamples="resolution.bootstrap_resamples"),
    script:
        "../scripts/resolution/real.py"


rule resolution_real_claims:
    input:
        ecmwf=scenario_data("ecmwf_events"),
        washington=scenario_data("washington_events"),
    output:
        result("{scenario}/data/resolution_claims.csv"),
    log:
        log_of("{scenario}/resolution_claims"),
    benchmark:
        benchmark_of("{scenario}/resolution_claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        caveat=lambda w: describe_caveat(
            "resolution", config_of(w).resolution, only=["bootstrap_resamples"]
        ),
    script:
        "../scripts/resolution/real_claims.py"


rule resolution_plot_real:
    input:
        ecmwf=result("public_data/data/ecmwf_events.nc"),
        washington=result("public_data/data/washington_events.nc"),
    output:
        figures("public_data", "figS5_ecmwf_corrected", "figS6_washington_corrected"),
    log:
        log_of("public_data/plot_resolution"),
    benchmark:
        benchmark_of("public_data/plot_resolution")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/resolution/plot_real.py"


rule resolution:
    """Buizza, Richardson and Palmer's study on a stand-in: Figs. 1 to 12, the additions and the claims."""
    input:
        result("resolution/claims.csv"),
        result("resolution/equal_cost.csv"),
        result("resolution/centre_sweep.csv"),
        sorted(
            [
                *rules.resolution_plot_curves.output,
                *rules.resolution_plot_indices.output,
                *rules.resolution_plot_checks.output,
                *rules.resolution_plot_cost.output,
            ]
        ),
