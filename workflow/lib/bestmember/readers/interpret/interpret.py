"""Turning the contents of all files into pieces whose role, labels and unit are settled."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Contents, Messages, Table
from bestmember.readers.interpret.array_variables import (
    find_array_forecasts,
    find_array_observations,
)
from bestmember.readers.interpret.common_dimensions import unify_dimensions
from bestmember.readers.interpret.file_labels import label_by_file
from bestmember.readers.interpret.forecast_context import ForecastContext, summarise_forecasts
from bestmember.readers.interpret.grib_messages import (
    find_grib_forecasts,
    find_grib_observations,
)
from bestmember.readers.interpret.nearest_points import pick_points
from bestmember.readers.interpret.one_quantity import unify_quantity
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import Point
from bestmember.readers.interpret.spellings import unify_spellings
from bestmember.readers.interpret.table_variables import (
    find_table_forecasts,
    find_table_observations,
)
from bestmember.readers.interpret.units import normalize_units
from bestmember.readers.interpret.window_spec import guess_statistic, parse_window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

# For each kind of contents, the function that finds its forecasts and the one for its observations.
_FINDERS: Mapping[type, tuple[Callable[..., list[Piece]], Callable[..., list[Piece]]]] = {
    Table: (find_table_forecasts, find_table_observations),
    Arrays: (find_array_forecasts, find_array_observations),
    Messages: (find_grib_forecasts, find_grib_observations),
}


def interpret_inputs(
    inputs: Iterable[Contents],
    observations: Iterable[Contents] | None,
    points: Sequence[Point],
    options: ReaderOptions,
    log: ReadLog,
) -> list[Piece]:
    """Extract the forecasts, best guess and observations from opened files, as pieces.

    Parameters
    ----------
    inputs
        The contents of the forecasts' files.
    observations
        The contents of the observations' files. With None, any observations in `inputs` are used.
    points
        The points to pick from the forecasts' grid. With none, all places are kept.
    options, log
        The user's options, and the log of the reading.

    Returns
    -------
    The pieces, forecasts first. All have one quantity, and the forecasts have the same dimensions.
    """
    pieces = _extract_forecasts(
        inputs, points, options if observations is None else options.without_obs(), log
    )
    if observations is not None:
        if any(piece.role == "observed" for piece in pieces):
            log.note("The observations of --obs replace those beside the forecasts.")
        pieces = [piece for piece in pieces if piece.role != "observed"]
        context, observed = summarise_forecasts(pieces), []
        for contents in observations:
            _, find = _FINDERS[type(contents)]
            observed += find(contents, context, options, log)
        pieces += _label_stations(observed, context, options, log)
    _check_names_used(pieces, options)
    pieces = unify_quantity(pieces, options, log)
    forecasts = [_apply_overrides(piece, options) for piece in pieces if piece.role == "forecast"]
    statistic = next((piece.window.statistic for piece in forecasts if piece.window), None)
    return forecasts + [
        _apply_overrides(p, options, statistic) for p in pieces if p.role != "forecast"
    ]


def _label_stations(
    observed: list[Piece], context: ForecastContext, options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    """Label observations with the station in their file's heading or name, if there are several."""
    if len(context.stations) > 1:
        observed = [
            p.with_labels(location=p.tags["location"])
            if "location" in p.tags and "location" not in p.labels
            else p
            for p in observed
        ]
        if options.each_file == "location" and not any("location" in p.labels for p in observed):
            observed = label_by_file(observed, "location", log)
    return unify_spellings(observed, log)


def _extract_forecasts(
    inputs: Iterable[Contents], points: Sequence[Point], options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    pieces = []
    for contents in inputs:
        find, _ = _FINDERS[type(contents)]
        for piece in find(contents, options, log):
            # Points are picked file by file, so that a whole grid never stays in memory.
            picked = points and piece.role != "observed"
            pieces.append(pick_points(piece, points, log) if picked else piece)
    return unify_dimensions(pieces, options, log)


def _apply_overrides(piece: Piece, options: ReaderOptions, statistic: str | None = None) -> Piece:
    """Apply the units, window and missing codes that the user gave, which override the file's.

    If the user's window names no statistic, it gets the file's, or else `statistic`, the
    forecasts'.
    """
    units = normalize_units(options.obs_units if piece.role == "observed" else options.units)
    units = units or piece.units
    if piece.role == "observed":
        flag, window = "--obs-window", options.obs_window
    else:
        flag, window = "--window", options.window
    if window is not None:
        own = piece.window.statistic if piece.window else statistic
        own = own or guess_statistic(piece.quantity, units)
        piece = replace(piece, window=parse_window(window, flag, own))
    return replace(piece, units=units, missing=tuple(options.missing))


def _check_names_used(pieces: Sequence[Piece], options: ReaderOptions) -> None:
    """Raise `InputError` if a column that the user named was not found, as after a typing error."""
    have = {piece.role for piece in pieces} | {dim for piece in pieces for dim in piece.labels}
    asked = {role: f"--column {role}={name}" for role, name in options.columns.items()}
    if options.obs_variable:
        asked["observed"] = f"--obs-variable {options.obs_variable}"
    if unused := asked.keys() & {"observed", "best_guess", "location"} - have:
        raise InputError(f"{asked[min(unused)]} names nothing in {pieces[0].source}.")
