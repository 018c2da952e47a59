"""Assembling the pieces of all input files into one archive."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS, STANDARD, add_leads, convert_calendar
from bestmember.archive.layout import VARIABLES
from bestmember.archive.scales import sample_values
from bestmember.errors import InputError
from bestmember.readers.assembly.archive_axes import (
    build_coordinates,
    collect_labels,
    collect_positions,
    drop_unreal_starts,
    further_labels,
    list_station_points,
    rename_reserved_dims,
)
from bestmember.readers.assembly.checks.pairing import check_pairing
from bestmember.readers.assembly.common_units import CommonUnits, compare_scales
from bestmember.readers.assembly.joining import join, may_overlap
from bestmember.readers.assembly.obs_timing import find_observation_lag
from bestmember.readers.assembly.place_matching import (
    broadcast_observations,
    broadcast_piece,
    match_places,
)
from bestmember.readers.assembly.screening import screen
from bestmember.readers.assembly.time_matching import align_observation_times, match_times
from bestmember.readers.assembly.window_inference import infer_windows
from bestmember.readers.assembly.window_matching import (
    WindowMatch,
    copy_forecast_windows,
    join_windows,
    label_by_window_end,
    match_instant_forecasts,
    match_windows,
)
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.tiles import IN_MEMORY_BYTES, tile_slices


def assemble(pieces: Sequence[Piece], options: ReaderOptions, log: ReadLog) -> xr.Dataset:
    """Join pieces into an archive, matching the observations to the forecasts.

    The steps are to collect the labels, match the stations, screen for missing codes, convert
    units, match the windows of totals, and join by time. A variable that is too large for memory
    stays lazy. Raises `InputError` if the pieces do not fit together.
    """
    by_role = {role: [piece for piece in pieces if piece.role == role] for role in VARIABLES}
    first = by_role["forecast"][0]
    labels = collect_labels(
        by_role["forecast"], keep_order="," in options.columns.get("members", "")
    )
    labels["init"] = drop_unreal_starts(labels["init"], first, log)
    if options.earlier_starts:
        earlier = options.earlier_starts(convert_calendar(labels["init"], first.calendar))
        earlier = convert_calendar(earlier.astype(labels["init"].dtype), STANDARD, first.calendar)
        labels["init"] = np.union1d(labels["init"], earlier[earlier == earlier])  # not NaT
    places = collect_positions(by_role["forecast"], labels)
    points = list_station_points(places, labels) if by_role["observed"] else []
    further = further_labels(labels)
    observed = [match_places(p, labels, points, log) for p in by_role["observed"]]
    by_role["observed"] = broadcast_observations(
        observed, further, places, log, live=bool(options.earlier_starts)
    )
    by_role["best_guess"] = [broadcast_piece(p, further) for p in by_role["best_guess"]]

    units = CommonUnits.choose([p for found in by_role.values() for p in found], options.to_units)
    samples = {}
    for role in [role for role in VARIABLES if by_role[role]]:
        by_role[role], samples[role] = _screen_and_convert(by_role[role], units, log)
    if not samples["forecast"].size:
        raise InputError(f"Every forecast in {first.source} is missing.")
    as_labelled = by_role["observed"]
    by_role["observed"] = align_observation_times(
        by_role["observed"], first, labels["init"], labels["lead"]
    )
    match = _settle_windows(by_role, further, options, log)
    if match:
        labels["lead"] = np.array([closes for _, closes in match.windows.bounds])
    else:
        compare_scales(samples, units.known, log)

    variables = {}
    for role in samples:
        variables[role] = _join_role(by_role[role], labels, first, match, options, log)
        variables[role].attrs = {"long_name": VARIABLES[role], "units": units.wanted or "1"}
        _check_not_sparse(variables[role], by_role[role])
        _load_or_check(variables[role], by_role[role])
    variables["forecast"].attrs |= first.quantity.attrs
    if labels["lead"][0] < 0:
        log.warn(f"Some leads are negative, down to {labels['lead'][0]:g}. Check the times.")
    coordinates = build_coordinates(labels, first, log)
    timed = as_labelled if first.time_units == MONTHS else by_role["observed"]
    by_end = bool(match) or options.obs_window is not None
    coordinates["lead"].attrs |= find_observation_lag(
        timed, first, options, by_window_end=by_end
    ).attrs
    if match:
        # Only over one window can the sizes of totals be compared.
        samples = {role: sample_values(variable) for role, variable in variables.items()}
        compare_scales(samples, units.wanted, log)
        coordinates["window"] = match.windows.coordinate()
    archive = xr.Dataset(variables, coordinates | places)
    check_pairing(archive, samples, log, by_role["observed"], options.obs_tolerance)
    return rename_reserved_dims(archive, log)


def _settle_windows(
    by_role: dict[str, list[Piece]],
    further: Mapping[str, np.ndarray],
    options: ReaderOptions,
    log: ReadLog,
) -> WindowMatch | None:
    """Work out the windows of totals, means or extremes, updating the pieces in `by_role`.

    Returns None if the forecasts are of instants.
    """
    first = by_role["forecast"][0]
    leads_in_hours = first.labels["init"].dtype.kind == "M" and first.time_units != MONTHS
    if leads_in_hours and options.window is None:
        by_role["forecast"] = infer_windows(by_role["forecast"], by_role["observed"], log)
    if not (leads_in_hours and any(piece.window for piece in by_role["forecast"])):
        by_role["observed"] = match_instant_forecasts(by_role["observed"], first, options, log)
        return None
    by_role["forecast"] = label_by_window_end(by_role["forecast"])
    by_role["best_guess"] = label_by_window_end(
        copy_forecast_windows(by_role["best_guess"], by_role["forecast"])
    )
    match = match_windows(by_role["forecast"], by_role["observed"], further, options, log)
    by_role["observed"] = match.observed
    return match


def _screen_and_convert(
    pieces: Sequence[Piece], units: CommonUnits, log: ReadLog
) -> tuple[list[Piece], np.ndarray]:
    """Scan one role's values for codes that mean missing, and set the unit to convert them to.

    Returns the pieces, which apply both when they are read, and a sample of their values.
    """
    ready, samples = [], []
    # Screening comes before conversion, since a code such as -999 has that value only in the file's
    # unit.
    for label in dict.fromkeys(piece.units for piece in pieces):
        alike, sample = screen([piece for piece in pieces if piece.units == label], log)
        alike, sample = units.convert(alike, sample, log)
        ready += alike
        samples.append(sample)
    return ready, np.concatenate(samples)


def _join_role(
    pieces: Sequence[Piece],
    labels: Mapping[str, np.ndarray],
    first: Piece,
    match: WindowMatch | None,
    options: ReaderOptions,
    log: ReadLog,
) -> xr.Variable:
    """Join the pieces of one role into a variable on the archive's labels."""
    if "valid" in pieces[0].labels:
        valid = add_leads(labels["init"][:, None], labels["lead"], first.time_units)
        parts = (match.windows, match.hours) if match and match.hours else None
        return match_times(
            pieces,
            labels,
            valid,
            options.obs_tolerance,
            log,
            parts,
            live=bool(options.earlier_starts),
        )
    own = {dim: labels[dim] for dim in labels if dim != "member" or pieces[0].role == "forecast"}
    return join_windows(pieces, own, match.windows) if match else join(pieces, own)


def _load_or_check(variable: xr.Variable, pieces: Sequence[Piece]) -> None:
    """Load a small variable. Read through a large one if its pieces overlap, to compare them."""
    if variable.nbytes <= IN_MEMORY_BYTES:
        variable.load()
    elif may_overlap(pieces):
        # Files that disagree should say so now, not half way through a fit.
        for tile in tile_slices(variable.sizes, IN_MEMORY_BYTES // 8):
            variable.isel(tile).load()


def _check_not_sparse(variable: xr.Variable, pieces: Sequence[Piece]) -> None:
    given = sum(piece.values.size for piece in pieces)
    if (
        variable.nbytes > IN_MEMORY_BYTES
        and variable.size > 200 * given
        and "member" in variable.dims
    ):
        sizes = " × ".join(f"{size:,} of {dim}" for dim, size in variable.sizes.items())
        raise InputError(
            f"The input's {given:,} values spread over {sizes}, which is too sparse to hold. "
            "The files probably do not belong together."
        )
