"""Find best members and false best members (Roulston and Smith 2003, section 2).

The best member of a forecast has the least Σₖ (xₖ − yₖ)² / Ωₖ², which is their eq. 1. There x is
the member, y the verification, k a point such as a lead, and Ω (Omega) the scale of that point.
"""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.options import Omega, Options
from bestmember.errors import InputError
from bestmember.util import averages

NO_MEMBER = -1


def omega(forecast: np.ndarray, kind: Omega = "spread") -> np.ndarray:
    """Compute the scale Omega by which a miss at each point is divided in the best-member search.

    Parameters
    ----------
    forecast
        The ensembles, `(init, member, space)`. The result is `(space,)`.
    kind
        `spread` for the root of the mean ensemble variance, or `climatology` for the standard
        deviation of all members of all forecasts.
    """
    if kind == "spread":
        return np.sqrt(averages.mean(averages.variance(forecast, 1), 0))
    return np.sqrt(averages.variance(forecast.reshape(-1, forecast.shape[-1]), 0))


def select_search_points(lead: np.ndarray, limits: tuple[float, float] | None) -> np.ndarray:
    """Return a mask of the points whose `lead` counts in the search for best members.

    `limits` holds the first and the last such lead, and `InputError` is raised if none lies between
    them. Without limits, all leads after 0 count, or all leads if none is later.
    """
    if limits is None:
        return lead > 0 if (lead > 0).any() else np.ones(len(lead), dtype=bool)
    inside = (lead >= limits[0] - 1e-9) & (lead <= limits[1] + 1e-9)
    if not inside.any():
        raise InputError(
            f"No lead lies between {limits[0]:g} and {limits[1]:g}, where best members are to be "
            f"found. The archive's leads run from {lead.min():g} to {lead.max():g}."
        )
    return inside


def term_weights(block: Block, options: Options) -> np.ndarray:
    """Compute the weight `(space,)` of a miss at each point in the search for the best member.

    The weight is 1 / Omega. Omega is the ensemble's typical standard deviation at that point, or
    that of the climate if `options.omega` says so. The weight is 0 outside `options.search_leads`,
    and wherever Omega is 0.
    """
    scale = omega(block.forecast, options.omega)
    # Where members never differ the point cannot tell them apart, and gets no weight.
    varies = scale > 1e-12 * np.nan_to_num(averages.mean(np.abs(block.forecast[:, 0]), 0))
    counts = varies & select_search_points(block.lead, options.search_leads)
    return np.divide(1, scale, out=np.zeros_like(scale), where=counts)


def distance_terms(block: Block, options: Options) -> np.ndarray:
    """Compute each member's scaled squared miss, (x − y)² / Omega², at the searched points.

    The result is `(init, member, series, searched point)`, and NaN where a value is missing.
    """
    terms = block.forecast - block.observed[:, None]
    terms *= term_weights(block, options)
    included = select_search_points(block.lead[: block.points], options.search_leads)
    terms = block.split_stations(np.square(terms, out=terms))
    return terms if included.all() else terms[..., included]


def _pick_nearest(distance: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Pick the member (axis 1) at the least distance, among those with the most `points`.

    A member with gaps would otherwise win by having fewer terms in its sum.
    """
    most = points.max(1, keepdims=True)
    best = np.where(points == most, distance, np.inf).argmin(1)
    return np.where(most[:, 0] > 0, best, NO_MEMBER)


def best_members(block: Block, options: Options) -> np.ndarray:
    """Find the position of each forecast's best member, as `(init, series)`.

    That is the member nearest the observations over all searched leads together (eq. 1 of Roulston
    and Smith 2003). The position is `NO_MEMBER` where nothing can be compared.
    """
    return pick_best_members(distance_terms(block, options))


def is_false_best_member(terms: np.ndarray) -> np.ndarray:
    """Test whether each forecast's best member changes when the last point is left out.

    `terms` is the result of `distance_terms`. The result is `(init, series)`: 1 if the member
    changes, 0 if not, and NaN if there is no best member. With a single point, nothing is left to
    choose by, so the result is the chance that a random pick of N members is another one: 1 − 1/N.
    """
    best = pick_best_members(terms)
    changed = (
        best != pick_best_members(terms[..., :-1])
        if terms.shape[-1] > 1
        else 1 - 1 / terms.shape[1]
    )
    return np.where(best == NO_MEMBER, np.nan, changed)


def pick_best_members(terms: np.ndarray) -> np.ndarray:
    """Pick the member with the least sum of `distance_terms`, as `(init, series)`.

    Only the members with the fewest gaps compete. The result is `NO_MEMBER` where all terms are
    NaN.
    """
    present = ~np.isnan(terms)
    if present.all() and terms.size:
        return terms.sum(-1).argmin(1)
    return _pick_nearest(np.sum(terms, -1, where=present), present.sum(-1))


def member_errors(block: Block, members: np.ndarray) -> np.ndarray:
    """Compute observation minus forecast, `(init, space)`, for one member of each forecast.

    `members` holds their positions, `(init, series)`. The error is NaN where that is `NO_MEMBER`.
    """
    members = block.repeat_over_leads(members)
    errors = block.observed - np.take_along_axis(block.forecast, members[:, None], 1)[:, 0]
    errors[members == NO_MEMBER] = np.nan
    return errors


def false_best_members(block: Block, options: Options) -> np.ndarray:
    """Test at each lead whether the best member so far changes when the next lead is added.

    The result is `(init, series, lead)`: 1 if it changes, 0 if not, and NaN where there is no test,
    as at the last lead.
    """
    terms = distance_terms(block, options)
    own = block.lead[: block.points]
    leads, all_leads = (
        own[select_search_points(own, options.search_leads)],
        own[: len(np.unique(own))],
    )
    changed = np.full((len(terms), block.count, len(all_leads)), np.nan)
    distance, points = np.zeros((2, *terms.shape[:3]))
    best, previous = np.full(changed.shape[:2], NO_MEMBER), None
    for lead in np.unique(leads):
        added = terms[..., leads == lead]
        present = ~np.isnan(added)
        distance += np.sum(added, -1, where=present)
        points += present.sum(-1)
        challenger = _pick_nearest(distance, points)
        if previous is not None:
            tested = (best != NO_MEMBER) & present.any((1, 3))
            changed[tested, np.argmax(all_leads == previous)] = (challenger != best)[tested]
        best, previous = challenger, lead
    return changed
