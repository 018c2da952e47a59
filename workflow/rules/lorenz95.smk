# Roulston and Smith's section 3.
#
# The data rules serve every `run`: the study itself, and each scenario of `sensitivity`.

#: Each run's folder, and its `lorenz95` section.
RUNS = {
    "lorenz95": CONFIG.lorenz95,
    **{f"sensitivity/{name}": section for name, section in CONFIG.scenarios().items()},
}


wildcard_constraints:
    run="lorenz95|sensitivity/[^/]+",


def of_run(choose):
    """A parameter that is a key of the run's section, or a function of that section."""
    if isinstance(choose, str):
        return lambda wildcards: setting(RUNS[wildcards.run], choose)
    return lambda wildcards: choose(RUNS[wildcards.run])


def run_settings(*keys, **renamed):
    return {name: of_run(key) for name, key in {**dict(zip(keys, keys)), **renamed}.items()}


def schedule(section):
    return settings(
        section,
        "sampling_interval",
        "longest_lead",
        "start_spacing",
        "training_forecasts",
        "validation_forecasts",
    )


def forecast_model(section):
    return {**settings(section, "forcing", "alpha", "beta"), "step": section.model_step}


def subspace(section):
    return settings(section, "subspace_dimension", "optimisation_time", "history_time")


def constraint(section):
    if section.perturbations != "unconstrained":
        return {"scheme": section.perturbations, **subspace(section)}


SEARCH = {
    **run_settings("omega", "search_leads"),
    "across": of_run(lambda section: ["variable"] if section.search_variables > 1 else []),
}


#: The stages after the truth, in order: their files, and the keys that no earlier stage uses.
STAGES = [
    ("closure", "closure alpha beta model_step"),
    ("training validation", "observation_noise ensemble_sizes search_variables"),
    ("training validation", "perturbations subspace_dimension optimisation_time history_time"),
    ("diagnosis model", "omega search_leads"),
    ("dressed regimes", "hybrid_size bin_width"),
    ("scores", "probability_floor"),
    ("summary", "bootstrap_resamples bootstrap_block"),
]


def shares(section, file):
    """Whether a scenario differs from the study only in keys that come after this file."""
    changed = {key for key, value in section if value != getattr(CONFIG.lorenz95, key)}
    if file == "appendix":
        return not changed & {"replicates", "appendix_trials"}
    changed.discard("appendix_trials")
    for files, keys in reversed(STAGES):
        if file in files.split():
            break
        changed -= set(keys.split())
    return not changed


def run_data(name):
    """A data file of the run, which is the study's own wherever their settings agree."""

    def locate(wildcards):
        shared = shares(RUNS[wildcards.run], name.partition("_")[0])
        run = "lorenz95" if shared else wildcards.run
        return result(f"{run}/data/{name.format(**wildcards)}.nc")

    return locate


rule lorenz95_truth:
    output:
        result("{run}/data/truth.nc"),
    log:
        log_of("{run}/truth"),
    benchmark:
        benchmark_of("{run}/truth")
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **run_settings("seed", "replicates", "forcing", "b", "c", "fast_rings"),
        **run_settings("truth_step", "spin_up", schedule=schedule),
    script:
        "../scripts/lorenz95/truth.py"


rule lorenz95_closure:
    input:
        truth=run_data("truth"),
    output:
        result("{run}/data/closure.nc"),
        result("{run}/data/exact_starts.nc"),
    log:
        log_of("{run}/closure"),
    benchmark:
        benchmark_of("{run}/closure")
    threads: 1
    resources:
        mem_mb=500,
    params:
        **run_settings("closure", model=forecast_model, schedule=schedule),
    script:
        "../scripts/lorenz95/closure.py"


