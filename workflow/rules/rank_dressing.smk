# Fortin and Favre's section 8.

from bestmember.config.caveats import describe_caveat

DISPERSIONS = {
    case: result(f"rank_dressing/data/{case}.nc") for case in ("underdispersive", "overdispersive")
}


rule rank_dressing_experiment:
    output:
        result("rank_dressing/data/{case}.nc"),
    log:
        log_of("rank_dressing/{case}"),
    benchmark:
        benchmark_of("rank_dressing/{case}")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **settings(CONFIG.rank_dressing, "seed", "replicates", "ensemble_sizes", "draws"),
        **settings(CONFIG.rank_dressing, "training_cases", "test_cases", "rank_weights"),
        dispersion=lambda w: setting(CONFIG.rank_dressing, w.case),
    script:
        "../scripts/rank_dressing/experiment.py"


rule rank_dressing_claims:
    input:
        **DISPERSIONS,
    output:
        result("rank_dressing/claims.csv"),
    log:
        log_of("rank_dressing/claims"),
    benchmark:
        benchmark_of("rank_dressing/claims")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    params:
        caveat=describe_caveat("rank_dressing", CONFIG.rank_dressing),
    script:
        "../scripts/rank_dressing/claims.py"


rule rank_dressing_plot:
    input:
        **DISPERSIONS,
    output:
        figures("rank_dressing", "fig01_underdispersive", "fig02_overdispersive", "figS1_ranks"),
    log:
        log_of("rank_dressing/plot"),
    benchmark:
        benchmark_of("rank_dressing/plot")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    script:
        "../scripts/rank_dressing/plot.py"


rule rank_dressing:
    """Fortin and Favre's synthetic study: Figs. 1 and 2, the ranks and the claims."""
    input:
        rules.rank_dressing_claims.output,
        rules.rank_dressing_plot.output,
