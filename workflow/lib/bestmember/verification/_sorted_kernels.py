"""The compiled inner loops of `scores.ensemble_scores`.

Each takes ensembles of shape `(row, member)`, with every row sorted upwards and any NaN last.
"""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True, inline="always")
def _count_present(members: np.ndarray) -> int:
    size = len(members)
    while size and np.isnan(members[size - 1]):
        size -= 1
    return size


# `reassoc` lets the compiler reorder the sum, and so vectorise it. That changes only the rounding,
# which nothing here amplifies.
@njit(cache=True, nogil=True, fastmath={"reassoc"})
def crps_of_sorted(ordered: np.ndarray, observed: np.ndarray, scores: np.ndarray) -> None:
    """Write the CRPS of each sorted ensemble to `scores`, of shape `(row,)`.

    For n members x_0 <= x_1 <= ... and the observation y, with H = 1 where x_i > y and 0 elsewhere,

        CRPS = (2 / n^2) * sum over i of (x_i - y) * (n * H - i - 1/2).

    A row with no members gets NaN.
    """
    ranks = np.arange(ordered.shape[1]) + 0.5
    for row in range(len(ordered)):
        members, total = ordered[row], 0.0
        size = _count_present(members)
        for rank in range(size):
            miss = members[rank] - observed[row]
            total += miss * ((float(size) if miss > 0 else 0.0) - ranks[rank])
        scores[row] = 2 * total / size**2 if size else np.nan


@njit(cache=True, nogil=True, inline="always")
def _bin_number(value: float, per_width: float, tolerance: float) -> float:
    position = value * per_width
    return np.floor(position + tolerance * abs(position))


@njit(cache=True, nogil=True)
def bins_of_sorted(
    ordered: np.ndarray, observed: np.ndarray, per_width: float, tolerance: float, out: np.ndarray
) -> None:
    """Write three scores of each sorted ensemble, taken over bins, to `out`.

    `out` has the shape `(row, 3)`. Its columns get the share of members in the observation's bin,
    the quadratic score, and the ranked probability score, which is the CRPS of the bins' numbers.
    `per_width` is 1 / bin width, and `tolerance` is `bins.EDGE_TOLERANCE`. A row with no members or
    no observation gets NaN.
    """
    for row in range(len(ordered)):
        members, outcome = ordered[row], _bin_number(observed[row], per_width, tolerance)
        size, start, verifying, squares, ranked = _count_present(members), 0, 0, 0, 0.0
        if size == 0 or np.isnan(outcome):
            out[row] = np.nan
            continue
        # Each turn handles one bin that holds members, and finds its last member by bisection.
        while start < size:
            number, last, length = (
                _bin_number(members[start], per_width, tolerance),
                start,
                size - start - 1,
            )
            while length > 0:
                half = (length + 1) >> 1
                last += half * (_bin_number(members[last + half], per_width, tolerance) <= number)
                length >>= 1
            count, miss = last + 1 - start, number - outcome
            verifying += count * (miss == 0)
            squares += count * count
            ranked += miss * count * ((size if miss > 0 else 0) - start - count / 2)
            start += count
        out[row, 0] = verifying / size
        out[row, 1] = squares / size**2 - 2 * verifying / size + 1
        out[row, 2] = 2 * ranked / size**2
