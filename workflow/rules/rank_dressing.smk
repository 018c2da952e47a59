# Fortin and Favre's synthetic experiment, from their section 8.
#
# From common.smk: CONFIG, ENVIRONMENT, benchmark_of, figures, log_of, result, setting and settings.

from bestmember.config.caveats import describe_caveat

#: The files from which the claims and the figures are made.
RANK_DRESSING_DATA = {
    "underdispersive": result("rank_dressing/data/underdispersive.nc"),
    "overdispersive": result("rank_dressing/data/overdispersive.nc"),
    "sweep": result("rank_dressing/data/half_widths.nc"),
}


rule rank_dressing_experiment:
    output:
        result("rank_dressing/data/{case,underdispersive|overdispersive}.nc"),
    log:
        log_of("rank_dressing/{case}"),
    benchmark:
        benchmark_of("rank_dressing/{case}")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **settings(CONFIG.rank_dressing, "seed", "replicates", "ensemble_sizes", "draws"),
        **settings(CONFIG.rank_dressing, "training_cases", "test_cases", "rank_weights"),
        dispersion=lambda w: setting(CONFIG.rank_dressing, w.case),
    script:
        "../scripts/rank_dressing/experiment.py"


rule rank_dressing_half_widths:
    output:
        RANK_DRESSING_DATA["sweep"],
    log:
        log_of("rank_dressing/half_widths"),
    benchmark:
        benchmark_of("rank_dressing/half_widths")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **settings(CONFIG.rank_dressing, "seed", "replicates", "ensemble_sizes"),
        **settings(CONFIG.rank_dressing, "training_cases", "test_cases", "rank_weights"),
        dispersion=setting(CONFIG.rank_dressing, "underdispersive"),
        steps=CONFIG.rank_dressing.half_width_steps,
    script:
        "../scripts/rank_dressing/half_widths.py"


rule rank_dressing_claims:
    input:
        **RANK_DRESSING_DATA,
    output:
        result("rank_dressing/claims.csv"),
    log:
        log_of("rank_dressing/claims"),
    benchmark:
        benchmark_of("rank_dressing/claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        caveat=describe_caveat("rank_dressing", CONFIG.rank_dressing),
    script:
        "../scripts/rank_dressing/claims.py"


rule rank_dressing_plot:
    input:
        **RANK_DRESSING_DATA,
    output:
        figures("rank_dressing", "fig01_underdispersive", "fig02_overdispersive", "figS1_ranks"),
        figures("rank_dressing", "figS2_tails", "figS3_half_width"),
    log:
        log_of("rank_dressing/plot"),
    benchmark:
        benchmark_of("rank_dressing/plot")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/rank_dressing/plot.py"


rule rank_dressing:
    """Fortin and Favre's synthetic study: Figs. 1, 2 and S1 to S3, and the claims."""
    input:
        rules.rank_dressing_claims.output,
        rules.rank_dressing_plot.output,
