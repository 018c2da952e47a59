"""Probability forecasts of an event: Brier score, skill scores and reliability.

A measure takes `(probability, occurred)` and reduces the dimensions named by `over`. It uses the
cases in which both are present, and is NaN where there is none.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.verification.alignment import Dims, dims_of, paired, ratio
from bestmember.verification.bins import just_above, just_below

Level = float | xr.DataArray
Side = bool | xr.DataArray


def event_occurred(values: xr.DataArray, threshold: Level, *, below: Side = False) -> xr.DataArray:
    """1 where a value is strictly above (or below) the threshold, 0 where not, NaN if missing."""
    beyond, present = _beyond(values, threshold, below)
    return beyond.astype(float).where(present)


def event_probability(
    forecast: xr.DataArray, threshold: Level, *, below: Side = False
) -> xr.DataArray:
    """The fraction of the members present that are strictly above (or below) the threshold.

    >>> members = xr.DataArray([1.0, 2.0, 3.0, 4.0, np.nan], dims="member")
    >>> float(event_probability(members, 3.0))
    0.25
    """
    dims_of(forecast, "member")
    beyond, present = _beyond(forecast, threshold, below)
    return ratio(beyond.sum("member"), present.sum("member"))


def event_limit(threshold: Level, *, below: Side) -> xr.DataArray:
    """Where the event begins or ends: values under it are below the threshold, or not above it.

    A value within rounding error of the threshold, as 0.1 is in single precision, is on it.
    """
    level = xr.DataArray(threshold).astype(float)
    lower, upper = xr.apply_ufunc(just_below, level), xr.apply_ufunc(just_above, level)
    return xr.where(xr.DataArray(below), lower, upper).drop_attrs(deep=False)


def _beyond(values: xr.DataArray, threshold: Level, below: Side) -> tuple[xr.DataArray, ...]:
    limit, values = event_limit(threshold, below=below), values.drop_attrs(deep=False)
    present = values.notnull() & limit.notnull()
    return present & ((values < limit) == below), present


def checked_cases(
    probability: xr.DataArray, occurred: xr.DataArray, *others: xr.DataArray
) -> list[xr.DataArray]:
    """The paired cases, once it is certain that they are probabilities and outcomes."""
    for forecast in (probability, *others):
        if ((forecast < 0) | (forecast > 1)).any():
            raise InputError("Probabilities lie between 0 and 1. Divide percentages by 100.")
    if (occurred.notnull() & (occurred != 0) & (occurred != 1)).any():
        raise InputError(
            "An outcome is 0, 1 or missing. Give the probability first, and make the outcomes "
            "with `event_occurred`."
        )
    return paired(probability, occurred, *others)


def brier_score(
    probability: xr.DataArray, occurred: xr.DataArray, *, over: Dims = "init"
) -> xr.DataArray:
    """The mean of (probability − outcome)², from 0 (perfect) to 1. `over=()` scores each case."""
    probability, occurred = checked_cases(probability, occurred)
    return ((probability - occurred) ** 2).mean(dims_of(probability, over))


def skill_score(score: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
    """1 − score / reference, for mean scores that are 0 when perfect. NaN if the reference is."""
    return 1 - ratio(score, reference)


def brier_skill_score(
    probability: xr.DataArray,
    occurred: xr.DataArray,
    *,
    climatology: Level | None = None,
    over: Dims = "init",
) -> xr.DataArray:
    """Brier skill against the climatological probability: 1 is perfect, 0 no better.

    Without `climatology` the reference is the event's frequency in these very cases. That is never
    wrong about an event that never or always occurs, so the skill is then NaN.
    """
    return skill_score(*_brier_and_reference(probability, occurred, climatology, over))


def ranked_probability_skill_score(
    forecast: xr.DataArray,
    observed: xr.DataArray,
    edges: Sequence[float] | xr.DataArray,
    *,
    climatology: xr.DataArray | None = None,
    over: Dims = "init",
) -> xr.DataArray:
    """Skill of an ensemble over the ordered categories that `edges` divide.

    The ranked probability score is the sum of the Brier scores of "below the edge", so a value on
    an edge is in the upper category. Edges that vary from case to case lie along a dimension
    `edge`. `climatology` is a sample along `member`; the default is the observations themselves.
    """
    if not isinstance(edges, xr.DataArray):
        edges = xr.DataArray(np.asarray(edges, dtype=float).ravel(), dims="edge")
    dims_of(edges, "edge")
    if edges.sizes["edge"] == 0 or (edges.diff("edge") <= 0).any():
        raise InputError("Give one edge or more, in increasing order.")
    score, reference = _brier_and_reference(
        event_probability(forecast, edges, below=True),
        event_occurred(observed, edges, below=True),
        None if climatology is None else event_probability(climatology, edges, below=True),
        over,
    )
    return skill_score(score.sum("edge", skipna=False), reference.sum("edge", skipna=False))


def _brier_and_reference(
    probability: xr.DataArray, occurred: xr.DataArray, climatology: Level | None, over: Dims
) -> tuple[xr.DataArray, xr.DataArray]:
    """Both Brier scores, from the same cases."""
    if climatology is None:
        probability, occurred = checked_cases(probability, occurred)
        usual = occurred.mean(dims_of(occurred, over))
    else:
        probability, occurred, usual = checked_cases(
            probability, occurred, xr.DataArray(climatology)
        )
    return brier_score(probability, occurred, over=over), brier_score(usual, occurred, over=over)


def reliability_table(
    probability: xr.DataArray, occurred: xr.DataArray, *, bins: int = 10, over: Dims = "init"
) -> xr.Dataset:
    """The points of a reliability diagram: `probability`, `frequency` and `cases` in each `bin`.

    The bins are equal and hold their lower edge; the last holds a probability of 1 as well. An
    empty bin has no cases, and NaN for its mean probability and observed frequency.
    """
    if not 1 <= bins <= 1000:
        raise InputError(f"A reliability diagram takes 1 to 1000 bins, not {bins}.")
    probability, occurred = checked_cases(probability, occurred)
    dims = dims_of(probability, over)
    # The nudge keeps 0.29, which times 100 is 28.999..., in the bin that starts there.
    index = np.floor(probability * bins + 1e-6).clip(max=bins - 1)
    rows = [
        xr.Dataset(
            {
                "probability": probability.where(index == i).mean(dims),
                "frequency": occurred.where(index == i).mean(dims),
                "cases": (index == i).sum(dims),
            }
        )
        for i in range(bins)
    ]
    return xr.concat(rows, "bin").assign_coords(bin=(np.arange(bins) + 0.5) / bins)
