"""Which variables of a dataset are forecasts, and which observations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays
from bestmember.readers.interpret.array_axes import Coordinates
from bestmember.readers.interpret.array_cutting import boxes
from bestmember.readers.interpret.array_quantity import quantity_of, systems_of
from bestmember.readers.interpret.array_times import Timing
from bestmember.readers.interpret.array_windows import Part, statistic_only, windows_of
from bestmember.readers.interpret.forecast_context import ForecastContext, other_names
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.labels import member_label
from bestmember.readers.interpret.members import by_role
from bestmember.readers.interpret.one_quantity import companion
from bestmember.readers.interpret.side_by_side import (
    Spread,
    chosen_set,
    listed_members,
    member_sets,
)
from bestmember.readers.interpret.time_zones import to_utc
from bestmember.readers.interpret.units import convertible, tidy_units
from bestmember.readers.interpret.window import Window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS, assign_roles, find_name, role_of
from bestmember.util.text import format_list

_VALUE_ROLES = ("forecast", "observed", "best_guess", "control")


def quantities(dataset: xr.Dataset, options: ReaderOptions) -> list[str]:
    """The variables that could hold forecasts or observations."""
    bounds = {v.attrs.get("bounds") or v.encoding.get("bounds") for v in dataset.variables.values()}
    labels = {
        name for role, name in options.columns.items() if role not in (*_VALUE_ROLES, "members")
    }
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
        likely = likely or [name for name in names if wanted in other_names(dataset[name].attrs)]
        likely = likely or [
            n for n in names if n == "forecast" and dataset[n].attrs.get("quantity") == wanted
        ]
    if len(likely) > 1:
        raise InputError(
            f"{source} has several variables: {format_list(likely, 20)}. Choose one with {flag} "
            "NAME."
        )
    if not likely:
        raise InputError(
            f"{source} has no variable {f'`{wanted}`' if wanted else 'of numbers'}. "
            f"It has {format_list(names, 20) or 'none'}. Name one with {flag} NAME."
        )
    return likely[0]


def forecasts_in_arrays(arrays: Arrays, options: ReaderOptions, account: ReadLog) -> list[Piece]:
    """The forecasts in a dataset, with any observations and best guess beside them."""
    dataset, source = arrays.dataset, arrays.source
    if arrays.format:
        account.note(f"Read {arrays.format}.")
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
    if spread := _member_variables(arrays, likely, options, account):
        account.note(f"Each of the variables {format_list(spread.labels, 4)} is a member.")
        name = next(iter(spread.labels))
        subject = quantity_of(dataset[name], spread.quantity.name)
        pieces = [
            replace(piece, quantity=subject).labelled(member=member_label(label))
            for each, label in spread.labels.items()
            for piece in _pieces(dataset, each, "forecast", source, options, account)
        ]
    else:
        name = _choose(dataset, source, wanted, likely, "--variable")
        account.note(f"The forecasts are in `{name}`.")
        role = next((r for r in ("best_guess", "control") if name in beside.get(r, ())), "forecast")
        pieces = list(_pieces(dataset, name, role, source, options, account))
        subject = quantity_of(dataset[name])
    single = [n for n in roles.get("forecast", ()) if dataset[n].ndim == dataset[name].ndim - 1]
    if single and not wanted:
        beside.setdefault("best_guess", single)
    used = set(spread.labels if spread else [name])
    others = [quantity_of(dataset[n]) for n in names if n not in used and not role_of(n)]
    for role, candidates in beside.items():
        found_as = {n: quantity_of(dataset[n]) for n in candidates if n not in used}
        if other := companion(role, found_as, subject, others, source, options, account):
            account.note(f"`{other}` is {ROLE_WORDS[role]}.")
            own = list(_pieces(dataset, other, role, source, options, account))
            pieces = own + pieces if role == "control" else pieces + own
            used.add(other)
    if left := [n for n in names if n not in used]:
        tell = account.note if options.variable else account.guess
        tell(f"These variables were left out: {format_list(left)}.")
    return pieces


def _member_variables(
    arrays: Arrays, likely: Sequence[str], options: ReaderOptions, account: ReadLog
) -> Spread | None:
    """The variables that are each one member, in a dataset with no dimension of members."""
    dataset, source = arrays.dataset, arrays.source
    if patterns := options.columns.get("members"):
        spread: Spread | None = listed_members(patterns, quantities(dataset, options), source)
    else:
        sets, names = member_sets(likely), [*map(str, dataset.data_vars)]
        spread = chosen_set(sets, options.variable, names, source, account)
    for name in spread.labels if spread else ():
        if (own := Coordinates(dataset, name, source, options, account).names.get("member")) and (
            dataset[own].size > 1
        ):
            if patterns:
                raise InputError(f"`{name}` in {source} has members of its own, along `{own}`.")
            return None
    return spread


def observations_in_arrays(
    arrays: Arrays, subject: ForecastContext, options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    """The observations of the subject, known by name or else by its units."""
    dataset, source = arrays.dataset, arrays.source
    names = quantities(dataset, options)
    alike = subject.alike({name: quantity_of(dataset[name]) for name in names})
    same_units = [
        name
        for name in names
        if subject.units and convertible(_units(dataset, name) or "", subject.units)
    ]
    named = assign_roles(names, options.columns).get("observed", [])
    likely = [name for name in named if name in alike] or named or alike or same_units or names
    name = _choose(dataset, source, options.obs_variable, likely, "--obs-variable")
    account.note(f"The observations are in `{name}`.")
    pieces = list(_pieces(dataset, name, "observed", source, options, account))
    if zone := options.obs_timezone:
        account.note(f"The observations' times were read in the zone {zone}.")
        pieces = [
            p.labelled(valid=to_utc(p.labels["valid"], zone)) if "valid" in p.labels else p
            for p in pieces
        ]
    return pieces


def _one_step(window: Window, step: xr.Variable | None) -> Window:
    """Observations since the start of a run, at its only step, cover the hours of that step."""
    if step is None or step.dtype.kind != "m":
        return window
    return replace(window, hours=float(step.values / np.timedelta64(1, "h")), resets=True)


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
    account: ReadLog,
) -> Iterator[Piece]:
    if dataset[name].dtype.kind not in "fiub":
        raise InputError(f"`{name}` in {source} does not hold numbers. Choose another variable.")
    if dataset[name].size == 0:
        raise InputError(f"`{name}` in {source} is empty.")
    coordinates = Coordinates(dataset, name, source, options, account)
    timing = Timing(coordinates, dataset.attrs, options, account, observed=role == "observed")
    axes, places = coordinates.further(timing.axes)
    if role == "control":
        role, axes["member"] = "forecast", xr.Variable((), np.array("control", object))
    if role != "forecast" and "member" in axes:
        if axes["member"].size > 1:
            raise InputError(f"`{name}` in {source} has members, so it cannot be `{role}`.")
        del axes["member"]
    whole = Piece(
        *(role, source, name, dataset.variables[name], {}, _units(dataset, name), places),
        time_units=timing.lead_units,
        calendar=timing.calendar,
        quantity=quantity_of(dataset[name]),
        tags=systems_of(dataset[name]),
    )
    stated = options.obs_window if role == "observed" else options.window
    windows: list[tuple[Part, Window | None]]
    if stated is not None or timing.lead_units == MONTHS:
        windows = [({}, None if stated is None else statistic_only(dataset[name]))]
    else:
        windows = [*windows_of(dataset, name, source)]
    for part, window in windows:
        if window and window.hours == np.inf and "valid" in timing.axes:
            window = _one_step(window, coordinates.get("lead"))
        cut = {key: v.isel(part, missing_dims="ignore") for key, v in (axes | timing.axes).items()}
        for piece in boxes(replace(whole, values=whole.values.isel(part), window=window), cut):
            if options.variable and options.variable in piece.labels.get("variable", ()):
                chosen = np.flatnonzero(piece.labels["variable"] == options.variable)
                piece = piece.select("variable", chosen)
            yield from by_role(piece, account)
