"""The limits of a model: its bounds, and the range of the values that it was fitted on."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.bounds import find_natural_bounds, suspect_bounds
from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted
from bestmember.dressing.options import Options
from bestmember.errors import InputWarning
from bestmember.util import averages

# A record is often broken by a little. Beyond this share of the training range, there is a warning.
_MARGIN = 0.1
_FEWEST_CASES = 20


def add_natural_bounds(options: Options, archive: xr.Dataset) -> Options:
    """Fill in the bounds that `options` leaves open from the archive's quantity, if that has any.

    Parameters
    ----------
    options
        The user's options. A bound that is given stays, and an infinite one is taken to mean none.
    archive
        The training forecasts, with their observations.
    """
    given = options.lower_bound, options.upper_bound
    natural = find_natural_bounds(archive) if None in given else given
    low, high = (
        own if own is not None else other for own, other in zip(given, natural, strict=True)
    )
    if low is not None and high is not None and low >= high:
        low, high = given
    low, high = (None if bound is None or np.isinf(bound) else bound for bound in (low, high))
    return replace(options, lower_bound=low, upper_bound=high)


def bound_warnings(given: Options, used: Options, archive: xr.Dataset) -> Iterator[str]:
    """Yield a warning for each bound that the data suggest and the model lacks.

    Parameters
    ----------
    given, used
        The options as the user gave them, and as the model has them.
    archive
        The training forecasts, with their observations.
    """
    low, high = (
        getattr(given, name) is None and getattr(used, name) is None
        for name in ("lower_bound", "upper_bound")
    )
    if used.method in ("raw", "climatology") or not (low or high):
        return
    lower, upper = suspect_bounds(archive)
    if low and lower is not None:
        yield (
            "No training value is negative, but the dressed forecasts can be. If that is "
            "impossible, as for rain, wind or a river's flow, fit with --lower-bound 0."
        )
    if high and upper is not None:
        yield (
            f"No training value is over {upper:g}, but the dressed forecasts can be. If that is "
            f"impossible, as for humidity or cloud cover, fit with --upper-bound {upper:g}."
        )


def measure_training_range(block: Block) -> Fields:
    """Find the least and greatest training value, forecast or observed, of each series.

    The results are `training_least` and `training_greatest`, repeated at each point of `space`.
    """
    fields = {}
    for name, extreme in (("least", np.fmin), ("greatest", np.fmax)):
        by_point = extreme(
            extreme.reduce(extreme.reduce(block.forecast)), extreme.reduce(block.observed)
        )
        values = block.repeat_over_leads(extreme.reduce(block.split_stations(by_point), -1))
        fields[f"training_{name}"] = variable(
            "space", values, f"{name} training value", block.units
        )
    return fields


def ignore_range_warnings() -> None:
    """Hide the warning of `range_warnings` in this process.

    A simulated study fits on a short period on purpose, and its scores show what that costs.
    """
    warnings.filterwarnings("ignore", "Some forecasts lie well", InputWarning)


def range_warnings(fitted: Fitted, block: Block) -> Iterator[str]:
    """Yield a warning if an ensemble's mean lies well beyond all that a model was fitted on.

    Parameters
    ----------
    fitted
        The block's share of the model. One from an earlier release gives no warning.
    block
        The forecasts.
    """
    if "training_least" not in fitted:
        return
    least, greatest = fitted["training_least"], fitted["training_greatest"]
    margin = np.where(
        fitted["training_cases"] < _FEWEST_CASES, np.inf, _MARGIN * (greatest - least)
    )
    mean = averages.mean(block.forecast, 1)
    for side, beyond in (("above", mean > greatest + margin), ("below", mean < least - margin)):
        if beyond.any():
            yield (
                f"Some forecasts lie well {side} all training values of their station. The model "
                "is extrapolating there, and nothing has tested its probabilities. Compare them "
                "with the raw ensemble."
            )
