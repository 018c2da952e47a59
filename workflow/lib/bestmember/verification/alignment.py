"""What the measures on labelled arrays share: paired cases, and ratios that may be undefined."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from bestmember.errors import InputError

Dims = str | Sequence[str]

# Scores are of order one, so a difference this small is rounding error.
_NOTHING = 1e-12


def dims_of(data: xr.DataArray | xr.Dataset, over: Dims) -> list[str]:
    """`over` as a list, after checking that `data` has each of these dimensions."""
    dims = [over] if isinstance(over, str) else list(over)
    for dim in dims:
        if dim not in data.dims:
            found = ", ".join(map(str, data.dims)) or "none"
            raise InputError(f"There is no dimension `{dim}`; the dimensions are {found}.")
    return dims


def along(dim: str, arrays: Mapping[Any, xr.DataArray]) -> xr.DataArray:
    """The arrays along a new dimension, labelled by their keys."""
    joined = xr.concat(
        list(arrays.values()), dim, coords="minimal", compat="override", join="exact"
    )
    return joined.drop_attrs(deep=False).assign_coords({dim: list(arrays)})


def common_labels(*arrays: xr.DataArray) -> tuple[xr.DataArray, ...]:
    """The arrays on the labels that they share, of which there must be some."""
    aligned = xr.align(*arrays, join="inner", copy=False)
    for dim in (dim for array in aligned for dim, size in array.sizes.items() if size == 0):
        raise InputError(f"The arrays have no label of `{dim}` in common.")
    return aligned


def paired(*arrays: xr.DataArray) -> list[xr.DataArray]:
    """The arrays on their common labels, in float64, each missing wherever any of them is."""
    aligned = common_labels(*arrays)
    present = aligned[0].notnull()
    for array in aligned[1:]:
        present = present & array.notnull()
    masked = (array.astype(float, copy=False).where(present) for array in aligned)
    return [array.transpose(*present.dims).drop_attrs(deep=False) for array in masked]


def ratio(numerator: xr.DataArray, denominator: xr.DataArray) -> xr.DataArray:
    """The quotient of two scores, and NaN, never infinity, where the denominator vanishes."""
    return (numerator / denominator.where(abs(denominator) > _NOTHING)).drop_attrs(deep=False)
