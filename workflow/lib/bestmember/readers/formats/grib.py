"""Reading GRIB files through cfgrib, decoding each field only when its values are needed.

A GRIB file is a sequence of *messages*, each of which holds one field on a grid.
"""

import logging
import math
import threading
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.chunk_cache import cache_chunks
from bestmember.readers.formats.contents import Format, Messages, missing_extra_error
from bestmember.readers.formats.grib_scanning import (
    has_known_positions,
    read_in_grid_order,
    read_longitudes,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.storage.file_identity import FileIdentity
from bestmember.util.lazy import LazyArray
from bestmember.util.tiles import tile_slices

_CHUNK_VALUES = 2**20
# To read messages of several fields, cfgrib toggles a setting that ecCodes shares across the
# process, so only one thread may decode at a time.
_DECODING = threading.Lock()

# Messages that differ in any of these keys go into separate arrays.
_ARRAY_KEYS = (
    "paramId",
    "typeOfLevel",
    "dataType",
    "stepType",
    "md5GridSection",
    "edition",
    "centre",
    "typeOfEnsembleForecast",
)
# ecCodes gives the `paramId` 0 to every parameter that it cannot name. In each edition of GRIB,
# these keys tell such parameters apart.
_PARAMETER_KEYS = {
    1: ("table2Version", "indicatorOfParameter"),
    2: ("discipline", "parameterCategory", "parameterNumber"),
}
# These keys place a message within its array. Of messages that agree in all of them, cfgrib would
# silently keep only the first, so each repeat goes into a further array.
_POSITION_KEYS = (
    "dataDate",
    "dataTime",
    "endStep",
    "number",
    "level:float",
    "directionNumber",
    "frequencyNumber",
)
# Keys that occur only in a summary of the whole ensemble, and what each says that it is.
_PRODUCT_KEYS = {
    "derivedForecast": "mean or spread",
    "probabilityType": "probability",
    "percentileValue": "percentile",
}


class _MessageKind(NamedTuple):
    """What messages must share to form one array.

    The window's length, `hours`, is included because cfgrib knows a window only by its end.
    `first_month` is the lead in months at which `forecastMonth` is 1, or None unless the values are
    monthly. `code` spells the numbers of a parameter that has no name.
    """

    keys: tuple[Any, ...]
    hours: float
    product: str
    first_month: int | None
    code: str


class _MessageSubset(Mapping[Any, Any]):
    """The messages at some offsets in a file, each read only when cfgrib asks for it."""

    def __init__(self, stream: Any, offsets: list[Any]) -> None:
        self._stream, self._offsets = stream, offsets

    def __getitem__(self, offset: Any) -> Any:
        return self._stream[offset]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._offsets)

    def __len__(self) -> int:
        return len(self._offsets)


def _classify_message(message: Any) -> _MessageKind:
    from cfgrib.cfmessage import from_grib_step

    opens, closes = (from_grib_step(message, key) for key in ("startStep:int", "endStep:int"))
    monthly = bool(message.get("forecastMonth"))
    unnamed = () if message.get("paramId") else _PARAMETER_KEYS[message["edition"]]
    return _MessageKind(
        tuple(message.get(key) for key in _ARRAY_KEYS),
        math.inf if monthly or not opens else closes - opens,
        next((words for key, words in _PRODUCT_KEYS.items() if message.get(key) is not None), ""),
        _find_first_month(message) if monthly else None,
        ".".join(str(message[f"{key}:int"]) for key in unnamed),
    )


