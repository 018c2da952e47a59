# The functions of ../perturbations.smk, which defines or explains the other names that they use.


def experiment_settings(name):
    """Return the `params` of one experiment: the seed, the replicates, and its own section."""
    keys = type(getattr(CONFIG.perturbations, name)).model_fields
    return scenario_settings("seed", "replicates", **{key: f"{name}.{key}" for key in keys})
