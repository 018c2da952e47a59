"""Sorting a GRIB file's messages into members, the control, the best guess and observations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Messages
from bestmember.readers.interpret.array_quantity import find_quantity
from bestmember.readers.interpret.array_variables import (
    find_array_forecasts,
    find_array_observations,
)
from bestmember.readers.interpret.forecast_context import ForecastContext
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list

# ECMWF's data types for summaries of an ensemble, and what messages to the user call each.
_PRODUCTS = {
    **dict.fromkeys(("em", "taem"), "mean"),
    **dict.fromkeys(("es", "taes"), "spread"),
    **dict.fromkeys(("ep", "fp", "pb", "pd"), "probability"),
    **dict.fromkeys(("cm", "cs"), "cluster"),
    **dict.fromkeys(("efi", "sot"), "extreme index"),
}


# Members of these types of ensemble forecast may share their number with another member.
_TWINS = {0: "high-resolution", 2: "negative"}


def find_grib_forecasts(messages: Messages, options: ReaderOptions, log: ReadLog) -> list[Piece]:
    """Extract one variable's forecasts from a GRIB file as pieces, leaving out ensemble summaries.

    Raises `InputError` if the file has several variables and the user has not chosen one.
    """
    log.note("Read GRIB.")
    fields = []
    for array in messages.arrays:
        if product := array.attrs["GRIB_product"] or _PRODUCTS.get(
            array.attrs.get("GRIB_dataType", "")
        ):
            log.guess(f"Messages of the ensemble's {product} are not members, and were left out.")
        else:
            fields.append(array)
    if not fields:
        return []
    return [
        _tag_centre(_mark_twins(_apply_data_type(piece, log)), options)
        for arrays in _select_variable(messages.source, fields, options.variable, "--variable", log)
        for piece in find_array_forecasts(arrays, replace(options, variable=None), log)
    ]


def find_grib_observations(
    messages: Messages, context: ForecastContext, options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    """Extract a GRIB file's observations or analyses of the forecasts' quantity, as pieces."""
    alike = context.find_matches(
        {str(array.name): find_quantity(array) for array in messages.arrays}
    )
    wanted = options.obs_variable or (alike[0] if len(alike) == 1 else options.variable)
    options = replace(options, obs_variable=None)
    return [
        piece
        for arrays in _select_variable(
            messages.source, messages.arrays, wanted, "--obs-variable", log
        )
        for piece in find_array_observations(arrays, context, options, log)
    ]


def _select_variable(
    source: str, every: Sequence[xr.DataArray], variable: str | None, flag: str, log: ReadLog
) -> list[Arrays]:
    """Select the arrays of one variable on one kind of level, named as `t` or `t@850`."""
    arrays, (name, _, level) = list(every), (variable or "").lower().partition("@")
    if variable:
        keys = ("GRIB_cfVarName", "GRIB_shortName", "standard_name")
        arrays = [
            a for a in arrays if name in (a.name, *(str(a.attrs.get(k)).lower() for k in keys))
        ]
    if level:
        arrays = [found for array in arrays if (found := _select_level(array, level)) is not None]
    if len({_format_full_name(array) for array in arrays}) != 1:
        problem = "several variables" if arrays else f"no variable `{variable}`"
        raise InputError(
            f"{source} has {problem}; it holds {format_list(_list_names(arrays or every), 20)}. "
            f"Choose one with {flag} NAME."
        )
    if any(array.attrs.get("GRIB_gridType") == "sh" for array in arrays):
        raise InputError(
            f"`{arrays[0].name}` in {source} is in spherical harmonics, which are not values at "
            "places. Retrieve it on a grid."
        )
    if others := _list_names(
        [a for a in every if _format_full_name(a) != _format_full_name(arrays[0])]
    ):
        log.note(f"Messages of other variables were left out: {format_list(others)}.")
    return [Arrays(source, array.to_dataset()) for array in arrays]


def _format_full_name(array: xr.DataArray) -> str:
    return f"{array.name}@{array.attrs.get('GRIB_typeOfLevel')}"


def _list_names(arrays: Sequence[xr.DataArray]) -> list[str]:
    """List the variables' names for a message, as `name@level` where a name has several levels."""
    full = {_format_full_name(array): str(array.name) for array in arrays}
    return [name if [*full.values()].count(name) == 1 else both for both, name in full.items()]


def _select_level(array: xr.DataArray, level: str) -> xr.DataArray | None:
    kind = str(array.attrs.get("GRIB_typeOfLevel"))
    if kind.lower() == level:
        return array
    levels = [f"{value:g}" for value in array[kind].values.flat] if kind in array.coords else []
    if level not in levels:
        return None
    return array.isel({kind: levels.index(level)}, missing_dims="ignore")


def _tag_centre(piece: Piece, options: ReaderOptions) -> Piece:
    """Tag a forecast with its centre, so that the ensembles of several centres stay apart."""
    if piece.role != "forecast" or options.each_file:
        return piece
    return replace(piece, tags={**piece.tags, "centre": str(piece.values.attrs["GRIB_centre"])})


def _apply_data_type(piece: Piece, log: ReadLog) -> Piece:
    """Mark a piece as the control or the best guess, if its GRIB data type says that it is one."""
    attrs = piece.values.attrs
    if attrs.get("GRIB_dataType") == "cf" and "member" not in piece.values.dims:
        return piece.with_labels(member="control")
    single = attrs.get("GRIB_dataType") == "fc" and "member" not in piece.values.dims
    if (
        not single
        or attrs.get("GRIB_totalNumber")
        or any(piece.labels.get("member", np.array([])) != "0")
    ):
        return piece
    log.note("Messages of type `fc` are the best guess.")
    return replace(piece.slice_at("member", 0), role="best_guess")


def _mark_twins(piece: Piece) -> Piece:
    """Add a word to the numbers of members, such as negative ones, that may not be theirs alone."""
    word = _TWINS.get(piece.values.attrs["GRIB_typeOfEnsembleForecast"])
    if not word or "member" not in piece.labels:
        return piece
    labels = [f"{x} {word}" if x.isdigit() else x for x in piece.labels["member"]]
    return replace(piece.with_labels(member=np.array(labels, object)), has_twins=True)
