"""The inner loop of `multivariate.energy_score`."""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True, fastmath={"reassoc"})
def summed_distances(members: np.ndarray, whole: np.ndarray, out: np.ndarray) -> None:
    """For each case of `members(case, member, point)`, the sum over pairs that are both `whole`."""
    for case in range(len(members)):
        # Members last, so that they fill the vector lanes.
        kept = np.ascontiguousarray(members[case][whole[case]].T)
        squares, total = np.empty(kept.shape[1]), 0.0
        for one in range(kept.shape[1]):
            squares[:one] = 0.0
            for point in range(len(kept)):
                row, own = kept[point], kept[point, one]
                for other in range(one):
                    squares[other] += (row[other] - own) ** 2
            for other in range(one):
                total += np.sqrt(squares[other])
        out[case] = total
