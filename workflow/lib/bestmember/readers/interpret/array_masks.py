"""Finding the values of an array that are no measurements, by netCDF4's rules and CF's flags."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.readers.clues import find_clue, rank_clues
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.quality import choose_flags_to_drop
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name
from bestmember.util.lazy import LazyArray
from bestmember.util.tiles import tile_slices

_MOST_FLAGS = 300
# ERA5's final data, and the preliminary data of its last months.
_ERA5_VERSIONS = ("1", "5")


def find_default_fill(variable: xr.Variable) -> tuple[float, ...]:
    """Return the value, once unpacked, of NetCDF's cells that were never written; or none.

    That is the default fill value of the stored integers, unless the variable names another.
    """
    from netCDF4 import default_fillvals

    encoding = variable.encoding
    stored = np.dtype(encoding.get("dtype", float))
    if stored.kind not in "iu" or "original_shape" not in encoding or "_FillValue" in encoding:
        return ()
    # The steps are xarray's, in its precision, so that the result is exactly what it reads.
    value = np.array([default_fillvals[stored.str[1:]]]).astype(variable.dtype)
    value *= np.ravel(encoding.get("scale_factor", 1))[0].item()
    value += np.ravel(encoding.get("add_offset", 0))[0].item()
    return () if "_Unsigned" in encoding else (float(value[0]),)


def find_valid_range(variable: xr.Variable) -> tuple[float, float] | None:
    """Return the range, once unpacked, that a variable's attributes allow its values; or None."""
    attrs, encoding = variable.attrs, variable.encoding
    apart = attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)
    ends = np.concatenate(
        [*map(np.ravel, np.ravel(attrs["valid_range"]) if "valid_range" in attrs else apart)]
    )
    if ends.size != 2 or ends.dtype.kind not in "fiu" or np.isinf(ends).all():
        return None
    stored = np.dtype(encoding.get("dtype", variable.dtype))
    if stored.kind not in "iu":
        return float(ends[0]), float(ends[1])
    # netCDF4 ignores a range that the stored type cannot hold.
    finite = ends[np.isfinite(ends)]
    if np.any(finite % 1) or np.any(finite > np.iinfo(stored).max) or "_Unsigned" in encoding:
        return None
    # Half a step of slack keeps the rounding of the unpacked values from mattering.
    ends = (ends + np.array([-0.5, 0.5])) * encoding.get("scale_factor", 1)
    ends += encoding.get("add_offset", 0)
    return float(ends.min()), float(ends.max())


def holds_flags(name: str, variable: xr.Variable) -> bool:
    """Tell whether a variable holds quality flags, by CF's attributes or by its name."""
    standard = str(variable.attrs.get("standard_name"))
    stored = np.dtype(variable.encoding.get("dtype", variable.dtype))
    return standard.endswith(("status_flag", "quality_flag")) or (
        find_clue(name).kind == "quality"
        and (
            stored.kind != "f" or "flag_meanings" in variable.attrs or "units" not in variable.attrs
        )
    )


def mask_flagged_values(
    dataset: xr.Dataset, name: str, role: str, options: ReaderOptions, log: ReadLog
) -> xr.Variable:
    """Return a variable, still lazy, with NaN wherever its quality flags rule a value out."""
    values = dataset.variables[name]
    for other in _find_flag_variables(dataset, name, role, options):
        flags = dataset.variables[other]
        counts: Counter[Any] = Counter()
        for tile in tile_slices(values.sizes):
            known = values.isel(tile).notnull()
            part = flags.isel(tile, missing_dims="ignore").set_dims(known.sizes).to_numpy()
            counts.update(pd.Series(part[known.to_numpy()]).value_counts(dropna=False).to_dict())
            if len(counts) > _MOST_FLAGS or any(isinstance(x, float) and x % 1 > 0 for x in counts):
                break
        else:
            texts = {as_label(flag): flag for flag in counts}
            tally = {text: counts[flag] for text, flag in texts.items()}
            meanings = {
                text: said for text, flag in texts.items() if (said := _explain(flag, flags))
            }
            if dropped := choose_flags_to_drop(tally, meanings, other, options, log):
                values = combine_lazily(partial(_blank, [texts[x] for x in dropped]), values, flags)
    return values