rule lorenz95_ensembles:
    input:
        truth=run_data("truth"),
        closure=lambda w: run_data("closure")(w) if RUNS[w.run].closure == "refitted" else [],
    output:
        result("{run}/data/{period,training|validation}.nc"),
    log:
        log_of("{run}/ensembles_{period}"),
    benchmark:
        benchmark_of("{run}/ensembles_{period}")
    threads: 2
    resources:
        mem_mb=1000,
    params:
        **run_settings("seed", "observation_noise", model=forecast_model, schedule=schedule),
        **run_settings(members="largest_size", constraint=constraint),
        variables=lambda w: RUNS[w.run].search_variables if w.period == "training" else 1,
    script:
        "../scripts/lorenz95/ensembles.py"


use rule diagnose as lorenz95_diagnose with:
    input:
        archive=run_data("training"),
    output:
        result("{run}/data/diagnosis.nc"),
    log:
        log_of("{run}/diagnose"),
    benchmark:
        benchmark_of("{run}/diagnose")
    params:
        **SEARCH,


use rule fit as lorenz95_fit with:
    input:
        archive=run_data("training"),
    output:
        result("{run}/data/model_{size,[0-9]+}.nc"),
    log:
        log_of("{run}/fit_{size}"),
    benchmark:
        benchmark_of("{run}/fit_{size}")
    params:
        **SEARCH,
        method=lambda w: "best-guess" if w.size == "1" else "best-member",
        members=lambda w: int(w.size),


use rule dress as lorenz95_dress with:
    input:
        archive=run_data("validation"),
        model=run_data("model_{size}"),
    output:
        result("{run}/data/dressed_{size,[0-9]+}.nc"),
    log:
        log_of("{run}/dress_{size}"),
    benchmark:
        benchmark_of("{run}/dress_{size}")
    params:
        **run_settings("seed", "bin_width", size="hybrid_size"),


use rule score as lorenz95_score with:
    input:
        dressed=run_data("dressed_{size}"),
    output:
        result("{run}/data/scores_{size,[0-9]+}.nc"),
    log:
        log_of("{run}/score_{size}"),
    benchmark:
        benchmark_of("{run}/score_{size}")
    params:
        floor=of_run("probability_floor"),


use rule bootstrap as lorenz95_bootstrap with:
    input:
        scores=lambda w: [run_data(f"scores_{size}")(w) for size in RUNS[w.run].ensemble_sizes],
    output:
        result("{run}/data/summary.nc"),
    log:
        log_of("{run}/bootstrap"),
    benchmark:
        benchmark_of("{run}/bootstrap")
    params:
        **run_settings("seed", systems="ensemble_sizes"),
        **run_settings(resamples="bootstrap_resamples", block="bootstrap_block"),


rule lorenz95_cases:
    input:
        archive=run_data("validation"),
        best_guess=run_data("model_1"),
        hybrid=lambda w: run_data(f"model_{RUNS[w.run].largest_size}")(w),
    output:
        result("{run}/data/false_best.nc"),
        result("{run}/data/wide_and_tight.nc"),
        result("{run}/data/regimes.nc"),
    log:
        log_of("{run}/cases"),
    benchmark:
        benchmark_of("{run}/cases")
    threads: 1
    resources:
        mem_mb=500,
    params:
        seed=of_run("seed"),
        size=of_run(lambda section: 512 if section.hybrid_size == "exact" else section.hybrid_size),
    script:
        "../scripts/lorenz95/cases.py"


rule lorenz95_appendix:
    output:
        result("{run}/data/appendix.nc"),
    log:
        log_of("{run}/appendix"),
    benchmark:
        benchmark_of("{run}/appendix")
    threads: 1
    resources:
        mem_mb=500,
    params:
        **run_settings("seed", "replicates", trials="appendix_trials"),
    script:
        "../scripts/lorenz95/appendix.py"


rule lorenz95_claims:
    input:
        **{
            name: run_data(name)
            for name in ("truth", "closure", "diagnosis", "regimes", "summary", "appendix")
        },
    output:
        result("{run}/claims.csv"),
    log:
        log_of("{run}/claims"),
    benchmark:
        benchmark_of("{run}/claims")
    threads: 1
    resources:
        mem_mb=500,
    params:
        **run_settings("observation_noise"),
    script:
        "../scripts/lorenz95/claims.py"
