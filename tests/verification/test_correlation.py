import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from bestmember.verification.correlation import anomaly_correlation, spread_correlation


def field(*values):
    return xr.DataArray(list(values), dims="location")


def test_matches_two_other_libraries_with_gaps():
    import xskillscore
    from scores.continuous.correlation import pearsonr

    draws = np.random.default_rng(0).normal(size=(3, 5, 40))
    forecast, noise, climate = (xr.DataArray(d, dims=("init", "location")) for d in draws)
    observed = (forecast + noise).where(noise < 1.5)
    ours = anomaly_correlation(forecast, observed, climate)
    anomalies = forecast - climate, observed - climate
    assert_allclose(ours, pearsonr(*anomalies, reduce_dims="location"))
    assert_allclose(ours, xskillscore.pearson_r(*anomalies, dim="location", skipna=True))


@pytest.mark.parametrize(
    ("forecast", "centred", "expected"),
    [
        ((3, 2, 1), True, -1),
        ((3, 2, 1), False, 10 / 14),
        ((1e-9, 2e-9, 3e-9), True, 1),
        ((0.1, 0.1, 0.1), True, np.nan),
        ((0, 0, 0), False, np.nan),
        ((np.nan,) * 3, True, np.nan),
    ],
)
def test_worked_examples(forecast, centred, expected):
    found = anomaly_correlation(field(*forecast), field(1, 2, 3), 0, centred=centred)
    assert_allclose(found, expected)


def test_spread_leaves_out_the_control_itself():
    members = xr.DataArray([[1, 2, 3], [3, 2, 1], [1, 3, 2]], dims=("member", "location"))
    assert_allclose(spread_correlation(members, 0), (-1 + 0.5) / 2)
    assert_allclose(spread_correlation(members, 0, control=2), 0, atol=1e-15)
    assert np.isnan(spread_correlation(members[:1], 0))
