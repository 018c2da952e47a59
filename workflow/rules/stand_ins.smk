# The checks on the simulated stand-ins: the fits that chose their settings, and reruns at others.
#
# CONFIG and the helpers that name files come from common.smk, and the fit of the annulus's
# stand-in from stand_ins_readings.smk.

from bestmember.config.scenarios import get_value

RERUNS = CONFIG.list_scenarios("stand_ins")
RERUN_STUDIES = ["stations", "resolution", "perturbations"]
FITTED_KEYS = [
    "resolution.model_error",
    "stations.spread_fraction",
    "perturbations.readings.interval",
    "perturbations.series.delays",
    "perturbations.series.centres",
]


rule stand_ins_fit_model_error:
    output:
        result("stand_ins/data/fit_model_error.csv"),
    log:
        log_of("stand_ins/fit_model_error"),
    benchmark:
        benchmark_of("stand_ins/fit_model_error")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **settings(CONFIG.resolution, "seed", "truth_points", "eps_points", "heps_points"),
        analysis_error=CONFIG.resolution.analysis_error,
        forcing=CONFIG.resolution.summer_forcing,
        cases=CONFIG.stand_ins.fit_cases,
        resamples=CONFIG.resolution.bootstrap_resamples,
        block_days=CONFIG.resolution.bootstrap_block,
    script:
        "../scripts/stand_ins/fit_model_error.py"


rule stand_ins_fit_spread_fraction:
    output:
        result("stand_ins/data/fit_spread_fraction.csv"),
    log:
        log_of("stand_ins/fit_spread_fraction"),
    benchmark:
        benchmark_of("stand_ins/fit_spread_fraction")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        **settings(CONFIG.stations, "seed", "replicates", "training", "biases", "noises"),
        **settings(CONFIG.stations, "truth_points", "best_guess_points", "ensemble_points"),
        **settings(CONFIG.stations, "forcing", "members", "analysis_error", "model_error"),
        search=settings(CONFIG.stations, "omega", "remove_bias", "across"),
    script:
        "../scripts/stand_ins/fit_spread_fraction.py"


rule stand_ins_fits:
    input:
        rules.stand_ins_fit_model_error.output,
        rules.stand_ins_fit_spread_fraction.output,
        rules.stand_ins_fit_readings.output,
    output:
        table("stand_ins", "fits"),
    log:
        log_of("stand_ins/fits"),
    benchmark:
        benchmark_of("stand_ins/fits")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=200,
    params:
        configured={key: get_value(CONFIG, key) for key in FITTED_KEYS},
    script:
        "../scripts/stand_ins/fits.py"


rule stand_ins_findings:
    input:
        [result(f"{study}/claims.csv") for study in RERUN_STUDIES],
        [result(f"{rerun.folder}/claims.csv") for rerun in RERUNS],
    output:
        result("stand_ins/reruns.csv"),
        findings=table("stand_ins", "findings"),
    log:
        log_of("stand_ins/findings"),
    benchmark:
        benchmark_of("stand_ins/findings")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=200,
    params:
        scenarios=[
            *(["baseline", study, {}] for study in RERUN_STUDIES),
            *([rerun.name, rerun.study, rerun.changes] for rerun in RERUNS),
        ],
    script:
        "../scripts/stand_ins/findings.py"


rule stand_ins:
    """The fits that chose the stand-ins' settings, and which findings hold at other settings."""
    input:
        rules.stand_ins_fits.output,
        rules.stand_ins_findings.output.findings,
