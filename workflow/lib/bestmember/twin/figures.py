"""Roulston and Smith's Figs. 1 and 3 to 8, for a twin experiment on any system.

A function's `note` is printed under the title, to say whose system this is. Its `variable` is the
number of the variable that is scored. Its `published` holds the paper's own numbers, if they are to
be drawn beside ours.
"""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.claims.estimates import estimate
from bestmember.plotting.curves import SCORE_LABELS, draw_band, set_doubling_axis
from bestmember.plotting.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    VERMILION,
    add_legend_below,
    new_figure,
)
from bestmember.twin.panels import draw_dressed_cases, draw_error_growth, draw_false_fraction

_SCORE_TITLES = {
    "ignorance": "Ignorance, eq. 5",
    "quadratic": "The paper's ranked probability score, eq. 6",
}
#: How each value of the setting `best_guess` is named and drawn.
_READINGS = {"analysis": "run from the analysis", "perturbed": "perturbed like a member"}
_READING_LINES: dict[str, dict[str, Any]] = {
    "analysis": {"color": COLOURS["best-guess"]},
    "perturbed": {"color": GREEN, "linestyle": "-."},
}
_LEAD_LABEL = "Lead (time units)"


def plot_false_best_member(case: xr.Dataset, note: str = "", variable: int = 1) -> Figure:
    """Draw Fig. 1 from `find_false_best_member`, with the members lettered as in the paper."""
    members, observed = case["forecast"].to_numpy(), case["observed"].to_numpy()
    false_best, true_best = case["projected_best"].item(), case["true_best"].item()
    figure, (axes,) = new_figure("Fig. 1. A false best member", stand_in=note, height=3.6)
    axes.axvline(observed[0], color=GREY, linewidth=0.6, linestyle=":")
    axes.plot(*members.T, "o", color=GREY, label="Other members")
    for index, colour, marker, label in (
        (false_best, VERMILION, "s", "False best member"),
        (true_best, BLUE, "o", "True best member"),
    ):
        axes.plot(*zip(members[index], observed, strict=True), color=colour, linewidth=0.8)
        axes.plot(*members[index], marker, color=colour, markersize=6, label=label)
    axes.plot(*observed, "X", color=INK, markersize=7, label="Verification")
    letters, spare = {false_best: "E", true_best: "H"}, iter("ABCDFGE")
    lines = np.linspace(observed, members[[false_best, true_best]], 40, axis=0).reshape(-1, 2)
    for index, member in enumerate(members):
        offset = 9 * _find_clearest_direction(member, np.vstack([members, lines]))
        letter = letters.get(index) or next(spare)
        axes.annotate(letter, member, offset, textcoords="offset points", ha="center", va="center")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.set_xlabel(f"Variable 1: $X_{{{variable}}}/\\Omega$ at lead {case['lead'].item(0):g}")
    axes.set_ylabel(f"Variable 2: $X_{{{variable}}}/\\Omega$ at lead {case['lead'].item(1):g}")
    add_legend_below(figure, columns=2)
    return figure


def _find_clearest_direction(point: np.ndarray, obstacles: np.ndarray) -> np.ndarray:
    """Return the unit vector along which a label beside `point` is furthest from all obstacles."""
    angles = np.arange(8) * np.pi / 4
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    places = point + 0.05 * np.ptp(obstacles, axis=0).max() * directions
    clearance = np.linalg.norm(places[:, None] - obstacles, axis=-1).min(axis=1)
    return directions[clearance.round(9).argmax()]


def plot_exact_starts(examples: xr.Dataset, note: str = "", variable: int = 1) -> Figure:
    """Draw Fig. 3: four forecasts that start with no error, each beside its verification."""
    title = "Fig. 3. Forecasts from exact initial states: all error is the forecast model's"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True, stand_in=note, height=1.8)
    for axes, start in zip(panels, examples["init"], strict=True):
        case = examples.sel(init=start)
        axes.plot(case["lead"], case["observed"], color=INK, label="Verification")
        axes.plot(
            case["lead"], case["forecast"], "--", color=COLOURS["best-guess"], label="Forecast"
        )
        axes.set(
            title=f"Start at time {start.item():g}",
            xlabel=_LEAD_LABEL,
            ylabel=f"$X_{{{variable}}}$",
        )
        axes.label_outer()
    add_legend_below(figure)
    return figure


