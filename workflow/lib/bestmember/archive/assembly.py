"""From pieces to an archive: one set of labels, one unit, and values that have been screened."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.layout import CORE_DIMS, VARIABLES, described, make_archive
from bestmember.archive.matching import match_observations, match_places
from bestmember.archive.names import natural_order
from bestmember.archive.options import Account, ReaderOptions, listed
from bestmember.archive.pieces import Piece, blocks, join
from bestmember.archive.points import Point, has_positions, point_label
from bestmember.archive.screening import compare_scales, screen
from bestmember.archive.units import convert_units, convertible, tidy_units
from bestmember.errors import InputError

IN_MEMORY_BYTES = 128 * 2**20
_PLACE_UNITS = {"latitude": "degrees_north", "longitude": "degrees_east", "elevation": "m"}


def tidy_forecasts(pieces: Sequence[Piece]) -> list[Piece]:
    """Give the pieces of all files the same dimensions."""
    if not any(piece.role == "forecast" for piece in pieces):
        pieces = [replace(p, role="forecast") if p.role == "best_guess" else p for p in pieces]
    if not any(piece.role == "forecast" for piece in pieces):
        raise InputError("The input holds no forecasts. Name them with --variable NAME.")
    points = [
        point_label(float(piece.places["latitude"]), float(piece.places["longitude"]))
        if has_positions(piece)
        and "location" not in piece.labels
        and not (piece.places["latitude"].ndim or piece.places["longitude"].ndim)
        else None
        for piece in pieces
    ]
    several = len(set(points) - {None}) > 1
    tidied = []
    for piece, point in zip(pieces, points, strict=True):
        labels = dict(piece.labels)
        if point and several:
            labels["location"] = np.array([point], object)
        if piece.role == "forecast":
            labels.setdefault("member", np.array(["0"], object))
        tidied.append(replace(piece, labels=labels))
    first = next(piece for piece in tidied if piece.role == "forecast")
    for piece in tidied:
        if piece.role != "observed":
            for dim in (piece.labels.keys() ^ first.labels.keys()) - {"member"}:
                has, lacks = (piece, first) if dim in piece.labels else (first, piece)
                raise InputError(
                    f"`{has.name}` in {has.source} varies by {dim}, but `{lacks.name}` in "
                    f"{lacks.source} does not. Give them the same layout."
                )
            if piece.labels["init"].dtype.kind != first.labels["init"].dtype.kind:
                raise InputError(f"Of {first.source} and {piece.source}, only one has dates.")
    return tidied


def all_labels(pieces: Sequence[Piece]) -> dict[str, np.ndarray]:
    """Every label that some forecast has, in the archive's order of dimensions."""
    pieces = [piece for piece in pieces if piece.role == "forecast"]
    further = [dim for dim in pieces[0].labels if dim not in CORE_DIMS]
    in_file = list(pieces[0].values.dims)
    further.sort(
        key=lambda dim: ({"latitude": 1, "longitude": 2}.get(dim, 0), [*in_file, dim].index(dim))
    )
    labels = {}
    for dim in (*further, *CORE_DIMS):
        found = pd.unique(np.concatenate([piece.labels[dim] for piece in pieces]))
        found = found[~pd.isna(found)]
        if not found.size:
            raise InputError(f"Every {dim} in {pieces[0].source} is missing.")
        if dim == "member":
            order = sorted(found, key=lambda label: (label != "control", natural_order(label)))
            found = np.array(order, object)
        labels[dim] = np.sort(found) if dim in ("init", "lead") else found
    return labels


