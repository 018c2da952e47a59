"""From the contents of all files to pieces whose role, labels, place and unit are settled."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Contents, Messages, Table
from bestmember.readers.interpret.array_variables import forecasts_in_arrays, observations_in_arrays
from bestmember.readers.interpret.common_dimensions import with_common_dimensions
from bestmember.readers.interpret.file_labels import labelled_by_file
from bestmember.readers.interpret.forecast_context import ForecastContext, subject_of
from bestmember.readers.interpret.grib_messages import (
    forecasts_in_messages,
    observations_in_messages,
)
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.nearest_points import pick_points
from bestmember.readers.interpret.one_quantity import with_one_quantity
from bestmember.readers.interpret.positions import Point
from bestmember.readers.interpret.spellings import with_one_spelling
from bestmember.readers.interpret.table_variables import forecasts_in_table, observations_in_table
from bestmember.readers.interpret.units import tidy_units
from bestmember.readers.interpret.window import parse_window, usual_statistic
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

# For each kind of contents, what finds its forecasts and what finds its observations.
_FINDERS: Mapping[type, tuple[Callable[..., list[Piece]], Callable[..., list[Piece]]]] = {
    Table: (forecasts_in_table, observations_in_table),
    Arrays: (forecasts_in_arrays, observations_in_arrays),
    Messages: (forecasts_in_messages, observations_in_messages),
}


def understand(
    inputs: Iterable[Contents],
    observations: Iterable[Contents] | None,
    points: Sequence[Point],
    options: ReaderOptions,
    account: ReadLog,
) -> list[Piece]:
    """The forecasts in `inputs`, with the `observations`, or else with those beside them."""
    pieces = _forecasts(
        inputs, points, options if observations is None else options.without_obs(), account
    )
    if observations is not None:
        if any(piece.role == "observed" for piece in pieces):
            account.note("The observations of --obs replace those beside the forecasts.")
        pieces = [piece for piece in pieces if piece.role != "observed"]
        subject, observed = subject_of(pieces), []
        for contents in observations:
            _, find = _FINDERS[type(contents)]
            observed += find(contents, subject, options, account)
        pieces += _placed(observed, subject, options, account)
    _check_used(pieces, options)
    pieces = with_one_quantity(pieces, options, account)
    forecasts = [_as_stated(piece, options) for piece in pieces if piece.role == "forecast"]
    statistic = next((piece.window.statistic for piece in forecasts if piece.window), None)
    return forecasts + [_as_stated(p, options, statistic) for p in pieces if p.role != "forecast"]


def _placed(
    observed: list[Piece], subject: ForecastContext, options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    """Observations under the station that their file's heading or name gives, if that is needed."""
    if len(subject.stations) > 1:
        observed = [
            p.labelled(location=p.tags["location"])
            if "location" in p.tags and "location" not in p.labels
            else p
            for p in observed
        ]
        if options.each_file == "location" and not any("location" in p.labels for p in observed):
            observed = labelled_by_file(observed, "location", account)
    return with_one_spelling(observed, account)


def _forecasts(
    inputs: Iterable[Contents], points: Sequence[Point], options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    pieces = []
    for contents in inputs:
        find, _ = _FINDERS[type(contents)]
        for piece in find(contents, options, account):
            # File by file, so that only the points of a grid stay in memory.
            picked = points and piece.role != "observed"
            pieces.append(pick_points(piece, points, account) if picked else piece)
    return with_common_dimensions(pieces, options, account)


def _as_stated(piece: Piece, options: ReaderOptions, statistic: str | None = None) -> Piece:
    """The user's word on units, windows and missing values overrides the file's.

    A window that names no statistic has the file's, or else the `statistic` of the forecasts.
    """
    units = tidy_units(options.obs_units if piece.role == "observed" else options.units)
    units = units or piece.units
    if piece.role == "observed":
        flag, window = "--obs-window", options.obs_window
    else:
        flag, window = "--window", options.window
    if window is not None:
        own = piece.window.statistic if piece.window else statistic
        own = own or usual_statistic(piece.quantity, units)
        piece = replace(piece, window=parse_window(window, flag, own))
    return replace(piece, units=units, missing=tuple(options.missing))


def _check_used(pieces: Sequence[Piece], options: ReaderOptions) -> None:
    """A name that matched nothing is a typing error, not a wish to go without."""
    have = {piece.role for piece in pieces} | {dim for piece in pieces for dim in piece.labels}
    asked = {role: f"--column {role}={name}" for role, name in options.columns.items()}
    if options.obs_variable:
        asked["observed"] = f"--obs-variable {options.obs_variable}"
    for role in sorted(asked.keys() & {"observed", "best_guess", "location"} - have):
        raise InputError(f"{asked[role]} names nothing in {pieces[0].source}.")
