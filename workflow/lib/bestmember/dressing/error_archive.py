"""Turn the errors of past forecasts into pools from which to draw.

A trajectory is one past forecast's errors at all points of a series, such as a station's leads.
Whole trajectories are drawn, so that a hybrid member's errors are correlated as real ones are.
"""

from collections.abc import Iterable

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.mixtures import ErrorPools, Resampled
from bestmember.errors import InputError

_DAYS_IN_YEAR = 365


def complete_trajectories(errors: np.ndarray, series_count: int = 1) -> np.ndarray:
    """Turn errors `(case, space)` into trajectories `(space, entry)` without gaps.

    Dropping each case with a gap would lose most of a real archive. Instead a gap takes the error
    that another case had at the same point, from donors spread evenly through the archive. A case
    is dropped only if a series has no error in it at all.

    `space` holds `series_count` series. One with fewer cases than another is padded with NaN.
    """
    missing = np.isnan(errors.T)
    if not missing.any():
        return errors.T.copy()
    points = len(missing) // series_count
    unusable = missing.reshape(series_count, points, -1).all(1)
    sizes = (~unusable).sum(1).repeat(points)[:, None]
    kept = unusable.argsort(1, kind="stable")[:, : sizes.max()].repeat(points, 0)
    trajectories = np.take_along_axis(errors.T, kept, 1)
    gaps = np.isnan(trajectories) & (np.arange(kept.shape[1]) < sizes)
    rows = np.flatnonzero(gaps.any(1))
    gapped, gaps = trajectories[rows], gaps[rows]
    count = gaps.sum(1, keepdims=True)
    donors = np.take_along_axis(gapped, np.isnan(gapped).argsort(1, kind="stable"), 1)
    chosen = ((gaps.cumsum(1) - 0.5) / count * (sizes[rows] - count)).astype(np.intp) * gaps
    trajectories[rows] = np.where(gaps, np.take_along_axis(donors, chosen, 1), gapped)
    return trajectories


def build_pools(groups: Iterable[np.ndarray], series_count: int = 1) -> ErrorPools:
    """Build one pool of complete trajectories from each array of errors `(case, space)`.

    `space` holds `series_count` series side by side.
    """
    filled = [complete_trajectories(errors, series_count) for errors in groups]
    longest = max(1, *(pool.shape[1] for pool in filled))
    padded = np.full((len(filled), len(filled[0]), longest), np.nan)
    for target, pool in zip(padded, filled, strict=True):
        target[:, : pool.shape[1]] = pool
    return ErrorPools(padded)


def dress_with_errors(
    errors: np.ndarray,
    block: Block,
    *,
    trained: np.ndarray,
    season_days: float | None,
    seasonal: np.ndarray | bool = True,
) -> Resampled:
    """Dress every member of a block with past errors, from all year or from its season.

    Parameters
    ----------
    errors
        Observation minus forecast in the training cases, `(case, space)`.
    block
        The forecasts to dress.
    trained
        The start of each training case.
    season_days
        Use only the cases within so many days of the forecast's date of the year; `None` for all.
    seasonal
        Whether `season_days` applies, for all series or for each.

    Raises
    ------
    InputError
        If a season is asked for and holds no training case, or the starts are not dates.
    """
    centres, init = block.forecast, block.init
    if season_days is None or not np.any(seasonal):
        return Resampled(centres=centres, errors=build_pools([errors], block.count))
    days, pool = np.unique(_day_of_year(init), return_inverse=True)
    in_season = _days_apart(days, trained) <= season_days
    if (empty := in_season.sum(1) == 0).any():
        start = init[empty[pool]][0].astype("datetime64[D]")
        raise InputError(
            f"No training forecast lies within {season_days:g} days of the time of year of "
            f"{start}. Widen the season, or train on a whole year."
        )
    pool = pool[:, None, None]
    if not np.all(seasonal):
        in_season = np.vstack([in_season, np.ones(len(trained), bool)])
        pool = np.where(block.repeat_over_leads(np.asarray(seasonal)), pool, len(days))
    pools = build_pools((errors[cases] for cases in in_season), block.count)
    return Resampled(centres=centres, errors=pools, pool=pool)


def spans_the_year(trained: np.ndarray, verified: np.ndarray, season_days: float) -> np.ndarray:
    """Tell whether every day of the year has a verified start within `season_days`.

    `trained` holds the starts, and `verified` is a mask `(case, ...)`. The result has the mask's
    other axes, and is false if the starts are not dates.
    """
    if trained.dtype.kind != "M":
        return np.zeros(verified.shape[1:], bool)
    in_season = _days_apart(np.arange(_DAYS_IN_YEAR), trained) <= season_days
    return (in_season.astype(np.float32) @ verified.astype(np.float32)).min(0) > 0


def _days_apart(days: np.ndarray, trained: np.ndarray) -> np.ndarray:
    apart = np.abs(days[:, None] - _day_of_year(trained))
    return np.minimum(apart, _DAYS_IN_YEAR - apart)


def _day_of_year(times: np.ndarray) -> np.ndarray:
    if times.dtype.kind != "M":
        raise InputError("Seasons need forecasts whose starts are dates.")
    days = (times.astype("datetime64[D]") - times.astype("datetime64[Y]")).astype(int)
    return np.minimum(days, _DAYS_IN_YEAR - 1)
