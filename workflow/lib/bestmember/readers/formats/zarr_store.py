"""Reading Zarr stores of version 2 or 3, as folders or zip files."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.chunk_cache import cache_dataset_chunks
from bestmember.readers.formats.compression import LISTING
from bestmember.readers.formats.contents import Arrays, Format, missing_extra_error
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Arrays:
    try:
        import zarr
    except ImportError as error:
        raise missing_extra_error(path, "a Zarr store", "zarr") from error
    try:
        store = path if path.is_dir() else zarr.storage.ZipStore(path.absolute(), mode="r")
        with warnings.catch_warnings():
            # Zarr's warnings are about how the store was written, which its reader cannot change.
            warnings.simplefilter("ignore")
            dataset = xr.open_dataset(
                store,  # type: ignore[arg-type]
                engine="zarr",
                # Consolidated metadata are a copy, which goes stale when a store is appended to.
                consolidated=False,
                decode_cf=False,
                cache=False,
                chunks=None,
            )
            _keep_zeros(dataset, log)
            group = zarr.open_group(store, mode="r", use_consolidated=False)
            doubts = list(_describe_unwritten(dataset, group))
            dataset = xr.decode_cf(dataset, decode_times=False, decode_timedelta=False)
    except (OSError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is a damaged Zarr store, or one whose dimensions have no names: {error}."
        ) from error
    for doubt in doubts:
        log.warn(f"In {path}, {doubt}")
    return Arrays(str(path), cache_dataset_chunks(dataset), "Zarr")


def _keep_zeros(dataset: xr.Dataset, log: ReadLog) -> None:
    """Remove any fill value of 0 from the dataset's attributes, in place.

    Zarr 2 has that fill value by default, and xarray would then read every 0 as missing.
    """
    for variable in dataset.variables.values():
        fill = variable.attrs.get("_FillValue")
        if fill is not None and np.all(fill == 0) and "scale_factor" not in variable.attrs:
            del variable.attrs["_FillValue"]
            log.guess("The store's fill value 0 was read as 0. For missing, give --missing 0.")


def _describe_unwritten(dataset: xr.Dataset, group: Any) -> Iterator[str]:
    """Yield a sentence for each packed Zarr 3 array whose unwritten chunks look like real values.

    Such a chunk reads as the array's fill value, which unpacks to the middle of the range if it is
    0. It cannot simply be blanked, since Zarr also leaves out a chunk that really is constant.
    """
    for name, variable in dataset.variables.items():
        attrs = variable.attrs
        if group.metadata.zarr_format < 3 or not np.any(attrs.get("add_offset", 0)):
            continue
        array = group[name]
        marks = np.append(attrs.get("_FillValue", []), attrs.get("missing_value", []))
        value = array.fill_value * attrs.get("scale_factor", 1) + attrs["add_offset"]
        if np.isnan(value) or array.fill_value in marks:
            continue
        if (unwritten := array.nchunks - array.nchunks_initialized) > 0:
            yield (
                f"`{name}` has nothing stored for {unwritten:,} of its {array.nchunks:,} chunks, "
                f"so every value there was read as {value:.8g}. If those values are missing, write "
                "the store again with a `_FillValue` that equals the array's fill value."
            )


def _recognises(start: bytes) -> bool:
    return start.startswith(LISTING) and (b"\nzarr.json\n" in start or b"\n.zgroup\n" in start)


FORMAT = Format((".zarr",), _recognises, _read)
