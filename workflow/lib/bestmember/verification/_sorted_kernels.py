"""Scores of ensembles `(row, member)` that are sorted, with any NaN last."""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True, inline="always")
def _size(members: np.ndarray) -> int:
    size = len(members)
    while size and np.isnan(members[size - 1]):
        size -= 1
    return size


# The sum may be taken in any order, and so in the vector lanes. Nothing here is chaotic.
@njit(cache=True, nogil=True, fastmath={"reassoc"})
def crps_of_sorted(ordered: np.ndarray, observed: np.ndarray, scores: np.ndarray) -> None:
    """The mean pinball loss of the order statistics, doubled."""
    ranks = np.arange(ordered.shape[1]) + 0.5
    for row in range(len(ordered)):
        members, total = ordered[row], 0.0
        size = _size(members)
        for rank in range(size):
            miss = members[rank] - observed[row]
            total += miss * ((float(size) if miss > 0 else 0.0) - ranks[rank])
        scores[row] = 2 * total / size**2 if size else np.nan


@njit(cache=True, nogil=True, inline="always")
def _bin(value: float, per_width: float, tolerance: float) -> float:
    position = value * per_width
    return np.floor(position + tolerance * abs(position))


@njit(cache=True, nogil=True)
def bins_of_sorted(
    ordered: np.ndarray, observed: np.ndarray, per_width: float, tolerance: float, out: np.ndarray
) -> None:
    """Fill `out(row, 3)` with the verifying bin's probability, the quadratic score and the RPS.

    Only bins that hold a member are visited. The RPS is the CRPS of the bins' numbers.
    """
    for row in range(len(ordered)):
        members, outcome = ordered[row], _bin(observed[row], per_width, tolerance)
        size, start, verifying, squares, ranked = _size(members), 0, 0, 0, 0.0
        if size == 0 or np.isnan(outcome):
            out[row] = np.nan
            continue
        while start < size:
            number, last, length = (
                _bin(members[start], per_width, tolerance),
                start,
                size - start - 1,
            )
            while length > 0:
                half = (length + 1) >> 1
                last += half * (_bin(members[last + half], per_width, tolerance) <= number)
                length >>= 1
            count, miss = last + 1 - start, number - outcome
            verifying += count * (miss == 0)
            squares += count * count
            ranked += miss * count * ((size if miss > 0 else 0) - start - count / 2)
            start += count
        out[row, 0] = verifying / size
        out[row, 1] = squares / size**2 - 2 * verifying / size + 1
        out[row, 2] = 2 * ranked / size**2
