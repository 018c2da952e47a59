import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from bestmember.archive.layout import valid_time
from bestmember.verification.events import brier_skill_score, event_occurred, event_probability
from bestmember.verification.improvement import (
    gain_ratio,
    lead_time_gain,
    mann_whitney,
    one_day_shorter,
    perfect_ensemble_skill,
    relative_improvement,
)

NAN = np.nan
scalar = xr.DataArray


def test_the_shorter_forecast_verifies_at_the_same_time():
    init = np.array(["2000-01-01", "2000-01-02", "2000-01-04", "2000-01-05"], dtype="M8[ns]")
    grid = xr.Dataset(coords={"init": init, "lead": [12.0, 24.0, 36.0, 48.0]})
    hours = (valid_time(grid) - init[0]) / np.timedelta64(1, "h")
    shorter = one_day_shorter(hours)
    exists = np.outer([True, False, True, False], [False, False, True, True])
    assert_array_equal(shorter, hours.where(exists))


def test_the_shorter_forecast_is_found_in_model_time():
    times = 0.1 * np.arange(1, 8)
    leads = xr.DataArray(np.tile(times, (7, 1)), {"init": times, "lead": times})
    assert_allclose(one_day_shorter(leads, day=0.2)[:-2, 2:], leads[:-2, 2:] - 0.2)


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ((0.45, 0.4, 0.5), 0.5),
        ((0.55, 0.6, 0.5), 0.5),
        ((0.3, 0.4, 0.5), -1),
        ((0.5, 0.3, 0.1 + 0.2), NAN),
    ],
)
def test_relative_improvement(scores, expected):
    assert_allclose(relative_improvement(*map(scalar, scores)), expected)


def test_lead_time_gain_reads_the_shift_between_two_curves():
    def curve(*values):
        return xr.DataArray(list(values), {"lead": [24, 48, 72, 96, 120]})

    reference = curve(0.8, 0.4, 0.2, 0.1, 0.05)
    assert_allclose(lead_time_gain(reference, reference), 0)
    gain = lead_time_gain(curve(0.9, 0.8, 0.6, 0.075, 0.01), reference)
    assert_allclose(gain, [NAN, 24, 36, -12, NAN])


@pytest.mark.parametrize("members", [1, 5, 51])
def test_equation_4_gives_the_skill_of_a_simulated_perfect_ensemble(members):
    rng = np.random.default_rng(members)
    draws = rng.normal(size=(100_000, 1)) + rng.normal(size=(100_000, members + 1))
    forecast = xr.DataArray(draws[:, 1:], dims=("init", "member"))
    occurred = event_occurred(xr.DataArray(draws[:, 0], dims="init"), 1)
    control, ensemble = (
        brier_skill_score(event_probability(part, 1), occurred)
        for part in (forecast[:, :1], forecast)
    )
    assert_allclose(perfect_ensemble_skill(control, members), ensemble, atol=0.015)


def test_gain_ratio():
    # With three members a control that gains 0.15 explains 4/6 of that, which is 0.1.
    assert_allclose(gain_ratio(*map(scalar, (0.6, 0.4, 0.25, 0.1)), 3), 2)
    assert np.isnan(gain_ratio(*map(scalar, (0.6, 0.4, 0.1, 0.1)), 3))


def test_mann_whitney_on_separate_tied_and_empty_samples():
    dims = ("lead", "init")
    one = xr.DataArray([[1, 2, 3], [1, 2, NAN], [7, 7, 7], [NAN] * 3], dims=dims)
    other = xr.DataArray([[4, 5, 6, 8]] * 2 + [[7] * 4] * 2, dims=dims)
    # Two of the 35, or of the 15, ways to interleave the samples keep them wholly apart.
    assert_allclose(mann_whitney(one, other), [2 / 35, 2 / 15, 1, NAN])
