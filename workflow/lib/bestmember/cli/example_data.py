"""A made-up archive on which to try the commands. No model of the atmosphere is behind it.

Its forecasts have the usual faults: too little spread, and a bias that differs between stations,
follows the season and wanders from week to week.
"""

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive, valid_time
from bestmember.util.seeds import stream

_STARTS = np.arange("2023-01-01", "2024-07-02", dtype="datetime64[D]")
_STATIONS = {"Simulated coast": -1.0, "Simulated hill": 1.5}  # with the forecasts' mean bias
_DAYS = np.arange(1, 5)
_PAIRS = 4
_RECENT_STARTS = 31


def example_files() -> dict[str, xr.Dataset]:
    """Simulate the archives that `bestmember example` writes, and return them by file name.

    They hold only the observations that are known on the morning of the last start.
    """
    temperature, rain = (
        archive.assign(observed=archive["observed"].where(valid_time(archive) <= _STARTS[-1]))
        for archive in _archives()
    )
    # Each day's observation verifies the first lead of the day before.
    week = temperature[["observed"]].isel(init=slice(-8, -1), lead=0, drop=True).rename(init="time")
    return {
        "observations.csv": week.assign_coords(time=_STARTS[-7:]),
        "forecasts.csv": temperature.isel(init=slice(-1)),
        "recent.csv": temperature.isel(init=slice(-_RECENT_STARTS, None)),
        "today.csv": temperature.isel(init=[-1]).drop_vars("observed"),
        "rain.csv": rain.isel(init=slice(-1), location=[0]),
    }


def _archives() -> list[xr.Dataset]:
    """Simulate an archive of temperature, and one of rain that falls when it is cold enough."""
    rng = stream(0, "example")
    places, days = len(_STATIONS), len(_STARTS) + len(_DAYS)
    valid = np.arange(len(_STARTS))[:, None] + _DAYS
    season = -np.cos(2 * np.pi * (np.arange(days) - 20) / 365.25)
    weather = 3 * _red_noise(rng, (places, days), memory=3)
    drift = _red_noise(rng, (places, days), memory=12)
    bias = np.array(list(_STATIONS.values()))[:, None] + season + drift

    shape = (places, len(_STARTS), 1 + 2 * _PAIRS, len(_DAYS))
    spread = (0.4 + 0.3 * _DAYS) * rng.lognormal(0, 0.3, (*shape[:2], 1, 1))
    draws = _red_noise(rng, shape, memory=3)
    # Member 0 is the control. The others start in opposite pairs, which part as the lead grows.
    linear = np.exp(-_DAYS / 6)
    draws[:, :, 2::2] = np.sqrt(1 - linear**2) * draws[:, :, 2::2] - linear * draws[:, :, 1::2]
    control = (weather + bias)[:, valid][:, :, None] + spread * draws[:, :, :1]
    draws[:, :, 0] = 0
    members = control + 0.7 * spread * draws
    observed = (weather + rng.normal(0, 0.4, weather.shape))[:, valid]

    climate = (10 + 8 * season)[valid]
    quantities = [
        (members + climate[:, None], observed + climate),
        tuple(np.maximum(-values, 0) ** 1.5 for values in (members, observed)),
    ]
    init, stations = _STARTS.astype("datetime64[ns]"), list(_STATIONS)
    return [
        make_archive(f.round(1), o.round(1), init=init, lead=24 * _DAYS, location=stations)
        for f, o in quantities
    ]


def _red_noise(rng: np.random.Generator, shape: tuple[int, ...], memory: float) -> np.ndarray:
    """Draw unit noise whose correlation falls by e over `memory` steps of the last axis."""
    noise, kept = rng.standard_normal(shape), np.exp(-1 / memory)
    for step in range(1, shape[-1]):
        noise[..., step] = kept * noise[..., step - 1] + np.sqrt(1 - kept**2) * noise[..., step]
    return noise
