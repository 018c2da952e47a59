"""Figs. 1 to 8, S2 and the appendix's figure, all of the first replicate."""

from string import ascii_uppercase

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.plotting.curves import (
    SCORE_LABELS,
    band,
    doubling_axis,
    dressed_cases,
    error_growth_curves,
    false_fraction_curve,
    score_curves,
)
from bestmember.plotting.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    VERMILION,
    WINE,
    legend_below,
    new_figure,
)
from bestmember.studies.lorenz95.claims import COMPARED_LEAD, PLATEAU_LEAD
from bestmember.studies.lorenz95.experiment.short_samples import RINGS

_SCORES = {"ignorance": "(a) Ignorance, eq. 5", "quadratic": "(b) Quadratic score, eq. 6"}


def false_best_member(case: xr.Dataset) -> Figure:
    """Fig. 1."""
    members, observed = case["forecast"].to_numpy(), case["observed"].to_numpy()
    figure, (axes,) = new_figure("Fig. 1. A false best member", height=3.6)
    axes.axvline(observed[0], color=GREY, linewidth=0.6, linestyle=":")
    axes.plot(*members.T, "o", color=GREY, label="Members")
    for letter, member in zip(ascii_uppercase, members, strict=False):
        neighbour = members[((members - member) ** 2).sum(1).argsort()[1]]
        away = 8 if member[0] >= neighbour[0] else -8
        axes.annotate(
            letter, member, (away, 0), textcoords="offset points", ha="center", va="center"
        )
    for name, colour, marker, label in (
        ("projected_best", VERMILION, "s", "Nearest in variable 1"),
        ("true_best", BLUE, "o", "Nearest in both"),
    ):
        member = members[case[name].item()]
        axes.plot(*zip(member, observed, strict=True), color=colour, linewidth=0.8)
        axes.plot(*member, marker, color=colour, markersize=6, label=label)
    axes.plot(*observed, "X", color=INK, markersize=7, label="Verification")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.set_xlabel(f"Variable 1: $X_1/\\Omega$ at lead {case['lead'].item(0):g}")
    axes.set_ylabel(f"Variable 2: $X_1/\\Omega$ at lead {case['lead'].item(1):g}")
    legend_below(figure, columns=2)
    return figure


