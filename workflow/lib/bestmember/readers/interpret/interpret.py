"""Turning the contents of all files into pieces whose role, labels and unit are settled."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Contents, Messages, Table
from bestmember.readers.interpret.array_masks import merge_era5_versions
from bestmember.readers.interpret.array_variables import (
    find_array_forecasts,
    find_array_observations,
)
from bestmember.readers.interpret.common_dimensions import unify_dimensions
from bestmember.readers.interpret.directions import describe_direction
from bestmember.readers.interpret.file_labels import label_by_file
from bestmember.readers.interpret.forecast_context import ForecastContext, summarise_forecasts
from bestmember.readers.interpret.grib_messages import (
    find_grib_forecasts,
    find_grib_observations,
)
from bestmember.readers.interpret.nearest_points import pick_points
from bestmember.readers.interpret.one_quantity import unify_quantity
from bestmember.readers.interpret.overrides import apply_overrides, drop_ignored
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import Point
from bestmember.readers.interpret.same_place import check_same_place, label_single_station
from bestmember.readers.interpret.spellings import unify_spellings
from bestmember.readers.interpret.table_variables import (
    find_table_forecasts,
    find_table_observations,
)
from bestmember.readers.interpret.valid_times import are_years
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
        context = summarise_forecasts(pieces)
        observed: list[Piece] = []
        for contents in observations:
            _, find = _FINDERS[type(contents)]
            contents = drop_ignored(contents, options, log)
            observed += map(
                merge_era5_versions, find(contents, context, options.for_obs_files(), log)
            )
        observed = _label_stations(observed, context, options, log)
        for piece in observed:
            _check_not_direction(piece, options)
            if len(context.stations) < 2 or "location" in piece.labels:
                check_same_place(pieces[0], piece, log)
        pieces += observed
    _check_names_used(pieces, options)
    pieces = unify_quantity(pieces, options, log)
    forecasts = [apply_overrides(p, options, log) for p in pieces if p.role == "forecast"]
    statistic = next((piece.window.statistic for piece in forecasts if piece.window), None)
    others = [apply_overrides(p, options, log, statistic) for p in pieces if p.role != "forecast"]
    series = any("valid" in piece.labels for piece in others)
    if series or observations is not None or options.obs_shift is not None:
        log.used.add("obs_tolerance")
    if series:
        _check_leads_add_to_starts(forecasts[0])
    return forecasts + others


def _label_stations(
    observed: list[Piece], context: ForecastContext, options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    """Label observations with the station that their file states, if there are several."""
    if len(context.stations) > 1:
        if options.each_file == "location" and not any(
            "location" in p.labels or "location" in p.tags for p in observed
        ):
            observed = label_by_file(observed, "location", log)
        observed = [label_single_station(piece, context.stations) for piece in observed]
    return unify_spellings(observed, log)


def _check_not_direction(piece: Piece, options: ReaderOptions) -> None:
    name, attrs = piece.name, {**piece.values.attrs, "quantity": piece.quantity.name}
    if options.quantity:
        name, attrs = options.quantity, {}
    else:
        attrs["units"] = piece.units
    if problem := describe_direction(piece.source, name, attrs):
        raise InputError(problem)


def _check_leads_add_to_starts(first: Piece) -> None:
    """Refuse to add leads in months or days to starts that are plain years."""
    init, units = first.labels["init"], str(first.time_units)
    if (
        init.dtype.kind != "M"
        and are_years(init)
        and re.match("(?i)mon|week|day|hour|d$|h$", units)
    ):
        raise InputError(
            f"The starts in {first.source} are years, as plain numbers, and the leads are in "
            f"{units}, so the two cannot be added to find the observations. Write the starts and "
            "the observations' times as dates, such as 1990-01."
        )


def _extract_forecasts(
    inputs: Iterable[Contents], points: Sequence[Point], options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    pieces = []
    for contents in inputs:
        find, _ = _FINDERS[type(contents)]
        for piece in find(drop_ignored(contents, options, log), options, log):
            _check_not_direction(piece, options)
            piece = merge_era5_versions(piece) if piece.role == "observed" else piece
            # Points are picked file by file, so that a whole grid never stays in memory.
            picked = points and piece.role != "observed"
            pieces.append(pick_points(piece, points, log) if picked else piece)
    return unify_dimensions(pieces, options, log)


def _check_names_used(pieces: Sequence[Piece], options: ReaderOptions) -> None:
    """Raise `InputError` if a column that the user named was not found, as after a typing error."""
    have = {piece.role for piece in pieces} | {dim for piece in pieces for dim in piece.labels}
    asked = {role: f"--column {role}={name}" for role, name in options.columns.items()}
    if options.obs_variable:
        asked["observed"] = f"--obs-variable {options.obs_variable}"
    if unused := asked.keys() & {"observed", "best_guess", "location"} - have:
        raise InputError(f"{asked[min(unused)]} names nothing in {pieces[0].source}.")
