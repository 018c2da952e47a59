"""Checking whether a station's forecasts would match another station's observations better."""

import numpy as np

from bestmember.readers.assembly.checks.pairs import (
    FEWEST_CASES,
    Pairs,
    count_independent,
    fisher_z,
    rank_rows,
)
from bestmember.util.text import format_count

# The least gain on Fisher's scale, and the least correlation with the other station.
_LEAST_GAIN, _LEAST_CORRELATION = 0.4, 0.6


def describe_swap(pairs: Pairs) -> str | None:
    """Describe the stations whose observations clearly belong to another one's forecasts, if any.

    The match must be better from both sides: than the forecasts' with their own observations, and
    than the observations' with their own forecasts. A station that is merely hard to forecast
    resembles its neighbour from one side only.
    """
    if len(pairs.stations) < 2:
        return None
    forecast, observed = (
        rank_rows(each).reshape(len(each), -1) for each in (pairs.forecast, pairs.observed)
    )
    correlation = _correlate_all(forecast, observed)
    z = fisher_z(correlation)
    gain = z - np.maximum.outer(np.diag(z), np.diag(z))
    candidates = (gain > _LEAST_GAIN) & (correlation > _LEAST_CORRELATION)
    # By chance alone, the best of n² pairs gains about √(2 ln n²) standard errors.
    standard_errors = max(np.sqrt(2 * np.log(gain.size)) + 1, 4)
    found = {}
    for station in np.flatnonzero(candidates.any(1)):
        other = np.argmax(np.where(candidates[station], z[station], -np.inf))
        errors = (forecast[station] - observed[other]).reshape(pairs.forecast.shape[1:])
        cases = max(count_independent(by_start) for by_start in errors.T)
        if gain[station, other] > standard_errors / np.sqrt(max(cases - 3, 1)):
            found[station, other] = gain[station, other]
    if not found:
        return None
    station, other = max(found, key=lambda pair: found[pair])
    others = len(found) - 1
    more = f" The same holds for {format_count(others, 'more place')}." if others else ""
    return (
        f"The forecasts for {pairs.stations[station]} match the observations of "
        f"{pairs.stations[other]} clearly better than their own: the rank correlation is "
        f"{correlation[station, other]:.2f}, against {correlation[station, station]:.2f}.{more} "
        "Check the names or positions of the places in both inputs. If the wrong column was taken "
        "for the station, give --column location=NAME."
    )


def _correlate_all(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Correlate each row of one array with each of another, over the cases that both rows have.

    A pair with too few cases, or with a constant row, gives NaN.
    """
    in_first, in_second = np.isfinite(first).astype(float), np.isfinite(second).astype(float)
    x, y = np.nan_to_num(first), np.nan_to_num(second)
    n = in_first @ in_second.T
    sum_x, sum_y = x @ in_second.T, in_first @ y.T
    spreads = (n * (x * x @ in_second.T) - sum_x**2) * (n * (in_first @ (y * y).T) - sum_y**2)
    usable = (n >= FEWEST_CASES) & (spreads > 1e-6)
    return (n * (x @ y.T) - sum_x * sum_y) / np.sqrt(np.where(usable, spreads, np.nan))