def plot_false_fraction(
    diagnosis: xr.Dataset, note: str = "", published: tuple[float, str] | None = None
) -> Figure:
    """Draw Fig. 4: the fraction of false best members against the length of the trajectory.

    `published` is the length beyond which the paper's fraction is level, and that fraction.
    """
    fraction = _select_scored(diagnosis[["false_fraction", "false_best_member"]]).mean("replicate")
    lead = fraction["lead"]
    title = f"Fig. 4. False best members, {diagnosis.ensemble_size} members"
    figure, (axes,) = new_figure(title, stand_in=note)
    label = f"{'Reproduced' if published else 'Mean'}, ± 1 s.e. of one replicate"
    draw_false_fraction(axes, lead, fraction, label=label)
    if published:
        start, level = published
        label = f"Published: about {level} beyond {start:g}"
        axes.plot([start, lead.max()], [float(level)] * 2, "--", color=INK, lw=1, label=label)
    axes.set(xlabel="Length of trajectory (time units)", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


def plot_error_growth(
    diagnosis: xr.Dataset, perturbed: xr.Dataset, best_guess: str, note: str = "", variable: int = 1
) -> Figure:
    """Draw Fig. 5: errors and spread against lead, with the first leads enlarged.

    `best_guess` is the setting of that name. If it is `analysis`, the error of the perturbed best
    guess is drawn too, from `perturbed`.
    """
    sizes = _select_scored(diagnosis[["best_guess_error", "spread", "best_member_error"]])
    sizes = sizes.mean("replicate").assign(perturbed=perturbed["rms_error"].mean("replicate"))
    errors = {"perturbed": "perturbed", best_guess: "best_guess_error"}
    title = f"Fig. 5. Error and spread, {diagnosis.ensemble_size} members"
    figure, panels = new_figure(title, 1, 2, stand_in=note, height=2.9)
    first = sizes.isel(lead=slice(max(3, 1 + sizes.sizes["lead"] // 8)))
    views = {"(a) All leads": sizes, "(b) The first leads, enlarged": first}
    for axes, (title, view) in zip(panels, views.items(), strict=True):
        for reading, name in sorted(errors.items()):
            label = f"Best guess {_READINGS[reading]}: RMS error"
            axes.plot(view["lead"], view[name], label=label, **_READING_LINES[reading])
        draw_error_growth(axes, view["lead"], view[["spread", "best_member_error"]])
        axes.set(title=title, xlabel=_LEAD_LABEL, xlim=(0, None))
        axes.set_ylabel(f"Error or spread of $X_{{{variable}}}$")
    add_legend_below(figure, columns=2)
    return figure


def plot_dressed_cases(cases: xr.Dataset, note: str = "", variable: int = 1) -> Figure:
    """Draw Fig. 6: the dressed best guess and the hybrid ensemble, in a wild and a calm state."""
    title = "Fig. 6. The dressed best guess and the hybrid ensemble, in two states"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True, stand_in=note)
    states = ("Low predictability", "High predictability")
    size = cases.sizes["hybrid"]
    shades = {f"Middle 90% of the {size} members": (0.05, 0.95), "Middle 50%": (0.25, 0.75)}
    draw_dressed_cases(
        panels,
        cases["lead"],
        cases,
        states,
        shades,
        xlabel=_LEAD_LABEL,
        ylabel=f"$X_{{{variable}}}$",
    )
    add_legend_below(figure, columns=3)
    return figure


def plot_skill_by_lead(
    summary: xr.Dataset,
    perturbed: xr.Dataset,
    best_guess: str,
    note: str = "",
    published: tuple[float, str] | None = None,
) -> Figure:
    """Draw Fig. 7: mean scores against lead, and below them the gains of the hybrid ensemble.

    `summary` holds the scores for each ensemble size, and `best_guess` is the setting of that name.
    If it is `analysis`, the scores of the perturbed best guess are drawn too, from `perturbed`.
    `published` is a lead, and the paper's gain in bits at that lead.
    """
    hybrid = summary["mean"].isel(system=-1)
    title = "Fig. 7. Skill of the dressed best guess and the hybrid ensemble"
    figure, panels = new_figure(title, 2, 2, sharex=True, stand_in=note, height=2.3)
    for column, (score, title) in enumerate(_SCORE_TITLES.items()):
        scores, gains = panels[column], panels[2 + column]
        for reading, single in _best_guess_scores(summary, perturbed, best_guess).items():
            line = {**_READING_LINES[reading], "label": f"Dressed best guess, {_READINGS[reading]}"}
            _draw_replicates(scores, single.sel(score=score), **line)
            _draw_replicates(gains, (single - hybrid).sel(score=score), **line)
        label = f"Hybrid ensemble of {hybrid['system'].item()} dynamical members"
        _draw_replicates(scores, hybrid.sel(score=score), color=COLOURS["best-member"], label=label)
        scores.set(title=f"({'ab'[column]}) {title}", ylabel=SCORE_LABELS[score], ylim=(0, None))
        gains.axhline(0, color=INK, linewidth=0.6)
        gains.set(title=f"({'cd'[column]}) The hybrid's gain over each best guess", xlim=(0, None))
        gains.set(xlabel=_LEAD_LABEL, ylabel=f"Fall in {SCORE_LABELS[score].lower()}")
    if published:
        lead, gain = published
        panels[2].plot(
            lead, float(gain), "*", color=INK, ms=9, label=f"Published gain: {gain} bits"
        )
    add_legend_below(figure, columns=2)
    return figure


def plot_skill_by_size(
    summary: xr.Dataset,
    perturbed: xr.Dataset,
    sizes: xr.Dataset,
    lead: float,
    best_guess: str,
    note: str = "",
    published: str | None = None,
) -> Figure:
    """Draw Fig. 8: mean scores at `lead` against ensemble size, dressed and undressed.

    `sizes` is the result of `measure_sizes`, and `published` is the paper's gain in bits for each
    doubling. The other arguments are those of `plot_skill_by_lead`.
    """
    counts = summary["system"].to_numpy()
    summary, perturbed = (s.sel(lead=lead, method="nearest") for s in (summary, perturbed))
    title = f"Fig. 8. Skill against the size of the dynamical ensemble, at lead {lead:g}"
    figure, panels = new_figure(title, 2, 2, sharex=True, stand_in=note, height=2.3)
    hybrid_line: dict[str, Any] = {
        "color": COLOURS["best-member"],
        "marker": "o",
        "label": "Hybrid ensemble",
    }
    raw_line: dict[str, Any] = {
        "color": COLOURS["raw"],
        "marker": "s",
        "label": "Dynamical ensemble, undressed",
    }
    for column, (score, title) in enumerate(_SCORE_TITLES.items()):
        dressed, both = panels[column], panels[2 + column]
        means = summary["mean"].sel(score=score)
        for axes in (dressed, both):
            _draw_replicates(axes, means, **hybrid_line)
            set_doubling_axis(axes, counts)
        _draw_replicates(both, sizes["undressed"].sel(score=score), **raw_line)
        for reading, single in _best_guess_scores(summary, perturbed, best_guess).items():
            ends = [single.sel(score=score).mean(), means.isel(system=1).mean()]
            label = f"Dressed best guess, {_READINGS[reading]}"
            line = {**_READING_LINES[reading], "marker": "D", "markevery": [0], "markersize": 5}
            dressed.plot(counts[:2], ends, label=label, **line)
        dressed.set(title=f"({'ab'[column]}) {title}", ylabel=SCORE_LABELS[score])
        both.set(title=f"({'cd'[column]}) The same, beside undressed ensembles")
        both.set(xlabel="Size of the dynamical ensemble", ylabel=SCORE_LABELS[score])
    if published:
        # The paper states a slope but no level, so the line is drawn through our largest ensemble.
        level = summary["mean"].sel(score="ignorance").isel(system=-1).mean().item()
        slope = level + float(published) * np.log2(counts[-1] / counts)
        label = f"Published slope: about {published} bits for each doubling"
        panels[0].plot(counts, slope, "--", color=INK, linewidth=1, label=label)
    add_legend_below(figure, columns=2)
    return figure


def _best_guess_scores(
    summary: xr.Dataset, perturbed: xr.Dataset, best_guess: str
) -> dict[str, xr.DataArray]:
    """Return the mean scores of the dressed best guess under each reading that was computed."""
    scores = {best_guess: summary["mean"].isel(system=0, drop=True)}
    return scores | {"perturbed": perturbed["mean"]}


def _draw_replicates(axes: Axes, values: xr.DataArray, **line: Any) -> None:
    """Draw the mean over replicates, shaded with the 95% range of one replicate."""
    values = values.transpose(..., "replicate")
    ranges = [(one.value, one.low, one.high) for one in map(estimate, values)]
    draw_band(axes, values[values.dims[0]], *np.transpose(ranges), **line)


def _select_scored(diagnosis: xr.Dataset) -> xr.Dataset:
    return diagnosis.isel(variable=0, missing_dims="ignore")
