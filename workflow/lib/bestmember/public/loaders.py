"""The public data sets, downloaded on first use and with their known defects mended.

Every loader takes `base_url`, a web address or folder laid out like raw.githubusercontent.com,
and `cache`. Neither changes the result. Temperatures are in °C.
"""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.layout import VARIABLES, make_archive, variable
from bestmember.errors import InputWarning
from bestmember.public.catalogue import BASE_URL, entry
from bestmember.public.download import fetch
from bestmember.readers.interpret.units import convert_units
from bestmember.readers.reading import read_archive

_ECMWF_MEMBERS = ["forc.CTRL", *(f"forc.{number}" for number in range(1, 51))]
# These valid dates of the 48-hour table are interpolations between the days on either side.
_INTERPOLATED = ["20050605", "20060620", "20120425", "20120709", "20130317", "20130916", "20140304"]
_WASHINGTON_MODELS = ["CMCG", "ETA", "GASP", "GFS", "JMA", "NGPS", "TCWB", "UKMO"]
# The nominal date of each row that starts an unbroken run of days. The observations show the
# breaks: three seasons, of which the last two skip two days and one.
_MONSOON_RUNS = {
    0: "2001-06-02",
    152: "2002-05-01",
    171: "2002-05-22",
    334: "2003-05-01",
    406: "2003-07-13",
}


