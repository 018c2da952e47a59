# Fortin and Favre's synthetic experiment, from their section 8.
#
# From common.smk: EARLY, ENVIRONMENT, and the helpers that name settings and files.

from bestmember.config.caveats import describe_caveat

#: The data files from which the claims and the figures are made, by the name of each as an input.
RANK_DRESSING_DATA = {
    "underdispersive": "underdispersive",
    "overdispersive": "overdispersive",
    "sweep": "half_widths",
}


wildcard_constraints:
    scenario=folder_pattern("rank_dressing"),


rule rank_dressing_experiment:
    output:
        result("{scenario}/data/{case,underdispersive|overdispersive}.nc"),
    log:
        log_of("{scenario}/{case}"),
    benchmark:
        benchmark_of("{scenario}/{case}")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **scenario_settings("seed", "replicates", "ensemble_sizes", "draws"),
        **scenario_settings("training_cases", "test_cases", "rank_weights"),
        dispersion=lambda w: setting(section_of(w), w.case),
    script:
        "../scripts/rank_dressing/experiment.py"


rule rank_dressing_half_widths:
    output:
        result("{scenario}/data/half_widths.nc"),
    log:
        log_of("{scenario}/half_widths"),
    benchmark:
        benchmark_of("{scenario}/half_widths")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    params:
        **scenario_settings("seed", "replicates", "ensemble_sizes"),
        **scenario_settings("training_cases", "test_cases", "rank_weights"),
        **scenario_settings(dispersion="underdispersive", steps="half_width_steps"),
    script:
        "../scripts/rank_dressing/half_widths.py"


rule rank_dressing_claims:
    input:
        **{name: scenario_data(file) for name, file in RANK_DRESSING_DATA.items()},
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
        caveat=lambda w: describe_caveat("rank_dressing", section_of(w)),
    script:
        "../scripts/rank_dressing/claims.py"


rule rank_dressing_plot:
    input:
        **{
            name: result(f"rank_dressing/data/{file}.nc")
            for name, file in RANK_DRESSING_DATA.items()
        },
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
        result("rank_dressing/claims.csv"),
        rules.rank_dressing_plot.output,
