"""Count how often the checks of a reading fire on real archives, with and without an error put in.

The archives are those that `./run public_data` leaves in `results/`. Each is tried whole, and in
stretches of 60 starts, since a short archive gives both fewer detections and more false alarms.
"""

import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.timing import Row
from bestmember.archive.calendars import add_leads
from bestmember.errors import InputError
from bestmember.provenance.paths import PIPELINE
from bestmember.readers.reading import read_archive
from bestmember.storage.files import open_netcdf

#: Turns an archive's observations into misread ones, or gives None if the error does not apply.
Misreading = Callable[[xr.DataArray], xr.DataArray | None]

_STRETCH, _MOST_STRETCHES = 60, 6
# The words by which each kind of warning is known.
_WORDS = {"shift": "--obs-shift", "unit": "are typically", "station": "location=NAME"}


def _shift_by(**offset: int) -> Misreading:
    def shift(observed: xr.DataArray) -> xr.DataArray | None:
        observed = observed.transpose(..., "init", "lead")
        valid = add_leads(observed["init"].values[:, None], observed["lead"].values).ravel()
        series = pd.DataFrame(observed.values.reshape(-1, valid.size).T).groupby(valid).first()
        moved = series.reindex(pd.DatetimeIndex(valid) + pd.DateOffset(**offset)).to_numpy()
        enough = np.isfinite(moved).sum() > observed.count() / 2
        return observed.copy(data=moved.T.reshape(observed.shape)) if enough else None

    return shift


def _convert_if(units: str, scale: float, offset: float = 0) -> Misreading:
    return lambda observed: observed * scale + offset if observed.units == units else None


def _swap_stations(observed: xr.DataArray) -> xr.DataArray | None:
    if observed.sizes.get("location", 1) < 2:
        return None
    order = np.arange(observed.sizes["location"])
    pair = np.argsort(-observed.count(["init", "lead"]).values, kind="stable")[:2]
    order[pair] = order[pair[::-1]]
    return observed.copy(data=observed.isel(location=order).values)


def _reverse_stations(observed: xr.DataArray) -> xr.DataArray | None:
    if observed.sizes.get("location", 1) < 2:
        return None
    return observed.copy(data=observed.isel(location=slice(None, None, -1)).values)


_ERRORS: dict[str, tuple[str | None, Misreading]] = {
    "none": (None, lambda observed: observed),
    "6 hours early": ("shift", _shift_by(hours=6)),
    "a day early": ("shift", _shift_by(days=1)),
    "a day late": ("shift", _shift_by(days=-1)),
    "a month early": ("shift", _shift_by(months=1)),
    "times 10": ("unit", lambda observed: observed * 10),
    "times 0.1": ("unit", lambda observed: observed / 10),
    "in degF": ("unit", _convert_if("degC", 1.8, 32)),
    "in inches": ("unit", _convert_if("mm", 1 / 25.4)),
    "in km/h": ("unit", _convert_if("m s-1", 3.6)),
    "two stations swapped": ("station", _swap_stations),
    "all stations in reverse order": ("station", _reverse_stations),
}


def _list_warnings(archive: xr.Dataset) -> list[str]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            read_archive(archive)
        except InputError as error:
            if _WORDS["unit"] not in str(error):
                raise
            return [str(error)]
    return [str(warning.message) for warning in caught or ()]


def measure() -> Iterator[Row]:
    """Yield, for each archive and error, whether the whole and how many stretches warned."""
    folder = PIPELINE / "results/public_data/data"
    trained = sorted([*folder.glob("*_training.nc"), *folder.glob("*/training.nc")])
    if not trained:
        print("There are no real archives to check. Make them with ./run public_data.")
    for path in trained:
        name = path.relative_to(folder).as_posix().removesuffix("training.nc")[:-1]
        later = path.with_name(path.name.replace("training", "validation"))
        # No check reads more members or leads than these.
        periods = [
            open_netcdf(each)[["forecast", "observed"]].isel(member=slice(8), lead=slice(24))
            for each in (path, later)
        ]
        archive = xr.concat(periods, "init", "minimal", "minimal", "override").load()
        firsts = np.arange(0, archive.sizes["init"] - _STRETCH + 1, _STRETCH)
        firsts = firsts[:: max(len(firsts) // _MOST_STRETCHES, 1)][:_MOST_STRETCHES]
        for error, (kind, misread) in _ERRORS.items():
            if (observed := misread(archive["observed"])) is None:
                continue
            wrong = archive.assign(observed=observed.assign_attrs(archive["observed"].attrs))
            words = [_WORDS[kind]] if kind else [*_WORDS.values(), "cannot be real"]
            began, fired = time.perf_counter(), []
            for part in (slice(None), *(slice(first, first + _STRETCH) for first in firsts)):
                said = " ".join(_list_warnings(wrong.isel(init=part)))
                fired.append(any(word in said for word in words))
            yield {
                "archive": name,
                "error": error,
                "whole_fired": fired[0],
                "stretches_fired": sum(fired[1:]),
                "stretches": len(firsts),
                "seconds_each": (time.perf_counter() - began) / len(fired),
            }
