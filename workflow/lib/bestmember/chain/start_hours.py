"""Fit the runs that start at different hours of the day apart, if they behave differently.

One lead falls by day for a run at 00 UTC, and by night for a run at 12 UTC. A model that is fitted
by hour has the dimension `start_hour` on all that its method stores.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.blocks.block import Block, Fields, join_blocks
from bestmember.dressing.sampled_stations import sample_series
from bestmember.util import averages
from bestmember.util.text import format_list

START_HOUR = "start_hour"
_FEWEST_STARTS = 30  # for an hour to be fitted by itself
_CLEARLY = 4.0  # the F ratio above which hours differ: about two standard errors, for two hours
_NEAR_HOURS = 2  # a smaller difference may be daylight saving, or a late run


def choose_start_hours(archive: xr.Dataset, across: Sequence[str]) -> tuple[list[int], list[str]]:
    """Decide which hours of the day are to be fitted apart, on a sample of the stations.

    They are if the observations, the ensemble mean's errors or the size of those errors differ
    between the hours by an analysis of variance. An hour with under 30 starts joins the nearest.

    Returns
    -------
    The hours in UTC, or none if all starts are pooled; and a warning if hours that differ have too
    few starts to be fitted apart.
    """
    hours, counts = np.unique(_hours_of(archive["init"].to_numpy()), return_counts=True)
    if len(hours) < 2 or not _differ(sample_series(archive, across)):
        return [], []
    frequent = hours[counts >= _FEWEST_STARTS]
    pooled = _far_from(hours, frequent if len(frequent) else hours[[counts.argmax()]])
    remark = (
        f"The runs behave differently at different hours of the day, and those at "
        f"{format_hours(pooled)} are too few to be fitted apart, which takes {_FEWEST_STARTS}. "
        "They were pooled with the others."
    )
    return frequent.tolist() if len(frequent) > 1 else [], [remark] if len(pooled) else []


def nearest_hours(init: np.ndarray, hours: Sequence[int]) -> np.ndarray:
    """Find for each start the position of the nearest of `hours`; 0 for all if there are none."""
    return _hours_apart(_hours_of(init), hours).argmin(1) if hours else np.zeros(len(init), int)


def separate_hours(block: Block, hours: Sequence[int]) -> Block:
    """Repeat a block's series for each of the `hours`, blank but for the starts nearest that hour.

    A method that chooses its form on several stations then treats each hour of the day as one. With
    no hours, the block is returned as it is.
    """
    return join_blocks(list(_blank_other_hours(block, hours))) if hours else block


def fit_by_hour(fit: Callable[[Block], Fields], block: Block, hours: Sequence[int]) -> Fields:
    """Call `fit` on each hour's runs, and stack its variables along a first axis `start_hour`.

    With no hours, `fit` is called once on the whole block, and the result has no such axis.
    """
    if not hours:
        return fit(block)
    fits = [fit(part) for part in _blank_other_hours(block, hours)]
    return {name: xr.Variable.concat([each[name] for each in fits], START_HOUR) for name in fits[0]}


def other_hour_warnings(archive: xr.Dataset, model: xr.Dataset) -> Iterator[str]:
    """Yield a warning if runs start at an hour of the day at which no training run did."""
    if "case" in model.coords and len(trained := np.unique(_hours_of(model["case"].to_numpy()))):
        others = _far_from(np.unique(_hours_of(archive["init"].to_numpy())), trained)
        if len(others):
            yield (
                f"The model was fitted on runs at {format_hours(trained)}, and some of these start "
                f"at {format_hours(others)}. Their leads fall at other times of day, so their "
                "errors may differ. Fit again with such runs."
            )


def format_hours(hours: Sequence[int] | np.ndarray) -> str:
    """Format hours of the day for a message, as in `00, 12 UTC`."""
    return f"{format_list(f'{hour:02d}' for hour in hours)} UTC"


def _hours_of(init: np.ndarray) -> np.ndarray:
    """Return each start's hour of the day, or nothing if the starts are not dates."""
    if init.dtype.kind != "M":
        return np.empty(0, int)
    return init.astype("datetime64[h]").astype(np.int64) % 24


def _hours_apart(hours: np.ndarray, others: Sequence[int] | np.ndarray) -> np.ndarray:
    return np.abs((hours[:, None] - np.asarray(others) + 12) % 24 - 12)


def _far_from(hours: np.ndarray, others: np.ndarray) -> np.ndarray:
    return hours[_hours_apart(hours, others).min(1) >= _NEAR_HOURS]


def _blank_other_hours(block: Block, hours: Sequence[int]) -> Iterator[Block]:
    """Yield the block once for each hour. The starts are kept, so that all fits have one shape."""
    nearest = nearest_hours(block.init, hours)
    for number in range(len(hours)):
        own = (nearest == number)[:, None]
        yield replace(
            block,
            forecast=np.where(own[:, None], block.forecast, np.nan),
            observed=np.where(own, block.observed, np.nan),
        )


def _differ(sample: Block) -> bool:
    hour, error = _hours_of(sample.init), sample.observed - averages.mean(sample.forecast, 1)
    size = np.abs(error - averages.mean(error, 0))
    return any(_f_ratio(values, hour) > _CLEARLY for values in (sample.observed, error, size))


def _f_ratio(values: np.ndarray, group: np.ndarray) -> float:
    """Divide the variance between groups of starts by that within them; average over the points."""
    means, groups = np.empty(values.shape), np.unique(group)
    for each in groups:
        means[group == each] = averages.mean(values[group == each], 0)
    means[np.isnan(values)] = np.nan
    between = np.nansum((means - averages.mean(values, 0)) ** 2, 0) / (len(groups) - 1)
    degrees = (~np.isnan(values)).sum(0) - len(groups)
    within = np.nansum((values - means) ** 2, 0) / np.maximum(degrees, 1)
    return float(averages.mean(between / np.where((within > 0) & (degrees > 0), within, np.nan)))
