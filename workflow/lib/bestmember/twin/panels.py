"""The panels that the figures of a twin experiment and of the station study share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from bestmember.plotting.curves import draw_band
from bestmember.plotting.style import COLOURS, INK

#: Roulston and Smith's names for the two forecast systems that they compare.
SYSTEM_LABELS = {"best-guess": "Dressed best guess", "best-member": "Hybrid ensemble"}


def draw_false_fraction(axes: Axes, x: ArrayLike, diagnosis: xr.Dataset, **line: Any) -> None:
    """Draw the fraction of false best members against `x`, within one binomial standard error.

    `diagnosis` is the result of `diagnose` for one station or variable, and `line` styles the line.
    """
    fraction = diagnosis["false_fraction"]
    error = np.sqrt(fraction * (1 - fraction) / diagnosis["false_best_member"].count("init"))
    line.setdefault("color", COLOURS["best-member"])
    draw_band(axes, x, fraction, fraction - error, fraction + error, **line)
    axes.set_ylabel("Fraction of false best members")


def draw_error_growth(axes: Axes, x: ArrayLike, diagnosis: xr.Dataset, **line: Any) -> None:
    """Draw the best guess's error, the ensemble's spread and the best member's error against `x`.

    `diagnosis` is the result of `diagnose` for one station or variable, and `line` styles them.
    """
    curves = {
        "best_guess_error": ("Best guess: RMS error", "best-guess", "-"),
        "spread": ("Spread of the dynamical ensemble", "raw", "--"),
        "best_member_error": ("Best member: s.d. of error", "best-member", "-"),
    }
    for name, (label, colour, dashes) in curves.items():
        if name in diagnosis:
            axes.plot(x, diagnosis[name], dashes, color=COLOURS[colour], label=label, **line)
    axes.set_ylim(bottom=0)


def draw_dressed_cases(
    panels: np.ndarray,
    x: ArrayLike,
    cases: xr.Dataset,
    names: Sequence[str],
    shades: Mapping[str, tuple[float, float]],
    **axis_labels: str,
) -> None:
    """Draw two forecasts as bands, with a row for each case and a column for each forecast system.

    Parameters
    ----------
    panels
        The four axes, row by row.
    x
        The position of each lead.
    cases
        The two cases that `chain.examples` picks and dresses.
    names
        What to call each case in the titles.
    shades
        The label of each band and the two quantiles that bound it, from the widest band inward.
    **axis_labels
        `xlabel` and `ylabel`.
    """
    for index, (row, name) in enumerate(zip(panels.reshape(len(names), -1), names, strict=True)):
        case = cases.isel(init=index)
        for axes, system in zip(row, cases["system"].data, strict=True):
            members = case["dressed"].sel(system=system).transpose("hybrid", "lead").to_numpy()
            for depth, (label, quantiles) in enumerate(shades.items()):
                style: dict[str, Any] = {"linewidth": 0, "alpha": 0.22 + 0.2 * depth}
                low, high = np.quantile(members, quantiles, axis=0)
                axes.fill_between(x, low, high, color=COLOURS[system], **style)
                axes.fill_between([], [], [], color=INK, label=label, **style)
            axes.plot(x, case["observed"], color=INK, label="Verification")
            width = np.diff(np.quantile(members, [0.05, 0.95], axis=0), axis=0)
            if (known := width[np.isfinite(width)]).size:
                note = f"Mean 90% width: {known.mean():#.3g}"
                axes.text(0.02, 0.97, note, size=7, va="top", transform=axes.transAxes)
            axes.set(title=f"{name}: {SYSTEM_LABELS[system].lower()}", **axis_labels)
            axes.margins(y=0.14)
            axes.label_outer()
