"""Curves, bands and plumes that recur between the studies."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from bestmember.plotting.style import COLOURS, INK, ORANGE

SCORE_LABELS = {
    "ignorance": "Ignorance (bits)",
    "quadratic": "Quadratic score",
    "rps": "Ranked probability score",
    "crps": "CRPS",
}


def band(
    axes: Axes, x: ArrayLike, y: ArrayLike, low: ArrayLike, high: ArrayLike, **line: Any
) -> None:
    """A line with its uncertainty shaded in the same colour."""
    (drawn,) = axes.plot(x, y, **line)
    if np.size(x) == 1:
        axes.vlines(x, low, high, color=drawn.get_color(), alpha=0.25, linewidth=12)
    axes.fill_between(x, low, high, color=drawn.get_color(), alpha=0.25, linewidth=0)


def dodged_curve(
    axes: Axes, x: ArrayLike, values: ArrayLike, place: int, count: int, **line: Any
) -> None:
    """One of `count` curves with whiskers, from `values(value, low and high; x)`.

    Each has its own marker and is set a little aside, so that none hides another.
    """
    value, low, high = np.asarray(values)
    (drawn,) = axes.plot(x, value, marker="osD^v<>"[place % 7], markersize=2.8, lw=0.9, **line)
    whiskers = axes.vlines(x, low, high, color=drawn.get_color(), linewidth=0.6)
    aside = ScaledTranslation((place - (count - 1) / 2) / 45, 0, axes.figure.dpi_scale_trans)
    for artist in (drawn, whiskers):
        artist.set_transform(axes.transData + aside)


def replicate_curves(axes: Axes, values: xr.DataArray, dim: str, lines: Mapping[Any, Any]) -> None:
    """Dodged means along `dim`, with the replicates' extremes, of each key of `lines`."""
    (by,) = set(values.dims) - {"replicate", dim}
    for place, (key, line) in enumerate(lines.items()):
        runs = values.sel({by: key}).transpose("replicate", dim).to_numpy()
        ranges = [runs.mean(0), runs.min(0), runs.max(0)]
        dodged_curve(axes, values[dim], ranges, place, len(lines), **line)


def replicate_band(axes: Axes, values: xr.DataArray, dim: str, **line: Any) -> None:
    """The mean of the replicates along `dim`, shaded from the least of them to the greatest."""
    runs = values.transpose("replicate", dim).to_numpy()
    band(axes, values[dim], runs.mean(0), runs.min(0), runs.max(0), **line)


def doubling_axis(axes: Axes, ticks: np.ndarray) -> None:
    """An x axis on which each doubling is one step, labelled at these counts."""
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, map(str, ticks))


def score_curves(
    axes: Axes, x: ArrayLike, summary: xr.Dataset, systems: Mapping[Any, Mapping[str, Any]]
) -> None:
    """One score of a `bootstrap` summary, within one standard error, in the systems' styles."""
    for system, line in systems.items():
        mean, error = (summary[name].sel(system=system) for name in ("mean", "std_error"))
        band(axes, x, mean, mean - error, mean + error, **line)
    axes.set_ylabel(SCORE_LABELS[summary["score"].item()])


def false_fraction_curve(axes: Axes, x: ArrayLike, diagnosis: xr.Dataset, **line: Any) -> None:
    """The false-best-member fraction of one series, within one binomial standard error."""
    fraction = diagnosis["false_fraction"]
    error = np.sqrt(fraction * (1 - fraction) / diagnosis["false_best_member"].count("init"))
    line.setdefault("color", COLOURS["best-member"])
    band(axes, x, fraction, fraction - error, fraction + error, **line)
    axes.set_ylabel("Fraction of false best members")


def error_growth_curves(axes: Axes, x: ArrayLike, diagnosis: xr.Dataset, **line: Any) -> None:
    """The best guess's error, the ensemble's spread and the best member's error, of one series."""
    curves = {
        "best_guess_error": ("Best guess: RMS error", "best-guess", "-"),
        "spread": ("Ensemble spread", "raw", "--"),
        "best_member_error": ("Best member: s.d. of error", "best-member", "-"),
    }
    for name, (label, colour, dashes) in curves.items():
        if name in diagnosis:
            axes.plot(x, diagnosis[name], dashes, color=COLOURS[colour], label=label, **line)
    axes.set_ylim(bottom=0)


def plume(axes: Axes, x: ArrayLike, members: ArrayLike, colour: str, label: str) -> None:
    """The trajectories `members(member, lead)`, fainter the more there are."""
    lines = np.stack(np.broadcast_arrays(np.asarray(x), np.asarray(members)), -1)
    alpha = float(np.clip(1.6 / np.sqrt(len(lines)), 0.04, 0.9))
    axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=0.5, alpha=alpha))
    axes.plot([], [], color=colour, linewidth=0.8, label=label)
    axes.autoscale_view()


def verification_line(axes: Axes, x: ArrayLike, observed: ArrayLike) -> None:
    """What happened, over a plume."""
    axes.plot(x, observed, color=INK, linewidth=1.5, label="Verification", zorder=5)


def _dynamical_range(axes: Axes, x: ArrayLike, case: xr.Dataset) -> None:
    """The undressed members' extremes, and rings where the verification escapes them."""
    low, high = case["forecast"].min("member"), case["forecast"].max("member")
    for edge in (low, high):
        axes.plot(x, edge, color=ORANGE, linewidth=1.2, zorder=4, label="Range of the raw members")
    escaped = case["observed"].where((case["observed"] < low) | (case["observed"] > high))
    ring: dict[str, Any] = {"color": INK, "mfc": "white", "ms": 3.5, "mew": 0.7, "zorder": 6}
    axes.plot(x, escaped, "o", label="Outside that range", **ring)


def dressed_cases(
    panels: np.ndarray, x: ArrayLike, cases: xr.Dataset, names: Sequence[str], **labels: str
) -> None:
    """The result of `wide_and_tight`: a row of panels for each case, a column for each system."""
    systems = {"best-guess": "Dressed best guess", "best-member": "Hybrid ensemble"}
    for row, name in enumerate(names):
        case = cases.isel(init=row)
        for axes, system in zip(
            panels.reshape(len(names), -1)[row], cases["system"].data, strict=True
        ):
            label = f"{systems[system]} ({cases.sizes['hybrid']} members)"
            plume(axes, x, case["dressed"].sel(system=system), COLOURS[system], label)
            if system == "best-member":
                _dynamical_range(axes, x, case)
            verification_line(axes, x, case["observed"])
            axes.set(title=f"{name}: {systems[system].lower()}", **labels)
            axes.label_outer()
