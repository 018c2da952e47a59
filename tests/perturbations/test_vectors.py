import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.moore_spiegel import MooreSpiegel
from bestmember.errors import InputError
from bestmember.perturbations.breeding import bred_vectors, unit
from bestmember.perturbations.propagator import propagators
from bestmember.perturbations.vectors import (
    lyapunov_exponents,
    lyapunov_vectors,
    nightmare_vectors,
    singular_vectors,
)

LORENZ = Lorenz63()


def test_a_linear_systems_propagator_is_the_matrix_exponential(linear):
    for start in (np.zeros(3), np.array([1e6, -2e6, 3.0])):
        found = propagators(linear, linear.run(start, 0.5, 4), 0.5)
        np.testing.assert_allclose(found[-1], expm(2 * linear.matrix), atol=1e-8)


def test_the_propagator_solves_the_tangent_linear_equations(attractor):
    def tangent(_, joined):
        x, y, z = joined[:3]
        jacobian = np.array([[-10, 10, 0], [28 - z, -1, -x], [y, x, -8 / 3]])
        return np.append(LORENZ.tendency(joined[:3]), jacobian @ joined[3:].reshape(3, 3))

    exact = solve_ivp(tangent, (0, 1), np.append(attractor[0], np.eye(3)), rtol=1e-11, atol=1e-11)
    fine = Lorenz63(step=0.001)
    found = propagators(fine, fine.run(attractor[0], 0.1, 10), 0.1)[-1]
    np.testing.assert_allclose(found, exact.y[3:, -1].reshape(3, 3), atol=1e-6)


def test_the_propagator_agrees_with_a_finite_difference_over_the_whole_span(attractor, rng):
    nudge = 1e-7 * rng.normal(size=(20, 3))
    path = LORENZ.run(attractor[:20], 0.1, 15)
    moved = LORENZ.run(attractor[:20] + nudge, 0.1, 15) - path
    linear = np.einsum("ctij,cj->cti", propagators(LORENZ, path, 0.1), nudge)
    np.testing.assert_allclose(linear, moved, rtol=1e-3, atol=1e-11)


def test_the_first_singular_vector_grows_by_the_first_singular_value_and_none_more(attractor, rng):
    found = singular_vectors(LORENZ, attractor[0], 0.1, 8)
    nudges = 1e-7 * np.vstack([found.vectors[0], unit(rng.normal(size=(200, 3)))])
    moved = LORENZ.run(attractor[0] + nudges, 0.8, 1) - LORENZ.run(attractor[0], 0.8, 1)
    growth = np.linalg.norm(moved[:, 1], axis=-1) / 1e-7
    assert growth[0] == pytest.approx(found.growth[0], rel=1e-5)
    assert growth.argmax() == 0


def test_nightmare_vectors_stop_at_the_first_growth_beyond_the_threshold(attractor):
    states = attractor[:60]
    nightmare = nightmare_vectors(LORENZ, states, 0.05, 10)
    singular = [singular_vectors(LORENZ, states, 0.05, samples) for samples in range(1, 11)]
    assert (nightmare.time < 0.5).any() and (nightmare.time == 0.5).any()
    for case in range(len(states)):
        expected = next((each for each in singular if each.growth[case, 0] > 4), singular[-1])
        assert nightmare.time[case] == pytest.approx(expected.time[case])
        np.testing.assert_allclose(nightmare.vectors[case], expected.vectors[case], atol=1e-9)


def test_a_linear_systems_lyapunov_vector_and_exponents_are_its_eigenvector_and_values(linear):
    history = np.zeros((61, 3))
    np.testing.assert_allclose(
        lyapunov_vectors(linear, history, 0.25).vectors[0], [1, 0, 0], atol=1e-4
    )
    assert lyapunov_exponents(linear, history, 0.25) == pytest.approx([0.5, -0.3, -1])
    with pytest.raises(InputError, match="transient"):
        lyapunov_exponents(linear, history, 0.25, transient=60)


def test_lorenz63_has_its_known_spectrum(attractor):
    exponents = lyapunov_exponents(
        LORENZ, LORENZ.run(attractor[:64], 0.25, 440), 0.25, transient=40
    )
    assert exponents.mean(axis=0) == pytest.approx([0.906, 0, -14.57], abs=0.01)
    assert exponents.sum(axis=1) == pytest.approx(-41 / 3, abs=1e-3)


def test_finite_time_exponents_sum_to_the_divergence():
    system = MooreSpiegel()
    found = lyapunov_vectors(system, system.run(np.array([0.5, 1.0, 2.0]), 0.1, 20), 0.1)
    assert found.exponents.sum() == pytest.approx(-1, abs=1e-3)


@pytest.mark.parametrize("rule", ["positive", "difference"])
def test_small_bred_vectors_become_the_leading_lyapunov_vector(attractor, rng, rule):
    history = LORENZ.run(attractor[:10], 0.1, 150)
    first = rng.normal(size=(10, 2, 3))
    bred = bred_vectors(LORENZ, history, 0.1, first, magnitude=1e-6, rule=rule)
    leading = lyapunov_vectors(LORENZ, history, 0.1).vectors[:, :1]
    assert np.abs((bred * leading).sum(axis=-1)) == pytest.approx(1, abs=1e-5)


def test_the_twin_rules_part_when_growth_is_nonlinear():
    class Bend:
        dimension = 2

        def run(self, states, interval, samples):
            return np.stack([states, states + [0, 1] * states[..., :1] ** 2], axis=-2)

    def breed(rule):
        return bred_vectors(Bend(), np.zeros((2, 2)), 1, np.eye(2)[:1], magnitude=0.75, rule=rule)

    # The twins (±0.75, 0) become (±0.75, 0.5625).
    assert breed("positive")[0] == pytest.approx([0.8, 0.6])
    assert breed("difference")[0] == pytest.approx([1, 0])
    with pytest.raises(InputError, match="twin rule"):
        breed("c")
