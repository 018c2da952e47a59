"""The inner loop of `scores.crps`."""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True)
def crps_of_sorted(ordered: np.ndarray, observed: np.ndarray, scores: np.ndarray) -> None:
    """The mean pinball loss of the order statistics, doubled. Sorting has put NaN last."""
    for row in range(len(ordered)):
        size = ordered.shape[1]
        while size and np.isnan(ordered[row, size - 1]):
            size -= 1
        total = 0.0
        for rank in range(size):
            miss = ordered[row, rank] - observed[row]
            total += miss * ((size if miss > 0 else 0) - rank - 0.5)
        scores[row] = 2 * total / size**2 if size else np.nan
