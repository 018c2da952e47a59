# The figures of Roulston and Smith's section 3, and the study's target.
#
# From common.smk: CONFIG, ENVIRONMENT, benchmark_of, figures, log_of, result and settings.


rule lorenz95_plot_closure:
    input:
        truth=result("lorenz95/data/truth.nc"),
        closure=result("lorenz95/data/closure.nc"),
        exact_starts=result("lorenz95/data/exact_starts.nc"),
        short_samples=result("lorenz95/data/short_samples.nc"),
    output:
        figures("lorenz95", "fig02_closure", "fig03_exact_starts", "figS2_short_samples"),
    log:
        log_of("lorenz95/plot_closure"),
    benchmark:
        benchmark_of("lorenz95/plot_closure")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **settings(CONFIG.lorenz95, "alpha", "beta"),
    script:
        "../scripts/lorenz95/plot_closure.py"


rule lorenz95_plot_cases:
    input:
        false_best=result("lorenz95/data/false_best.nc"),
        wide_and_tight=result("lorenz95/data/wide_and_tight.nc"),
    output:
        figures("lorenz95", "fig01_false_best_member", "fig06_dressed_cases"),
    log:
        log_of("lorenz95/plot_cases"),
    benchmark:
        benchmark_of("lorenz95/plot_cases")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **settings(CONFIG.lorenz95, "method"),
    script:
        "../scripts/lorenz95/plot_cases.py"


rule lorenz95_plot_best_members:
    input:
        diagnosis=result("lorenz95/data/diagnosis.nc"),
        perturbed=result("lorenz95/data/perturbed.nc"),
    output:
        figures("lorenz95", "fig04_false_best_members", "fig05_error_growth"),
    log:
        log_of("lorenz95/plot_best_members"),
    benchmark:
        benchmark_of("lorenz95/plot_best_members")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **settings(CONFIG.lorenz95, "best_guess"),
    script:
        "../scripts/lorenz95/plot_best_members.py"


rule lorenz95_plot_skill:
    input:
        summary=result("lorenz95/data/summary.nc"),
        perturbed=result("lorenz95/data/perturbed.nc"),
        sizes=result("lorenz95/data/sizes.nc"),
        controls=result("lorenz95/data/controls.nc"),
    output:
        figures("lorenz95", "fig07_skill_by_lead", "fig08_skill_by_size", "figS1_gain_split"),
    log:
        log_of("lorenz95/plot_skill"),
    benchmark:
        benchmark_of("lorenz95/plot_skill")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **settings(CONFIG.lorenz95, "best_guess", "method"),
    script:
        "../scripts/lorenz95/plot_skill.py"


rule lorenz95_plot_appendix:
    input:
        appendix=result("lorenz95/data/appendix.nc"),
    output:
        figures("lorenz95", "figA1_identification"),
    log:
        log_of("lorenz95/plot_appendix"),
    benchmark:
        benchmark_of("lorenz95/plot_appendix")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/lorenz95/plot_appendix.py"


rule lorenz95:
    """Roulston and Smith's Lorenz-95 study: Figs. 1 to 8, S1 and S2, the appendix and the claims."""
    input:
        result("lorenz95/claims.csv"),
        sorted(
            [
                *rules.lorenz95_plot_cases.output,
                *rules.lorenz95_plot_closure.output,
                *rules.lorenz95_plot_best_members.output,
                *rules.lorenz95_plot_skill.output,
                *rules.lorenz95_plot_appendix.output,
            ]
        ),
        rules.lorenz95_short_samples.output.chances,