def closure(truth: xr.Dataset, fitted: xr.Dataset, *, alpha: float, beta: float) -> Figure:
    """Fig. 2: the fitted closure, beside the printed `alpha` and `beta`."""
    truth, fitted = truth.isel(replicate=0), fitted.isel(replicate=0)
    figure, (axes,) = new_figure("Fig. 2. The closure of the fast variables", height=2.9)
    shown = truth.isel(
        model_time=slice(None, None, max(1, truth.sizes["model_time"] // 700))
    ).load()
    axes.scatter(shown["x"], shown["coupling"], s=1.5, color=GREY, alpha=0.5, lw=0, rasterized=True)
    x = np.array([shown["x"].min(), shown["x"].max()])
    for name, slope, intercept, line in (
        ("Refitted", fitted["alpha"].item(), fitted["beta"].item(), {"color": BLUE}),
        ("Printed", alpha, beta, {"color": VERMILION, "linestyle": "--"}),
    ):
        label = f"{name}: α = {slope:.4f}, β = {intercept:.4f}".replace("-", "−")
        axes.plot(x, slope * x + intercept, label=label, **line)
    axes.set(xlabel="$X_i$", ylabel=r"Coupling, $-(c/b)\,\Sigma_j\,Y_{i,j}$")
    legend_below(figure, columns=1)
    return figure


def short_samples(closures: xr.Dataset) -> Figure:
    """Fig. S2."""
    title = "Fig. S2. The printed closure among fits to short samples"
    figure, panels = new_figure(title, 1, closures.sizes["points"], sharex=True, sharey=True)
    for axes, points in zip(panels, closures["points"].data, strict=True):
        axes.text(0.03, 0.2, "Share as far off:", size=7, transform=axes.transAxes)
        for (rings, label), colour, y in zip(
            RINGS.items(), (BLUE, ORANGE), (0.12, 0.04), strict=True
        ):
            fits = closures.sel(fast_rings=rings, points=points)
            dots = {"s": 3, "color": colour, "alpha": 0.5, "lw": 0, "rasterized": True}
            axes.scatter(fits["alpha"], fits["beta"], **dots)
            axes.plot([], [], "o", color=colour, label=label)
            share = f"{100 * fits['chance'].item():.1f}%"
            axes.text(0.03, y, share, color=colour, weight="bold", transform=axes.transAxes)
        axes.plot(
            closures.printed_alpha, closures.printed_beta, "X", color=INK, ms=7, label="Printed"
        )
        axes.set(title=f"{points} points of one X", xlabel="Slope α", ylabel="Intercept β")
        axes.label_outer()
    legend_below(figure)
    return figure


def exact_starts(examples: xr.Dataset) -> Figure:
    """Fig. 3."""
    title = "Fig. 3. Forecasts from exact initial states: the closure is the only error"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True, height=1.8)
    for axes, start in zip(panels, examples["init"], strict=True):
        case = examples.sel(init=start)
        axes.plot(case["lead"], case["observed"], color=INK, label="Verification")
        axes.plot(
            case["lead"], case["forecast"], "--", color=COLOURS["best-guess"], label="Forecast"
        )
        axes.set(
            title=f"Start at time {start.item():g}", xlabel="Lead (time units)", ylabel="$X_1$"
        )
        axes.label_outer()
    legend_below(figure)
    return figure


def false_best_members(diagnosis: xr.Dataset) -> Figure:
    """Fig. 4."""
    diagnosis = _first_series(diagnosis)
    lead, size = diagnosis["lead"], diagnosis.attrs["ensemble_size"]
    figure, (axes,) = new_figure(f"Fig. 4. False best members, {size} members")
    false_fraction_curve(axes, lead, diagnosis, label="Reproduced, ± 1 s.e.")
    axes.plot(
        [PLATEAU_LEAD, lead.max()], [0.07, 0.07], "--", color=GREY, label="The paper's plateau"
    )
    axes.set(xlabel="Length of trajectory (time units)", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


def error_growth(diagnosis: xr.Dataset) -> Figure:
    """Fig. 5."""
    diagnosis = _first_series(diagnosis)
    lead, size = diagnosis["lead"], diagnosis.attrs["ensemble_size"]
    figure, (axes,) = new_figure(f"Fig. 5. Error and spread, {size} members")
    error_growth_curves(axes, lead, diagnosis)
    axes.set(xlabel="Lead (time units)", ylabel="Error or spread of $X_1$", xlim=(0, None))
    legend_below(figure, columns=2)
    return figure


def wide_and_tight(cases: xr.Dataset) -> Figure:
    """Fig. 6."""
    title = "Fig. 6. The dressed best guess and the hybrid ensemble, in two states"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True)
    states = ("Low predictability", "High predictability")
    dressed_cases(panels, cases["lead"], cases, states, xlabel="Lead (time units)", ylabel="$X_1$")
    legend_below(figure, columns=3)
    return figure


def skill_by_lead(summary: xr.Dataset) -> Figure:
    """Fig. 7."""
    summary = summary.isel(replicate=0)
    sizes = summary["system"].to_numpy()
    figure, panels = new_figure(
        "Fig. 7. Skill of the dressed best guess and the hybrid ensemble", 1, 2
    )
    systems = {
        1: {"color": COLOURS["best-guess"], "label": "Dressed best guess, ± 1 s.e."},
        sizes[-1]: {
            "color": COLOURS["best-member"],
            "label": f"Hybrid of {sizes[-1]} members, ± 1 s.e.",
        },
    }
    for axes, (score, title) in zip(panels, _SCORES.items(), strict=True):
        score_curves(axes, summary["lead"], summary.sel(score=score), systems)
        axes.set(title=title, xlabel="Lead (time units)", xlim=(0, None), ylim=(0, None))
    legend_below(figure)
    return figure


def skill_by_size(summary: xr.Dataset) -> Figure:
    """Fig. 8."""
    summary = summary.isel(replicate=0)
    sizes = summary["system"].to_numpy()
    title = f"Fig. 8. Skill against the size of the dynamical ensemble, at lead {COMPARED_LEAD:g}"
    figure, panels = new_figure(title, 1, 2)
    for axes, (score, title) in zip(panels, _SCORES.items(), strict=True):
        at_lead = summary.sel(score=score).sel(lead=COMPARED_LEAD, method="nearest")
        mean, error = at_lead["mean"], at_lead["std_error"]
        line = {
            "color": COLOURS["best-member"],
            "marker": "o",
            "label": "Hybrid ensemble, ± 1 s.e.",
        }
        band(axes, sizes, mean, mean - error, mean + error, **line)
        axes.plot(1, mean[0], "o", color=COLOURS["best-guess"], label="Dressed best guess")
        doubling_axis(axes, sizes)
        axes.set(title=title, xlabel="Dynamical members", ylabel=SCORE_LABELS[score])
    legend_below(figure)
    return figure


def identification(chances: xr.Dataset) -> Figure:
    """The appendix's approximation against a simulation."""
    chances = chances.isel(replicate=0)
    m = chances["dimensions"].to_numpy()

    title = "Appendix. The chance of identifying the true best member"
    figure, panels = new_figure(title, 1, chances.sizes["size"], sharey=True, height=2.9)
    for axes, size in zip(panels, chances["size"].data, strict=True):
        for ratio, colour in zip(chances["ratio"].data, (WINE, GREEN, PURPLE), strict=True):
            one = chances.sel(size=size, ratio=ratio)
            error = (one["found"] * (1 - one["found"]) / chances.attrs["trials"]) ** 0.5
            axes.plot(m, one["eq_a5"], color=colour, label=f"Ω/σ = {ratio:g}")
            axes.plot(m, one["eq_a2"], ":", color=colour)
            axes.errorbar(m, one["found"], error, fmt="o", color=colour, elinewidth=0.8)
        for style, label in (
            ("-", "Eq. A5"),
            (":", "Eq. A2 for the true member, mean"),
            ("o", "Nearest member is the true one, ± 1 s.e."),
        ):
            axes.plot([], [], style, color=INK, label=label)
        doubling_axis(axes, m)
        axes.set(title=f"N = {size} members", xlabel="Variables compared, m", ylabel="Probability")
        axes.label_outer()
    legend_below(figure, columns=2)
    return figure


def _first_series(diagnosis: xr.Dataset) -> xr.Dataset:
    return diagnosis.isel(replicate=0, variable=0, missing_dims="ignore").load()
