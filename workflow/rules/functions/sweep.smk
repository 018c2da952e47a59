# The functions of ../sweep.smk, which defines or explains the other names that they use.


def sweep_of(wildcards):
    """Return the entry of the config whose sweep a job gathers or draws."""
    if wildcards.sweep not in SWEEPS:
        raise LookupError(f"The config has no sweep whose folder is {wildcards.sweep}.")
    return SWEEPS[wildcards.sweep]


def sweep_results(target):
    """List the figures of a target's sweeps, which need all their runs and tables."""
    homes = [home for home, entry in SWEEPS.items() if entry.target == target]
    return expand(rules.sweep_plot.output, sweep=homes)