def assemble(pieces: Sequence[Piece], options: ReaderOptions, account: Account) -> xr.Dataset:
    """The archive, in memory if it is small and otherwise lazy."""
    labels = all_labels(pieces)
    places = _places([piece for piece in pieces if piece.role == "forecast"], labels)
    by_role = {role: [piece for piece in pieces if piece.role == role] for role in VARIABLES}
    by_role["observed"] = [
        match_places(piece, labels, _points(places, labels), account)
        for piece in by_role["observed"]
    ]
    by_role, units = _screened({r: p for r, p in by_role.items() if p}, options, account)
    variables = {"forecast": join(by_role["forecast"], labels)}
    if "observed" in by_role:
        minutes = options.obs_tolerance
        variables["observed"] = match_observations(by_role["observed"], labels, minutes, account)
    if "best_guess" in by_role:
        cases = {dim: labels[dim] for dim in labels if dim != "member"}
        variables["best_guess"] = join(by_role["best_guess"], cases)
    for role, variable in variables.items():
        variable.attrs = {"long_name": VARIABLES[role], "units": units or "1"}
        _check_room(variable, by_role[role])
        if variable.nbytes <= IN_MEMORY_BYTES:
            variable.load()
        elif sum(piece.values.size for piece in by_role[role]) > by_role[role][0].values.size:
            # Files that disagree should say so now, not half way through a fit.
            for block in blocks(variable.sizes, IN_MEMORY_BYTES // 8):
                variable.isel(block).load()
    if labels["lead"][0] < 0:
        account.doubt(f"Some leads are negative, down to {labels['lead'][0]:g}. Check the times.")
    return xr.Dataset(variables, _coordinates(labels, by_role["forecast"][0], account) | places)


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


def _screened(
    by_role: Mapping[str, list[Piece]], options: ReaderOptions, account: Account
) -> tuple[dict[str, list[Piece]], str | None]:
    """The pieces, set to blank their missing codes and convert to one unit, and that unit."""
    stated = {
        role: tidy_units(options.obs_units if role == "observed" else options.units)
        for role in by_role
    }
    by_role = {
        role: [
            replace(p, units=stated[role] or p.units, missing=tuple(options.missing))
            for p in pieces
        ]
        for role, pieces in by_role.items()
    }
    known = next((p.units for pieces in by_role.values() for p in pieces if p.units), None)
    units = tidy_units(options.to_units) or known
    if units and not known:
        raise InputError("The input has no units to convert from. Give them with --units.")
    result: dict[str, list[Piece]] = {}
    samples = {}
    for role, pieces in by_role.items():
        parts = []
        for label in dict.fromkeys(piece.units for piece in pieces):
            alike, sample = screen([p for p in pieces if p.units == label], account)
            if known and units:
                label = _source_units(alike[0], known, units, account)
                alike = [replace(piece, units=label, to_units=units) for piece in alike]
                sample = convert_units(sample, label, units)
            result.setdefault(role, []).extend(alike)
            parts.append(sample)
        samples[role] = np.concatenate(parts)
    if not samples["forecast"].size:
        raise InputError(f"Every forecast in {by_role['forecast'][0].source} is missing.")
    if known and units:
        # In the units that an unlabelled variable was taken to have, its mistake is plain.
        samples = {role: convert_units(sample, units, known) for role, sample in samples.items()}
    compare_scales(samples, known, account)
    return result, units


def _source_units(piece: Piece, known: str, units: str, account: Account) -> str:
    if piece.units is None and known != "1":
        account.note(f"`{piece.role}` has no unit, and was taken to be in {known} like the rest.")
    label = piece.units or known
    if not convertible(label, units):
        raise InputError(
            f"`{piece.name}` in {piece.source} is in {label}, which cannot be converted to "
            f"{units}. If a label is wrong, give the right one with --units or --obs-units."
        )
    if label != units:
        account.note(f"`{piece.role}` was converted from {label} to {units}.")
    return label


def _places(pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> dict[str, xr.Variable]:
    """Latitude, longitude and elevation, along the stations or the grid."""
    places = {}
    for name, units in _PLACE_UNITS.items():
        having = [piece for piece in pieces if name in piece.places]
        if not having:
            continue
        dims = [dim for dim in labels if dim in having[0].places[name].dims]
        dims = dims or [dim for dim in labels if dim == "location"]
        values = np.full([len(labels[dim]) for dim in dims], np.nan)
        for piece in reversed(having):
            at = [pd.Index(labels[dim]).get_indexer(piece.labels[dim]) for dim in dims]
            values[np.ix_(*at)] = piece.places[name].set_dims(dims).to_numpy()
        if not np.isnan(values).all():
            places[name] = described(tuple(dims), values, name, units)
    return places


def _points(places: Mapping[str, xr.Variable], labels: Mapping[str, np.ndarray]) -> list[Point]:
    if not {"latitude", "longitude"} <= places.keys() or places["latitude"].dims != ("location",):
        return []
    where = zip(
        places["latitude"].values, places["longitude"].values, labels["location"], strict=True
    )
    return [Point(*point) for point in where]


def _coordinates(
    labels: Mapping[str, np.ndarray], first: Piece, account: Account
) -> dict[str, xr.Variable]:
    dated = labels["init"].dtype.kind == "M"
    members = labels["member"]
    shape = [len(labels[dim]) for dim in CORE_DIMS]
    empty = make_archive(
        np.broadcast_to(math.nan, shape),
        init=labels["init"],
        lead=labels["lead"],
        lead_units="hours" if dated else first.time_units or "1",
    )
    coordinates = {str(name): axis.variable for name, axis in empty.coords.items()}
    for dim, values in labels.items():
        if dim not in CORE_DIMS:
            values = values.astype(str) if values.dtype == object else values
            coordinates[dim] = xr.Variable(dim, values, {"long_name": dim})
    if members[0] == "control":
        account.note("The control is member 0.")
    if not all(label.isdigit() or label == "control" for label in members):
        account.note(f"The members, from 0, are {listed(members)}.")
        coordinates["member_name"] = described("member", members.astype(str), "name of the member")
    return coordinates
