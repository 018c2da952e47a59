# The functions of ../systems.smk, which defines or explains the other names that they use.


def name_system(wildcards):
    """Return the name of the entry of `systems` that a job belongs to."""
    return scenario_of(wildcards).study.removeprefix("systems.")


def system_figures(captions, *names):
    """List the files of a system's figures, whose captions are those of the study `captions`."""
    return figures(captions, *names, stem="{scenario}/figures/")
