"""Recent errors: what a forecast may know, and the ways of telling it."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import bestmember as bm
from bestmember.archive.layout import valid_time
from bestmember.chain.fans import latest_fan
from bestmember.chain.fit import fit_quietly

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
DELAYS = (0, 30)


@pytest.fixture(scope="module")
def drifting(weather):
    """Forecasts whose bias wanders over a few weeks."""
    archive = weather(days=400, leads=3, noise=0.5)
    days = (valid_time(archive) - archive["init"][0]) / np.timedelta64(1, "D")
    archive["observed"] += 4 * np.sin(days / 9)
    return archive


@pytest.fixture(scope="module")
def models(drifting):
    past = drifting.isel(init=slice(250))
    return {delay: fit_quietly(past, "calibrated", obs_delay=delay) for delay in DELAYS}


@settings(max_examples=12)
@given(start=st.integers(6, 19), delay=st.sampled_from(DELAYS), seed=st.integers(0, 99))
def test_only_observations_that_had_arrived_are_used(drifting, models, start, delay, seed):
    later = drifting.isel(init=slice(300, 320))
    arrived = valid_time(later) + np.timedelta64(delay, "h") <= later["init"][start].data
    noise = np.random.default_rng(seed).normal(0, 9, later["observed"].shape)
    changed = later["observed"] + np.where(noise > 9, np.nan, noise)

    def forecast(kept):
        archive = later.assign(observed=later["observed"].where(kept, changed))
        return bm.dress(archive, models[delay], size=4)["forecast"].isel(init=start)

    xr.testing.assert_equal(forecast(arrived), forecast(True))
    newest = arrived & ~arrived.shift(init=-1, fill_value=False)
    assert (forecast(~newest) != forecast(True)).all()


def test_being_told_of_earlier_starts_is_the_same_as_having_them(drifting, models):
    whole = bm.quantiles(drifting, models[0]).isel(init=slice(390, None))
    told = bm.with_recent_errors(models[0], drifting.isel(init=slice(385)))
    told = bm.with_recent_errors(told, drifting.isel(init=slice(380, 392)))
    xr.testing.assert_allclose(bm.quantiles(drifting.isel(init=slice(390, None)), told), whole)


def test_intervals_are_right_with_recent_errors_and_without(drifting, models):
    later = drifting.isel(init=slice(255, None))
    widths = []
    for archive in (later, later.drop_vars("observed")):
        low, high = bm.quantiles(archive, models[0], [0.1, 0.9]).transpose("quantile", ...)
        inside = (low < later["observed"]) & (later["observed"] < high)
        assert float(inside.mean()) == pytest.approx(0.8, abs=0.05)
        widths.append(float((high - low).mean()))
    assert widths[0] < 0.7 * widths[1]


def test_the_fallback_is_announced_only_when_it_is_taken(drifting, models):
    with pytest.warns(bm.InputWarning, match="falls back"):
        bm.quantiles(drifting.isel(init=[-1]), models[0])
    with pytest.warns(bm.InputWarning, match="falls back"):
        bm.quantiles(drifting.isel(init=[300, 301, -1]), models[0])
    with warnings.catch_warnings(action="error"):
        bm.quantiles(drifting.isel(init=slice(-10, None)), models[0])


def test_the_fan_shows_the_last_forecast_where_there_is_one(drifting, models):
    recent = drifting.isel(init=slice(-30, None)).copy(deep=True)
    recent["forecast"][0, -1] = np.nan
    fan = latest_fan(recent, models[0])
    expected = bm.quantiles(recent, models[0], fan["quantile"]).isel(init=-1, location=[1])
    xr.testing.assert_allclose(fan["dressed"], expected)


def test_the_mornings_job(drifting, models, cli):
    recent = drifting.isel(init=slice(-30, None)).sel(location=["B"])
    today = recent["init"].data[-1]
    known = recent.assign(observed=recent["observed"].where(valid_time(recent) <= today))
    known.to_dataframe().to_csv("r.csv")
    bm.save(models[0], "m.nc")
    job = ("dress", "r.csv", "--units", "degC", "--model", "m.nc", "--from", str(today)[:10])
    job += ("--quantiles", "0.5", "--digits", "10")
    assert "must end in .png" in cli(*job, "-o", "out.csv", "--plot", "fan.doc", status=2)
    cli(*job, "-o", "out.csv", "--threshold", "9", "--plot", "fan.svg")
    expected = bm.quantiles(recent, models[0], [0.5]).isel(init=-1)
    assert pd.read_csv("out.csv")["q0.5"].tolist() == pytest.approx(expected.data.ravel())
    picture = Path("fan.svg").read_text()
    assert all(f"<!-- {label} -->" in picture for label in ("raw members", "above 9", "80%"))
