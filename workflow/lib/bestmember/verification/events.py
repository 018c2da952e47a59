"""Probability forecasts of a yes-or-no event: the Brier score, skill scores and reliability.

`event_probability` and `event_occurred` turn an ensemble and its observations into probabilities
and outcomes. Each measure takes those two, and averages over the dimensions named by `over`. It
uses the cases in which both are present, and is NaN where there is no such case.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.verification.alignment import Dims, dims_of, paired, ratio
from bestmember.verification.bins import just_above, just_below

# A threshold or a probability: one number, or an array that varies by case.
Level = float | xr.DataArray
# Whether the event is a value below its threshold, rather than above.
Side = bool | xr.DataArray


def event_occurred(values: xr.DataArray, threshold: Level, *, below: Side = False) -> xr.DataArray:
    """Turn values into outcomes: 1 where a value is beyond a threshold, and 0 where it is not.

    Parameters
    ----------
    values
        The values, usually observations. A missing value gives NaN.
    threshold
        A number, or an array that broadcasts against `values`. A value that equals the threshold,
        to within rounding error, is not beyond it.
    below
        Whether the event is a value below the threshold, rather than above.
    """
    beyond, present = _compare_with_threshold(values, threshold, below)
    return beyond.astype(float).where(present)


def event_probability(
    forecast: xr.DataArray, threshold: Level, *, below: Side = False
) -> xr.DataArray:
    """Compute the probability of an event as the share of members beyond a threshold.

    Parameters
    ----------
    forecast
        The ensemble, with the dimension `member`. Missing members are not counted.
    threshold
        A number, or an array that broadcasts against `forecast`. A member that equals the
        threshold, to within rounding error, is not beyond it.
    below
        Whether the event is a value below the threshold, rather than above.

    Returns
    -------
    The probabilities, without the dimension `member`. A case with no members gets NaN.

    Examples
    --------
    >>> members = xr.DataArray([1.0, 2.0, 3.0, 4.0, np.nan], dims="member")
    >>> float(event_probability(members, 3.0))
    0.25
    """
    dims_of(forecast, "member")
    beyond, present = _compare_with_threshold(forecast, threshold, below)
    return ratio(beyond.sum("member"), present.sum("member"))


def event_limit(threshold: Level, *, below: Side) -> xr.DataArray:
    """Shift a threshold so that a plain comparison with it ignores rounding error.

    A value within rounding error of the threshold, as 0.1 in float32 is of 0.1, is then outside the
    event on either side.

    Parameters
    ----------
    threshold
        A number or an array.
    below
        Whether the event is a value below the threshold, rather than above.

    Returns
    -------
    The limit. The event is `value < limit` where `below` is true, and `value >= limit` elsewhere.
    """
    level = xr.DataArray(threshold).astype(float)
    lower, upper = xr.apply_ufunc(just_below, level), xr.apply_ufunc(just_above, level)
    return xr.where(xr.DataArray(below), lower, upper).drop_attrs(deep=False)


def _compare_with_threshold(
    values: xr.DataArray, threshold: Level, below: Side
) -> tuple[xr.DataArray, ...]:
    limit, values = event_limit(threshold, below=below), values.drop_attrs(deep=False)
    present = values.notnull() & limit.notnull()
    return present & ((values < limit) == below), present


def checked_cases(
    probability: xr.DataArray, occurred: xr.DataArray, *others: xr.DataArray
) -> list[xr.DataArray]:
    """Check probabilities and outcomes, and restrict them to the cases that all of them have.

    `others` are further probabilities, such as those of a reference forecast. The arrays come back
    in the order given, as from `alignment.paired`. Raises `InputError` for a probability outside 0
    to 1, or an outcome that is not 0, 1 or NaN.
    """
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
    """Compute the Brier score, the mean squared error of probability forecasts of an event.

        BS = mean of (probability - outcome)^2

    The score runs from 0, which is perfect, to 1.

    Parameters
    ----------
    probability
        The forecast probabilities, from 0 to 1.
    occurred
        The outcomes: 1, 0, or NaN if unknown.
    over
        The dimension or dimensions to average over. With `()`, each case keeps its own score.

    References
    ----------
    Brier (1950), Monthly Weather Review 78, 1-3.
    """
    probability, occurred = checked_cases(probability, occurred)
    return ((probability - occurred) ** 2).mean(dims_of(probability, over))


def skill_score(score: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
    """Compute the skill `1 - score / reference`: 1 is perfect, and 0 no better than the reference.

    Parameters
    ----------
    score, reference
        The mean scores of the forecast and of a reference forecast, by a score that is 0 for
        perfect forecasts. The skill is NaN where `reference` is 0.
    """
    return 1 - ratio(score, reference)


def brier_skill_score(
    probability: xr.DataArray,
    occurred: xr.DataArray,
    *,
    climatology: Level | None = None,
    over: Dims = "init",
) -> xr.DataArray:
    """Compute the skill of probability forecasts over always forecasting the climatology.

        BSS = 1 - Brier score / Brier score of the climatology

    A skill of 1 is perfect, and 0 is no better than the climatology.

    Parameters
    ----------
    probability
        The forecast probabilities, from 0 to 1.
    occurred
        The outcomes: 1, 0, or NaN if unknown.
    climatology
        The event's normal probability. By default, it is the event's frequency in these cases. That
        default is perfect for an event that never or always occurs, so the skill is then NaN.
    over
        The dimension or dimensions to average over.
    """
    return skill_score(*_score_with_reference(probability, occurred, climatology, over))


def ranked_probability_skill_score(
    forecast: xr.DataArray,
    observed: xr.DataArray,
    edges: Sequence[float] | xr.DataArray,
    *,
    climatology: xr.DataArray | None = None,
    over: Dims = "init",
) -> xr.DataArray:
    """Compute an ensemble's skill over climatology at forecasting ordered categories.

        RPS = sum over edges of the Brier score of the event "below the edge"
        RPSS = 1 - RPS / RPS of the climatology

    Parameters
    ----------
    forecast
        The ensemble, with the dimension `member`.
    observed
        The observations.
    edges
        The boundaries between the categories, in rising order. A value on an edge is in the upper
        category. Edges that vary from case to case are an array with the dimension `edge`.
    climatology
        A sample of normal values, along `member`. By default, the observations are that sample.
    over
        The dimension or dimensions to average over.

    References
    ----------
    Epstein (1969), Journal of Applied Meteorology 8, 985-987.
    """
    if not isinstance(edges, xr.DataArray):
        edges = xr.DataArray(np.asarray(edges, dtype=float).ravel(), dims="edge")
    dims_of(edges, "edge")
    if edges.sizes["edge"] == 0 or (edges.diff("edge") <= 0).any():
        raise InputError("Give one edge or more, in increasing order.")
    score, reference = _score_with_reference(
        event_probability(forecast, edges, below=True),
        event_occurred(observed, edges, below=True),
        None if climatology is None else event_probability(climatology, edges, below=True),
        over,
    )
    return skill_score(score.sum("edge", skipna=False), reference.sum("edge", skipna=False))


def _score_with_reference(
    probability: xr.DataArray, occurred: xr.DataArray, climatology: Level | None, over: Dims
) -> tuple[xr.DataArray, xr.DataArray]:
    """Return the Brier scores of the forecasts and of the climatology, on the same cases."""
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
    """Tabulate how often an event occurred against the probability that was forecast.

    The rows are the points of a reliability diagram. Calibrated forecasts lie on its diagonal.

    Parameters
    ----------
    probability
        The forecast probabilities, from 0 to 1.
    occurred
        The outcomes: 1, 0, or NaN if unknown.
    bins
        The number of equal bins of probability, from 1 to 1000. Each includes its lower edge, and
        the last includes 1 as well.
    over
        The dimension or dimensions whose cases are counted.

    Returns
    -------
    A dataset along `bin`, labelled by the bins' centres, of the mean forecast `probability`, the
    observed `frequency` and the number of `cases`. The first two are NaN in an empty bin.
    """
    if not 1 <= bins <= 1000:
        raise InputError(f"A reliability diagram takes 1 to 1000 bins, not {bins}.")
    probability, occurred = checked_cases(probability, occurred)
    dims = dims_of(probability, over)
    # 0.29 times 100 is 28.999... in floats. Adding 1e-6 keeps it in the bin that starts at 0.29.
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
