# The controls of Roulston and Smith's two studies, which take these rules with `use rule ... with:`.


rule controls:
    """training, validation, and the scores of best_guess and hybrid -> a summary with the controls."""
    log:
        log_of("controls"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        stages="bootstrap",
    script:
        "../scripts/controls/compare.py"


rule plot_controls:
    """controls -> Fig. S1."""
    log:
        log_of("plot_controls"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    script:
        "../scripts/controls/plot.py"
