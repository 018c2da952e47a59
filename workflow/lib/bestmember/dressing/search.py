"""Find best members and false best members (Roulston and Smith 2003, section 2)."""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.options import Omega, Options
from bestmember.errors import InputError
from bestmember.util import averages

NO_MEMBER = -1


def omega(forecast: np.ndarray, kind: Omega = "spread") -> np.ndarray:
    """Eq. 1's scale for each point of the space, from `forecast(init, member, space)`."""
    if kind == "spread":
        return np.sqrt(averages.mean(averages.variance(forecast, 1), 0))
    return np.sqrt(averages.variance(forecast.reshape(-1, forecast.shape[-1]), 0))


def select_search_points(lead: np.ndarray, limits: tuple[float, float] | None) -> np.ndarray:
    """Which points of the space count in the search."""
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
    """One over Omega at each point that is searched, and 0 elsewhere."""
    scale = omega(block.forecast, options.omega)
    # Where members never differ the point cannot tell them apart, and gets no weight.
    varies = scale > 1e-12 * np.nan_to_num(averages.mean(np.abs(block.forecast[:, 0]), 0))
    counts = varies & select_search_points(block.lead, options.search_leads)
    return np.divide(1, scale, out=np.zeros_like(scale), where=counts)


def distance_terms(block: Block, options: Options) -> np.ndarray:
    """Eq. 1's terms, `(init, member, series, searched point)`; NaN where a value is missing."""
    terms = block.forecast - block.observed[:, None]
    terms *= term_weights(block, options)
    included = select_search_points(block.lead[: block.points], options.search_leads)
    terms = block.split_stations(np.square(terms, out=terms))
    return terms if included.all() else terms[..., included]


def _pick_nearest(distance: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The member (axis 1) at the least distance, among those compared at the most points.

    A member with gaps would otherwise win by having fewer terms in its sum.
    """
    most = points.max(1, keepdims=True)
    best = np.where(points == most, distance, np.inf).argmin(1)
    return np.where(most[:, 0] > 0, best, NO_MEMBER)


def best_members(block: Block, options: Options) -> np.ndarray:
    """The best members `(init, series)`, or `NO_MEMBER` where nothing can be compared."""
    return pick_best_members(distance_terms(block, options))


def is_false_best_member(terms: np.ndarray) -> np.ndarray:
    """Whether the last of eq. 1's terms changes each forecast's best member; NaN if it has none.

    With a single term, the member that it unseats is a blind guess.
    """
    best = pick_best_members(terms)
    changed = (
        best != pick_best_members(terms[..., :-1])
        if terms.shape[-1] > 1
        else 1 - 1 / terms.shape[1]
    )
    return np.where(best == NO_MEMBER, np.nan, changed)


def pick_best_members(terms: np.ndarray) -> np.ndarray:
    """The member with the least sum of `distance_terms`."""
    present = ~np.isnan(terms)
    if present.all() and terms.size:
        return terms.sum(-1).argmin(1)
    return _pick_nearest(np.sum(terms, -1, where=present), present.sum(-1))


def member_errors(block: Block, members: np.ndarray) -> np.ndarray:
    """Verification minus forecast, `(init, space)`, for the `members(init, series)`."""
    members = block.repeat_over_leads(members)
    errors = block.observed - np.take_along_axis(block.forecast, members[:, None], 1)[:, 0]
    errors[members == NO_MEMBER] = np.nan
    return errors


def false_best_members(block: Block, options: Options) -> np.ndarray:
    """Whether the best member up to each lead loses its place when the next lead is added.

    The result is `(init, series, lead)`, and NaN where there is no test, as at the last lead.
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
