"""Load the public data sets, downloading them on first use and mending their known defects.

Every loader takes `base_url`, a web address or folder that holds `owner/repository/commit/path`,
and `cache`, the folder for the downloaded files. Neither changes the result.
"""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.layout import VARIABLES, make_archive, valid_time, variable
from bestmember.archive.predictors import add_predictors, find_predictors
from bestmember.errors import InputWarning
from bestmember.public.catalogue import BASE_URL, get_data_set
from bestmember.public.download import fetch
from bestmember.readers.interpret.units import convert_units
from bestmember.readers.reading import read_archive

_ECMWF_MEMBERS = ["forc.CTRL", *(f"forc.{number}" for number in range(1, 51))]
# These valid dates of the 48-hour table are interpolations between the days on either side.
_INTERPOLATED = ["20050605", "20060620", "20120425", "20120709", "20130317", "20130916", "20140304"]
# At Falling Creek: each predictor's column in the forecasts' files, and its unit.
_GEFS_PREDICTORS = {
    "eastward_wind": ("ugrd10m", "m s-1"),
    "northward_wind": ("vgrd10m", "m s-1"),
    "humidity": ("rh2m", "%"),
    "shortwave": ("dswrfsfc", "W m-2"),
    "longwave": ("dlwrfsfc", "W m-2"),
    "rain": ("pratesfc", "kg m-2 s-1"),
}
#: The other quantities that are verified there: the name of each here, and at the station.
FALLING_CREEK_TARGETS = {
    "wind": "wind_speed",
    "humidity": "relative_humidity",
    "shortwave": "surface_downwelling_shortwave_flux_in_air",
}
_WASHINGTON_MODELS = ["CMCG", "ETA", "GASP", "GFS", "JMA", "NGPS", "TCWB", "UKMO"]
# The nominal date of each row that starts an unbroken stretch of days. The observations show the
# breaks: three seasons, of which the last two skip two days and one.
_MONSOON_STRETCHES = {
    0: "2001-06-02",
    152: "2002-05-01",
    171: "2002-05-22",
    334: "2003-05-01",
    406: "2003-07-13",
}


