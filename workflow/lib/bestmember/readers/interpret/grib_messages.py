"""Which of a GRIB file's messages are members, the control, the best guess or observations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Messages
from bestmember.readers.interpret.array_quantity import quantity_of
from bestmember.readers.interpret.array_variables import forecasts_in_arrays, observations_in_arrays
from bestmember.readers.interpret.forecast_context import ForecastContext
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list

# ECMWF's types for what is worked out from the members.
_PRODUCTS = {
    **dict.fromkeys(("em", "taem"), "mean"),
    **dict.fromkeys(("es", "taes"), "spread"),
    **dict.fromkeys(("ep", "fp", "pb", "pd"), "probability"),
    **dict.fromkeys(("cm", "cs"), "cluster"),
    **dict.fromkeys(("efi", "sot"), "extreme index"),
}


def forecasts_in_messages(
    messages: Messages, options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    account.note("Read GRIB.")
    fields = []
    for array in messages.arrays:
        if product := array.attrs["GRIB_product"] or _PRODUCTS.get(
            array.attrs.get("GRIB_dataType", "")
        ):
            account.guess(
                f"Messages of the ensemble's {product} are not members, and were left out."
            )
        else:
            fields.append(array)
    if not fields:
        return []
    return [
        _by_centre(_by_type(piece, account), options)
        for arrays in _of_variable(messages.source, fields, options.variable, "--variable", account)
        for piece in forecasts_in_arrays(arrays, replace(options, variable=None), account)
    ]


def observations_in_messages(
    messages: Messages, subject: ForecastContext, options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    alike = subject.alike({str(array.name): quantity_of(array) for array in messages.arrays})
    wanted = options.obs_variable or (alike[0] if len(alike) == 1 else options.variable)
    options = replace(options, obs_variable=None)
    return [
        piece
        for arrays in _of_variable(
            messages.source, messages.arrays, wanted, "--obs-variable", account
        )
        for piece in observations_in_arrays(arrays, subject, options, account)
    ]


def _of_variable(
    source: str, every: Sequence[xr.DataArray], variable: str | None, flag: str, account: ReadLog
) -> list[Arrays]:
    """The messages of one variable on one kind of level, as `t` or `t@850` names them."""
    arrays, (name, _, level) = list(every), (variable or "").lower().partition("@")
    if variable:
        keys = ("GRIB_cfVarName", "GRIB_shortName", "standard_name")
        arrays = [a for a in arrays if name in (str(a.attrs.get(key)).lower() for key in keys)]
    if level:
        arrays = [found for array in arrays if (found := _at_level(array, level)) is not None]
    if len({_full_name(array) for array in arrays}) != 1:
        problem = "several variables" if arrays else f"no variable `{variable}`"
        raise InputError(
            f"{source} has {problem}; it holds {format_list(_names(arrays or every), 20)}. "
            f"Choose one with {flag} NAME."
        )
    if any(array.attrs.get("GRIB_gridType") == "sh" for array in arrays):
        raise InputError(
            f"`{arrays[0].name}` in {source} is in spherical harmonics, which are not values at "
            "places. Retrieve it on a grid."
        )
    if others := _names([a for a in every if _full_name(a) != _full_name(arrays[0])]):
        account.note(f"Messages of other variables were left out: {format_list(others)}.")
    return [Arrays(source, array.to_dataset()) for array in arrays]


def _full_name(array: xr.DataArray) -> str:
    return f"{array.name}@{array.attrs.get('GRIB_typeOfLevel')}"


def _names(arrays: Sequence[xr.DataArray]) -> list[str]:
    """Each variable, with its kind of level where it has several."""
    full = {_full_name(array): str(array.name) for array in arrays}
    return [name if [*full.values()].count(name) == 1 else both for both, name in full.items()]


def _at_level(array: xr.DataArray, level: str) -> xr.DataArray | None:
    kind = str(array.attrs.get("GRIB_typeOfLevel"))
    if kind.lower() == level:
        return array
    levels = [f"{value:g}" for value in array[kind].values.flat] if kind in array.coords else []
    if level not in levels:
        return None
    return array.isel({kind: levels.index(level)}, missing_dims="ignore")


def _by_centre(piece: Piece, options: ReaderOptions) -> Piece:
    """The ensembles of several centres, as TIGGE has them, are kept apart."""
    if piece.role != "forecast" or options.each_file:
        return piece
    return replace(piece, tags={**piece.tags, "centre": str(piece.values.attrs["GRIB_centre"])})


def _by_type(piece: Piece, account: ReadLog) -> Piece:
    """Set apart the single high-resolution run, which is no member of the ensemble."""
    attrs = piece.values.attrs
    if attrs.get("GRIB_dataType") == "cf" and "member" not in piece.values.dims:
        return piece.labelled(member="control")
    single = attrs.get("GRIB_dataType") == "fc" and "member" not in piece.values.dims
    if (
        not single
        or attrs.get("GRIB_totalNumber")
        or any(piece.labels.get("member", np.array([])) != "0")
    ):
        return piece
    account.note("Messages of type `fc` are the best guess.")
    return replace(piece.at("member", 0), role="best_guess")
