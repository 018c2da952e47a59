import numpy as np
import pytest

from bestmember.dynamics.radial_basis import delay_states, fit_radial_basis
from bestmember.errors import InputError


@pytest.fixture(scope="module")
def henon():
    series = [0.1, 0.1]
    for _ in range(1600):
        series.append(1 - 1.4 * series[-1] ** 2 + 0.3 * series[-2])
    return np.array(series[100:])


def fit(series, centres=60):
    return fit_radial_basis(series, np.random.default_rng(0), delays=2, centres=centres)


@pytest.mark.parametrize("unit", [1e-4, 1.0, 1e4])
def test_the_henon_map_is_learned_from_a_noisy_series_in_any_unit(henon, unit):
    noisy = henon[:1000] + np.random.default_rng(1).normal(0, 0.005, 1000)
    later = delay_states(henon[1000:], 3)
    errors = fit(noisy * unit).predict(later[:, :2] * unit) / unit - later[:, 2]
    assert errors.std() < 0.005


def test_running_iterates_the_prediction(henon):
    model = fit(henon)
    states = delay_states(henon[:7], 2).reshape(2, 3, 2)
    paths = model.run(states, 1, 4)
    for step in range(5):
        np.testing.assert_allclose(paths[..., step, :], states, atol=1e-9)
        states = np.stack([states[..., 1], model.predict(states)], axis=-1)
    assert np.array_equal(model.run(paths[..., 0, :], 2, 2), paths[..., ::2, :])


def test_a_trajectory_far_from_the_data_stays_finite(henon):
    assert np.abs(fit(henon).run(np.array([50.0, -50.0]), 1, 100)[2:]).max() < 4


def test_gaps_are_left_out_of_the_fit(henon):
    gappy = henon.copy()
    gappy[::50] = np.nan
    assert fit(gappy).predict(henon[:2]) == pytest.approx(henon[2], abs=0.005)


def test_a_series_that_cannot_be_fitted_is_refused(henon):
    for series in (henon[:40], np.ones(500)):
        with pytest.raises(InputError, match="fewer centres"):
            fit(series)
    with pytest.raises(InputError, match="one series"):
        fit(henon[:1000].reshape(10, 100))
