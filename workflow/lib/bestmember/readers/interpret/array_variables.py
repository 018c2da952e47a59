"""Choosing which variables of a dataset hold the forecasts, and which the observations."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays
from bestmember.readers.interpret.array_axes import Coordinates
from bestmember.readers.interpret.array_cutting import cut_into_pieces
from bestmember.readers.interpret.array_masks import (
    find_default_fill,
    find_valid_range,
    holds_flags,
    mask_flagged_values,
)
from bestmember.readers.interpret.array_quantity import find_quantity, find_system_tags
from bestmember.readers.interpret.array_times import TimeAxes
from bestmember.readers.interpret.array_windows import Part, read_statistic_only, read_windows
from bestmember.readers.interpret.forecast_context import ForecastContext, list_standard_names
from bestmember.readers.interpret.label_text import normalize_member
from bestmember.readers.interpret.members import split_by_role
from bestmember.readers.interpret.numbered_names import (
    NameSet,
    choose_set,
    find_member_sets,
    select_listed_members,
)
from bestmember.readers.interpret.one_quantity import choose_companion
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.stated_facts import (
    Facts,
    find_place_names,
    find_position,
    find_stated_units,
    find_units_in_name,
    find_units_in_text,
    warn_of_factor,
)
from bestmember.readers.interpret.units import is_convertible, is_unit, normalize_units
from bestmember.readers.interpret.window_spec import WindowSpec
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS, assign_roles, find_name, role_of, split_name
from bestmember.util.text import format_list

_VALUE_ROLES = ("forecast", "observed", "best_guess", "control")


def _list_data_variables(dataset: xr.Dataset, options: ReaderOptions) -> list[str]:
    """List the numeric variables that could hold forecasts or observations, rather than labels."""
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
    found = [name for name in found if not holds_flags(name, dataset.variables[name])] or found
    return [name for name in found if dataset[name].ndim] or found


def _choose_variable(
    dataset: xr.Dataset, source: str, wanted: str | None, likely: Sequence[str], flag: str
) -> str:
    """Return the variable that the user `wanted`, or else the only `likely` one; or raise."""
    names = [str(name) for name in dataset.data_vars]
    if wanted:
        likely = [name] if (name := find_name(wanted, names)) else []
        likely = likely or [
            name for name in names if wanted in list_standard_names(dataset[name].attrs)
        ]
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


def find_array_forecasts(arrays: Arrays, options: ReaderOptions, log: ReadLog) -> list[Piece]:
    """Extract a dataset's forecasts as pieces, with any observations and best guess in it.

    Raises `InputError` if the variable to read is unclear, or its starts and leads cannot be found.
    """
    dataset, source = arrays.dataset, arrays.source
    if arrays.format:
        log.note(f"Read {arrays.format}.")
    names = _list_data_variables(dataset, options)
    log.used.add("column members")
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
    if member_set := _find_member_variables(arrays, likely, options, log):
        log.note(f"Each of the variables {format_list(member_set.labels, 4)} is a member.")
        name = next(iter(member_set.labels))
        quantity = find_quantity(dataset[name], member_set.quantity.name)
        pieces = [
            replace(piece, quantity=quantity).with_labels(member=normalize_member(label))
            for each, label in member_set.labels.items()
            for piece in _make_pieces(dataset, each, "forecast", source, options, log)
        ]
    else:
        name = _choose_variable(dataset, source, wanted, likely, "--variable")
        log.note(f"The forecasts are in `{name}`.")
        role = next((r for r in ("best_guess", "control") if name in beside.get(r, ())), "forecast")
        pieces = list(_make_pieces(dataset, name, role, source, options, log))
        quantity = find_quantity(dataset[name])
    single = [n for n in roles.get("forecast", ()) if dataset[n].ndim == dataset[name].ndim - 1]
    if single and not wanted:
        beside.setdefault("best_guess", single)
    used = set(member_set.labels if member_set else [name])
    others = [find_quantity(dataset[n]) for n in names if n not in used and not role_of(n)]
    for role, candidates in beside.items():
        found_as = {n: find_quantity(dataset[n]) for n in candidates if n not in used}
        if other := choose_companion(role, found_as, quantity, others, source, options, log):
            log.note(f"`{other}` is {ROLE_WORDS[role]}.")
            own = list(_make_pieces(dataset, other, role, source, options, log))
            pieces = own + pieces if role == "control" else pieces + own
            used.add(other)
    if left := [n for n in names if n not in used]:
        report = log.note if options.variable else log.guess
        report(f"These variables were left out: {format_list(left)}.")
    return pieces


def _find_member_variables(
    arrays: Arrays, likely: Sequence[str], options: ReaderOptions, log: ReadLog
) -> NameSet | None:
    """Find a set of variables that are one member each, such as `m1` and `m2`, if there is one."""
    dataset, source = arrays.dataset, arrays.source
    if patterns := options.columns.get("members"):
        member_set: NameSet | None = select_listed_members(
            patterns, _list_data_variables(dataset, options), source
        )
    else:
        sets, names = find_member_sets(likely), [*map(str, dataset.data_vars)]
        member_set = choose_set(sets, options.variable, names, source, log)
    for name in member_set.labels if member_set else ():
        if (own := Coordinates(dataset, name, source, options, log).names.get("member")) and (
            dataset[own].size > 1
        ):
            if patterns:
                raise InputError(f"`{name}` in {source} has members of its own, along `{own}`.")
            return None
    return member_set


def find_array_observations(
    arrays: Arrays, context: ForecastContext, options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    """Extract from a dataset the observations that verify the forecasts, as pieces.

    Unless the user names the variable, it is chosen by its name, its quantity or its unit. Raises
    `InputError` if that leaves more than one.
    """
    dataset, source = arrays.dataset, arrays.source
    names = _list_data_variables(dataset, options)
    alike = context.find_matches({name: find_quantity(dataset[name]) for name in names})
    same_units = [
        name
        for name in names
        if context.units and is_convertible(_read_units(dataset, name) or "", context.units)
    ]
    named = assign_roles(names, options.columns).get("observed", [])
    likely = [name for name in named if name in alike] or named or alike or same_units or names
    name = _choose_variable(dataset, source, options.obs_variable, likely, "--obs-variable")
    log.note(f"The observations are in `{name}`.")
    return list(_make_pieces(dataset, name, "observed", source, options, log))


def _fix_window_length(window: WindowSpec, step: xr.Variable | None) -> WindowSpec:
    """Turn a window "since the start" into one of the length of a file's only forecast step."""
    if step is None or step.dtype.kind != "m":
        return window
    return replace(window, hours=float(step.values / np.timedelta64(1, "h")), resets=True)