def load_falling_creek(
    base_url: str | Path = BASE_URL, cache: str | Path | None = None
) -> xr.Dataset:
    """Load GEFS forecasts of temperature in °C at Falling Creek, Virginia, as an archive.

    There is one start a day, with leads every 6 h to 240 h. Member 0, the control, also serves
    as the best guess. Wind, humidity, radiation and rain are predictors. Three of them have their
    observations in variables such as `observed_wind`, for `retarget_falling_creek`.
    """
    *forecasts, observations = fetch(get_data_set("falling_creek").list_files(), base_url, cache)
    with warnings.catch_warnings():
        # The files of 2018-10-27 and 2020-06-26 each misprint one date, which the reader mends.
        warnings.filterwarnings("ignore", ".*out of sequence", InputWarning)
        found = read_archive(
            forecasts,
            obs=observations,
            variable="tmp2m",
            units="K",
            to_units="degC",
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
    archive = _add_other_weather(archive, forecasts, observations)
    return _add_credits(
        archive,
        "falling_creek",
        "There is no high-resolution run. The observations' times are taken as UTC, and some of "
        "their values before February 2019 are regression estimates.",
    )


def _add_other_weather(
    archive: xr.Dataset, forecasts: list[Path], observations: Path
) -> xr.Dataset:
    """Add Falling Creek's predictors, and the observations of those that are verified."""
    # These files are regular enough to be read by position, which is ten times quicker than
    # `read_archive`: each member's rows follow in steps of 6 h from the date in the file's name.
    columns = [column for column, _ in _GEFS_PREDICTORS.values()]
    by_day = {path.name.split("_")[1]: path for path in forecasts}
    cube = np.full((len(columns), *archive["forecast"].shape), np.nan, "float32")
    for row, day in enumerate(archive["init"].dt.strftime("%Y%m%d").to_numpy()):
        table = pd.read_csv(by_day[day], usecols=["ensembles", *columns])
        step = table.groupby("ensembles").cumcount().to_numpy()
        kept = step < archive.sizes["lead"]
        member = table["ensembles"].to_numpy()[kept] - 1
        cube[:, 0, row, member, step[kept]] = table[columns].to_numpy()[kept].T
    cube[cube > 1e20] = np.nan
    dims = ("location", "init", "member", "lead")
    values = {
        name: variable(dims, own, name, units)
        for (name, (_, units)), own in zip(_GEFS_PREDICTORS.items(), cube, strict=True)
    }
    speed = np.hypot(values["eastward_wind"].data, values["northward_wind"].data)
    values["wind"] = variable(dims, speed, "wind", "m s-1")
    with xr.open_dataset(observations) as station:
        hourly = station.squeeze(drop=True).to_dataframe().astype(float).asfreq("h")
    valid = valid_time(archive).transpose("init", "lead").to_numpy()
    for name, measured in FALLING_CREEK_TARGETS.items():
        series = hourly[measured] * (100 if name == "humidity" else 1)
        if name == "shortwave":
            # The forecasts are means over the 6 h before the lead, so take a trapezoidal mean.
            series = series.rolling(2).mean().rolling(6).mean()
        observed = series.reindex(valid.ravel()).to_numpy().reshape(1, *valid.shape)
        archive[f"observed_{name}"] = variable(
            ("location", "init", "lead"), observed, f"observed {name}", values[name].attrs["units"]
        )
    return add_predictors(archive, values)


def retarget_falling_creek(archive: xr.Dataset, target: str) -> xr.Dataset:
    """Turn Falling Creek's archive into one of another quantity, with temperature as a predictor.

    Parameters
    ----------
    archive
        The result of `load_falling_creek`, or a part of it.
    target
        "wind" for the speed at 10 m, "humidity" for relative humidity, or "shortwave" for the mean
        downward solar radiation in the 6 h before each lead.
    """
    key = find_predictors(archive)[target]
    attrs = {"long_name": VARIABLES["forecast"], "units": archive[key].attrs["units"]}
    forecast = archive[key].astype(float).drop_attrs(deep=False).assign_attrs(attrs)
    changed = archive.drop_vars(
        [key, *(f"observed_{name}" for name in FALLING_CREEK_TARGETS)]
    ).assign(
        forecast=forecast.assign_attrs(quantity=FALLING_CREEK_TARGETS[target]),
        observed=archive[f"observed_{target}"],
        best_guess=forecast.isel(member=0, drop=True).assign_attrs(
            archive["best_guess"].attrs | {"units": attrs["units"]}
        ),
    )
    temperature = variable(archive["forecast"].dims, archive["forecast"], "temperature", "degC")
    changed = add_predictors(changed, {"temperature": temperature})
    return changed.assign_attrs(title=f"GEFS {target} at Falling Creek, Virginia")


def load_magdeburg(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Load ECMWF's daily 24 h and 48 h forecasts of Magdeburg's temperature in °C, as an archive.

    Member 0 is the control, and 25 pairs of twins follow. The best guess is at high resolution.
    """
    day_one, day_two = map(
        _read_r_table, fetch(get_data_set("magdeburg").list_files(), base_url, cache)
    )
    tables = {24: day_one, 48: day_two[~day_two["date"].isin(_INTERPOLATED)]}
    return _make_ecmwf_archive("magdeburg", "Magdeburg", tables)


def load_sylt(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Load ECMWF's daily 24 h forecasts of the temperature at List auf Sylt in °C, as an archive.

    Member 0 is the control, and 25 pairs of twins follow. The best guess is at high resolution.
    """
    (path,) = fetch(get_data_set("sylt").list_files(), base_url, cache)
    return _make_ecmwf_archive("sylt", "List auf Sylt", {24: _read_r_table(path)})


def _make_ecmwf_archive(name: str, station: str, tables: Mapping[int, pd.DataFrame]) -> xr.Dataset:
    # `date` is the valid date, and forecasts start and verify at 12 UTC.
    by_start = [
        table.set_index(pd.to_datetime(table["date"]) + pd.Timedelta(hours=12 - lead))
        for lead, table in tables.items()
    ]
    init = np.unique(np.concatenate([table.index.to_numpy("datetime64[ns]") for table in by_start]))

    def stack_leads(columns: str | list[str]) -> np.ndarray:
        leads = [table[columns].reindex(init).to_numpy(float) for table in by_start]
        stacked = np.stack(leads, axis=-1)[None]
        return np.where(np.isnan(stacked), np.nan, stacked)  # R's NA is a signalling NaN

    archive = make_archive(
        stack_leads(_ECMWF_MEMBERS),
        stack_leads("obs"),
        stack_leads("forc.HRES"),
        init=init,
        lead=list(tables),
        units="degC",
        location=[station],
    )
    archive["best_guess"].attrs["long_name"] = f"{VARIABLES['best_guess']} (high resolution)"
    return _add_credits(
        archive,
        name,
        "The package does not name the centre; the layout is ECMWF's. Member 0 is the control, "
        "and members 1 and 2, 3 and 4, ... are twin perturbations.",
    )


def load_washington(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Load the University of Washington's 48 h forecasts of temperature in °C, as an archive.

    It has 969 stations, and eight members that `member_name` names by their driving centre's model.
    """
    (path,) = fetch(get_data_set("washington").list_files(), base_url, cache)
    table = _read_r_table(path)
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
    return _add_credits(
        archive,
        "washington",
        "There is no control. Stations do not report on every date. Some are ships, and are "
        "given their median position.",
    )


def load_monsoon(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Load forecasts of daily monsoon rain in mm, to day 10 in three seasons, as an archive.

    The dates are nominal. Member 0 of the 51 also serves as the best guess.
    """
    (path,) = fetch(get_data_set("monsoon").list_files(), base_url, cache)
    table = _read_r_table(path).sort_values(["effective_time", "lead_time"])
    days = np.unique(table["lead_time"].to_numpy(int))
    members = table.filter(like="ensemble.forecast").to_numpy(float)
    forecast = members.reshape(1, -1, len(days), members.shape[1]).swapaxes(2, 3)
    lengths = np.diff([*_MONSOON_STRETCHES, forecast.shape[1]])
    stretches = zip(_MONSOON_STRETCHES.values(), lengths, strict=True)
    init = np.concatenate([np.datetime64(first) + np.arange(length) for first, length in stretches])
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
    return _add_credits(
        archive,
        "monsoon",
        "The package gives no centre, place or dates, so the dates are nominal. It names no "
        "control; the first member behaves as one, lying much nearer the mean than the others.",
    )


def load_innsbruck(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Load GEFS reforecasts of Innsbruck's rain in mm, as an archive of 11 members.

    Each value is the total over days 5 to 8, and the one lead, 192 h, is the end of that period.
    """
    (path,) = fetch(get_data_set("innsbruck").list_files(), base_url, cache)
    table = _read_r_table(path)
    archive = make_archive(
        table.filter(like="rainfc").to_numpy(float)[None, ..., None],
        table["rain"].to_numpy(float)[None, :, None],
        init=(pd.to_datetime(table.index) - pd.Timedelta(hours=192)).to_numpy("datetime64[ns]"),
        lead=[192],
        units="mm",
        location=["Innsbruck"],
    )
    return _add_credits(
        archive,
        "innsbruck",
        "Each date is taken as the end of its period. Successive totals overlap.",
    )


def load_laser(base_url: str | Path = BASE_URL, cache: str | Path | None = None) -> xr.Dataset:
    """Load the Santa Fe laser series: 10,093 readings, as the variable `intensity(reading)`."""
    (path,) = fetch(get_data_set("laser").list_files(), base_url, cache)
    readings = np.load(path, allow_pickle=False).ravel().astype(float)
    series = xr.Dataset(
        {"intensity": variable("reading", readings, "intensity of the laser")},
        {"reading": variable("reading", np.arange(readings.size), "number of the reading")},
    )
    return _add_credits(series, "laser", "Readings are integers from 0 to 255.")


#: The loader of each data set, by its name in the catalogue.
LOADERS: Mapping[str, Callable[..., xr.Dataset]] = {
    "falling_creek": load_falling_creek,
    "magdeburg": load_magdeburg,
    "sylt": load_sylt,
    "washington": load_washington,
    "monsoon": load_monsoon,
    "innsbruck": load_innsbruck,
    "laser": load_laser,
}


def list_addresses(dataset: xr.Dataset) -> dict[str, str]:
    """Map the web address of each file behind a loader's result to the file's SHA-256 sum."""
    return get_data_set(dataset.attrs.get("public_data", "")).list_addresses()


def _read_r_table(path: Path) -> pd.DataFrame:
    import rdata

    (table,) = rdata.read_rda(path, default_encoding="utf-8").values()
    return table.rename(columns=str)


def _add_credits(dataset: xr.Dataset, name: str, comment: str) -> xr.Dataset:
    data = get_data_set(name)
    return dataset.assign_attrs(
        title=data.title, source=data.credit, license=data.terms, comment=comment, public_data=name
    )
