import numpy as np

from bestmember.dressing.newton import minimise


def test_a_singular_point_is_minimised_and_disturbs_no_other():
    def quadratic(x, hessian, target):
        gradient = np.einsum("pij,pj->pi", hessian, x - target)
        return (gradient * (x - target)).sum(1) / 2, gradient, hessian

    def solve(hessians):
        targets = np.tile([1.0, 2.0], (len(hessians), 1))
        data = [np.array(hessians, float), targets]
        return minimise(quadratic, np.zeros_like(targets), data, enough=1e-12, most_steps=9)

    regular, singular = [[3, 1], [1, 2]], [[1, 1], [1, 1]]
    found = solve([regular, singular])
    # The second loss is (x + y - 3)² / 2, and this is its nearest minimum to the start.
    np.testing.assert_allclose(found, [[1, 2], [1.5, 1.5]])
    assert (found[0] == solve([regular])[0]).all()
