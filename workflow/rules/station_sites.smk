# The sites that station_chain.smk works on.
#
# A site is a `folder` and a `prefix` for its files, and an entry in SITES under the two: the
# `note` on its figures, and whether it has `trajectories` of many leads. It may have a
# `lower_bound` of its own. It brings data/<prefix>training.nc and data/<prefix>validation.nc.

STATIONS = CONFIG.stations
FITTING = settings(STATIONS, "omega", "remove_bias", "season_days", "across", "lower_bound")


wildcard_constraints:
    folder="stations/|public_data/|",
    prefix="falling_creek_|magdeburg_|sylt_|monsoon_|",
    system="best-guess|best-member|pitfall|raw",


def site_data(name):
    return result(f"{{folder}}data/{{prefix}}{name}.nc")


def site_of(wildcards):
    return SITES[wildcards.folder, wildcards.prefix]


def lower_bound_at(wildcards):
    return site_of(wildcards).get("lower_bound", STATIONS.lower_bound)


def dressed_systems(wildcards):
    return ["best-guess", "best-member", *["pitfall"] * site_of(wildcards)["trajectories"]]


def site_figures(*names):
    return figures("stations", *names, stem="{folder}figures/{prefix}")


def site_results(folder, prefix="", more=()):
    """A site's tables and figures, in the paper's order, with `more` of its study's own."""
    drawn = [*rules.station_plot.output, *more]
    if SITES[folder, prefix]["trajectories"]:
        drawn += rules.station_plot_trajectories.output
    files = [rules.station_tables.output.overview, *sorted(drawn)]
    return [expand(file, folder=[folder], prefix=[prefix])[0] for file in files]
