"""Sum the errors that had been verified when each forecast started, with decaying weights."""

import numpy as np

MEMORIES = (1.0, 15.0)  # in days, or in intervals between starts where those are longer
_SPAN = 300.0  # memories over which an exponential stays well within float64


def memory_unit(times: np.ndarray, dated: bool) -> float:
    """Return the unit of `MEMORIES`: the median gap between starts, and a day at least if `dated`.

    `times` and the result are in the unit of the leads, which for dated starts is hours.
    """
    gaps = np.diff(np.unique(times))
    return max(float(np.median(gaps)) if len(gaps) else 1.0, 24.0 if dated else 0.0)


def decaying_sums(
    values: np.ndarray, times: np.ndarray, wait: np.ndarray, memory: float
) -> np.ndarray:
    """Compute for each case Σ exp(−age / memory) × value, over the earlier cases known by then.

    `values` and the result are `(point, case, n)`, and `times` holds the cases' starts. A value
    becomes known `wait(point)` after its start, and ages from then on. A case never counts its own
    value, even at lead 0.
    """
    order = np.argsort(times, kind="stable")
    clock = times[order] / memory
    running = _running(values[:, order], clock)
    sums = np.zeros(values.shape)
    for delay in np.unique(wait):
        # The allowance is for rounding: 0.1 + 0.2 is not after 0.3.
        known = np.searchsorted(times[order], times - delay + 1e-9 * abs(delay), "right")
        last = np.minimum(known, np.searchsorted(times[order], times)) - 1
        age = np.where(last >= 0, (times - max(delay, 0)) / memory - clock[last], np.inf)
        sums[wait == delay] = running[wait == delay][:, last] * np.exp(-age)[:, None]
    return sums


def _running(values: np.ndarray, clock: np.ndarray) -> np.ndarray:
    """Compute the decaying sum up to and including each case, in stretches that cannot overflow."""
    sums = np.empty(values.shape)
    firsts = np.unique((clock - clock[0]) // _SPAN, return_index=True)[1]
    for first, end in zip(firsts, [*firsts[1:], len(clock)], strict=True):
        growth = np.exp(clock[first:end] - clock[first])[:, None]
        part = np.cumsum(values[:, first:end] * growth, 1)
        if first:
            part += sums[:, first - 1, None] * np.exp(clock[first - 1] - clock[first])
        sums[:, first:end] = part / growth
    return sums
