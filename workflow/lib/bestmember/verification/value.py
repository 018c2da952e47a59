"""Decisions from probabilities: the ROC, and value in the cost-loss model (Richardson 2000).

Both follow from one contingency table for each probability at which a user might act:

>>> probability = xr.DataArray([0.9, 0.6, 0.4, 0.1], dims="init")
>>> table = contingency_table(probability, xr.DataArray([1, 0, 1, 0], dims="init"))
>>> float(roc_area(table)), float(potential_value(table, 0.5))
(0.75, 0.5)
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from bestmember.errors import InputError
from bestmember.verification.alignment import Dims, dims_of, ratio
from bestmember.verification.events import checked_cases

CostLoss = float | Sequence[float]


def contingency_table(
    probability: xr.DataArray,
    occurred: xr.DataArray,
    *,
    triggers: ArrayLike | None = None,
    over: Dims = "init",
) -> xr.Dataset:
    """`hits` and `false_alarms` for each `rule`: act when the probability is `trigger` or more.

    The first rule is always to act, so its counts are those of all events and non-events; the last
    is never to act. Between them lie the given `triggers`, or by default every probability that was
    issued, which is exact. Tables with given triggers can be added, and so resampled.
    """
    probability, occurred = checked_cases(probability, occurred)
    dims = dims_of(probability, over)
    kept = probability.isel(dict.fromkeys(dims, 0), drop=True)
    p, outcome = (
        array.transpose(*kept.dims, *dims).to_numpy().reshape(kept.size, -1)
        for array in (probability, occurred)
    )
    rules = (*kept.dims, "rule")
    if triggers is None:
        levels, reached = _issued_triggers(p)
        trigger = xr.Variable(rules, levels.reshape(*kept.shape, -1))
    else:
        inner = np.unique(np.asarray(triggers, dtype=float))
        if not ((inner >= 0) & (inner <= 1)).all():
            raise InputError("Triggers are probabilities, between 0 and 1.")
        trigger = xr.Variable("rule", np.concatenate([[0.0], inner[inner > 0], [np.inf]]))
        reached = np.searchsorted(trigger.values[1:-1], p, side="right")
    size = trigger.sizes["rule"]
    cell = reached + size * np.arange(kept.size)[:, None]

    def acted(cases: NDArray[np.bool_]) -> xr.Variable:
        counts = np.bincount(cell[cases], minlength=kept.size * size).reshape(*kept.shape, size)
        return xr.Variable(rules, counts[..., ::-1].cumsum(axis=-1)[..., ::-1])

    counts = {"hits": acted(outcome == 1), "false_alarms": acted(outcome == 0)}
    return xr.Dataset(counts, {**kept.coords, "trigger": trigger})


def _issued_triggers(p: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Each row's distinct probabilities, padded with infinity, and each case's place among them."""
    order = np.argsort(p, axis=-1)
    ascending = np.take_along_axis(p, order, axis=-1)
    place = (np.diff(ascending, axis=-1, prepend=0.0) > 0).cumsum(axis=-1)
    levels = np.full((len(p), place.max() + 2), np.inf)
    levels[:, 0] = 0
    present = ~np.isnan(ascending)
    levels[np.nonzero(present)[0], place[present]] = ascending[present]
    reached = np.empty_like(place)
    np.put_along_axis(reached, order, place, axis=-1)
    return levels, reached


def roc_curve(table: xr.Dataset) -> xr.Dataset:
    """`hit_rate` and `false_alarm_rate` of each rule, from (1, 1) down to (0, 0).

    Without an event the hit rate is NaN, and without a non-event the false-alarm rate.
    """
    events, quiet = _totals(table)
    return xr.Dataset(
        {
            "hit_rate": ratio(table["hits"], events),
            "false_alarm_rate": ratio(table["false_alarms"], quiet),
        }
    )


def roc_area(table: xr.Dataset) -> xr.DataArray:
    """The area under the ROC: 1 is perfect, 0.5 no skill. NaN without both kinds of outcome."""
    curve = roc_curve(table)
    area = xr.apply_ufunc(
        np.trapezoid, curve["hit_rate"], curve["false_alarm_rate"], input_core_dims=[["rule"]] * 2
    )
    return abs(area)


def potential_value(table: xr.Dataset, cost_loss: CostLoss) -> xr.DataArray:
    """The value V of the best rule for each cost-loss ratio (Buizza et al. 2002, section 3.4).

    V is the saving over always or never acting, whichever is cheaper, as a fraction of the saving
    that perfect forecasts would bring. The rule is chosen with hindsight, so V is never negative
    and flatters a small sample. It is NaN if the event never or always occurs.
    """
    hits, false_alarms = table["hits"], table["false_alarms"]
    values = [
        _value((hits * (1 - share) - false_alarms * share).max("rule"), *_totals(table), share)
        for share in checked_cost_loss(cost_loss)
    ]
    return _along_cost_loss(values, cost_loss)


def face_value(table: xr.Dataset, cost_loss: CostLoss) -> xr.DataArray:
    """The value V to a user who trusts the probabilities, and acts when they reach C/L.

    It needs no hindsight, and is negative where the forecasts do harm.
    """
    values = []
    for share in checked_cost_loss(cost_loss):
        # Counts fall as the trigger rises, so the largest belong to the first rule that qualifies.
        acted = table.where(table["trigger"] >= share).max("rule")
        saving = acted["hits"] * (1 - share) - acted["false_alarms"] * share
        values.append(_value(saving, *_totals(table), share))
    return _along_cost_loss(values, cost_loss)


def checked_cost_loss(cost_loss: CostLoss) -> list[float]:
    """The ratios as a list, or an `InputError` unless each lies strictly between 0 and 1."""
    shares = np.asarray(cost_loss, dtype=float).ravel().tolist()
    if not shares or not all(0 < share < 1 for share in shares):
        raise InputError(
            "A cost-loss ratio is the cost of protection divided by the loss that it prevents: "
            f"above 0 and below 1, such as 0.1. Got {shares}."
        )
    return shares


def _totals(table: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    always = table.drop_vars("trigger").isel(rule=0)
    return always["hits"], always["false_alarms"]


def _value(
    saving: xr.DataArray, events: xr.DataArray, quiet: xr.DataArray, share: float
) -> xr.DataArray:
    """V from the saving over never acting, in units of the loss."""
    perfect = events * (1 - share)
    without_forecast = (perfect - quiet * share).clip(min=0)
    return ratio(saving - without_forecast, perfect - without_forecast)


def _along_cost_loss(values: list[xr.DataArray], cost_loss: CostLoss) -> xr.DataArray:
    value = xr.concat(values, "cost_loss").assign_coords(cost_loss=np.ravel(cost_loss))
    return value if np.ndim(cost_loss) else value.squeeze("cost_loss")
