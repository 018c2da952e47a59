# The runs of the Lorenz-95 rules: the study itself, and each scenario of `sensitivity`.

from functools import cache

from bestmember.pipeline.sharing import same_job

#: Each run's folder, and its `lorenz95` section.
RUNS = {
    "lorenz95": CONFIG.lorenz95,
    **{f"sensitivity/{each.name}": each.section for each in SCENARIOS if each.study == "lorenz95"},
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


def two_scale_system(section):
    return {**settings(section, "forcing", "b", "c"), "step": section.truth_step}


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


@cache
def data_of(run, name):
    """A run's data file. It is the study's own if that is made by the very same job."""
    files = [f"{each}/data/{name}.nc" for each in ("lorenz95", run)]
    shared = run == "lorenz95" or same_job(workflow, *(RESULTS_FOLDER / file for file in files))
    return result(files[0] if shared else files[1])


def run_data(name):
    return lambda wildcards: data_of(wildcards.run, name.format(**wildcards))
