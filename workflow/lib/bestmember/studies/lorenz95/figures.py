"""Roulston and Smith's Figs. 1 to 8, and our figures on the closure and on the appendix."""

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
    ORANGE,
    VERMILION,
    add_legend_below,
    new_figure,
)
from bestmember.studies.lorenz95.experiment.short_samples import RINGS
from bestmember.studies.lorenz95.published import (
    COMPARED_LEAD,
    GAIN_AT_COMPARED_LEAD,
    GAIN_PER_DOUBLING,
    PLATEAU_FRACTION,
    PLATEAU_LEAD,
)
from bestmember.studies.panels import draw_dressed_cases, draw_error_growth, draw_false_fraction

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


def plot_false_best_member(case: xr.Dataset) -> Figure:
    """Draw Fig. 1 from `find_false_best_member`, with the members lettered as in the paper."""
    members, observed = case["forecast"].to_numpy(), case["observed"].to_numpy()
    false_best, true_best = case["projected_best"].item(), case["true_best"].item()
    figure, (axes,) = new_figure("Fig. 1. A false best member", height=3.6)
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
    axes.set_xlabel(f"Variable 1: $X_1/\\Omega$ at lead {case['lead'].item(0):g}")
    axes.set_ylabel(f"Variable 2: $X_1/\\Omega$ at lead {case['lead'].item(1):g}")
    add_legend_below(figure, columns=2)
    return figure


def _find_clearest_direction(point: np.ndarray, obstacles: np.ndarray) -> np.ndarray:
    """Return the unit vector along which a label beside `point` is furthest from all obstacles."""
    angles = np.arange(8) * np.pi / 4
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    places = point + 0.05 * np.ptp(obstacles, axis=0).max() * directions
    clearance = np.linalg.norm(places[:, None] - obstacles, axis=-1).min(axis=1)
    return directions[clearance.round(9).argmax()]


def plot_closure(truth: xr.Dataset, fitted: xr.Dataset, *, alpha: float, beta: float) -> Figure:
    """Draw Fig. 2: the first replicate's fitted closure, beside the printed `alpha` and `beta`."""
    truth, fitted = truth.isel(replicate=0), fitted.isel(replicate=0)
    figure, (axes,) = new_figure("Fig. 2. The closure of the fast variables", height=2.9)
    step = max(1, truth.sizes["model_time"] // 700)
    dots = truth.isel(model_time=slice(None, None, step)).load()
    axes.scatter(dots["x"], dots["coupling"], s=1.5, color=GREY, alpha=0.5, lw=0, rasterized=True)
    x = np.array([dots["x"].min(), dots["x"].max()])
    for name, slope, intercept, line in (
        ("Refitted", fitted["alpha"].item(), fitted["beta"].item(), {"color": BLUE}),
        ("Printed", alpha, beta, {"color": VERMILION, "linestyle": "--"}),
    ):
        label = f"{name}: α = {slope:.4f}, β = {intercept:.4f}".replace("-", "−")
        axes.plot(x, slope * x + intercept, label=label, **line)
    axes.set(xlabel="$X_i$", ylabel=r"Coupling, $-(c/b)\,\Sigma_j\,Y_{i,j}$")
    add_legend_below(figure, columns=1)
    return figure


def plot_short_samples(closures: xr.Dataset) -> Figure:
    """Draw Fig. S2: the printed closure among the fits of `fit_short_samples`."""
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
    add_legend_below(figure)
    return figure


def plot_exact_starts(examples: xr.Dataset) -> Figure:
    """Draw Fig. 3: four forecasts that start with no error, each beside its verification."""
    title = "Fig. 3. Forecasts from exact initial states: the closure is the only error"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True, height=1.8)
    for axes, start in zip(panels, examples["init"], strict=True):
        case = examples.sel(init=start)
        axes.plot(case["lead"], case["observed"], color=INK, label="Verification")
        axes.plot(
            case["lead"], case["forecast"], "--", color=COLOURS["best-guess"], label="Forecast"
        )
        axes.set(title=f"Start at time {start.item():g}", xlabel=_LEAD_LABEL, ylabel="$X_1$")
        axes.label_outer()
    add_legend_below(figure)
    return figure