def falling_creek(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Daily GEFS forecasts, 6-hourly to 240 h. The control is member 0 and the best guess."""
    *forecasts, observations = fetch(entry("falling_creek").files(), base_url, cache)
    with warnings.catch_warnings():
        # The files of 2018-10-27 and 2020-06-26 each misprint one date, which the reader mends.
        warnings.filterwarnings("ignore", ".*out of sequence", InputWarning)
        found = read_archive(
            forecasts, obs=observations, variable="tmp2m", units="K", to_units="degC"
        ).sel(lead=slice(240))
    forecast = found["forecast"].to_numpy()[None]
    archive = make_archive(
        forecast,
        found["observed"].to_numpy()[None].astype(float),
        forecast[:, :, 0],
        init=found["init"].to_numpy(),
        lead=found["lead"].to_numpy(),
        units="degC",
        location=["Falling Creek"],
    )
    archive["best_guess"].attrs["long_name"] = f"{VARIABLES['best_guess']} (the control)"
    return _credited(
        archive,
        "falling_creek",
        "There is no high-resolution run. The observations' times are taken as UTC, and some of "
        "their values before February 2019 are regression estimates.",
    )


def magdeburg(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Daily ECMWF forecasts for 24 and 48 h: the control, then 25 pairs of twins."""
    day_one, day_two = map(_r_table, fetch(entry("magdeburg").files(), base_url, cache))
    tables = {24: day_one, 48: day_two[~day_two["date"].isin(_INTERPOLATED)]}
    return _ecmwf("magdeburg", "Magdeburg", tables)


def sylt(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Daily ECMWF forecasts for 24 h: the control, then 25 pairs of twins."""
    (path,) = fetch(entry("sylt").files(), base_url, cache)
    return _ecmwf("sylt", "List auf Sylt", {24: _r_table(path)})


def _ecmwf(name: str, station: str, tables: Mapping[int, pd.DataFrame]) -> xr.Dataset:
    # `date` is the valid date, and forecasts start and verify at 12 UTC.
    by_start = [
        table.set_index(pd.to_datetime(table["date"]) + pd.Timedelta(hours=12 - lead))
        for lead, table in tables.items()
    ]
    init = np.unique(np.concatenate([table.index.to_numpy("datetime64[ns]") for table in by_start]))

    def values(columns: str | list[str]) -> np.ndarray:
        leads = [table[columns].reindex(init).to_numpy(float) for table in by_start]
        stacked = np.stack(leads, axis=-1)[None]
        return np.where(np.isnan(stacked), np.nan, stacked)  # R's NA is a signalling NaN

    archive = make_archive(
        values(_ECMWF_MEMBERS),
        values("obs"),
        values("forc.HRES"),
        init=init,
        lead=list(tables),
        units="degC",
        location=[station],
    )
    archive["best_guess"].attrs["long_name"] = f"{VARIABLES['best_guess']} (high resolution)"
    return _credited(
        archive,
        name,
        "The package does not name the centre; the layout is ECMWF's. Member 0 is the control, "
        "and members 1 and 2, 3 and 4, ... are twin perturbations.",
    )


def washington(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """48 h forecasts at 969 stations by eight models, which `member_name` names."""
    (path,) = fetch(entry("washington").files(), base_url, cache)
    table = _r_table(path)
    table["location"] = table["station"].astype(str).str.strip()
    valid = pd.to_datetime(table["date"].astype(str), format="%Y%m%d%H")
    table["init"] = (valid - pd.Timedelta(hours=48)).astype("datetime64[ns]")
    table["elevation"] = table["elevation"].where(table["elevation"] != -9999)
    columns = [*_WASHINGTON_MODELS, "observation"]
    cube = table.set_index(["location", "init"])[columns].sort_index().to_xarray()
    celsius = convert_units(np.stack([cube[name] for name in columns], axis=-1), "K", "degC")
    archive = make_archive(
        celsius[..., :-1, None],
        celsius[..., -1:],
        init=cube["init"].to_numpy(),
        lead=[48],
        units="degC",
        location=cube["location"].to_numpy().astype(str),
    )
    archive.coords["member_name"] = variable("member", _WASHINGTON_MODELS, "driving model")
    places = {"latitude": "degrees_north", "longitude": "degrees_east", "elevation": "m"}
    typical = table.groupby("location")[list(places)].median().loc[archive["location"].to_numpy()]
    for name, units in places.items():
        archive.coords[name] = variable("location", typical[name], name, units)
    return _credited(
        archive,
        "washington",
        "There is no control. Stations do not report on every date. Some are ships, and are "
        "given their median position.",
    )


def monsoon(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Daily rain in mm, to day 10, in three seasons. Member 0 of 51 is the best guess."""
    (path,) = fetch(entry("monsoon").files(), base_url, cache)
    table = _r_table(path).sort_values(["effective_time", "lead_time"])
    days = np.unique(table["lead_time"].to_numpy(int))
    members = table.filter(like="ensemble.forecast").to_numpy(float)
    forecast = members.reshape(1, -1, len(days), members.shape[1]).swapaxes(2, 3)
    lengths = np.diff([*_MONSOON_RUNS, forecast.shape[1]])
    runs = zip(_MONSOON_RUNS.values(), lengths, strict=True)
    init = np.concatenate([np.datetime64(first) + np.arange(length) for first, length in runs])
    archive = make_archive(
        forecast,
        table["observation"].to_numpy(float).reshape(1, -1, len(days)),
        forecast[:, :, 0],
        init=init.astype("datetime64[ns]"),
        lead=24 * days,
        units="mm",
        location=["Monsoon"],
    )
    archive["best_guess"].attrs["long_name"] = f"{VARIABLES['best_guess']} (the first member)"
    return _credited(
        archive,
        "monsoon",
        "The package gives no centre, place or dates, so the dates are nominal. It names no "
        "control; the first member behaves as one, lying much nearer the mean than the others.",
    )


def innsbruck(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Rain in mm over days 5 to 8, from 11 members. The lead is that period's end."""
    (path,) = fetch(entry("innsbruck").files(), base_url, cache)
    table = _r_table(path)
    archive = make_archive(
        table.filter(like="rainfc").to_numpy(float)[None, ..., None],
        table["rain"].to_numpy(float)[None, :, None],
        init=(pd.to_datetime(table.index) - pd.Timedelta(hours=192)).to_numpy("datetime64[ns]"),
        lead=[192],
        units="mm",
        location=["Innsbruck"],
    )
    return _credited(
        archive,
        "innsbruck",
        "Each date is taken as the end of its period. Successive totals overlap.",
    )


def laser(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """The laser's 10,093 readings, as `intensity(reading)`."""
    (path,) = fetch(entry("laser").files(), base_url, cache)
    readings = np.load(path, allow_pickle=False).ravel().astype(float)
    series = xr.Dataset(
        {"intensity": variable("reading", readings, "intensity of the laser")},
        {"reading": variable("reading", np.arange(readings.size), "number of the reading")},
    )
    return _credited(series, "laser", "Readings are integers from 0 to 255.")


LOADERS: Mapping[str, Callable[..., xr.Dataset]] = {
    loader.__name__: loader
    for loader in (falling_creek, magdeburg, sylt, washington, monsoon, innsbruck, laser)
}


def addresses_of(dataset: xr.Dataset) -> dict[str, str]:
    """The address and SHA-256 sum of each file that a loader's dataset came from."""
    return entry(dataset.attrs.get("public_data", "")).addresses()


def _r_table(path: Path) -> pd.DataFrame:
    import rdata

    (table,) = rdata.read_rda(path, default_encoding="utf-8").values()
    return table.rename(columns=str)


def _credited(dataset: xr.Dataset, name: str, comment: str) -> xr.Dataset:
    data = entry(name)
    return dataset.assign_attrs(
        title=data.title, source=data.credit, license=data.terms, comment=comment, public_data=name
    )
