"""From pieces to an archive: label, place, screen, convert, match windows, and join."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS, add_leads
from bestmember.archive.layout import VARIABLES
from bestmember.archive.scales import sample_values
from bestmember.errors import InputError
from bestmember.readers.assembly.archive_axes import (
    all_labels,
    all_places,
    archive_coordinates,
    further_labels,
    stations_as_points,
    true_starts_only,
    with_free_names,
)
from bestmember.readers.assembly.common_units import CommonUnits
from bestmember.readers.assembly.joining import join, overlap
from bestmember.readers.assembly.place_matching import match_places, over_all_places, spread_over
from bestmember.readers.assembly.scale_checks import check_not_negative, compare_scales
from bestmember.readers.assembly.screening import screen
from bestmember.readers.assembly.silent_windows import with_likely_windows
from bestmember.readers.assembly.time_matching import match_times, on_the_forecasts_clock
from bestmember.readers.assembly.window_matching import (
    Match,
    closing,
    join_windows,
    like_the_forecasts,
    match_windows,
    without_windows,
)
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.tiles import IN_MEMORY_BYTES, tile_slices


def assemble(pieces: Sequence[Piece], options: ReaderOptions, account: ReadLog) -> xr.Dataset:
    """The archive, in memory if it is small and otherwise lazy."""
    by_role = {role: [piece for piece in pieces if piece.role == role] for role in VARIABLES}
    first = by_role["forecast"][0]
    labels = all_labels(by_role["forecast"], keep_order="," in options.columns.get("members", ""))
    labels["init"] = true_starts_only(labels["init"], first, account)
    places = all_places(by_role["forecast"], labels)
    points = stations_as_points(places, labels) if by_role["observed"] else []
    further = further_labels(labels)
    observed = [match_places(p, labels, points, account) for p in by_role["observed"]]
    by_role["observed"] = over_all_places(observed, further, places, account)
    by_role["best_guess"] = [spread_over(p, further) for p in by_role["best_guess"]]

    units = CommonUnits.of([p for found in by_role.values() for p in found], options.to_units)
    samples = {}
    for role in [role for role in VARIABLES if by_role[role]]:
        by_role[role], samples[role] = _screened(by_role[role], units, account)
    if not samples["forecast"].size:
        raise InputError(f"Every forecast in {first.source} is missing.")
    by_role["observed"] = on_the_forecasts_clock(
        by_role["observed"], first, labels["init"], labels["lead"]
    )
    match = _settle_windows(by_role, further, options, account)
    if match:
        labels["lead"] = np.array([closes for _, closes in match.windows.bounds])
    else:
        compare_scales(samples, units.known, account)

    variables = {}
    for role in samples:
        variables[role] = _joined(by_role[role], labels, first, match, options, account)
        variables[role].attrs = {"long_name": VARIABLES[role], "units": units.wanted or "1"}
        _check_room(variables[role], by_role[role])
        _read_through(variables[role], by_role[role])
    variables["forecast"].attrs |= first.quantity.attrs
    if labels["lead"][0] < 0:
        account.doubt(f"Some leads are negative, down to {labels['lead'][0]:g}. Check the times.")
    coordinates = archive_coordinates(labels, first, account)
    if match:
        # Only over one window can the sizes of totals be compared.
        samples = {role: sample_values(variable) for role, variable in variables.items()}
        compare_scales(samples, units.wanted, account)
        check_not_negative(samples["forecast"], first, account)
        coordinates["window"] = match.windows.coordinate()
    return with_free_names(xr.Dataset(variables, coordinates | places), account)


def _settle_windows(
    by_role: dict[str, list[Piece]],
    further: Mapping[str, np.ndarray],
    options: ReaderOptions,
    account: ReadLog,
) -> Match | None:
    """Give the pieces their windows, if the forecasts are not of instants."""
    first = by_role["forecast"][0]
    in_hours = first.labels["init"].dtype.kind == "M" and first.time_units != MONTHS
    if in_hours and options.window is None:
        by_role["forecast"] = with_likely_windows(by_role["forecast"], by_role["observed"], account)
    if not (in_hours and any(piece.window for piece in by_role["forecast"])):
        by_role["observed"] = without_windows(by_role["observed"], first, options, account)
        return None
    by_role["forecast"] = closing(by_role["forecast"])
    by_role["best_guess"] = closing(like_the_forecasts(by_role["best_guess"], by_role["forecast"]))
    match = match_windows(by_role["forecast"], by_role["observed"], further, options, account)
    by_role["observed"] = match.observed
    return match


def _screened(
    pieces: Sequence[Piece], units: CommonUnits, account: ReadLog
) -> tuple[list[Piece], np.ndarray]:
    """One variable's pieces, set to blank their codes and to convert, and a sample of them."""
    ready, samples = [], []
    # A code such as -999 is only that in the file's own unit.
    for label in dict.fromkeys(piece.units for piece in pieces):
        alike, sample = screen([piece for piece in pieces if piece.units == label], account)
        alike, sample = units.converted(alike, sample, account)
        ready += alike
        samples.append(sample)
    return ready, np.concatenate(samples)


def _joined(
    pieces: Sequence[Piece],
    labels: Mapping[str, np.ndarray],
    first: Piece,
    match: Match | None,
    options: ReaderOptions,
    account: ReadLog,
) -> xr.Variable:
    if "valid" in pieces[0].labels:
        valid = add_leads(labels["init"][:, None], labels["lead"], first.time_units)
        parts = (match.windows, match.hours) if match and match.hours else None
        return match_times(pieces, labels, valid, options.obs_tolerance, account, parts)
    own = {dim: labels[dim] for dim in labels if dim != "member" or pieces[0].role == "forecast"}
    return join_windows(pieces, own, match.windows) if match else join(pieces, own)


def _read_through(variable: xr.Variable, pieces: Sequence[Piece]) -> None:
    if variable.nbytes <= IN_MEMORY_BYTES:
        variable.load()
    elif overlap(pieces):
        # Files that disagree should say so now, not half way through a fit.
        for block in tile_slices(variable.sizes, IN_MEMORY_BYTES // 8):
            variable.isel(block).load()


def _check_room(variable: xr.Variable, pieces: Sequence[Piece]) -> None:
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
