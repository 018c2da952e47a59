"""The counterparts of Smith and Gilmour's Figs. 6 to 8, and our Fig. S3, on Model II."""

import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.perturbations.twins import DESCRIPTIONS
from bestmember.plotting.curves import draw_replicate_band, draw_replicate_curves
from bestmember.plotting.style import COLOURS, INK, PAGE, add_legend_below, new_figure
from bestmember.plotting.twin_panels import plot_twin_statistics


def plot_twins(results: xr.Dataset, number: int, kind: str) -> Figure:
    """Draw Fig. `number`, 6 or 8: the first forecast's twins of one `kind`, singular or bred."""
    case = results.isel(replicate=0, case=0)
    statistics = {name: case[f"{kind}_{name}"].to_numpy() for name in DESCRIPTIONS}
    title = f"Fig. {number}. {kind.capitalize()}-vector twins, {len(statistics['theta'])} pairs"
    return plot_twin_statistics(
        title,
        case["lead"],
        statistics,
        note=SIMULATED,
        colour=COLOURS[kind],
        mispaired=case[f"{kind}_mispaired"].median(f"{kind}_twin"),
    )


def plot_twin_rules(results: xr.Dataset) -> Figure:
    """Draw Fig. 7: the angle between the two methods' bred vectors, and Θ, by the twins' size."""
    hours = results["optimisation_time"].item()
    title = "Fig. 7. The paper's sketch as an experiment: when a perturbation's size matters"
    figure, (angles, thetas) = new_figure(title, 1, 2, stand_in=SIMULATED, sharex=True)
    angle = results["rule_angle"].mean(["case", "bred_twin"])
    draw_replicate_band(angles, angle, "amplitude", color=COLOURS["bred"], marker="o")
    angles.set(
        title="(a) Breeding by method a or by method b", ylabel="Angle between the bred vectors (°)"
    )
    theta = results["theta_by_amplitude"].sel(lead=hours).mean("case")
    draw_replicate_band(thetas, theta, "amplitude", color=COLOURS["singular"], marker="o")
    proportional = theta["amplitude"][:5] * theta.mean("replicate")[0] / theta["amplitude"][0]
    thetas.plot(
        theta["amplitude"][:5],
        2 * proportional,
        "--",
        color=INK,
        lw=0.6,
        label="Proportional to the size",
    )
    thetas.set(
        title="(b) Twins along the first singular vector", ylabel=f"Θ at {hours} h", yscale="log"
    )
    thetas.legend()
    for axes in (angles, thetas):
        axes.set(xscale="log", xlabel="Size of the perturbation, in analysis errors")
    return figure


def plot_subspaces(results: xr.Dataset) -> Figure:
    """Draw Fig. S3: the distance from the true distribution, by ensemble size and subspace."""
    hours = results["optimisation_time"].item()
    figure, (axes,) = new_figure(
        "Fig. S3. More members, or a larger subspace?",
        stand_in=SIMULATED,
        width=0.7 * PAGE,
        height=3.3,
    )
    error = results["error"].mean("case")
    *some, whole = error["subspace"].to_numpy()
    lines = {n: {"label": f"{n} singular vectors"} for n in some} | {
        whole: {"label": "Unconstrained", "color": INK}
    }
    draw_replicate_curves(axes, error, "size", lines)
    axes.set(xscale="log", yscale="log", xlabel="Members", ylabel=f"Cramér distance at {hours} h")
    axes.set_xticks(error["size"].to_numpy(), error["size"].to_numpy())
    axes.set_xticks([], minor=True)
    add_legend_below(figure, columns=3)
    return figure
