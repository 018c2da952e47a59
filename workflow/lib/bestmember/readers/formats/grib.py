"""GRIB, through cfgrib."""

import logging
import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Format, Messages, missing_extra
from bestmember.readers.formats.grib_fields import lazy_fields
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.storage.file_identity import FileIdentity

_APART = ("paramId", "typeOfLevel", "dataType", "stepType", "md5GridSection", "edition", "centre")
# Of messages that agree in these too, cfgrib reads the first and says nothing of the rest.
_PLACING = (
    *("dataDate", "dataTime", "endStep", "number", "level:float"),
    *("directionNumber", "frequencyNumber"),
)
# Keys that only a product of the whole ensemble has.
_PRODUCTS = {
    "derivedForecast": "mean or spread",
    "probabilityType": "probability",
    "percentileValue": "percentile",
}


class _Kind(NamedTuple):
    """What cfgrib would mix up or drop: it knows a message's step only by its end."""

    keys: tuple[Any, ...]
    hours: float
    product: str
    monthly: bool


class _Some(Mapping[Any, Any]):
    """Some of a file's messages, read when they are asked for."""

    def __init__(self, stream: Any, offsets: list[Any]) -> None:
        self._stream, self._offsets = stream, offsets

    def __getitem__(self, offset: Any) -> Any:
        return self._stream[offset]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._offsets)

    def __len__(self) -> int:
        return len(self._offsets)


def _kind(message: Any) -> _Kind:
    from cfgrib.cfmessage import from_grib_step

    opens, closes = (from_grib_step(message, key) for key in ("startStep:int", "endStep:int"))
    monthly = bool(message.get("forecastMonth"))
    return _Kind(
        tuple(message.get(key) for key in _APART),
        math.inf if monthly or not opens else closes - opens,
        next((words for key, words in _PRODUCTS.items() if message.get(key) is not None), ""),
        monthly,
    )


def _array(file: FileIdentity, messages: _Some, kind: _Kind) -> xr.DataArray:
    from cfgrib.xarray_plugin import CfGribDataStore

    times = ("time", "forecastMonth" if kind.monthly else "step")
    store = CfGribDataStore(messages, time_dims=times, errors="raise")
    dataset = xr.open_dataset(store, engine="store", cache=False, decode_timedelta=True)
    ((name, array),) = dataset.data_vars.items()
    layout = store.ds.variables[str(name)]
    array.data = lazy_fields(file, layout.dimensions, layout.data)
    return array.assign_attrs(
        GRIB_stepLength=kind.hours,
        GRIB_product=kind.product,
        GRIB_centre=dataset.attrs.get("GRIB_centre", ""),
    )


def _read(path: Path, options: ReaderOptions, account: ReadLog) -> Messages:
    try:
        import cfgrib
        from eccodes import CodesInternalError
    except (ImportError, RuntimeError) as error:
        raise missing_extra(path, "GRIB", "grib") from error
    logging.getLogger("cfgrib").setLevel(logging.ERROR)
    # Unless told otherwise, cfgrib skips damaged messages.
    stream, kinds = cfgrib.FileStream(str(path), errors="raise"), defaultdict(list)
    file, earlier = FileIdentity.from_path(path), Counter[object]()
    try:
        for offset, message in stream.items():
            kind = _kind(message)
            place = (kind, *map(message.get, _PLACING))
            kinds[kind, earlier[place]].append(offset)
            earlier[place] += 1
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            arrays = [_array(file, _Some(stream, at), kind) for (kind, _), at in kinds.items()]
    except (CodesInternalError, EOFError, LookupError, ValueError) as error:
        raise InputError(f"{path} is a damaged or unsupported GRIB file: {error}.") from error
    return Messages(str(path), arrays)


def _recognises(start: bytes) -> bool:
    # A bulletin's heading may come before the first message, whose eighth byte is the edition.
    at = start.find(b"GRIB")
    return at >= 0 and start[at + 7 : at + 8] in (b"\x01", b"\x02")


FORMAT = Format((".grib", ".grib2", ".grb", ".grb2"), _recognises, _read)
