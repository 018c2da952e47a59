"""Every measure of one event's forecasts, with the resamples that give each its uncertainty."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.verification.alignment import along
from bestmember.verification.events import Level, checked_cases, skill_score
from bestmember.verification.resampled import Resampler, in_blocks
from bestmember.verification.value import contingency_table, face_value, potential_value, roc_area

MEANINGS = {
    "base_rate": "fraction of cases in which the event occurred",
    "brier": "Brier score",
    "brier_skill": "Brier skill score",
    "roc_area": "area under the ROC",
    "value": "value to a user who acts when the probability reaches the cost-loss ratio",
    "potential_value": "value at the probability that would have served the user best",
}

# Resampled tables need common triggers: each percent, and finer ones for rare events.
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
    """`base_rate`, `brier`, `brier_skill`, `roc_area` and, by `cost_loss`, both kinds of value.

    Each is taken over `init` and the `pooled` dimensions, and lies along `resample`. `blocks`
    numbers the starts. Without `climatology` the reference is the cases' own base rate.
    """
    given = xr.DataArray(0.0 if climatology is None else climatology)
    probability, occurred, usual = checked_cases(probability, occurred, given)
    sums = {
        "cases": occurred.notnull(),
        "events": occurred,
        "brier": (probability - occurred) ** 2,
        "reference": (usual - occurred) ** 2,
    }
    # NaN, not zero, for a start without cases: the bootstrap then knows how many blocks have any.
    totals = along("total", sums).sum(pooled).where(sums["cases"].any(pooled))
    means = resampler.means(totals, blocks).to_dataset("total")
    base_rate, brier, reference = (means[name] / means["cases"] for name in list(sums)[1:])
    if climatology is None:
        reference = base_rate * (1 - base_rate)

    def from_table(table: xr.Dataset) -> xr.Dataset:
        found = xr.Dataset({"roc_area": roc_area(table)})
        if len(cost_loss):
            found["value"] = face_value(table, cost_loss)
            found["potential_value"] = potential_value(table, cost_loss)
        return found

    exact = from_table(contingency_table(probability, occurred, over=("init", *pooled)))
    tables = contingency_table(
        in_blocks(probability, blocks),
        in_blocks(occurred, blocks),
        triggers=np.concatenate([_TRIGGERS, cost_loss]),
        over=("place", *pooled),
    )
    drawn = from_table(tables.map(resampler.means, over="block")).where(brier.notnull())
    scores = drawn.where(drawn["resample"] > 0, exact)
    return scores.assign(
        base_rate=base_rate, brier=brier, brier_skill=skill_score(brier, reference)
    )
