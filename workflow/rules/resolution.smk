# Buizza, Richardson and Palmer's study, on a simulated stand-in and on public data.
#
# CONFIG, ENVIRONMENT and the helpers that name settings and files come from common.smk.

from bestmember.config.caveats import describe_caveat

RESOLUTION = CONFIG.resolution
MODEL_II = settings(RESOLUTION, "seed", "truth_points", "analysis_error", "model_error")
CENTRES = [centre.model_dump() for centre in RESOLUTION.centres]


rule resolution_season:
    output:
        result("resolution/data/{season,summer|winter}.nc"),
    log:
        log_of("resolution/{season}"),
    benchmark:
        benchmark_of("resolution/{season}")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **MODEL_II,
        **settings(RESOLUTION, "eps_points", "heps_points", "members", "spread_fraction"),
        **settings(RESOLUTION, "analysis_correlation", "analysis_ratio"),
        **settings(RESOLUTION, "training_cases", "test_cases", "fit_on", "sector"),
        forcing=lambda w: setting(RESOLUTION, f"{w.season}_forcing"),
        centres=CENTRES,
        block_days=RESOLUTION.bootstrap_block,
    script:
        "../scripts/resolution/season.py"


rule resolution_centres:
    output:
        result("resolution/data/centres.nc"),
    log:
        log_of("resolution/centres"),
    benchmark:
        benchmark_of("resolution/centres")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **MODEL_II,
        **settings(RESOLUTION, "training_cases", "test_cases", "fit_on"),
        forcing=RESOLUTION.winter_forcing,
        centres=CENTRES,
        ratios=RESOLUTION.sweep_ratios,
        correlations=RESOLUTION.sweep_correlations,
        resamples=RESOLUTION.bootstrap_resamples,
        block_days=RESOLUTION.bootstrap_block,
    script:
        "../scripts/resolution/centres.py"


rule resolution_summary:
    input:
        seasons=expand(result("resolution/data/{season}.nc"), season=["summer", "winter"]),
        sweep=result("resolution/data/centres.nc"),
    output:
        result("resolution/data/summary.nc"),
        result("resolution/data/measures.nc"),
        table("resolution", "centre_sweep"),
    log:
        log_of("resolution/summary"),
    benchmark:
        benchmark_of("resolution/summary")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="bootstrap",
    params:
        seed=CONFIG.seed,
        resamples=RESOLUTION.bootstrap_resamples,
    script:
        "../scripts/resolution/summary.py"


rule resolution_claims:
    input:
        measures=result("resolution/data/measures.nc"),
        sweep=result("resolution/data/centres.nc"),
    output:
        result("resolution/claims.csv"),
    log:
        log_of("resolution/claims"),
    benchmark:
        benchmark_of("resolution/claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        caveat=describe_caveat("resolution", RESOLUTION),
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
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **MODEL_II,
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


rule resolution_real:
    input:
        **{
            f"{name}_{period}": result(f"public_data/data/{name}_{period}.nc")
            for name in ("magdeburg", "sylt", "washington")
            for period in ("training", "validation")
        },
    output:
        result("public_data/data/ecmwf_events.nc"),
        result("public_data/data/washington_events.nc"),
    log:
        log_of("public_data/resolution"),
    benchmark:
        benchmark_of("public_data/resolution")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        seed=CONFIG.seed,
        resamples=RESOLUTION.bootstrap_resamples,
    script:
        "../scripts/resolution/real.py"


rule resolution_real_claims:
    input:
        ecmwf=result("public_data/data/ecmwf_events.nc"),
        washington=result("public_data/data/washington_events.nc"),
    output:
        result("public_data/data/resolution_claims.csv"),
    log:
        log_of("public_data/resolution_claims"),
    benchmark:
        benchmark_of("public_data/resolution_claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        caveat=describe_caveat("resolution", RESOLUTION, only=["bootstrap_resamples"]),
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
