"""From pieces to an archive: label, place, screen, convert, join and match, in that order."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from bestmember.archive.blocks import IN_MEMORY_BYTES, blocks
from bestmember.archive.layout import VARIABLES
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.assembly.archive_axes import (
    all_labels,
    all_places,
    archive_coordinates,
    further_labels,
    stations_as_points,
)
from bestmember.readers.assembly.common_units import CommonUnits
from bestmember.readers.assembly.joining import join
from bestmember.readers.assembly.place_matching import check_places, match_places
from bestmember.readers.assembly.scales import compare_scales
from bestmember.readers.assembly.screening import screen
from bestmember.readers.assembly.time_matching import match_times
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.meaning.labelled_piece import Piece


def assemble(pieces: Sequence[Piece], options: ReaderOptions, account: Account) -> xr.Dataset:
    """The archive, in memory if it is small and otherwise lazy."""
    by_role = {role: [piece for piece in pieces if piece.role == role] for role in VARIABLES}
    labels = all_labels(by_role["forecast"])
    places = all_places(by_role["forecast"], labels)
    points = stations_as_points(places, labels)
    by_role["observed"] = [match_places(p, labels, points, account) for p in by_role["observed"]]

    units = CommonUnits.of([p for found in by_role.values() for p in found], options.to_units)
    screened = {role: _screened(found, units, account) for role, found in by_role.items() if found}
    samples = {role: sample for role, (_, sample) in screened.items()}
    if not samples["forecast"].size:
        raise InputError(f"Every forecast in {by_role['forecast'][0].source} is missing.")
    compare_scales(samples, units.known, account)

    variables = {}
    for role, (found, _) in screened.items():
        variables[role] = _joined(found, labels, options.obs_tolerance, account)
        variables[role].attrs = {"long_name": VARIABLES[role], "units": units.wanted or "1"}
        _check_room(variables[role], found)
        _read_through(variables[role], found)
    if labels["lead"][0] < 0:
        account.doubt(f"Some leads are negative, down to {labels['lead'][0]:g}. Check the times.")
    coordinates = archive_coordinates(labels, by_role["forecast"][0], account)
    return xr.Dataset(variables, coordinates | places)


def _screened(
    pieces: Sequence[Piece], units: CommonUnits, account: Account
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
    pieces: Sequence[Piece], labels: Mapping[str, np.ndarray], minutes: float, account: Account
) -> xr.Variable:
    role = pieces[0].role
    if role == "observed":
        check_places(pieces, further_labels(labels), account)
        return match_times(pieces, labels, minutes, account)
    return join(pieces, {d: labels[d] for d in labels if d != "member" or role == "forecast"})


def _read_through(variable: xr.Variable, pieces: Sequence[Piece]) -> None:
    if variable.nbytes <= IN_MEMORY_BYTES:
        variable.load()
    elif len(pieces) > 1:
        # Files that disagree should say so now, not half way through a fit.
        for block in blocks(variable.sizes, IN_MEMORY_BYTES // 8):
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
