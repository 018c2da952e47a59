"""The checks that compare a reading with the data: shifts, units, stations, impossible values."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.signal import lfilter

import bestmember as bm
from bestmember.readers.assembly.checks.pairs import Pairs

START = np.datetime64("2023-01-01", "ns")
HOUR = np.timedelta64(1, "h")


def weather(seed, stations=1, days=120):
    """Hourly temperatures with a daily cycle, and anomalies that last about a day."""
    rng, hours = np.random.default_rng(seed), np.arange(24 * (days + 80))
    anomaly = lfilter([0.85], [1, -0.96], rng.standard_normal((stations, hours.size)))
    return xr.DataArray(
        10 + 4 * np.sin(2 * np.pi * hours / 24) + anomaly,
        {"station": [f"s{n}" for n in range(stations)], "time": START + (hours - 960) * HOUR},
        name="obs",
    )


def forecasts_of(truth, seed=0, days=120, leads=(6, 12, 18, 24), error=1.0, **attrs):
    rng, init = np.random.default_rng([seed, 1]), START + 24 * np.arange(days) * HOUR
    valid = xr.DataArray(init[:, None] + np.array(leads) * HOUR, dims=("init", "lead"))
    centre = truth.sel(time=valid).to_numpy()
    centre = centre + error * rng.standard_normal(centre.shape)
    members = centre[..., None] + error / 2 * rng.standard_normal((*centre.shape, 5))
    labels = {"station": truth["station"].values, "init": init, "lead": np.array(leads) * HOUR}
    return xr.DataArray(members, labels | {"member": range(5)}, name="forecast", attrs=attrs)


def doubts(*inputs, **options):
    with warnings.catch_warnings(record=True, action="always", category=bm.InputWarning) as caught:
        bm.read_archive(*inputs, **options)
    return " ".join(str(each.message) for each in caught if each.category is bm.InputWarning)


def suggested(message):
    """Turn the first flags that a message gives into the keywords of `read_archive`."""
    flags = re.search(r"give (--.*?)(\.( |$)|;)", message)[1]
    words = re.findall(r"--([\w-]+)[ =]('[^']*'|\S+)", flags)
    return {
        flag.replace("-", "_"): float(value) if "scale" in flag else value.strip("'")
        for flag, value in words
    }


@pytest.mark.parametrize("seed", range(12))
def test_biased_and_poor_forecasts_that_are_read_rightly_raise_no_doubt(seed):
    rng = np.random.default_rng(seed)
    truth = weather(seed, stations=int(rng.choice([1, 3, 30])))
    days, error = int(rng.choice([15, 40, 120])), rng.choice([0.5, 2, 8])
    forecast = forecasts_of(truth, seed, days, error=error) * rng.uniform(0.7, 1.3)
    assert doubts(forecast + rng.uniform(-3, 3), obs=truth) == ""


@pytest.mark.parametrize(
    ("offset", "flag"),
    [
        (pd.DateOffset(hours=5), "-5h"),
        (pd.DateOffset(hours=-8), "8h"),
        (pd.DateOffset(days=-1), "1d"),
        (pd.DateOffset(days=1), "-1d"),
        (pd.DateOffset(days=-7), "7d"),
    ],
)
def test_a_shift_is_named_with_the_flag_that_undoes_it(offset, flag):
    truth = weather(1, stations=2)
    misdated = truth.assign_coords(time=truth.indexes["time"] + offset)
    message = doubts(forecasts_of(truth), obs=misdated)
    assert suggested(message) == {"obs_shift": flag}
    assert doubts(forecasts_of(truth), obs=misdated, **suggested(message)) == ""


def test_monthly_forecasts_that_are_verified_a_month_early():
    rng = np.random.default_rng(2)
    truth, init = rng.standard_normal(70), pd.date_range("2010-01-01", periods=60, freq="MS")
    months = np.arange(60)[:, None] + [1, 2]
    forecast = truth[months][:, None] + 0.5 * rng.standard_normal((60, 4, 2))

    def check(observed):
        labels = {"init": init.values, "lead": [1, 2], "lead_units": "months"}
        return doubts(bm.make_archive(forecast, observed, **labels))

    assert "--obs-shift=-1mo" in check(truth[months - 1])
    assert check(truth[months]) == ""


@pytest.mark.parametrize(("leads", "name"), [((24, 48, 72), "forecast"), ((24,), "discharge")])
def test_forecasts_that_persist_the_latest_observation_are_not_called_shifted(leads, name):
    truth = weather(3)
    forecast = forecasts_of(truth, leads=(0,) * len(leads), error=0.2).rename(name)
    assert doubts(forecast.assign_coords(lead=np.array(leads) * HOUR), obs=truth) == ""


@pytest.mark.parametrize(
    ("units", "misread", "flags"),
    [
        ("degC", lambda t: 1.8 * t + 32, {"units": "degC", "obs_units": "degF"}),
        ("degC", lambda t: 10 * t, {"obs_scale": 0.1}),
        ("m s-1", lambda v: 3.6 * v, {"units": "m s-1", "obs_units": "km h-1"}),
        ("m s-1", lambda v: 1.944 * v, {"units": "m s-1", "obs_units": "knots"}),
        ("mm", lambda r: r / 25.4, {"units": "mm", "obs_units": "inch"}),
        ("m3 s-1", lambda q: 35.31 * q, {"units": "m3 s-1", "obs_units": "ft3 s-1"}),
    ],
)
def test_a_change_of_unit_is_named_with_the_flags_that_undo_it(units, misread, flags):
    truth = weather(4)
    forecast = forecasts_of(truth, units=units)
    assert suggested(doubts(forecast, obs=misread(truth))) == flags
    assert doubts(forecast, obs=misread(truth), **flags) == ""


def test_swapped_stations_are_named():
    truth = weather(5, stations=4)
    message = doubts(forecasts_of(truth), obs=truth.assign_coords(station=["s0", "s3", "s2", "s1"]))
    assert re.search("for s[13] match the observations of s[13] .* 1 more place", message)


def test_a_station_with_a_broken_sensor_is_not_called_swapped():
    shared, own = weather(6).to_numpy(), weather(7, stations=3)
    truth = shared + own / 5
    observed = truth.copy()
    observed[0] = own[0].to_numpy()[::-1]
    assert doubts(forecasts_of(truth), obs=observed) == ""


def test_a_grid_that_is_upside_down_is_caught_from_a_small_sample():
    rng = np.random.default_rng(8)
    truth = rng.standard_normal((31, 40, 60, 1), np.float32)
    forecast = truth[..., None, :] + 0.3 * rng.standard_normal((31, 40, 60, 2, 1), np.float32)
    labels = {"latitude": np.arange(31.0), "longitude": np.arange(40.0)}
    init = START + 24 * np.arange(60) * HOUR
    archive = bm.make_archive(forecast, truth[::-1], init=init, lead=[24], **labels)
    assert "clearly better than their own" in doubts(archive)
    assert len(Pairs.sample(archive).stations) == 100


def test_observations_that_miss_by_minutes_are_counted_and_those_within_a_second_are_used():
    truth = weather(9)
    forecast, odd = forecasts_of(truth), truth["time"].dt.dayofyear.to_numpy() % 2
    late = truth.assign_coords(time=truth["time"] + odd * np.timedelta64(150, "s"))
    assert "For 240 of 480 valid times" in doubts(forecast, obs=late)
    assert doubts(forecast, obs=late).endswith("--obs-tolerance 3.")
    assert doubts(forecast, obs=late, obs_tolerance=3) == ""
    drifting = truth.assign_coords(time=truth["time"] - odd * np.timedelta64(5, "ms"))
    assert bm.read_archive(forecast, obs=drifting)["observed"].notnull().all()


def test_an_ordinary_gap_in_a_frequent_series_is_no_near_miss():
    truth = weather(10)
    frequent = truth.resample(time="10min").ffill()
    assert doubts(forecasts_of(truth), obs=frequent.drop_isel(time=np.arange(0, 20_000, 72))) == ""


@pytest.mark.parametrize(
    ("quantity", "units", "value"),
    [
        ("precipitation", "mm", -1),
        ("wind_speed", "knots", 400),
        ("relative_humidity", "%", 127),
        ("t2m", "degC", 88.8),
    ],
)
def test_impossible_values_are_named(quantity, units, value):
    truth = abs(weather(11)) + 6
    forecast, observed = forecasts_of(truth, units=units), truth.copy()
    assert doubts(forecast, obs=observed, quantity=quantity, window="none") == ""
    observed.loc[:, START + 12 * HOUR] = value
    message = doubts(forecast, obs=observed, quantity=quantity, window="none")
    assert f"`observed` has 1 value that cannot be real, such as {value}" in message
