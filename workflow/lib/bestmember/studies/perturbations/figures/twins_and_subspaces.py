"""Figs. 6 to 8 and S3, on Model II."""

import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.perturbations.twins import DESCRIPTIONS
from bestmember.plotting.curves import replicate_band, replicate_curves
from bestmember.plotting.style import COLOURS, INK, PAGE, legend_below, new_figure
from bestmember.plotting.twin_panels import twin_figure


def twins(results: xr.Dataset, number: int, kind: str) -> Figure:
    """Fig. 6 or 8: the first case's twins of this `kind`, singular or bred."""
    case = results.isel(replicate=0, case=0)
    statistics = {name: case[f"{kind}_{name}"].to_numpy() for name in DESCRIPTIONS}
    title = f"Fig. {number}. {kind.capitalize()}-vector twins, {len(statistics['theta'])} pairs"
    return twin_figure(
        title,
        case["lead"],
        statistics,
        note=SIMULATED,
        colour=COLOURS[kind],
        mispaired=case[f"{kind}_mispaired"].median(f"{kind}_twin"),
    )


def twin_rules(results: xr.Dataset) -> Figure:
    """Fig. 7."""
    hours = results["optimisation_time"].item()
    title = "Fig. 7. When the size of a perturbation starts to matter"
    figure, (angles, thetas) = new_figure(title, 1, 2, stand_in=SIMULATED, sharex=True)
    angle = results["rule_angle"].mean(["case", "bred_twin"])
    replicate_band(angles, angle, "amplitude", color=COLOURS["bred"], marker="o")
    angles.set(title="(a) The two twin rules of breeding", ylabel="Angle between their vectors (°)")
    theta = results["theta_by_amplitude"].sel(lead=hours).mean("case")
    replicate_band(thetas, theta, "amplitude", color=COLOURS["singular"], marker="o")
    proportional = theta["amplitude"][:5] * theta.mean("replicate")[0] / theta["amplitude"][0]
    thetas.plot(theta["amplitude"][:5], 2 * proportional, "--", color=INK, lw=0.6, label="Slope 1")
    thetas.set(title="(b) The first singular vector", ylabel=f"Θ at {hours} h", yscale="log")
    thetas.legend()
    for axes in (angles, thetas):
        axes.set(xscale="log", xlabel="Size over the analysis error")
    return figure


def subspaces(results: xr.Dataset) -> Figure:
    """Fig. S3."""
    hours = results["optimisation_time"].item()
    figure, (axes,) = new_figure(
        "Fig. S3. More members, or a larger subspace?",
        stand_in=SIMULATED,
        width=0.7 * PAGE,
        height=3.3,
    )
    error = results["error"].mean("case")
    *some, whole = error["subspace"].to_numpy()
    lines = {n: {"label": f"{n} vectors"} for n in some} | {whole: {"label": "All", "color": INK}}
    replicate_curves(axes, error, "size", lines)
    axes.set(xscale="log", yscale="log", xlabel="Members", ylabel=f"Cramér distance at {hours} h")
    axes.set_xticks(error["size"], error["size"].to_numpy())
    axes.set_xticks([], minor=True)
    legend_below(figure, columns=5)
    return figure