def _find_flag_variables(
    dataset: xr.Dataset, name: str, role: str, options: ReaderOptions
) -> Iterator[str]:
    names, own = [*map(str, dataset.variables)], dataset.variables[name]
    if chosen := find_name(options.columns.get("quality", ""), names):
        candidates = [chosen]
    else:
        linked = {
            n: str(v.attrs.get("ancillary_variables", "")).split()
            for n, v in dataset.variables.items()
        }
        others = {each for listed in linked.values() for each in listed}
        candidates = [
            n
            for n in linked[name]
            if n in names
            and (holds_flags(n, dataset.variables[n]) or "flag_meanings" in dataset[n].attrs)
        ] + [
            n
            for n in rank_clues(names, "quality", name, role)
            if n not in others and holds_flags(n, dataset.variables[n])
        ]
    for other in candidates:
        dims = set(dataset.variables[other].dims)
        # Flags that have no members are those of the observations beside the forecasts.
        if other != name and (
            dims <= set(own.dims) if role == "observed" else dims == set(own.dims)
        ):
            yield other


def _explain(flag: Any, flags: xr.Variable) -> str:
    """Look up what CF's attributes say that a flag means. Each of its bits may mean something."""
    meanings = str(flags.attrs.get("flag_meanings", "")).split()
    codes, masks = (
        [*map(as_label, np.ravel(stated).tolist())]
        if not isinstance(stated, str)
        else re.findall(r"[^\s,]+", stated)
        for stated in (flags.attrs.get("flag_values", ()), flags.attrs.get("flag_masks", ()))
    )
    text = as_label(flag)
    if not (masks and text.isdecimal() and all(map(str.isdigit, masks))):
        return dict(zip(codes, meanings, strict=False)).get(text, "")
    bits = zip(masks, codes or masks, meanings, strict=False)
    return (
        " ".join(said for mask, code, said in bits if str(int(text) & int(mask)) == code) or "good"
    )


def _blank(dropped: list[Any], values: np.ndarray, flags: np.ndarray) -> np.ndarray:
    return np.where(np.isin(flags, dropped), np.nan, values)


def merge_era5_versions(piece: Piece) -> Piece:
    """Merge the two versions along ERA5's `expver` into one series, preferring the final one."""
    versions = [as_label(x).lstrip("0") for x in piece.labels.get("expver", np.array([])).tolist()]
    if tuple(sorted(versions)) != _ERA5_VERSIONS:
        return piece
    final, early = (piece.slice_at("expver", versions.index(each)) for each in _ERA5_VERSIONS)
    return replace(final, values=combine_lazily(_fill_gaps, final.values, early.values))


def _fill_gaps(values: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), others, values)


def combine_lazily(
    function: Callable[[np.ndarray, np.ndarray], np.ndarray],
    values: xr.Variable,
    other: xr.Variable,
) -> xr.Variable:
    """Return `function(values, other)` as a lazy variable, computed only for the parts read.

    `other` may lack some dimensions of `values`, and is broadcast along those.
    """
    lazy = _CombinedArray(function, values, other).wrap()
    return xr.Variable(values.dims, lazy, values.attrs)


class _CombinedArray(LazyArray):
    def __init__(
        self, function: Callable[..., np.ndarray], values: xr.Variable, other: xr.Variable
    ) -> None:
        self._function, self._values, self._other = function, values, other
        self.shape, self.dtype = values.shape, np.dtype("f4" if values.dtype == "f4" else "f8")

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        where = dict(zip(self._values.dims, key, strict=True))
        values = self._values.isel(where)
        other = self._other.isel(where, missing_dims="ignore").set_dims(values.sizes)
        return np.asarray(self._function(values.to_numpy(), other.to_numpy()), self.dtype)
