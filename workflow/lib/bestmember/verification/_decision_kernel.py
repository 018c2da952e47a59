"""The compiled inner loop of `decisions.measure_decisions`."""

import numpy as np
from numba import njit

Array = np.ndarray


@njit(cache=True, nogil=True)
def walk_roc(
    triggers: Array, occurred: Array, blocks: Array, times_drawn: Array, ratios: Array, out: Array
) -> None:
    """Compute the ROC area and the economic values of each series, in every resample at once.

    A user who lowers their trigger acts in more and more cases. This follows them, and keeps only
    the running counts of hits and false alarms, so no contingency table is ever stored. The
    measures are those that `value.py` defines.

    `triggers(series, case)` holds the highest trigger that each case reaches, in falling order with
    NaN last. `occurred` and `blocks` hold those cases' outcomes and bootstrap blocks, and
    `times_drawn(block, resample)` their weights. `out(series, measure, resample)` gets the ROC
    area, and then the face value and the potential value for each of the cost-loss `ratios`.
    """
    cases, resamples = triggers.shape[1], times_drawn.shape[1]
    for series in range(len(out)):
        levels, found = triggers[series], out[series]
        found[:] = 0.0
        hits, false_alarms = np.zeros(resamples), np.zeros(resamples)
        last_hits, last_alarms, area = np.zeros(resamples), np.zeros(resamples), found[0]
        for case in range(cases):
            if np.isnan(levels[case]):
                break
            count = hits if occurred[series, case] else false_alarms
            weights = times_drawn[blocks[series, case]]
            for r in range(resamples):
                count[r] += weights[r]
            if case + 1 < cases and levels[case + 1] == levels[case]:
                continue
            for r in range(resamples):
                area[r] += (false_alarms[r] - last_alarms[r]) * (hits[r] + last_hits[r])
                last_hits[r], last_alarms[r] = hits[r], false_alarms[r]
            for k in range(len(ratios)):
                share, face, best = ratios[k], found[1 + 2 * k], found[2 + 2 * k]
                for r in range(resamples):
                    saving = hits[r] * (1 - share) - false_alarms[r] * share
                    best[r] = saving if saving > best[r] else best[r]
                if levels[case] >= share and not (case + 1 < cases and levels[case + 1] >= share):
                    for r in range(resamples):
                        face[r] = hits[r] * (1 - share) - false_alarms[r] * share
        # The last trigger always acts, so the counts are now those of all events and non-events.
        for r in range(resamples):
            if hits[r] == 0 or false_alarms[r] == 0:
                found[:, r] = np.nan
                continue
            area[r] /= 2 * hits[r] * false_alarms[r]
            for row in range(1, len(found)):
                share = ratios[(row - 1) // 2]
                perfect = hits[r] * (1 - share)
                without = max(perfect - false_alarms[r] * share, 0.0)
                gain = perfect - without
                found[row, r] = (found[row, r] - without) / gain if gain > 0 else np.nan