def _read_units(dataset: xr.Dataset, name: str) -> str | None:
    # verif's NetCDF states the units once, for the whole file.
    attrs = dataset[name].attrs
    label = attrs.get("units", attrs.get("unit", dataset.attrs.get("units")))
    ours = "bestmember_format" in dataset.attrs
    return None if ours and label == "1" else normalize_units(label)


def _find_units(
    dataset: xr.Dataset, name: str, role: str, facts: Facts, options: ReaderOptions
) -> str | None:
    """Find a variable's unit in CF's attribute, or failing that wherever else the file gives it."""
    if key := find_name(options.columns.get("units", ""), facts):
        return normalize_units(facts[key])
    if (units := _read_units(dataset, name)) or "bestmember_format" in dataset.attrs:
        return units
    # Attributes such as `geospatial_lat_units` are of the coordinates.
    own = {
        k: text
        for k, text in facts.items()
        if not re.search("(?i)geospatial|grib|time|vertical", k)
    }
    in_name = normalize_units(split_name(name)[1])
    return (
        find_stated_units(own, name, role)
        or find_units_in_name(name)
        or (in_name if in_name and is_unit(in_name) and not is_convertible(in_name, "s") else None)
        or find_units_in_text(facts.get("long_name", ""))
    )


def _make_pieces(
    dataset: xr.Dataset,
    name: str,
    role: str,
    source: str,
    options: ReaderOptions,
    log: ReadLog,
) -> Iterator[Piece]:
    """Turn one variable of a dataset into pieces of the given role."""
    if dataset[name].dtype.kind not in "fiub":
        raise InputError(f"`{name}` in {source} does not hold numbers. Choose another variable.")
    if dataset[name].size == 0:
        raise InputError(f"`{name}` in {source} is empty.")
    coordinates = Coordinates(dataset, name, source, options, log)
    timing = TimeAxes(coordinates, options, log, observed=role == "observed")
    axes, places = coordinates.find_other_axes(timing.axes)
    if role == "control":
        role, axes["member"] = "forecast", xr.Variable((), np.array("control", object))
    if role != "forecast" and "member" in axes:
        if axes["member"].size > 1:
            raise InputError(f"`{name}` in {source} has members, so it cannot be `{role}`.")
        del axes["member"]
    facts, variable = coordinates.facts, dataset.variables[name]
    warn_of_factor(facts, name, role, options, log)
    single = axes.keys() <= {"member", "location"} and (
        "location" not in axes or axes["location"].size == 1
    )
    if single and role == "observed" and "latitude" not in places:
        places |= {key: xr.Variable((), value) for key, value in find_position(facts).items()}
    # A server may put the file's own address in `location`.
    names = {key: x for key, x in find_place_names(facts).items() if single and "/" not in x}
    whole = Piece(
        role,
        source,
        name,
        mask_flagged_values(dataset, name, role, options, log),
        labels={},
        units=_find_units(dataset, name, role, facts, options),
        missing=find_default_fill(variable),
        valid_range=find_valid_range(variable),
        place_names=names,
        places=places,
        time_units=timing.lead_units,
        calendar=timing.calendar,
        quantity=find_quantity(dataset[name]),
        tags=find_system_tags(dataset[name]),
    )
    stated = options.obs_window if role == "observed" else options.window
    windows: list[tuple[Part, WindowSpec | None]]
    if stated is not None or timing.lead_units == MONTHS:
        windows = [({}, None if stated is None else read_statistic_only(dataset[name]))]
    else:
        windows = [*read_windows(dataset, name, source)]
    for part, window in windows:
        if window and window.hours == np.inf and "valid" in timing.axes:
            window = _fix_window_length(window, coordinates.get("lead"))
        cut = {key: v.isel(part, missing_dims="ignore") for key, v in (axes | timing.axes).items()}
        for piece in cut_into_pieces(
            replace(whole, values=whole.values.isel(part), window=window), cut
        ):
            if options.variable and options.variable in piece.labels.get("variable", ()):
                chosen = np.flatnonzero(piece.labels["variable"] == options.variable)
                piece = piece.select("variable", chosen)
            yield from split_by_role(piece, log)