def _find_first_month(message: Any) -> int:
    """Count the months from the start to `forecastMonth` 1, which follows a start in mid-month."""
    start, verifying = message["dataDate"] // 100, message.get("verifyingMonth")
    if not verifying:
        return 0
    months = 12 * (verifying // 100 - start // 100) + verifying % 100 - start % 100
    return int(months - message["forecastMonth"] + 1)


def _build_array(
    file: FileIdentity, messages: _MessageSubset, kind: _MessageKind, log: ReadLog
) -> xr.DataArray:
    from cfgrib.xarray_plugin import CfGribDataStore

    times = ("time", "step" if kind.first_month is None else "forecastMonth")
    store = CfGribDataStore(messages, time_dims=times, errors="raise")
    dataset = xr.open_dataset(store, engine="store", cache=False, decode_timedelta=True)
    ((name, array),) = dataset.data_vars.items()
    layout = store.ds.variables[str(name)]
    array.data = _make_lazy_data(file, layout.dimensions, layout.data)
    if kind.first_month is not None:
        months = array["forecastMonth"].variable - 1 + kind.first_month
        months.attrs = {"units": "months"}
        array = array.assign_coords(forecastMonth=months).rename(forecastMonth="lead")
    first = next(iter(messages.values()))
    if "longitude" in array.dims:
        scanned = read_longitudes(first)
        if not np.allclose(
            np.cos(np.radians(scanned - array["longitude"].to_numpy())), 1, 0, 1e-12
        ):
            array = array.assign_coords(longitude=("longitude", scanned, array["longitude"].attrs))
    elif not has_known_positions(first):
        log.warn(
            f"{file.path} scans its projected grid from the north or the east, and ecCodes cannot "
            "place the points in that scanning order, so their positions were left out. To use "
            "--at, put the fields on a grid of latitudes and longitudes."
        )
        array = array.drop_vars(["latitude", "longitude"], errors="ignore")
    return array.rename(kind.code or name).assign_attrs(
        GRIB_typeOfEnsembleForecast=first.get("typeOfEnsembleForecast:int", 255),
        GRIB_stepLength=kind.hours,
        GRIB_product=kind.product,
        GRIB_centre=dataset.attrs.get("GRIB_centre", ""),
    )


def _make_lazy_data(file: FileIdentity, dims: tuple[str, ...], layout: Any) -> Any:
    """Build the lazy data of an array, from cfgrib's `layout` of its messages.

    cfgrib's own lazy array would hold every field whole in order to give a few points of each, and
    would carry the grid's positions into every pickle.
    """
    offsets = {at: found[0] for at, found in layout.field_id_index.items()}
    fields = _FieldArray(file, offsets, layout.shape, layout.geo_ndim, layout.missing_value)
    variable = xr.Variable(dims, fields.wrap())
    field = math.prod(layout.shape[-layout.geo_ndim :])
    first = next(tile_slices(variable.sizes, max(field, _CHUNK_VALUES)))
    return cache_chunks(variable, [part.stop for part in first.values()])


class _FieldArray(LazyArray):
    takes_positions = False

    def __init__(
        self,
        file: FileIdentity,
        offsets: Mapping[tuple[int, ...], Any],
        shape: tuple[int, ...],
        grid_dims: int,
        missing: float,
    ) -> None:
        self._file, self._offsets, self._missing = file, offsets, missing
        self._outer = len(shape) - grid_dims
        self.shape, self.dtype = shape, np.dtype("float32")

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        self._file.check()
        slices = [part if isinstance(part, slice) else slice(part, part + 1) for part in key]
        asked = [range(size)[part] for size, part in zip(self.shape, slices, strict=True)]
        result = np.full([len(part) for part in asked], np.nan, self.dtype)
        for index in np.ndindex(result.shape[: self._outer]):
            at = tuple(part[i] for part, i in zip(asked, index, strict=False))
            if at in self._offsets:
                result[index] = self._decode_field(self._offsets[at])[tuple(slices[self._outer :])]
        result[result == self._missing] = np.nan
        return result[tuple(slice(None) if isinstance(part, slice) else 0 for part in key)]

    def _decode_field(self, offset: Any) -> np.ndarray:
        from cfgrib import FileStream
        from eccodes import CodesInternalError

        grid = self.shape[self._outer :]
        try:
            with _DECODING:
                message = FileStream(str(self._file.path), errors="raise")[offset]
                return np.reshape(read_in_grid_order(message), grid)
        except (CodesInternalError, EOFError, ValueError) as error:
            raise InputError(f"{self._file.path} has a damaged GRIB message: {error}.") from error


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Messages:
    try:
        import cfgrib
        from eccodes import CodesInternalError
    except (ImportError, RuntimeError) as error:
        raise missing_extra_error(path, "GRIB", "grib") from error
    logging.getLogger("cfgrib").setLevel(logging.ERROR)
    # Unless told otherwise, cfgrib skips damaged messages.
    stream, kinds = cfgrib.FileStream(str(path), errors="raise"), defaultdict(list)
    file, earlier = FileIdentity.from_path(path), Counter[object]()
    try:
        for offset, message in stream.items():
            kind = _classify_message(message)
            place = (kind, *map(message.get, _POSITION_KEYS))
            kinds[kind, earlier[place]].append(offset)
            earlier[place] += 1
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            arrays = [
                _build_array(file, _MessageSubset(stream, at), kind, log)
                for (kind, _), at in kinds.items()
            ]
    except (CodesInternalError, EOFError, LookupError, ValueError) as error:
        raise InputError(f"{path} is a damaged or unsupported GRIB file: {error}.") from error
    return Messages(str(path), arrays)


def _recognises(start: bytes) -> bool:
    # A bulletin's heading may come before the first message, whose eighth byte is the edition.
    at = start.find(b"GRIB")
    return at >= 0 and start[at + 7 : at + 8] in (b"\x01", b"\x02")


FORMAT = Format((".grib", ".grib2", ".grb", ".grb2"), _recognises, _read)
