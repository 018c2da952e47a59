"""Finding the role of each coordinate of a labelled array, by CF's attributes or by its name."""

import re
from collections.abc import Mapping

import numpy as np
import xarray as xr

from bestmember.readers.clues import find_clue
from bestmember.readers.interpret.array_dates import is_dated
from bestmember.readers.interpret.label_text import as_label, as_labels, normalize_member
from bestmember.readers.interpret.time_parts import parse_time_name
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import STANDARD_NAMES, assign_roles, find_names, is_hindcast_date
from bestmember.util.text import format_list

_AXES = ("init", "valid", "time", "lead", "member", "location", "year")
_PLACES = ("latitude", "longitude", "elevation")
_MEMBER_ATTRIBUTE = re.compile(
    r"(?i)(ens(emble)?_?)?(member|realization|perturbation)_?(number|index|id)|realization|ensemble_member"
)


class Coordinates:
    """The coordinates of one variable in a dataset, with the role that each plays.

    Parameters
    ----------
    dataset, name
        The dataset, and the name of the variable.
    source
        The file's name, for messages.
    options, log
        The user's options, and the log of the reading.

    Attributes
    ----------
    names
        The name of the coordinate or dimension that plays each role, such as `{"lead": "step"}`.
    facts
        As text, the file's attributes, its variables of one value and the variable's attributes.
    """

    def __init__(
        self, dataset: xr.Dataset, name: str, source: str, options: ReaderOptions, log: ReadLog
    ) -> None:
        self._name, self.source, self._options, self._log = name, source, options, log
        self._sizes = {str(dim): size for dim, size in dataset[name].sizes.items()}
        self._variables = {
            str(other): variable
            for other, variable in dataset.variables.items()
            if other != name
            and set(variable.dims) <= self._sizes.keys()
            and (variable.ndim <= 2 or is_dated(variable))
        }
        self.names = self._find_roles()
        singles = {
            str(other): variable.squeeze()
            for other, variable in dataset.variables.items()
            if other != name and variable.size == 1
        }
        self._borrow_coordinates(singles)
        texts = {
            key: variable.to_numpy() for key, variable in singles.items() if find_clue(key).kind
        }
        stated = {**dataset.attrs, **texts, **dataset[name].attrs}
        self.facts = {
            str(key): as_label(np.ravel(value).tolist()[0])
            for key, value in stated.items()
            if isinstance(value, str | bytes | int | float | np.generic | np.ndarray)
            and np.size(value) == 1
        }
        self._take_member_from_facts()
        log.used |= {
            f"column {role}"
            for role, wanted in options.columns.items()
            if find_names(
                wanted, [*self._variables, *self._sizes, *self.facts, *map(str, dataset.data_vars)]
            )
        }

    def _borrow_coordinates(self, singles: Mapping[str, xr.Variable]) -> None:
        """Fill roles from variables on dimensions of length 1 that the values do not have.

        Delft-FEWS keeps the start so, and the National Water Model the valid time too.
        """
        own, before = self.names, self._variables
        self._variables = before | {key: each for key, each in singles.items() if key not in before}
        found = self._find_roles()
        times = ("init", "valid", "time", "lead")
        # Two times settle the third, and a further one may be another variable's.
        settled = sum(own.get(role) in before for role in times) > 1
        self.names = own | {
            role: name
            for role, name in found.items()
            if name not in before
            and name in singles
            and role != "location"
            and (role in self._options.columns or not (role in own or (settled and role in times)))
        }
        self._variables = before | {
            n: singles[n] for n in self.names.values() if n not in before and n in singles
        }

    def _take_member_from_facts(self) -> None:
        """Take the member from an attribute, such as `ensemble_member_number`, if need be."""
        for key, text in () if "member" in self.names else self.facts.items():
            if key == self._options.columns.get("member") or _MEMBER_ATTRIBUTE.fullmatch(key):
                self.names["member"], self._variables[key] = (
                    key,
                    xr.Variable((), np.array(text, object)),
                )
                return

    def find_clock(self, role: str) -> list[tuple[xr.Variable, int]]:
        """Find coordinates, such as `init_hour`, that give the time of day of this role's dates.

        Returns each with the number of seconds in its unit.
        """
        wanted = find_names(self._options.columns.get(role, ""), self._variables)[1:]
        if wanted:
            return [(self._variables[n], s) for n, s in zip(wanted, (3600, 60, 1), strict=False)]
        alone = sum(each in self.names for each in ("init", "valid", "time")) == 1
        found = {}
        for name, variable in self._variables.items():
            own, parts = parse_time_name(name)
            if name in self.names.values() or variable.dtype.kind not in "fiu" or variable.ndim > 1:
                continue
            # Beside a lead, a bare `hour` may as well be that of the valid time.
            fits = own == role or (alone and own == "init") or (alone and "lead" not in self.names)
            if (
                fits
                and ("hour" in parts or name.lower() == "cycle")
                and 0 <= variable.min() <= variable.max() <= 24
            ):
                self._log.note(f"`{name}` is the hour of `{self.names[role]}`.")
                found[3600] = variable
            elif fits and "minute" in parts and "minute" in name.lower():
                found[60] = variable
        return [(variable, seconds) for seconds, variable in found.items() if 3600 in found]

    def _find_roles(self) -> dict[str, str]:
        chosen = self._options.columns
        names = list(dict.fromkeys([*self._variables, *self._sizes]))
        stated = {}
        for name, variable in self._variables.items():
            if role := STANDARD_NAMES.get(str(variable.attrs.get("standard_name"))):
                stated[role] = name
            elif variable.attrs.get("cf_role") == "timeseries_id":
                stated["location"] = name
            elif axis := re.fullmatch(r"degrees?_?(north|east)", str(variable.attrs.get("units"))):
                stated.setdefault("latitude" if axis[1] == "north" else "longitude", name)
        if {"S", "L"} <= self._variables.keys():
            iri = {"init": "S", "lead": "L", "member": "M", "latitude": "Y", "longitude": "X"}
            stated = {role: name for role, name in iri.items() if name in names} | stated
        for name in filter(is_hindcast_date, self._variables):
            # In a file of reforecasts, CF's reference time is only the day for which they were
            # made.
            if stated.get("init", name) != name:
                stated["time"] = stated["init"]
            stated["init"] = name
        named = {role: match[0] for role in chosen if (match := find_names(chosen[role], names))}
        stated = {role: name for role, name in stated.items() if name not in named.values()}
        roles = assign_roles(names, stated | named)
        # A bare dimension is only a count, so a variable that labels it is better.
        found = {
            role: next((name for name in candidates if name in self._variables), candidates[0])
            for role, candidates in roles.items()
            if role in (*_AXES, *_PLACES)
        }
        for name, variable in self._variables.items():
            role, parts = parse_time_name(name)
            if (
                role != "time"
                and "date" in parts
                and name not in found.values()
                and is_dated(variable)
            ):
                found.setdefault(role, name)
        if "time" not in found and "valid" not in found:
            for name, variable in self._variables.items():
                if name not in found.values() and variable.ndim <= 1 and is_dated(variable):
                    found.setdefault("time", name)
        vague = self._variables.get(found.get("time", ""))
        if vague is not None and "lead" not in found and is_duration(vague):
            found["lead"] = found.pop("time")
        return found

    def get(self, role: str) -> xr.Variable | None:
        """Return the coordinate that plays a role, or None if none does or it has no labels."""
        return self._variables.get(self.names.get(role, ""))

    def note_role(self, role: str, words: str) -> None:
        """Log which coordinate plays a role, described by `words`, unless it is named after it."""
        if self.names[role] != role:
            self._log.note(f"`{self.names[role]}` is {words}.")

    def describe(self) -> str:
        """List the variable's dimensions and coordinates in a sentence, for an error message."""
        return (
            f"Its dimensions are {format_list(self._sizes) or 'none'}, and its coordinates "
            f"{format_list(self._variables) or 'none'}."
        )

    def __str__(self) -> str:
        return f"`{self._name}` in {self.source}"

    def find_other_axes(
        self, times: Mapping[str, xr.Variable]
    ) -> tuple[dict[str, xr.Variable], dict[str, xr.Variable]]:
        """Find the labels of the dimensions that the axes `times` do not use, and the positions.

        Returns two dictionaries. The first holds the labels of members, stations and any other
        dimension, under the name that the archive will use. The second holds latitude, longitude
        and elevation.
        """
        places = {
            role: xr.Variable(place.dims, _round_positions(place.to_numpy()))
            for role in _PLACES
            if (place := self.get(role)) is not None and place.dtype.kind in "fiu"
        }
        timed = {dim for axis in times.values() for dim in axis.dims}
        axes: dict[str, xr.Variable] = {}
        for role in ("location", "member"):
            if role in self.names:
                self.note_role(role, f"the {role}")
                # An archive numbers its members, and keeps their names beside the numbers.
                named = role == "member" and "member_name" in self._variables
                axis = self._get_labels("member_name" if named else self.names[role])
                texts = as_labels(axis.to_numpy())
                if role == "member":
                    texts.flat[:] = [*map(normalize_member, texts.flat)]
                axes[role] = xr.Variable(axis.dims, texts)
        used = timed | {dim for axis in axes.values() for dim in axis.dims}
        grid = {places[role].dims: role for role in _PLACES[:2] if role in places}
        for dim, size in self._sizes.items():
            if dim not in used and (size > 1 or dim in ("replicate", "variable")):
                along = grid.get((dim,)) if len(grid) == 2 else None
                axis = places[along] if along else self._get_labels(dim)
                if axis.dtype.kind in "OSU":
                    axis = xr.Variable(dim, as_labels(axis.to_numpy()))
                axes[along or dim] = axis
        return axes, {k: v for k, v in places.items() if not set(v.dims) & timed}

    def _get_labels(self, name: str) -> xr.Variable:
        if name in self._variables:
            return self._variables[name].to_base_variable()
        return xr.Variable(name, np.arange(self._sizes[name]))


def _round_positions(values: np.ndarray) -> np.ndarray:
    """Round positions to a few metres, so that float32 and float64 copies of a grid agree."""
    digits = 4 if values.dtype == "float32" else 5
    return np.round(values.astype(float), digits)


def is_duration(variable: xr.Variable) -> bool:
    """Tell whether a variable holds lengths of time, by its type or by its unit."""
    units = str(variable.attrs.get("units")).lower()
    return variable.dtype.kind == "m" or bool(
        re.fullmatch(
            r"(nano|micro|milli)?seconds?|s|min(ute)?s?|h(ou)?r?s?|d(ays?)?|weeks?|months?", units
        )
    )
