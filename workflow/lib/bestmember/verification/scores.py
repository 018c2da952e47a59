"""Proper scores of probability forecasts, on plain arrays. Lower is better; missing gives NaN.

The binned scores take `probabilities` with the bins on the last axis, and `outcome`: the index of
the bin that verified. An outcome may lie beyond either end, in a bin that had no probability.
"""

import numpy as np
from numpy.typing import ArrayLike

from bestmember.util.threads import share_rows
from bestmember.verification.bins import EDGE_TOLERANCE

_SORT_VALUES = 2**16  # a block that stays in the processor's cache


def verifying_probability(probabilities: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """The probability that was given to the bin that verified."""
    p, outcome = np.asarray(probabilities, dtype=float), np.asarray(outcome, dtype=float)
    nearest = np.clip(np.nan_to_num(outcome), 0, p.shape[-1] - 1)
    given = np.take_along_axis(p, nearest.astype(np.intp)[..., None], -1)[..., 0]
    return np.where(np.isnan(outcome), np.nan, given * (nearest == outcome))


def ignorance(probabilities: ArrayLike, outcome: ArrayLike, *, floor: float = 0.0) -> np.ndarray:
    """`-log2 p` of the verifying bin, in bits, with p no less than `floor`.

    Roulston and Smith (2003), eq. 5.

    >>> float(ignorance([0.25, 0.75], 0))
    2.0
    """
    return bits(verifying_probability(probabilities, outcome), floor)


def bits(probability: np.ndarray, floor: float) -> np.ndarray:
    """The ignorance of a forecast that gave this probability to what happened."""
    with np.errstate(divide="ignore"):
        return 0.0 - np.log2(np.maximum(probability, floor))


def quadratic(probabilities: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """The multi-category Brier score: the sum over bins of `(p - occurred)**2`.

    Roulston and Smith (2003), eq. 6, who call it the ranked probability score.

    >>> float(quadratic([0.25, 0.75], 0))
    1.125
    """
    p = np.asarray(probabilities, dtype=float)
    return np.einsum("...b,...b", p, p) - 2 * verifying_probability(p, outcome) + 1


def rps(probabilities: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """The ranked probability score: the sum over bins of `(cumulative p - occurred by then)**2`.

    >>> float(rps([0.25, 0.75], 0))
    0.5625
    """
    p, outcome = np.asarray(probabilities, dtype=float), np.asarray(outcome, dtype=float)
    bins = p.shape[-1]
    miss = np.cumsum(p, -1)
    miss -= np.arange(bins) >= outcome[..., None]
    # Each empty bin between the outcome and the forecast's bins is missed entirely.
    beyond = np.maximum(-outcome, 0) + np.maximum(outcome - bins, 0)
    return np.einsum("...b,...b", miss, miss) + beyond


def crps(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """The continuous ranked probability score, `E|X - y| - E|X - X'| / 2`, of an ensemble.

    Members lie on the last axis, and missing ones are not counted.

    >>> float(crps([1.0, 3.0], 2.0))
    0.5
    """
    return ensemble_scores(members, observed)["crps"]


def ensemble_scores(
    members: ArrayLike, observed: ArrayLike, bin_width: float | None = None
) -> dict[str, np.ndarray]:
    """The `crps`, and with bins the `verifying` probability, `quadratic` and `rps`, in one sort."""
    from bestmember.verification._sorted_kernels import bins_of_sorted, crps_of_sorted

    members = np.asarray(members)
    shape = np.broadcast_shapes(members.shape[:-1], np.shape(observed))
    size = members.shape[-1]
    ensembles = np.broadcast_to(members, (*shape, size)).reshape(-1, size)
    targets = np.broadcast_to(observed, shape).astype(np.float64).ravel()
    scores, binned = np.empty(len(targets)), np.empty((len(targets), 3 if bin_width else 0))
    block = max(1, _SORT_VALUES // size)

    def score_rows(rows: slice) -> None:
        room = np.empty((min(block, rows.stop - rows.start), size))
        for start in range(rows.start, rows.stop, block):
            part = slice(start, min(start + block, rows.stop))
            ordered = room[: part.stop - start]
            ordered[:] = ensembles[part]
            ordered.sort()  # NumPy's vectorised sort is several times as fast as numba's
            crps_of_sorted(ordered, targets[part], scores[part])
            if bin_width:
                bins_of_sorted(ordered, targets[part], 1 / bin_width, EDGE_TOLERANCE, binned[part])

    share_rows(score_rows, len(targets), least=block)
    found = dict(zip(("verifying", "quadratic", "rps"), binned.T, strict=False))
    return {name: values.reshape(shape) for name, values in {**found, "crps": scores}.items()}


def gambling_return(ignorance_gain: ArrayLike) -> np.ndarray:
    """The per cent gained on each bet by a gambler whose ignorance is lower by so many bits.

    Roulston and Smith (2003), eq. 7.

    >>> float(gambling_return(1.0))
    100.0
    """
    return 100 * (np.exp2(ignorance_gain) - 1)