def plot_false_fraction(diagnosis: xr.Dataset) -> Figure:
    """Draw Fig. 4: the fraction of false best members against the length of the trajectory."""
    fraction = _select_x1(diagnosis[["false_fraction", "false_best_member"]]).mean("replicate")
    lead = fraction["lead"]
    figure, (axes,) = new_figure(f"Fig. 4. False best members, {diagnosis.ensemble_size} members")
    draw_false_fraction(axes, lead, fraction, label="Reproduced, ± 1 s.e. of one replicate")
    label = f"Published: about {PLATEAU_FRACTION} beyond {PLATEAU_LEAD:g}"
    level = [float(PLATEAU_FRACTION)] * 2
    axes.plot([PLATEAU_LEAD, lead.max()], level, "--", color=INK, linewidth=1, label=label)
    axes.set(xlabel="Length of trajectory (time units)", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


def plot_error_growth(diagnosis: xr.Dataset, perturbed: xr.Dataset, best_guess: str) -> Figure:
    """Draw Fig. 5: errors and spread against lead, with the first leads enlarged.

    `best_guess` is the setting of that name. If it is `analysis`, the error of the perturbed best
    guess is drawn too, from `perturbed`.
    """
    sizes = _select_x1(diagnosis[["best_guess_error", "spread", "best_member_error"]])
    sizes = sizes.mean("replicate").assign(perturbed=perturbed["rms_error"].mean("replicate"))
    errors = {"perturbed": "perturbed", best_guess: "best_guess_error"}
    title = f"Fig. 5. Error and spread, {diagnosis.ensemble_size} members"
    figure, panels = new_figure(title, 1, 2, height=2.9)
    views = {"(a) All leads": sizes, "(b) The first leads, enlarged": sizes.sel(lead=slice(0.51))}
    for axes, (title, view) in zip(panels, views.items(), strict=True):
        for reading, name in sorted(errors.items()):
            label = f"Best guess {_READINGS[reading]}: RMS error"
            axes.plot(view["lead"], view[name], label=label, **_READING_LINES[reading])
        draw_error_growth(axes, view["lead"], view[["spread", "best_member_error"]])
        axes.set(title=title, xlabel=_LEAD_LABEL, ylabel="Error or spread of $X_1$", xlim=(0, None))
    add_legend_below(figure, columns=2)
    return figure


def plot_dressed_cases(cases: xr.Dataset) -> Figure:
    """Draw Fig. 6: the dressed best guess and the hybrid ensemble, in a wild and a calm state."""
    title = "Fig. 6. The dressed best guess and the hybrid ensemble, in two states"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True)
    states = ("Low predictability", "High predictability")
    size = cases.sizes["hybrid"]
    shades = {f"Middle 90% of the {size} members": (0.05, 0.95), "Middle 50%": (0.25, 0.75)}
    draw_dressed_cases(
        panels, cases["lead"], cases, states, shades, xlabel=_LEAD_LABEL, ylabel="$X_1$"
    )
    add_legend_below(figure, columns=3)
    return figure


def plot_skill_by_lead(summary: xr.Dataset, perturbed: xr.Dataset, best_guess: str) -> Figure:
    """Draw Fig. 7: mean scores against lead, and below them the gains of the hybrid ensemble.

    `summary` holds the scores for each ensemble size, and `best_guess` is the setting of that name.
    If it is `analysis`, the scores of the perturbed best guess are drawn too, from `perturbed`.
    """
    hybrid = summary["mean"].isel(system=-1)
    title = "Fig. 7. Skill of the dressed best guess and the hybrid ensemble"
    figure, panels = new_figure(title, 2, 2, sharex=True, height=2.3)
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
    star = {"color": INK, "markersize": 9, "label": f"Published gain: {GAIN_AT_COMPARED_LEAD} bits"}
    panels[2].plot(COMPARED_LEAD, float(GAIN_AT_COMPARED_LEAD), "*", **star)
    add_legend_below(figure, columns=2)
    return figure


def plot_skill_by_size(
    summary: xr.Dataset, perturbed: xr.Dataset, sizes: xr.Dataset, best_guess: str
) -> Figure:
    """Draw Fig. 8: mean scores at lead 2 against ensemble size, dressed and undressed.

    `sizes` is the result of `measure_sizes`. The other arguments are those of `plot_skill_by_lead`.
    """
    counts = summary["system"].to_numpy()
    summary, perturbed = (s.sel(lead=COMPARED_LEAD, method="nearest") for s in (summary, perturbed))
    title = f"Fig. 8. Skill against the size of the dynamical ensemble, at lead {COMPARED_LEAD:g}"
    figure, panels = new_figure(title, 2, 2, sharex=True, height=2.3)
    hybrid_line = {"color": COLOURS["best-member"], "marker": "o", "label": "Hybrid ensemble"}
    raw_line = {"color": COLOURS["raw"], "marker": "s", "label": "Dynamical ensemble, undressed"}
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
    # The paper states a slope but no level, so the line is drawn through our largest ensemble.
    level = summary["mean"].sel(score="ignorance").isel(system=-1).mean().item()
    published = level + float(GAIN_PER_DOUBLING) * np.log2(counts[-1] / counts)
    label = f"Published slope: about {GAIN_PER_DOUBLING} bits for each doubling"
    panels[0].plot(counts, published, "--", color=INK, linewidth=1, label=label)
    add_legend_below(figure, columns=2)
    return figure


def plot_identification(chances: xr.Dataset) -> Figure:
    """Draw Fig. A1: the chance of identifying the true best member, by eq. A5 and by simulation."""
    chances, m = chances.mean("replicate"), chances["dimensions"].to_numpy()
    sizes, ratios = chances["size"].data, chances["ratio"].data
    title = "Fig. A1. The chance of identifying the true best member"
    figure, panels = new_figure(title, len(sizes), len(ratios), sharex=True, sharey=True)
    for row, size in zip(panels.reshape(len(sizes), -1), sizes, strict=True):
        for axes, ratio in zip(row, ratios, strict=True):
            one = chances.sel(size=size, ratio=ratio)
            axes.plot(m, one["eq_a5"], color=INK, label="The approximation, eq. A5")
            axes.plot(m, one["eq_a2"], "--", color=ORANGE, label="Simulated: mean of eq. A2")
            label = "Simulated: the nearest member is the true one"
            axes.plot(m, one["found"], "o", color=BLUE, label=label)
            set_doubling_axis(axes, m)
            axes.set(title=f"N = {size} members, Ω/σ = {ratio:g}", ylabel="Probability")
            axes.set(xlabel="Variables compared, m")
            axes.label_outer()
    add_legend_below(figure)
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


def _select_x1(diagnosis: xr.Dataset) -> xr.Dataset:
    return diagnosis.isel(variable=0, missing_dims="ignore")
