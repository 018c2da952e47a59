"""The compiled inner loop of `multivariate.energy_score`.

The loop has a module of its own, so that numba is imported only when the score is computed.
"""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True, fastmath={"reassoc"})
def summed_distances(members: np.ndarray, complete: np.ndarray, out: np.ndarray) -> None:
    """Sum the Euclidean distances between all pairs of members, case by case.

    `members` has the shape `(case, member, point)`. Only members that are true in `complete`, of
    shape `(case, member)`, count, and each pair counts once. The sums are written to `out`, of
    shape `(case,)`.
    """
    for case in range(len(members)):
        # With members on the last axis, the compiler can vectorise the loops over them.
        by_point = np.ascontiguousarray(members[case][complete[case]].T)
        squares, total = np.empty(by_point.shape[1]), 0.0
        for one in range(by_point.shape[1]):
            squares[:one] = 0.0
            for point in range(len(by_point)):
                row, own = by_point[point], by_point[point, one]
                for other in range(one):
                    squares[other] += (row[other] - own) ** 2
            for other in range(one):
                total += np.sqrt(squares[other])
        out[case] = total
