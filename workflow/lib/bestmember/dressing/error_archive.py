"""Turn the errors of past forecasts into pools to draw from."""

import numpy as np

from bestmember.dressing.mixtures import ErrorPools, Resampled
from bestmember.errors import InputError

_DAYS_IN_YEAR = 365


def whole_trajectories(errors: np.ndarray) -> np.ndarray:
    """The usable rows of `errors(case, space)`, as `(space, entry)`, with their gaps filled.

    Dropping each case with a gap would lose most of a real archive. Instead a gap takes the error
    that another case had at the same point, from donors spread evenly through the archive.
    """
    trajectories = errors[~np.isnan(errors).all(1)].T.copy()
    for point in np.flatnonzero(np.isnan(trajectories).any(1)):
        at_point = trajectories[point]
        gaps = np.isnan(at_point)
        donors = at_point[~gaps]
        if len(donors):
            spacing = (np.arange(gaps.sum()) + 0.5) / gaps.sum()
            at_point[gaps] = donors[(spacing * len(donors)).astype(int)]
    return trajectories


def pools_of(groups: list[np.ndarray]) -> ErrorPools:
    """One pool for each array of `errors(case, space)`."""
    filled = [whole_trajectories(errors) for errors in groups]
    longest = max(1, *(pool.shape[1] for pool in filled))
    padded = np.full((len(filled), len(filled[0]), longest), np.nan)
    for target, pool in zip(padded, filled, strict=True):
        target[:, : pool.shape[1]] = pool
    return ErrorPools(padded)


def dressed_with(
    errors: np.ndarray,
    centres: np.ndarray,
    *,
    trained: np.ndarray,
    init: np.ndarray,
    season_days: float | None,
) -> Resampled:
    """Dress `centres`, started at `init`, with the `errors` of forecasts started at `trained`."""
    if season_days is None:
        return Resampled(centres=centres, errors=pools_of([errors]))
    days, pool = np.unique(_day_of_year(init), return_inverse=True)
    in_season = _days_apart(days, trained) <= season_days
    if (empty := in_season.sum(1) == 0).any():
        start = init[empty[pool]][0].astype("datetime64[D]")
        raise InputError(
            f"No training forecast lies within {season_days:g} days of the time of year of "
            f"{start}. Widen the season, or train on a whole year."
        )
    pools = pools_of([errors[cases] for cases in in_season])
    return Resampled(centres=centres, errors=pools, pool=pool[:, None, None])


def spans_the_year(trained: np.ndarray, season_days: float) -> bool:
    """Whether every day of the year has a training start in its season."""
    if trained.dtype.kind != "M":
        return False
    return bool((_days_apart(np.arange(_DAYS_IN_YEAR), trained) <= season_days).any(1).all())


def _days_apart(days: np.ndarray, trained: np.ndarray) -> np.ndarray:
    apart = np.abs(days[:, None] - _day_of_year(trained))
    return np.minimum(apart, _DAYS_IN_YEAR - apart)


def _day_of_year(times: np.ndarray) -> np.ndarray:
    if times.dtype.kind != "M":
        raise InputError("Seasons need forecasts whose starts are dates.")
    days = (times.astype("datetime64[D]") - times.astype("datetime64[Y]")).astype(int)
    return np.minimum(days, _DAYS_IN_YEAR - 1)
