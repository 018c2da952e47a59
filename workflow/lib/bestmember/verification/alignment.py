"""Helpers for measures on labelled arrays: checking dimensions, pairing cases and dividing."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from bestmember.errors import InputError

Dims = str | Sequence[str]

#: Scores are of order one, so a denominator this small is taken to be zero.
ROUNDING_ERROR = 1e-12


def dims_of(data: xr.DataArray | xr.Dataset, over: Dims) -> list[str]:
    """Return the dimension or dimensions named by `over` as a list.

    Raises `InputError` if `data` lacks one of them.
    """
    dims = [over] if isinstance(over, str) else list(over)
    for dim in dims:
        if dim not in data.dims:
            found = ", ".join(map(str, data.dims)) or "none"
            raise InputError(f"There is no dimension `{dim}`; the dimensions are {found}.")
    return dims


def along(dim: str, arrays: Mapping[Any, xr.DataArray]) -> xr.DataArray:
    """Stack arrays along a new dimension.

    Parameters
    ----------
    dim
        The name of the new dimension.
    arrays
        The arrays, under the labels that they get along `dim`. Their other labels must be equal.
    """
    joined = xr.concat(
        list(arrays.values()), dim, coords="minimal", compat="override", join="exact"
    )
    return joined.drop_attrs(deep=False).assign_coords({dim: list(arrays)})


def common_labels(*arrays: xr.DataArray) -> tuple[xr.DataArray, ...]:
    """Cut the arrays down to the labels that all of them have.

    Raises `InputError` if they have no label in common along some dimension.
    """
    aligned = xr.align(*arrays, join="inner", copy=False)
    if empty := [dim for array in aligned for dim, size in array.sizes.items() if size == 0]:
        raise InputError(f"The arrays have no label of `{empty[0]}` in common.")
    return aligned


def paired(*arrays: xr.DataArray) -> list[xr.DataArray]:
    """Restrict arrays to the cases in which all of them have a value.

    Parameters
    ----------
    *arrays
        Labelled arrays, which are cut to their common labels and broadcast against each other.

    Returns
    -------
    The arrays in float64, with one shape and no attributes. Each is NaN wherever any of them was.

    Raises
    ------
    InputError
        If the arrays have no label in common along some dimension.
    """
    aligned = common_labels(*arrays)
    present = aligned[0].notnull()
    for array in aligned[1:]:
        present = present & array.notnull()
    masked = (array.astype(float, copy=False).where(present) for array in aligned)
    return [array.transpose(*present.dims).drop_attrs(deep=False) for array in masked]


def ratio(numerator: xr.DataArray, denominator: xr.DataArray) -> xr.DataArray:
    """Divide one score by another, giving NaN and never infinity where the denominator is zero.

    Parameters
    ----------
    numerator, denominator
        Arrays that broadcast against each other. A denominator within 1e-12 of zero counts as zero.
    """
    return (numerator / denominator.where(abs(denominator) > ROUNDING_ERROR)).drop_attrs(deep=False)
