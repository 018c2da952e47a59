"""Solve many small, independent minimisations at once, by Newton's method."""

from collections.abc import Callable, Sequence

import numpy as np

#: From the parameters `(point, n)` and the points' data: each one's loss, gradient and Hessian.
Objective = Callable[..., tuple[np.ndarray, np.ndarray, np.ndarray]]


def minimise(
    objective: Objective,
    start: np.ndarray,
    data: Sequence[np.ndarray],
    *,
    enough: float,
    most_steps: int,
    longest_step: float = np.inf,
) -> np.ndarray:
    """Minimise a separate loss at each point, and return the best parameters `(point, n)`.

    No point affects another. A step that raises a point's loss is shortened.

    Parameters
    ----------
    objective
        A function of the parameters and `data`. It returns each point's loss, gradient and
        Hessian, which must be positive semi-definite.
    start
        The first guess, `(point, n)`.
    data
        Arrays whose first axis is the points. Those that are done are left out of later calls.
    enough
        A point is done when its next step promises to lower the loss by less than this.
    most_steps, longest_step
        Limits on the number of steps, and on the change of any parameter in one step.
    """
    best, step = start.copy(), np.zeros_like(start)
    least, active = np.full(len(start), np.inf), np.arange(len(start))
    for _ in range(most_steps):
        loss, gradient, hessian = objective(best[active] + step[active], *data)
        newton = -_solve(hessian, gradient[..., None])[..., 0]
        promise = -(newton * gradient).sum(1) / 2
        newton /= np.maximum(np.abs(newton).max(1, keepdims=True) / longest_step, 1)
        better = loss <= least[active]
        moved = active[better]
        best[moved] += step[moved]
        least[moved], step[moved] = loss[better], newton[better]
        step[active[~better]] /= 4
        done = better & (promise < enough)
        best[active[done]] += step[active[done]]
        if done.all():
            break
        if done.any():
            active, data = active[~done], [array[~done] for array in data]
    return best


def _solve(matrices: np.ndarray, right_sides: np.ndarray) -> np.ndarray:
    """Solve each point's linear system, by least squares where rounding has made it singular."""
    try:
        return np.linalg.solve(matrices, right_sides)
    except np.linalg.LinAlgError:
        # With fewer cases than parameters only a small ridge keeps a Hessian regular, and large
        # entries can swamp it. The other points must get exactly the step that they would alone.
        regular = np.linalg.slogdet(matrices).sign != 0
        solutions = np.linalg.pinv(matrices, hermitian=True) @ right_sides
        solutions[regular] = np.linalg.solve(matrices[regular], right_sides[regular])
        return solutions
