"""The usefulness of probability forecasts for decisions: the ROC, and economic value.

In the cost-loss model (Richardson 2000), a user can pay a cost C to avoid the loss L that an event
would bring. They act when the forecast probability reaches a *trigger*. Acting before an event is a
*hit*, and acting in vain a *false alarm*. `contingency_table` counts both for each trigger, and the
relative operating characteristic (ROC) and the value follow from those counts.

Examples
--------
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
    """Count the hits and false alarms of each rule "act if the probability reaches a trigger".

    Parameters
    ----------
    probability
        The forecast probabilities, from 0 to 1.
    occurred
        The outcomes: 1, 0, or NaN if unknown.
    triggers
        The probabilities at which to act. By default, every probability that was issued is a
        trigger, which loses nothing. Tables with the same given triggers can be added, and so
        resampled.
    over
        The dimension or dimensions whose cases are counted.

    Returns
    -------
    A dataset of `hits` and `false_alarms` along `rule`, with the rising coordinate `trigger`. The
    first rule always acts, so it counts all events and all non-events. The last never acts.

    Raises
    ------
    InputError
        If a probability or a trigger lies outside 0 to 1, or an outcome is not 0, 1 or NaN.
    """
    probability, occurred = checked_cases(probability, occurred)
    dims = dims_of(probability, over)
    template = probability.isel(dict.fromkeys(dims, 0), drop=True)
    p, outcome = (
        array.transpose(*template.dims, *dims).to_numpy().reshape(template.size, -1)
        for array in (probability, occurred)
    )
    rules = (*template.dims, "rule")
    if triggers is None:
        levels, reached = _find_issued_triggers(p)
        trigger = xr.Variable(rules, levels.reshape(*template.shape, -1))
    else:
        inner = np.unique(np.asarray(triggers, dtype=float))
        if not ((inner >= 0) & (inner <= 1)).all():
            raise InputError("Triggers are probabilities, between 0 and 1.")
        trigger = xr.Variable("rule", np.concatenate([[0.0], inner[inner > 0], [np.inf]]))
        reached = np.searchsorted(trigger.values[1:-1], p, side="right")
    size = trigger.sizes["rule"]
    cell = reached + size * np.arange(template.size)[:, None]

    def count_actions(cases: NDArray[np.bool_]) -> xr.Variable:
        counts = np.bincount(cell[cases], minlength=template.size * size).reshape(
            *template.shape, size
        )
        return xr.Variable(rules, counts[..., ::-1].cumsum(axis=-1)[..., ::-1])

    counts = {"hits": count_actions(outcome == 1), "false_alarms": count_actions(outcome == 0)}
    return xr.Dataset(counts, {**template.coords, "trigger": trigger})


def _find_issued_triggers(p: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Use each row's distinct probabilities as its triggers.

    `p` has the shape `(row, case)`. Returns the triggers, of shape `(row, rule)`, which rise from 0
    and are padded with infinity, and the position of each case's probability among them.
    """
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
    """Compute the relative operating characteristic (ROC): hit rate against false-alarm rate.

        hit rate = hits / events,    false-alarm rate = false alarms / non-events

    Parameters
    ----------
    table
        The result of `contingency_table`.

    Returns
    -------
    A dataset of `hit_rate` and `false_alarm_rate` along `rule`, running from (1, 1) down to (0, 0).
    The hit rate is NaN if there was no event, and the false-alarm rate if there was no non-event.
    """
    events, non_events = _count_outcomes(table)
    return xr.Dataset(
        {
            "hit_rate": ratio(table["hits"], events),
            "false_alarm_rate": ratio(table["false_alarms"], non_events),
        }
    )


def roc_area(table: xr.Dataset) -> xr.DataArray:
    """Compute the area under the ROC by the trapezoidal rule: 1 is perfect, and 0.5 no skill.

    Parameters
    ----------
    table
        The result of `contingency_table`.

    Returns
    -------
    The area, without the dimension `rule`. It is NaN if the event never or always occurred.

    References
    ----------
    Mason (1982), Australian Meteorological Magazine 30, 291-303.
    """
    curve = roc_curve(table)
    area = xr.apply_ufunc(
        np.trapezoid, curve["hit_rate"], curve["false_alarm_rate"], input_core_dims=[["rule"]] * 2
    )
    return abs(area)


