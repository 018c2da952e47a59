"""All the measures of one event's probability forecasts at once, with bootstrap resamples."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler, in_blocks
from bestmember.verification.events import Level, checked_cases, skill_score
from bestmember.verification.value import contingency_table, face_value, potential_value, roc_area

MEANINGS = {
    "base_rate": "fraction of cases in which the event occurred",
    "brier": "Brier score",
    "brier_skill": "Brier skill score",
    "roc_area": "area under the ROC",
    "value": "value to a user who acts when the probability reaches the cost-loss ratio",
    "potential_value": "value at the probability that would have served the user best",
}

# The contingency tables of blocks can be added only if they share their triggers, the probabilities
# at which a user acts. These are each per cent, and finer steps for rare events.
_TRIGGERS = np.concatenate([np.geomspace(1e-4, 1e-2, 12, endpoint=False), np.arange(1, 101) / 100])


def decision_scores(
    probability: xr.DataArray,
    occurred: xr.DataArray,
    cost_loss: Sequence[float],
    blocks: np.ndarray,
    resampler: Resampler,
    *,
    climatology: Level | None = None,
    pooled: Sequence[str] = (),
) -> xr.Dataset:
    """Compute the Brier score, skill, ROC area and economic value of forecasts of an event.

    Parameters
    ----------
    probability, occurred
        The forecast probabilities and the outcomes (1, 0 or NaN), with the dimension `init`.
    cost_loss
        The cost-loss ratios at which to compute the value. If there are none, the value is left
        out.
    blocks
        The number of each start's bootstrap block, as `bootstrap.blocks_of` gives it.
    resampler
        The bootstrap's settings.
    climatology
        The probability of the reference forecast for the Brier skill. By default, it is the event's
        frequency in these cases.
    pooled
        Dimensions, such as `location`, whose cases are taken together with those along `init`.

    Returns
    -------
    A dataset of `base_rate`, `brier`, `brier_skill` and `roc_area`, and along `cost_loss` of
    `value` and `potential_value`. `MEANINGS` explains each. All lie along `resample`, where
    position 0 holds the estimate from the original cases.
    """
    given = xr.DataArray(0.0 if climatology is None else climatology)
    probability, occurred, reference_probability = checked_cases(probability, occurred, given)
    sums = {
        "cases": occurred.notnull(),
        "events": occurred,
        "brier": (probability - occurred) ** 2,
        "reference": (reference_probability - occurred) ** 2,
    }
    # A start without cases gets NaN and not zero, so that the bootstrap can count the blocks that
    # have any.
    totals = along("total", sums).sum(pooled).where(sums["cases"].any(pooled))
    means = resampler.means(totals, blocks).to_dataset("total")
    base_rate, brier, reference = (
        means[name] / means["cases"] for name in ("events", "brier", "reference")
    )
    if climatology is None:
        reference = base_rate * (1 - base_rate)

    def measure_table(table: xr.Dataset) -> xr.Dataset:
        measures = xr.Dataset({"roc_area": roc_area(table)})
        if len(cost_loss):
            measures["value"] = face_value(table, cost_loss)
            measures["potential_value"] = potential_value(table, cost_loss)
        return measures

    exact = measure_table(contingency_table(probability, occurred, over=("init", *pooled)))
    tables = contingency_table(
        in_blocks(probability, blocks),
        in_blocks(occurred, blocks),
        triggers=np.concatenate([_TRIGGERS, cost_loss]),
        over=("place", *pooled),
    )
    drawn = measure_table(tables.map(resampler.means, over="block")).where(brier.notnull())
    scores = drawn.where(drawn["resample"] > 0, exact)
    return scores.assign(
        base_rate=base_rate, brier=brier, brier_skill=skill_score(brier, reference)
    )
