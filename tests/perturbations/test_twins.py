import numpy as np
import pytest

from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.perturbations.twins import run_twins, twin_statistics


@pytest.mark.parametrize(
    ("plus", "minus", "expected"),
    [
        ([1, 2], [-1, -2], (0, 1, 0)),
        ([3, 0], [-1, 0], (1, 1, 1)),
        ([1, 0], [0, 1], (2**0.5, 0, 0)),
        ([1, 1], [1, 1], (2, -1, 0)),
        ([3, np.nan, 5], [-1, 7, np.nan], (1, 1, 1)),
        ([1, 0], [0, 0], (2, np.nan, 2)),
        ([0, 0], [0, 0], (np.nan,) * 3),
        ([np.nan], [np.nan], (np.nan,) * 3),
    ],
)
def test_worked_examples(plus, minus, expected):
    np.testing.assert_allclose(twin_statistics(plus, minus), expected, atol=1e-12)


def test_a_weight_counts_a_point_that_many_times(rng):
    plus, minus = rng.normal(size=(2, 3))
    repeated = twin_statistics(np.repeat(plus, [1, 3, 0]), np.repeat(minus, [1, 3, 0]))
    np.testing.assert_allclose(twin_statistics(plus, minus, [1, 3, 0]), repeated)


def test_at_equal_magnitudes_theta_follows_from_the_correlation(rng):
    plus = rng.normal(size=(50, 6))
    found = twin_statistics(plus, rng.permuted(plus, axis=1))
    np.testing.assert_allclose(found.theta, np.sqrt(2 * (1 - found.correlation)))


def test_theta_is_zero_for_a_linear_system(linear, rng):
    found = run_twins(linear, rng.normal(size=3), 10 * rng.normal(size=(4, 3)), 0.5, 6)
    assert found.theta.shape == (4, 7)
    assert found.theta.max() < 1e-12


def test_theta_is_proportional_to_the_amplitude_of_small_twins(attractor, rng):
    twins = rng.normal(size=3) * np.array([[1e-4], [1e-3]])
    theta = run_twins(Lorenz63(), attractor[:10], twins, 0.5, 1).theta[..., 1]
    assert theta[:, 1] / theta[:, 0] == pytest.approx(10, rel=1e-3)


def test_theta_saturates_at_the_root_of_three(attractor, rng):
    class Many:
        """Uncoupled copies of Lorenz-63: a system of many dimensions."""

        def run(self, states, interval, samples):
            paths = Lorenz63().run(states.reshape(-1, 3), interval, samples)
            return paths.swapaxes(0, 1).reshape(1, samples + 1, -1)

    found = run_twins(Many(), attractor.ravel(), 0.1 * rng.normal(size=(1, attractor.size)), 2, 30)
    assert found.theta[0, 15:].mean() == pytest.approx(3**0.5, abs=0.02)