def potential_value(table: xr.Dataset, cost_loss: CostLoss) -> xr.DataArray:
    """Compute the economic value of forecasts to a user who acts at the best trigger.

        V = (E_climate - E_forecast) / (E_climate - E_perfect)

    Each E is a mean expense: of always or never acting, whichever is cheaper; of following the
    forecasts; and of following perfect ones. The trigger is chosen with hindsight, so V is never
    negative, and flatters a small sample.

    Parameters
    ----------
    table
        The result of `contingency_table`.
    cost_loss
        One or more ratios C/L of the cost of protection to the loss that it prevents.

    Returns
    -------
    V, which is at most 1, along `cost_loss` if a sequence was given. It is NaN if the event never
    or always occurred.

    References
    ----------
    Richardson (2000); Buizza, Richardson and Palmer (2002), section 3.4.
    """
    hits, false_alarms = table["hits"], table["false_alarms"]
    values = [
        _relative_value(
            (hits * (1 - share) - false_alarms * share).max("rule"), *_count_outcomes(table), share
        )
        for share in checked_cost_loss(cost_loss)
    ]
    return _stack_by_cost_loss(values, cost_loss)


def face_value(table: xr.Dataset, cost_loss: CostLoss) -> xr.DataArray:
    """Compute the economic value of forecasts to a user who takes the probabilities at their word.

    This user acts whenever the probability reaches their cost-loss ratio. The value V is defined as
    in `potential_value`, but needs no hindsight, and is negative where the forecasts do harm.

    Parameters
    ----------
    table
        The result of `contingency_table`. If it was given triggers, they should include the ratios.
    cost_loss
        One or more ratios C/L of the cost of protection to the loss that it prevents.

    Returns
    -------
    V, which is at most 1, along `cost_loss` if a sequence was given. It is NaN if the event never
    or always occurred.
    """
    values = []
    for share in checked_cost_loss(cost_loss):
        # Counts fall as the trigger rises, so the largest belong to the first rule that qualifies.
        acted = table.where(table["trigger"] >= share).max("rule")
        saving = acted["hits"] * (1 - share) - acted["false_alarms"] * share
        values.append(_relative_value(saving, *_count_outcomes(table), share))
    return _stack_by_cost_loss(values, cost_loss)


def checked_cost_loss(cost_loss: CostLoss) -> list[float]:
    """Return one or more cost-loss ratios as a list of floats.

    Raises `InputError` if there is none, or if one does not lie strictly between 0 and 1.
    """
    shares = np.asarray(cost_loss, dtype=float).ravel().tolist()
    if not shares or not all(0 < share < 1 for share in shares):
        raise InputError(
            "A cost-loss ratio is the cost of protection divided by the loss that it prevents: "
            f"above 0 and below 1, such as 0.1. Got {shares}."
        )
    return shares


def _count_outcomes(table: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """Return the numbers of events and of non-events in a contingency table."""
    always = table.drop_vars("trigger").isel(rule=0)
    return always["hits"], always["false_alarms"]


def _relative_value(
    saving: xr.DataArray, events: xr.DataArray, non_events: xr.DataArray, share: float
) -> xr.DataArray:
    """Convert a saving over never acting, in units of the loss, into the economic value V.

    `share` is the cost-loss ratio.
    """
    perfect = events * (1 - share)
    without_forecast = (perfect - non_events * share).clip(min=0)
    return ratio(saving - without_forecast, perfect - without_forecast)


def _stack_by_cost_loss(values: list[xr.DataArray], cost_loss: CostLoss) -> xr.DataArray:
    value = xr.concat(values, "cost_loss").assign_coords(cost_loss=np.ravel(cost_loss))
    return value if np.ndim(cost_loss) else value.squeeze("cost_loss")
