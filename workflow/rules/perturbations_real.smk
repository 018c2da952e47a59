# Smith and Gilmour's methods on the real laser series and on ECMWF's twins.
# `CONFIG` and the helpers come from common.smk, and `SERIES_FIGURES` from perturbations.smk.

from bestmember.claims.stand_ins import REAL
from bestmember.config.caveats import describe_caveat


wildcard_constraints:
    scenario=folder_pattern("public_data"),


use rule perturbations_series as perturbations_laser with:
    input:
        readings=result("public_data/data/laser.nc"),
    output:
        result("{scenario}/data/laser_shadows.nc"),
    log:
        log_of("{scenario}/laser"),
    benchmark:
        benchmark_of("{scenario}/laser")
    params:
        **scenario_settings("seed", model="perturbations.laser"),
        readings=None,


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
        result("{scenario}/data/station_twins.nc"),
    log:
        log_of("{scenario}/perturbations"),
    benchmark:
        benchmark_of("{scenario}/perturbations")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **scenario_settings("seed", resamples="perturbations.bootstrap_resamples"),
    script:
        "../scripts/perturbations/real.py"


rule perturbations_real_claims:
    input:
        laser=scenario_data("laser_shadows"),
        twins=scenario_data("station_twins"),
    output:
        result("{scenario}/data/perturbations_claims.csv"),
    log:
        log_of("{scenario}/perturbations_claims"),
    benchmark:
        benchmark_of("{scenario}/perturbations_claims")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        **scenario_settings("seed", resamples="perturbations.bootstrap_resamples"),
        caveat=lambda w: describe_caveat(
            "perturbations", config_of(w).perturbations, only=["laser.shadows"]
        ),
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
