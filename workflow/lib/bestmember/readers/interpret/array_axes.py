"""Which coordinate of a labelled array is which, by CF's `standard_name` or a common name."""

import re
from collections.abc import Mapping

import numpy as np
import xarray as xr

from bestmember.readers.interpret.array_dates import is_dated
from bestmember.readers.interpret.labels import as_labels, member_label
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import STANDARD_NAMES, assign_roles, find_name, is_hindcast_date
from bestmember.util.text import format_list

_AXES = ("init", "valid", "time", "lead", "member", "location", "year")
_PLACES = ("latitude", "longitude", "elevation")


class Coordinates:
    """The coordinates of one variable of a dataset."""

    def __init__(
        self, dataset: xr.Dataset, name: str, source: str, options: ReaderOptions, account: ReadLog
    ) -> None:
        self._name, self.source, self._options, self._account = name, source, options, account
        self._sizes = {str(dim): size for dim, size in dataset[name].sizes.items()}
        self._variables = {
            str(other): variable
            for other, variable in dataset.variables.items()
            if other != name
            and set(variable.dims) <= self._sizes.keys()
            and (variable.ndim <= 2 or is_dated(variable))
        }
        self.names = self._find_roles()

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
            # What CF then calls the reference time is only the day that the reforecasts are for.
            stated |= {"time": stated["init"]} if stated.get("init", name) != name else {}
            stated["init"] = name
        named = {role: match for role in chosen if (match := find_name(chosen[role], names))}
        stated = {role: name for role, name in stated.items() if name not in named.values()}
        roles = assign_roles(names, stated | named)
        # A bare dimension is only a count, so a variable that labels it is better.
        found = {
            role: next((name for name in candidates if name in self._variables), candidates[0])
            for role, candidates in roles.items()
            if role in (*_AXES, *_PLACES)
        }
        if "time" not in found and "valid" not in found:
            for name, variable in self._variables.items():
                if name not in found.values() and variable.ndim <= 1 and is_dated(variable):
                    found.setdefault("time", name)
        vague = self._variables.get(found.get("time", ""))
        if vague is not None and "lead" not in found and is_span(vague):
            found["lead"] = found.pop("time")
        return found

    def get(self, role: str) -> xr.Variable | None:
        return self._variables.get(self.names.get(role, ""))

    def tell(self, role: str, words: str) -> None:
        if self.names[role] != role:
            self._account.note(f"`{self.names[role]}` is {words}.")

    def offer(self) -> str:
        return (
            f"Its dimensions are {format_list(self._sizes) or 'none'}, and its coordinates "
            f"{format_list(self._variables) or 'none'}."
        )

    def __str__(self) -> str:
        return f"`{self._name}` in {self.source}"

    def further(
        self, times: Mapping[str, xr.Variable]
    ) -> tuple[dict[str, xr.Variable], dict[str, xr.Variable]]:
        """The labels of members, stations and all other dimensions; and positions on Earth."""
        places = {
            role: xr.Variable(place.dims, _shortest(place.to_numpy()))
            for role in _PLACES
            if (place := self.get(role)) is not None and place.dtype.kind in "fiu"
        }
        timed = {dim for axis in times.values() for dim in axis.dims}
        axes: dict[str, xr.Variable] = {}
        for role in ("location", "member"):
            if role in self.names:
                self.tell(role, f"the {role}")
                # An archive numbers its members, and keeps their names beside the numbers.
                named = role == "member" and "member_name" in self._variables
                axis = self._labels("member_name" if named else self.names[role])
                texts = as_labels(axis.to_numpy())
                if role == "member":
                    texts.flat[:] = [*map(member_label, texts.flat)]
                axes[role] = xr.Variable(axis.dims, texts)
        used = timed | {dim for axis in axes.values() for dim in axis.dims}
        grid = {places[role].dims: role for role in _PLACES[:2] if role in places}
        for dim, size in self._sizes.items():
            if dim not in used and (size > 1 or dim in ("replicate", "variable")):
                along = grid.get((dim,)) if len(grid) == 2 else None
                axis = places[along] if along else self._labels(dim)
                if axis.dtype.kind in "OSU":
                    axis = xr.Variable(dim, as_labels(axis.to_numpy()))
                axes[along or dim] = axis
        return axes, {k: v for k, v in places.items() if not set(v.dims) & timed}

    def _labels(self, name: str) -> xr.Variable:
        if name in self._variables:
            return self._variables[name].to_base_variable()
        return xr.Variable(name, np.arange(self._sizes[name]))


def _shortest(values: np.ndarray) -> np.ndarray:
    """Positions as float64, to a metre, so that float32 and float64 copies of a grid meet."""
    digits = 4 if values.dtype == "float32" else 5
    return np.round(values.astype(float), digits)


def is_span(variable: xr.Variable) -> bool:
    units = str(variable.attrs.get("units")).lower()
    return variable.dtype.kind == "m" or bool(
        re.fullmatch(
            r"(nano|micro|milli)?seconds?|s|min(ute)?s?|h(ou)?r?s?|d(ays?)?|weeks?|months?", units
        )
    )
