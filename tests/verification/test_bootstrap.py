import numpy as np
import pytest
import xarray as xr
from scipy.signal import lfilter

from bestmember.verification.bootstrap import block_length, blocks_of, bootstrap


def scores(values):
    return xr.Dataset({"ignorance": (("init", "lead"), values)}, {"init": np.arange(len(values))})


def red_noise(correlation, shape=(4000, 30)):
    noise = np.random.default_rng(0).standard_normal(shape) * np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], noise, axis=0)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.8])
def test_standard_error_of_an_ar1_mean(correlation):
    summary = bootstrap({"a": scores(red_noise(correlation))}, resamples=200)
    exact = np.sqrt((1 + correlation) / (1 - correlation) / 4000)
    # Blocks whose means are correlated by up to 0.1 understate the error by up to a tenth.
    assert summary["std_error"].mean().item() == pytest.approx(exact, rel=0.12)


def test_blocks_lengthen_with_persistence():
    assert block_length(red_noise(0)) == 1 < block_length(red_noise(0.5))


def test_differences_are_paired():
    values = red_noise(0.5, (200, 2))
    better = bootstrap({"a": scores(values), "b": scores(values - 1)}).sel(system="b")
    np.testing.assert_allclose(better["gain"], 1)
    np.testing.assert_allclose(better["gain_std_error"], 0, atol=1e-12)
    np.testing.assert_allclose(better["gambling_return"], 100)


def test_the_order_of_dimensions_does_not_matter():
    one = scores([[1.0, np.nan], [3, 4]])
    summary = bootstrap({"a": one, "b": one.transpose()})
    assert summary["mean"].data.tolist() == [[[2, 4], [2, 4]]]


def test_only_cases_that_all_systems_scored_count():
    summary = bootstrap({"a": scores([[1.0], [2], [9]]), "b": scores([[1], [2], [np.nan]])})
    assert summary["mean"].data.ravel().tolist() == [1.5, 1.5]
    assert summary["cases"].data.ravel().tolist() == [2, 2]


def test_dated_blocks_count_days_across_gaps():
    init = np.datetime64("2020-01-01") + np.array([0, 9, 10, 35])
    assert blocks_of(init, 10).tolist() == [0, 0, 1, 2]
