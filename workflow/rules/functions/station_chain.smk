# The functions of ../station_chain.smk, which defines or explains the other names that they use.


def site_of(wildcards):
    """Return the `Site` that a job works on. One with no lower bound takes that of the config."""
    site = SITES[wildcards.prefix]
    if site.lower_bound is None:
        return replace(site, lower_bound=config_of(wildcards).stations.lower_bound)
    return site


def station_settings(*keys, **renamed):
    """Return `scenario_settings` for the section `stations`, which the public data use too."""
    return scenario_settings(*keys, within="stations", **renamed)


def site_path(name):
    """Return the pattern of a site's file, within the results or the logs."""
    return f"{SITE_FOLDER}{{prefix}}{name}"


def site_data(name):
    """Return the pattern of a site's data file, as an output."""
    return result(f"{SITE_FOLDER}data/{{prefix}}{name}.nc")


def site_input(name):
    """Return the input function for a site's data file."""
    if SITE_FOLDER:
        return scenario_data(f"{{prefix}}{name}")
    return lambda wildcards: site_data(name).format(**wildcards)


def site_figures(*names):
    """Return the patterns of a site's figures, with their captions."""
    return figures("stations", *names, stem=f"{SITE_FOLDER}figures/{{prefix}}")


def site_results(folder, prefix="", more=()):
    """List a site's tables and figures in the paper's order, with `more` patterns of figures."""
    drawn = [*rules.station_plot.output, *more]
    if SITES[prefix].trajectories:
        drawn += rules.station_plot_trajectories.output
    files = [rules.station_tables.output.overview, *sorted(drawn)]
    return [expand(file, scenario=[folder], prefix=[prefix])[0] for file in files]
