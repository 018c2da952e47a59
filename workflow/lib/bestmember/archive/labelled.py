"""NetCDF files, GRIB files and xarray objects: arrays that come with named coordinates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.coordinates import Coordinates
from bestmember.archive.names import (
    ROLE_WORDS,
    assign_roles,
    find_name,
    role_of,
    same_quantity,
    split_name,
)
from bestmember.archive.options import Account, ReaderOptions, listed
from bestmember.archive.pieces import Piece
from bestmember.archive.times import to_utc
from bestmember.archive.units import convertible, tidy_units
from bestmember.errors import InputError

_VALUE_ROLES = ("forecast", "observed", "best_guess", "control")


def quantities(dataset: xr.Dataset, options: ReaderOptions) -> list[str]:
    """The variables that could hold forecasts or observations."""
    bounds = {variable.attrs.get("bounds") for variable in dataset.variables.values()}
    labels = {name for role, name in options.columns.items() if role not in _VALUE_ROLES}
    found = [
        str(name)
        for name, variable in dataset.data_vars.items()
        if variable.dtype.kind in "fiu"
        and name not in bounds | labels
        and not str(name).endswith(("_bnds", "_bounds"))
        and " since " not in str(variable.attrs.get("units"))
        and (role_of(str(name)) in (None, *_VALUE_ROLES) or variable.ndim > 2)
        and "grid_mapping_name" not in variable.attrs
    ]
    return [name for name in found if dataset[name].ndim] or found


def _choose(
    dataset: xr.Dataset, source: str, wanted: str | None, likely: Sequence[str], flag: str
) -> str:
    names = [str(name) for name in dataset.data_vars]
    if wanted:
        likely = [name] if (name := find_name(wanted, names)) else []
        likely = likely or [name for name in names if wanted in _other_names(dataset[name])]
    if len(likely) > 1:
        raise InputError(
            f"{source} has several variables: {listed(likely, 20)}. Choose one with {flag} NAME."
        )
    if not likely:
        raise InputError(
            f"{source} has no variable {f'`{wanted}`' if wanted else 'of numbers'}. "
            f"It has {listed(names, 20) or 'none'}. Name one with {flag} NAME."
        )
    return likely[0]


def _other_names(array: xr.DataArray) -> list[str]:
    return [array.attrs[key] for key in ("standard_name", "GRIB_shortName") if key in array.attrs]


def forecasts_in_dataset(
    dataset: xr.Dataset, source: str, options: ReaderOptions, account: Account
) -> list[Piece]:
    """The forecasts in a dataset, with any observations and best guess beside them."""
    names = quantities(dataset, options)
    roles = assign_roles(names, options.columns)
    if options.obs_variable and (found := find_name(options.obs_variable, names)):
        roles["observed"] = [found] if len(names) > 1 and found != options.variable else []
    beside = {role: roles[role] for role in _VALUE_ROLES[1:] if roles.get(role)}
    likely = [name for name in names if not any(name in taken for taken in beside.values())]
    likely = likely or roles.get("best_guess", []) + roles.get("control", [])
    # Of several variables, the ensemble is among those with the most dimensions.
    likely = [n for n in likely if dataset[n].ndim == max(dataset[m].ndim for m in likely)]
    likely = [name for name in likely if name in roles.get("forecast", ())] or likely
    wanted = options.variable or options.columns.get("forecast")
    if options.variable and "forecast" in names and not find_name(options.variable, names):
        wanted = None if "variable" in dataset.dims else wanted
    name = _choose(dataset, source, wanted, likely, "--variable")
    account.note(f"The forecasts are in `{name}`.")
    role = next((role for role in ("best_guess", "control") if name in beside.get(role, ())), None)
    pieces = list(_pieces(dataset, name, role or "forecast", source, options, account))
    single = [n for n in roles.get("forecast", ()) if dataset[n].ndim == dataset[name].ndim - 1]
    if single and not wanted:
        beside.setdefault("best_guess", single)
    for role, candidates in beside.items():
        candidates = [other for other in candidates if other != name]
        if len(candidates) > 1:
            key = split_name(name)[0]
            candidates = [n for n in candidates if key in split_name(n)[0]] or candidates
        if candidates:
            other = _choose(dataset, source, None, candidates, f"--column {role}=")
            account.note(f"`{other}` is {ROLE_WORDS[role]}.")
            pieces += _pieces(dataset, other, role, source, options, account)
    return pieces


def observations_in_dataset(
    dataset: xr.Dataset, source: str, like: Piece, options: ReaderOptions, account: Account
) -> list[Piece]:
    """The observations of the quantity in `like`, known by name or else by its units."""
    names = quantities(dataset, options)
    known_as = [like.name, *_other_names(xr.DataArray(attrs=like.values.attrs))]
    alike = [
        name
        for name in names
        for alias in (name, *_other_names(dataset[name]))
        if any(same_quantity(alias, other) for other in known_as)
    ]
    same_units = [
        name
        for name in names
        if like.units and convertible(_units(dataset, name) or "", like.units)
    ]
    likely = assign_roles(names, options.columns).get("observed") or list(dict.fromkeys(alike))
    likely = likely or same_units or names
    name = _choose(dataset, source, options.obs_variable, likely, "--obs-variable")
    account.note(f"The observations are in `{name}`.")
    pieces = list(_pieces(dataset, name, "observed", source, options, account))
    if zone := options.obs_timezone:
        account.note(f"The observations' times were read in the zone {zone}.")
        pieces = [
            replace(p, labels={**p.labels, "valid": to_utc(p.labels["valid"], zone)})
            if "valid" in p.labels
            else p
            for p in pieces
        ]
    return pieces


def _units(dataset: xr.Dataset, name: str) -> str | None:
    # verif's NetCDF states the units once, for the whole file.
    attrs = dataset[name].attrs
    label = attrs.get("units", attrs.get("unit", dataset.attrs.get("units")))
    ours = "bestmember_format" in dataset.attrs
    return None if ours and label == "1" else tidy_units(label)


def _pieces(
    dataset: xr.Dataset,
    name: str,
    role: str,
    source: str,
    options: ReaderOptions,
    account: Account,
) -> Iterator[Piece]:
    if dataset[name].dtype.kind not in "fiub":
        raise InputError(f"`{name}` in {source} does not hold numbers. Choose another variable.")
    if dataset[name].size == 0:
        raise InputError(f"`{name}` in {source} is empty.")
    coordinates = Coordinates(dataset, name, source, options, account)
    times = coordinates.times(observed=role == "observed")
    axes, places = coordinates.further(times)
    if role == "control":
        role, axes["member"] = "forecast", xr.Variable((), np.array("control", object))
    if role != "forecast" and "member" in axes:
        if axes["member"].size > 1:
            raise InputError(f"`{name}` in {source} has members, so it cannot be `{role}`.")
        del axes["member"]
    whole = Piece(role, source, name, dataset.variables[name], {}, _units(dataset, name), places)
    if "lead" in times:
        whole = replace(whole, time_units=times["lead"].attrs.get("units"))
    for piece in _boxes(whole, axes | times):
        if options.variable and options.variable in piece.labels.get("variable", ()):
            piece = piece.select(
                "variable", np.flatnonzero(piece.labels["variable"] == options.variable)
            )
        yield piece


def _boxes(piece: Piece, axes: Mapping[str, xr.Variable]) -> Iterator[Piece]:
    """Cut an array until each of its axes runs along one dimension of its own, or none."""
    axes = {role: _reduced(axis) for role, axis in axes.items()}
    dims = [dim for axis in axes.values() for dim in axis.dims]
    shared = [dim for dim in dims if dims.count(dim) > 1]
    shared = shared or [axis.dims[0] for axis in axes.values() if axis.ndim > 1]
    if shared:
        dim = min(shared, key=lambda dim: piece.values.sizes[dim])
        for index in range(piece.values.sizes[dim]):
            values, *cut = (
                part.isel({dim: index}, missing_dims="ignore")
                for part in (piece.values, *axes.values())
            )
            places = {
                k: v.isel({dim: index}, missing_dims="ignore") for k, v in piece.places.items()
            }
            part = replace(piece, values=values, places=places)
            for box in _boxes(part, dict(zip(axes, cut, strict=True))):
                yield from _trimmed(box) if axes.get("lead", values).ndim > 1 else [box]
        return
    roles = {axis.dims[0]: role for role, axis in axes.items() if axis.ndim}

    def renamed(variable: xr.Variable) -> xr.Variable:
        variable = variable.isel({dim: 0 for dim in variable.dims if dim not in roles})
        variable.dims = tuple(roles[dim] for dim in variable.dims)
        return variable

    for dim, size in piece.values.sizes.items():
        if dim not in roles and size > 1:
            raise InputError(
                f"The labels along `{dim}` in {piece.source} do not tell its values apart."
            )
    yield replace(
        piece,
        values=renamed(piece.values),
        labels={role: np.atleast_1d(axis.to_numpy()) for role, axis in axes.items()},
        places={name: renamed(place) for name, place in piece.places.items()},
    )


def _reduced(axis: xr.Variable) -> xr.Variable:
    """An axis without the dimensions along which it does not change."""
    for dim in axis.dims:
        if axis.ndim > 1 and axis.isel({dim: 0}).broadcast_equals(axis):
            axis = axis.isel({dim: 0})
    return axis


def _trimmed(piece: Piece) -> Iterator[Piece]:
    """A table of starts by valid times is mostly padding, which should add no leads."""
    if "lead" not in piece.values.dims:
        yield piece
        return
    filled = xr.Variable(piece.values.dims, ~np.isnan(piece.read({})))
    used = filled.any([dim for dim in filled.dims if dim != "lead"]).to_numpy()
    if used.any():
        yield piece.select("lead", np.flatnonzero(used))
