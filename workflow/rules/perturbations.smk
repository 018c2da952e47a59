# Smith and Gilmour's study, on simulated stand-ins.
# CONFIG, EARLY and the helpers come from common.smk.

from bestmember.claims.stand_ins import SIMULATED
from bestmember.config.caveats import describe_caveat

#: The keys that qualify the claims: all that can, but for the laser's.
SIMULATED_KEYS = [
    key
    for key in (*CONFIG.perturbations.stated_keys, *CONFIG.perturbations.least_sizes)
    if not key.startswith("laser.")
]
SERIES_FIGURES = (
    "fig03_imperfect_model",
    "fig05_linear_fraction",
    "fig09_shadow",
    "fig10_dream_projections",
)


wildcard_constraints:
    scenario=folder_pattern("perturbations"),


include: "functions/perturbations.smk"


rule perturbations_low_order:
    output:
        result("{scenario}/data/spectra.nc"),
        result("{scenario}/data/circles.nc"),
    log:
        log_of("{scenario}/low_order"),
    benchmark:
        benchmark_of("{scenario}/low_order")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **experiment_settings("spectra"),
    script:
        "../scripts/perturbations/low_order.py"


rule perturbations_perfect:
    output:
        result("{scenario}/data/perfect.nc"),
    log:
        log_of("{scenario}/perfect"),
    benchmark:
        benchmark_of("{scenario}/perfect")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **experiment_settings("perfect"),
    script:
        "../scripts/perturbations/perfect.py"


rule perturbations_atmosphere:
    output:
        result("{scenario}/data/atmosphere.nc"),
    log:
        log_of("{scenario}/atmosphere"),
    benchmark:
        benchmark_of("{scenario}/atmosphere")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **experiment_settings("atmosphere"),
    script:
        "../scripts/perturbations/atmosphere.py"


rule perturbations_assimilation:
    output:
        result("{scenario}/data/assimilation.nc"),
    log:
        log_of("{scenario}/assimilation"),
    benchmark:
        benchmark_of("{scenario}/assimilation")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **experiment_settings("assimilation"),
    script:
        "../scripts/perturbations/assimilation.py"


rule perturbations_series:
    output:
        result("{scenario}/data/series.nc"),
    log:
        log_of("{scenario}/series"),
    benchmark:
        benchmark_of("{scenario}/series")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **scenario_settings("seed", model="series"),
        readings=lambda w: {
            "replicates": section_of(w).replicates,
            **setting(section_of(w), "readings"),
        },
    script:
        "../scripts/perturbations/series.py"


rule perturbations_schemes:
    input:
        truth=result("lorenz95/data/truth.nc"),
        closure=result("lorenz95/data/closure.nc") if CONFIG.lorenz95.closure == "refitted" else [],
    output:
        result("perturbations/data/schemes.nc"),
    log:
        log_of("perturbations/schemes"),
    benchmark:
        benchmark_of("perturbations/schemes")
    priority: EARLY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    params:
        **settings(CONFIG.lorenz95, "seed", "observation_noise", "bin_width"),
        model=CONFIG.lorenz95.forecast_model,
        schedule=CONFIG.lorenz95.schedule,
        subspace=CONFIG.lorenz95.subspace,
        search=settings(CONFIG.lorenz95, "omega", "search_leads"),
        sizes=CONFIG.lorenz95.ensemble_sizes[1:],
        size=CONFIG.lorenz95.hybrid_size,
        resamples=CONFIG.perturbations.bootstrap_resamples,
    script:
        "../scripts/perturbations/schemes.py"


rule perturbations_claims:
    input:
        spectra=scenario_data("spectra"),
        perfect=scenario_data("perfect"),
        assimilation=scenario_data("assimilation"),
        atmosphere=scenario_data("atmosphere"),
        series=scenario_data("series"),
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
        caveat=lambda w: describe_caveat("perturbations", section_of(w), only=SIMULATED_KEYS),
    script:
        "../scripts/perturbations/claims.py"


rule perturbations_plot_low_order:
    input:
        circles=result("perturbations/data/circles.nc"),
        perfect=result("perturbations/data/perfect.nc"),
        assimilation=result("perturbations/data/assimilation.nc"),
    output:
        figures(
            "perturbations",
            "fig02_circles",
            "fig04_theta",
            "figS1_accountability",
            "figS2_pairs",
            "figS4_assimilation",
        ),
    log:
        log_of("perturbations/plot_low_order"),
    benchmark:
        benchmark_of("perturbations/plot_low_order")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/perturbations/plot_low_order.py"


rule perturbations_plot_atmosphere:
    input:
        atmosphere=result("perturbations/data/atmosphere.nc"),
    output:
        figures(
            "perturbations",
            "fig06_singular_twins",
            "fig07_twin_rules",
            "fig08_bred_twins",
            "figS3_subspaces",
        ),
    log:
        log_of("perturbations/plot_atmosphere"),
    benchmark:
        benchmark_of("perturbations/plot_atmosphere")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/perturbations/plot_atmosphere.py"


rule perturbations_plot_series:
    input:
        series=result("perturbations/data/series.nc"),
    output:
        figures("perturbations", *SERIES_FIGURES),
    log:
        log_of("perturbations/plot_series"),
    benchmark:
        benchmark_of("perturbations/plot_series")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        note=f"{SIMULATED}: noisy readings of Lorenz-63",
        prefix="",
    script:
        "../scripts/perturbations/plot_series.py"


rule perturbations_plot_schemes:
    input:
        schemes=result("perturbations/data/schemes.nc"),
    output:
        figures("perturbations", "figS5_schemes"),
    log:
        log_of("perturbations/plot_schemes"),
    benchmark:
        benchmark_of("perturbations/plot_schemes")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/perturbations/plot_schemes.py"


rule perturbations:
    """Smith and Gilmour's study on stand-ins: Figs. 1 to 10, S1 to S5 and the claims."""
    input:
        result("perturbations/claims.csv"),
        sorted(
            [
                *rules.perturbations_plot_low_order.output,
                *rules.perturbations_plot_atmosphere.output,
                *rules.perturbations_plot_series.output,
                *rules.perturbations_plot_schemes.output,
            ]
        ),
