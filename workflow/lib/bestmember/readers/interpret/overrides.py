"""Applying what the user says of the input, which overrides what the files say."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from bestmember.archive.calendars import STANDARD, add_leads, convert_calendar
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Contents, Table
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.units import normalize_units
from bestmember.readers.interpret.window_spec import guess_statistic, parse_window
from bestmember.readers.keywords import ReaderOptions, list_numbers
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name

_SHIFT = re.compile(r"([+-]?[0-9]{1,5}(?:\.[0-9]+)?) ?(min|mo|h|d|)(?:ute|nth|our|ay)?s?")
_HOURS = {"min": 1 / 60, "": 1, "h": 1, "d": 24}


def drop_ignored(contents: Contents, options: ReaderOptions, log: ReadLog) -> Contents:
    """Remove the columns, variables and attributes that the user wants ignored.

    Each name that is found is recorded as used in `log`. GRIB messages are left as they are.
    """
    for wanted in options.ignore:
        if isinstance(contents, Table):
            if not (name := find_name(wanted, {*contents.names, *contents.heading})):
                continue
            contents = replace(
                contents,
                cells=contents.cells.drop(columns=name, errors="ignore"),
                heading={key: text for key, text in contents.heading.items() if key != name},
            )
        elif isinstance(contents, Arrays):
            dataset = contents.dataset.drop_vars(wanted, errors="ignore").copy()
            every = [dataset.attrs, *(variable.attrs for variable in dataset.variables.values())]
            dropped = [attrs.pop(wanted) for attrs in every if wanted in attrs]
            if not (dropped or wanted in contents.dataset.variables):
                continue
            contents = replace(contents, dataset=dataset)
        else:
            continue
        log.used.add(f"ignore {wanted}")
    return contents


def apply_overrides(
    piece: Piece, options: ReaderOptions, log: ReadLog, statistic: str | None = None
) -> Piece:
    """Apply the unit, factor, window, codes and shift in time that the user gave to a piece.

    If the user's window names no statistic, it gets the file's, or else `statistic`, the
    forecasts'.
    """
    if piece.role == "observed":
        log.used |= {"obs_units", "obs_window", "obs_scale", "obs_shift"}
        flag, window = "--obs-window", options.obs_window
        units, scale = options.obs_units, options.obs_scale
        if options.obs_shift is not None:
            piece = _shift_times(piece, *parse_shift(options.obs_shift))
            log.note(f"The observations' times were shifted by {options.obs_shift}.")
    else:
        flag, window, units, scale = "--window", options.window, options.units, options.scale
    units = normalize_units(units) or piece.units
    if window is not None:
        own = piece.window.statistic if piece.window else statistic
        own = own or guess_statistic(piece.quantity, units)
        piece = replace(piece, window=parse_window(window, flag, own))
    if scale:
        log.note(f"`{piece.role}` was multiplied by {scale:g}.")
    return replace(
        piece,
        units=units,
        scale=scale or 1.0,
        missing=(*piece.missing, *list_numbers(options.missing)),
        trace=list_numbers(options.trace),
    )


def parse_shift(given: str | float) -> tuple[float, str]:
    """Parse a shift such as `-6h` or `1mo` into its number and unit, or raise `InputError`."""
    match = _SHIFT.fullmatch(str(given).strip().lower())
    if not match or abs(float(match[1])) * _HOURS.get(match[2], 720) > 100_000:
        raise InputError(f"--obs-shift takes a time such as 30min, -6h, 1d or 1mo; not {given}.")
    if match[2] == "mo" and float(match[1]) % 1:
        raise InputError(f"--obs-shift takes whole months. Give {given} in days.")
    return float(match[1]), match[2]


def _shift_times(piece: Piece, amount: float, unit: str) -> Piece:
    dim = "valid" if "valid" in piece.labels else "init"
    times = piece.labels[dim]
    if times.dtype.kind != "M" and unit:
        raise InputError(
            f"The times in {piece.source} are plain numbers, so give --obs-shift without a unit."
        )
    if unit != "mo":
        return piece.with_labels(**{dim: add_leads(times, amount * _HOURS[unit])})
    dates = pd.DatetimeIndex(convert_calendar(times, piece.calendar))
    moved = np.asarray(dates + pd.DateOffset(months=int(amount)), times.dtype)
    return piece.with_labels(**{dim: convert_calendar(moved, STANDARD, piece.calendar)})
