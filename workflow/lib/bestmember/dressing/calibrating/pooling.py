"""Fit several stations or several leads together, as a prior for the fit at each of them."""

from collections.abc import Callable

import numpy as np

from bestmember.dressing.calibrating.logistic import Outcomes

#: A function of the covariates of the place and the width, the outcomes and the priors' weights.
Fit = Callable[[np.ndarray, np.ndarray, Outcomes, np.ndarray], np.ndarray]


def join_stations(
    place: np.ndarray, width: np.ndarray, outcomes: Outcomes, stations: int
) -> tuple[np.ndarray, np.ndarray, Outcomes]:
    """Put all stations' cases end to end, so that each lead becomes one point.

    `place` and `width` are the covariates `(point, case, term)` of the forecast's location and
    scale. They and the outcomes come back with the first axes `(lead, station and case)`.
    """

    def join(array: np.ndarray) -> np.ndarray:
        by_lead = array.reshape(stations, -1, *array.shape[1:]).swapaxes(0, 1)
        return by_lead.reshape(len(by_lead), -1, *array.shape[2:])

    return join(place), join(width), Outcomes(*map(join, outcomes))


def fit_across_leads(
    fit: Fit,
    place: np.ndarray,
    width: np.ndarray,
    outcomes: Outcomes,
    *,
    strength: np.ndarray,
    leads: int,
    varying: list[tuple[int, np.ndarray]],
) -> np.ndarray:
    """Fit one regression to all the leads of each station.

    Parameters
    ----------
    fit
        The function that fits the joined cases.
    place, width, outcomes
        The covariates `(point, case, term)` and the observations.
    strength
        The weight of each term's prior, as a number of cases. The terms of `place` come first.
    leads
        The number of leads of each station.
    varying
        Pairs of a term and a number for each point, such as the rank of its lead. That term's
        coefficient is a linear function of the number. All other coefficients are constant.

    Returns
    -------
    The coefficients `(point, term)`.
    """
    terms, columns = place.shape[2], np.concatenate([place, width], -1)
    # Each fitted coefficient contributes to one term, with a factor for each point.
    parts = [(term, np.ones(len(place)), weight) for term, weight in enumerate(strength)]
    for term, numbers in varying:
        by_station = numbers.reshape(-1, leads)
        departures = (by_station - by_station.mean(1, keepdims=True)).ravel()
        parts.append((term, departures, max(strength[term], 1.0)))
    parts.sort(key=lambda part: part[0] >= terms)
    owners, factors, weights = map(np.array, zip(*parts, strict=True))

    def join(array: np.ndarray) -> np.ndarray:
        return array.reshape(len(array) // leads, -1, *array.shape[2:])

    joined = join(columns[..., owners] * factors.T[:, None])
    first, second = np.split(joined, [(owners < terms).sum()], -1)
    found = fit(first, second, Outcomes(*map(join, outcomes)), weights)
    return (found.repeat(leads, 0) * factors.T) @ np.eye(len(strength))[owners]


def blend_priors(*priors: tuple[np.ndarray, np.ndarray | float]) -> tuple[np.ndarray, np.ndarray]:
    """Average several sets of coefficients toward which a regression is to be shrunk.

    Each prior is a pair: the coefficients `(point, term)`, and their weight as a number of cases.
    The results are the weighted mean, which is NaN where no prior has weight, and the total weight.
    """
    total = np.asarray(sum(weight for _, weight in priors))
    summed = sum(weight * coefficients for coefficients, weight in priors)
    return summed / np.where(total > 0, total, np.nan), total
