# Smith and Gilmour's methods on the real laser series and on ECMWF's twins.
# `CONFIG` and the helpers come from common.smk, and `SERIES_FIGURES` from perturbations.smk.

from bestmember.claims.stand_ins import REAL
from bestmember.config.caveats import describe_caveat


use rule perturbations_series as perturbations_laser with:
    input:
        readings=result("public_data/data/laser.nc"),
    output:
        result("public_data/data/laser_shadows.nc"),
    log:
        log_of("public_data/laser"),
    benchmark:
        benchmark_of("public_data/laser")
    params:
        seed=CONFIG.seed,
        readings=None,
        model=setting(CONFIG.perturbations, "laser"),


use rule perturbations_plot_series as perturbations_plot_laser with:
    input:
        series=result("public_data/data/laser_shadows.nc"),
    output:
        figures("perturbations", *SERIES_FIGURES, stem="public_data/figures/laser_"),
    log:
        log_of("public_data/plot_laser"),
    benchmark:
        benchmark_of("public_data/plot_laser")
    params:
        note=f"{REAL}: a far-infrared laser",
        prefix="laser_",


rule perturbations_real:
    input:
        stations=[result(f"public_data/data/{name}.nc") for name in ("magdeburg", "sylt")],
    output:
        result("public_data/data/station_twins.nc"),
    log:
        log_of("public_data/perturbations"),
    benchmark:
        benchmark_of("public_data/perturbations")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        seed=CONFIG.seed,
        resamples=CONFIG.perturbations.bootstrap_resamples,
    script:
        "../scripts/perturbations/real.py"


rule perturbations_real_claims:
    input:
        laser=result("public_data/data/laser_shadows.nc"),
        twins=result("public_data/data/station_twins.nc"),
    output:
        result("public_data/data/perturbations_claims.csv"),
    log:
        log_of("public_data/perturbations_claims"),
    benchmark:
        benchmark_of("public_data/perturbations_claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        seed=CONFIG.seed,
        resamples=CONFIG.perturbations.bootstrap_resamples,
        caveat=describe_caveat("perturbations", CONFIG.perturbations, only=["laser.shadows"]),
    script:
        "../scripts/perturbations/real_claims.py"


rule perturbations_plot_station_twins:
    input:
        twins=result("public_data/data/station_twins.nc"),
    output:
        figures("public_data", "fig06_station_twins"),
    log:
        log_of("public_data/plot_station_twins"),
    benchmark:
        benchmark_of("public_data/plot_station_twins")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/perturbations/plot_station_twins.py"
