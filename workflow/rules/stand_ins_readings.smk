# The fits behind the stand-in for Smith and Gilmour's annulus. The helpers are those of common.smk.


rule stand_ins_fit_readings:
    output:
        result("stand_ins/data/fit_readings_interval.csv"),
    log:
        log_of("stand_ins/fit_readings"),
    benchmark:
        benchmark_of("stand_ins/fit_readings")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **settings(CONFIG.perturbations, "seed", "replicates"),
        **setting(CONFIG.perturbations, "readings"),
        **settings(CONFIG.perturbations.series, "training", "delays", "centres", "tolerance"),
    script:
        "../scripts/perturbations/fit_readings.py"
