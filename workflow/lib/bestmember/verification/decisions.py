"""All the measures of one event's probability forecasts at once, with bootstrap resamples."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.util import averages
from bestmember.verification.alignment import ROUNDING_ERROR
from bestmember.verification.bootstrap import Resampler, draw_blocks, resampled
from bestmember.verification.events import Level, checked_cases
from bestmember.verification.value import checked_cost_loss

MEANINGS = {
    "base_rate": "fraction of cases in which the event occurred",
    "brier": "Brier score",
    "brier_skill": "Brier skill score",
    "roc_area": "area under the ROC",
    "value": "value to a user who acts when the probability reaches the cost-loss ratio",
    "potential_value": "value at the probability that would have served the user best",
}

# The probabilities at which a user may act in the resamples: each per cent, and finer steps for
# rare events. In the estimate itself, every probability that was issued is such a trigger.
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
    arrays = [
        array.transpose("init", *pooled, ...)
        for array in checked_cases(probability, occurred, given)
    ]
    series = arrays[0].isel(dict.fromkeys(("init", *pooled), 0), drop=True)
    ratios = checked_cost_loss(cost_loss) if len(cost_loss) else []
    p, outcome, usual = (array.to_numpy().reshape(len(blocks), -1, series.size) for array in arrays)
    found = measure_decisions(
        p, outcome, ratios, blocks, resampler, None if climatology is None else usual
    )
    scores = xr.Dataset(coords=series.coords)
    for name, values in found.items():
        if values.size:
            dims = (*("cost_loss", "resample")[3 - values.ndim :], *series.dims)
            scores[name] = dims, values.reshape(*values.shape[:-1], *series.shape)
    return scores.assign_coords(cost_loss=ratios) if ratios else scores


def measure_decisions(
    probability: np.ndarray,
    occurred: np.ndarray,
    cost_loss: Sequence[float],
    blocks: np.ndarray,
    resampler: Resampler,
    climatology: np.ndarray | None = None,
) -> dict[str, np.ndarray]:
    """Compute the measures of `decision_scores` from plain arrays, which are not checked.

    Parameters
    ----------
    probability, occurred, climatology
        Arrays `(init, pooled, series)`, all with NaN in the same places. Each series is measured on
        its cases along the first two axes.
    cost_loss, blocks, resampler
        As for `decision_scores`.

    Returns
    -------
    An array `(resample, series)` for each name in `MEANINGS`, with the estimate at position 0. The
    two values are `(cost_loss, resample, series)`.
    """
    present = ~np.isnan(occurred)

    def total(values: np.ndarray) -> np.ndarray:
        # A start without cases gets NaN and not zero, so that the bootstrap can count the blocks
        # that have any.
        sums = np.where(present.any(1), np.nansum(values, 1), np.nan)
        drawn = resampled(sums, blocks, resampler.resamples, resampler.seed)
        return np.vstack([averages.mean(sums, 0), drawn])

    cases = total(present) if present.shape[1] > 1 else 1.0
    base_rate, brier = total(occurred) / cases, total((probability - occurred) ** 2) / cases
    if climatology is None:
        reference = base_rate * (1 - base_rate)
    else:
        reference = total((climatology - occurred) ** 2) / cases
    measures = _measure_roc(probability, occurred, cost_loss, blocks, resampler)
    np.copyto(measures[:, 1:], np.nan, where=np.isnan(brier[1:]))
    return {
        "roc_area": measures[0],
        "value": measures[1::2],
        "potential_value": measures[2::2],
        "base_rate": base_rate,
        "brier": brier,
        "brier_skill": 1 - brier / np.where(reference > ROUNDING_ERROR, reference, np.nan),
    }


def _measure_roc(
    probability: np.ndarray,
    occurred: np.ndarray,
    cost_loss: Sequence[float],
    blocks: np.ndarray,
    resampler: Resampler,
) -> np.ndarray:
    """Return the ROC area and then each ratio's two values, as `(measure, resample, series)`."""
    from bestmember.verification._decision_kernel import walk_roc

    p, outcome = (a.reshape(-1, a.shape[2]).T for a in (probability, occurred))
    order = np.argsort(np.negative(p, order="C"))
    issued = np.take_along_axis(p, order, 1)
    cases = np.take_along_axis(outcome, order, 1) == 1, blocks.repeat(occurred.shape[1])[order]
    triggers = np.unique([0, *_TRIGGERS, *cost_loss, np.nan])
    reached = triggers[np.searchsorted(triggers, issued, side="right") - 1]
    times_drawn = draw_blocks(int(blocks.max()) + 1, resampler.resamples, resampler.seed).T.copy()
    ratios, parts = np.array(cost_loss, dtype=float), []
    for levels, weights in ((issued, np.ones((len(times_drawn), 1))), (reached, times_drawn)):
        parts.append(np.empty((len(p), 1 + 2 * len(ratios), weights.shape[1])))
        walk_roc(levels, *cases, weights, ratios, parts[-1])
    return np.concatenate(parts, 2).transpose(1, 2, 0)
