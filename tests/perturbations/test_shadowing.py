import numpy as np
import pytest
from scipy.optimize import linprog

from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.model2 import ModelII
from bestmember.dynamics.radial_basis import fit_radial_basis
from bestmember.dynamics.system import rk4
from bestmember.errors import InputError
from bestmember.perturbations import shadowing
from bestmember.perturbations.shadowing import assimilate, find_shadow
from bestmember.perturbations.window import Window, delay_window

LORENZ = Lorenz63()


def observe(start, steps, rng, system=LORENZ):
    truth = system.run(start, 0.1, steps)
    return truth + rng.uniform(-0.5, 0.5, truth.shape)


@pytest.mark.parametrize("case", range(6))
def test_a_perfect_model_shadows_its_boundedly_noisy_observations_throughout(attractor, rng, case):
    observations = observe(attractor[case], 150, rng)
    window = Window(LORENZ, observations, 0.1, 0.5)
    shadow = find_shadow(window)
    assert window.shadowing_steps(observations[0]) < 50
    assert (shadow.steps, shadow.time) == (150, pytest.approx(15))
    state = shadow.start
    for observation in observations:
        assert np.abs(state - observation).max() <= 0.5 + 1e-6
        state = rk4(LORENZ.tendency, state, 0.01, 10)
    offset = shadow.start - observations[0]
    assert shadow.dream * np.linalg.norm(offset) == pytest.approx(offset)


@pytest.mark.parametrize("seed", range(4))
def test_a_linear_models_shadow_is_as_long_as_linear_programming_allows(linear, seed):
    rng = np.random.default_rng(seed)
    observations = np.cumsum(rng.normal(0, 0.2, (31, 3)), axis=0)
    flows = linear.run(np.eye(3), 0.1, 30).transpose(1, 2, 0)

    def feasible(steps):
        rows, values = flows[: steps + 1].reshape(-1, 3), observations[: steps + 1].ravel()
        limits = np.concatenate([values + 0.5, 0.5 - values])
        return linprog(np.zeros(3), np.vstack([rows, -rows]), limits, bounds=(None, None)).success

    steps = find_shadow(Window(linear, observations, 0.1, 0.5)).steps
    assert feasible(steps) and not feasible(steps + 1)


def test_a_shadow_ends_at_an_impossible_observation_which_spoils_the_variational_fit(
    attractor, rng
):
    observations = observe(attractor[0], 40, rng)
    observations[25:] = observe(attractor[1], 15, rng)
    window = Window(LORENZ, observations, 0.1, 0.75)
    assert find_shadow(window).steps == 24
    assert window.shadowing_steps(assimilate(window)) < 24


def test_an_optimisers_word_is_not_taken(attractor, rng, monkeypatch):
    monkeypatch.setattr(shadowing, "_propose_starts", lambda *_: [attractor[5], np.full(3, np.nan)])
    window = Window(LORENZ, observe(attractor[0], 60, rng), 0.1, 0.5)
    shadow = find_shadow(window)
    assert shadow.steps == window.shadowing_steps(window.observations[0]) < 60
    assert np.isnan(shadow.dream).all()


def test_variational_assimilation_of_a_linear_model_is_weighted_least_squares(linear, rng):
    observations, tolerance = rng.normal(size=(21, 3)), np.array([1.0, 2.0, 0.5])
    observations[1::2, 1] = np.nan
    seen = ~np.isnan(observations)
    flows = linear.run(np.eye(3), 0.1, 20).transpose(1, 2, 0) / tolerance[:, None]
    expected = np.linalg.lstsq(flows[seen], (observations / tolerance)[seen])[0]
    found = assimilate(Window(linear, observations, 0.1, tolerance))
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_variational_assimilation_fits_at_least_as_well_as_the_truth(attractor, rng):
    for start in attractor[:4]:
        window = Window(LORENZ, observe(start, 100, rng), 0.1, 1.0)
        found, true = (
            np.sum(window.misfits(each, 100) ** 2) for each in (assimilate(window), start)
        )
        assert found <= true


def test_a_delay_model_shadows_a_noisy_series_of_its_own(attractor, rng):
    model = fit_radial_basis(LORENZ.run(attractor[0], 0.1, 1500)[:, 0], rng, delays=4, centres=80)
    path = model.run(LORENZ.run(attractor[1], 0.1, 3)[:, 0], 1, 50)
    series = np.append(path[0], path[1:, -1]) + rng.uniform(-0.3, 0.3, 54)
    window = delay_window(model, series, 0.3)
    assert np.isfinite(window.observations).sum() == 54
    assert find_shadow(window).steps == 50


@pytest.mark.parametrize(
    ("observations", "tolerance", "message"),
    [
        (np.zeros((5, 2)), 1, "rows of 3"),
        (np.zeros((1, 3)), 1, "two or more"),
        (np.full((5, 3), np.nan), 1, "gap"),
        (np.zeros((5, 3)), 0, "positive"),
    ],
)
def test_a_bad_window_is_refused(observations, tolerance, message):
    with pytest.raises(InputError, match=message):
        Window(LORENZ, observations, 0.1, tolerance)


def test_a_model_that_refuses_wild_states_still_gets_both_answers(rng):
    model = ModelII(30)
    truth = model.run(model.daily_truth(0, rng)[0], 0.05, 24)
    observations = truth + rng.uniform(-0.5, 0.5, truth.shape)
    observations[13:] = rng.normal(0, 300, (12, 30))
    window = Window(model, observations, 0.05, 0.5)
    assert find_shadow(window).steps == 12
    assert np.isfinite(assimilate(window)).all()
    with pytest.raises(InputError, match="whole multiple"):
        Window(model, observations, 0.03, 0.5)
