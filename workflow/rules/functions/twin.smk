# The functions of ../twin.smk, which defines or explains the other names that they use.


def method_of(wildcards):
    """Return the method that dresses a job's ensemble. The ensemble of size 1 is the best guess."""
    return "best-guess" if wildcards.get("size") == "1" else section_of(wildcards).method


def method_plugins(wildcards):
    """Return the param `plugins` of a job that fits or applies that method."""
    return plugins_for(method_of(wildcards), config=config_of(wildcards))


def has_best_members(wildcards):
    """Return whether the models of a job's scenario hold the errors of best members."""
    return section_of(wildcards).method == "best-member"


def search_of(wildcards):
    """Return the keywords of `fit` that say how best members are found."""
    return {name: read(wildcards) for name, read in TWIN_SEARCH.items()}
