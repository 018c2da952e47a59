"""A recommendation in plain words, with the command that uses it."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from bestmember.chain.predictors import format_gains
from bestmember.chain.recent_errors import uses_recent_errors
from bestmember.dressing.methods.auto import TOO_FEW
from bestmember.dressing.methods.summaries import SUMMARIES

#: The file, beside the recommended model, in which `dress` keeps the recent runs.
RECENT_RUNS = "recent.nc"
_NAMES = {
    "raw": "the raw ensemble",
    "climatology": "climatology, which ignores the forecast",
    "emos": "EMOS, the usual regression",
}
_NOMINAL = 0.8
# Intervals are trusted if their coverage is within the first of these of the nominal share, and
# both ends of its range are within the second.
_CLOSE, _FAR = 0.03, 0.1
_FEWEST_BLOCKS, _FEWEST_CASES = 4, 50


def format_advice(table: xr.Dataset, model: xr.Dataset) -> str:
    """Say which method is recommended, how it did in the test period, and what to beware of.

    Parameters
    ----------
    table, model
        The scores and the fitted model that `recommend` returns.
    """
    lines = [
        f"Recommended: {model.method}. {_say_whether_it_helps(table, model.method)}".strip(),
        f"This method {SUMMARIES[model.method]}.",
        f"It was chosen and fitted on the forecasts {table.trained}, and tested on those "
        f"{table.tested}.",
    ]
    if table.cases:
        crps = float(table["mean"].sel(system="recommended", bound="value"))
        where = " at a sample of the stations" if table.thinned else ""
        lines.append(
            f"Its CRPS on {table.cases:,} test cases{where} is {crps:.3g}. The CRPS is the mean "
            "error of a probability forecast, in the unit of your data, so lower is better."
        )
        lines += [f"- {_describe_gain(table, name)}" for name in _NAMES]
        lines.append(f"- {_describe_coverage(table)}")
        lines.append(_describe_hybrid(table))
    else:
        lines.append("No test case could be scored, so nothing is known of its skill.")
    lines += format_gains(model)
    return "\n".join([*lines, *(f"Caution: {line}" for line in _list_cautions(table, model))])


def format_next_step(
    model: xr.Dataset,
    *,
    saved_as: str,
    threshold: float | None,
    below: bool,
    inputs: Mapping[str, Sequence[str]],
) -> str:
    """Give the `bestmember dress` command that applies the recommended model each morning.

    Parameters
    ----------
    model, saved_as
        The fitted model that `recommend` returns, and its path. Any recent runs are kept beside it.
    threshold, below
        The event whose probability the command also gives, if `threshold` is not None: a value
        above it, or with `below` a value under it.
    inputs
        The command's arguments that name and read the day's files: under "with_observations" for a
        model that learns from recent errors, and under "forecast_only" for any other.
    """
    event = [] if threshold is None else [f"--threshold={threshold:.15g}"]
    if below:
        event.append("--below")
    learns, recent = uses_recent_errors(model), str(Path(saved_as).with_name(RECENT_RUNS))
    words = [
        *("bestmember", "dress", *inputs["with_observations" if learns else "forecast_only"]),
        *("--model", saved_as, *(["--recent", recent] if learns else [])),
        *("--quantiles", "0.1,0.5,0.9", *event),
        *("-o", "dressed.csv", "--plot", "dressed.png"),
    ]
    files = "the day's run and the latest observations" if learns else "the day's run"
    where = "" if Path(saved_as).is_absolute() else " in the study's folder"
    return (
        f"The model is saved as {saved_as}{where}. Each morning, run this command"
        f"{where and ' there'} on {files}:\n  {shlex.join(words)}"
    )


def _has_ranges(table: xr.Dataset) -> bool:
    return bool(table.blocks >= _FEWEST_BLOCKS and table.cases >= _FEWEST_CASES)


def _say_whether_it_helps(table: xr.Dataset, method: str) -> str:
    if method == "raw":
        return "Dressing did not help your forecasts in the training period."
    if not table.cases:
        return ""
    gain, low, high = table["gain_over"].sel(system="recommended", reference="raw").to_numpy()
    if np.isnan(low) or not _has_ranges(table):
        return "The test is too short to say whether it helps your forecasts."
    if low > 0:
        return f"It helps: it removes {gain:.1f}% of the raw ensemble's error."
    if high < 0:
        return f"It did not help in the test: it adds {-gain:.1f}% to the raw ensemble's error."
    return "The test cannot tell it from the raw ensemble, so it may not help."


def _describe_hybrid(table: xr.Dataset) -> str:
    crps = float(table["mean"].sel(system="hybrid", bound="value"))
    gain, low, high = table["gain_over"].sel(system="hybrid", reference="raw").to_numpy()
    if np.isnan(low) or not _has_ranges(table):
        effect = "but the test is too short to say whether it helps"
    elif low > 0 or high < 0:
        side = "better" if gain > 0 else "worse"
        effect = f"which is {abs(gain):.1f}% {side} than the raw ensemble's"
    else:
        effect = "which the test cannot tell from the raw ensemble's"
    return f"For comparison, the paper's best-member dressing has a CRPS of {crps:.3g}, {effect}."


def _describe_gain(table: xr.Dataset, reference: str) -> str:
    gain, low, high = table["gain_over"].sel(system="recommended", reference=reference).to_numpy()
    crps = float(table["mean"].sel(system=reference, bound="value"))
    opening = f"Gain over {_NAMES[reference]} (CRPS {crps:.3g})"
    if np.isnan(gain):
        return f"{opening}: none is possible."
    if np.isnan(low) or not _has_ranges(table):
        return f"{opening}: {gain:+.1f}%, on too few cases for a range."
    return f"{opening}: {gain:+.1f}%, with a 95% range of {low:+.1f} to {high:+.1f}%."


def _describe_coverage(table: xr.Dataset) -> str:
    share, low, high = table["covered"].sel(system="recommended").to_numpy()
    opening = f"Its {_NOMINAL:.0%} intervals held {share:.0%} of the observations"
    if np.isnan(low) or not _has_ranges(table):
        return f"{opening}, but the cases are too few to judge them."
    close = abs(share - _NOMINAL) <= _CLOSE
    if close and max(_NOMINAL - low, high - _NOMINAL) <= _FAR:
        verdict = "they can be trusted"
    elif not close and high < _NOMINAL:
        verdict = "they are too narrow"
    elif not close and low > _NOMINAL:
        verdict = "they are too wide"
    else:
        verdict = "the test is too short to say whether they are right"
    return f"{opening} ({low:.0%} to {high:.0%}): {verdict}."


def _list_cautions(table: xr.Dataset, model: xr.Dataset) -> Iterator[str]:
    crps = table["mean"].sel(bound="value").to_series()
    systems = {"recommended": model.method, "hybrid": "the paper's best-member hybrid"}
    for system, name in systems.items():
        if crps[system] > crps["climatology"]:
            yield (
                f"{name} loses to climatology, which ignores the forecast: CRPS "
                f"{crps[system]:.3g} against {crps['climatology']:.3g}."
            )
    if crps["recommended"] > crps["raw"]:
        yield f"{model.method} loses to the raw ensemble in the test period."
    if TOO_FEW in model.reason:
        yield f"No methods were compared: {TOO_FEW}."
    yield from model.remarks.splitlines()
