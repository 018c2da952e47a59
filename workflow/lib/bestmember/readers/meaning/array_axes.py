"""Which coordinate of a labelled array is which, by CF's `standard_name` or a common name."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.wording import listed
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.formats.contents import Column
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.meaning.dates import date_order, parse_times
from bestmember.readers.meaning.labels import as_label, member_label
from bestmember.readers.meaning.leads import bare_leads, parse_leads
from bestmember.readers.meaning.valid_times import HOUR, later, lead_between, start_in_name
from bestmember.readers.vocabulary import STANDARD_NAMES, assign_roles, find_name, split_name

_AXES = ("init", "valid", "time", "lead", "member", "location")
_PLACES = ("latitude", "longitude", "elevation")


class Coordinates:
    """The coordinates of one variable of a dataset."""

    def __init__(
        self, dataset: xr.Dataset, name: str, source: str, options: ReaderOptions, account: Account
    ) -> None:
        self._name, self._source, self._options, self._account = name, source, options, account
        self._sizes = {str(dim): size for dim, size in dataset[name].sizes.items()}
        self._variables = {
            str(other): variable
            for other, variable in dataset.variables.items()
            if other != name and set(variable.dims) <= self._sizes.keys() and variable.ndim <= 2
        }
        self._names = self._find_roles()

    def _find_roles(self) -> dict[str, str]:
        chosen = self._options.columns
        names = list(dict.fromkeys([*self._variables, *self._sizes]))
        stated = {}
        for name, variable in self._variables.items():
            if role := STANDARD_NAMES.get(variable.attrs.get("standard_name", "")):
                stated[role] = name
            elif variable.attrs.get("cf_role") == "timeseries_id":
                stated["location"] = name
            elif axis := re.fullmatch(r"degrees?_?(north|east)", str(variable.attrs.get("units"))):
                stated.setdefault("latitude" if axis[1] == "north" else "longitude", name)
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
                if name not in found.values() and variable.ndim <= 1 and _is_dated(variable):
                    found.setdefault("time", name)
        vague = self._variables.get(found.get("time", ""))
        if vague is not None and "lead" not in found and _is_span(vague):
            found["lead"] = found.pop("time")
        return found

    def _get(self, role: str) -> xr.Variable | None:
        return self._variables.get(self._names.get(role, ""))

    def _tell(self, role: str, words: str) -> None:
        if self._names[role] != role:
            self._account.note(f"`{self._names[role]}` is {words}.")

    def times(self, *, observed: bool) -> dict[str, xr.Variable]:
        """`init` and `lead`, or for observations on their own time axis, `valid`."""
        found = {role for role in ("init", "valid", "time", "lead") if self._get(role) is not None}
        if observed and not any(self._variables[self._names[r]].ndim for r in found & {"lead"}):
            axes = [role for role in ("valid", "time", "init") if role in found]
            along = {dim for role in axes for dim in self._variables[self._names[role]].dims}
            if axes and len(along) <= 1 and (axes != ["init"] or not self._one_lead(found)):
                return {"valid": self._dates(axes[0])}
        if "time" in found:
            role = self._meaning_of_time(found)
            if role not in found:
                self._names[role] = self._names["time"]
                found.add(role)
        init, valid = (self._dates(role) if role in found else None for role in ("init", "valid"))
        for role, words in (("init", "the start of the forecast"), ("lead", "the lead")):
            if role in found:
                self._tell(role, words)
        stored = self._get("lead")
        if init is not None and valid is not None and (stored is None or not _is_span(stored)):
            self._tell("valid", "the valid time")
            return {"init": init, "lead": xr.apply_ufunc(lead_between, init, valid)}
        lead = None if stored is None else self._leads(stored, init)
        if lead is None and self._options.lead is not None:
            lead = xr.Variable((), float(self._options.lead))
        if lead is not None and init is not None:
            return {"init": init, "lead": lead}
        if lead is not None and valid is not None:
            self._tell("valid", "the valid time")
            return {"init": xr.apply_ufunc(later, valid, -lead), "lead": lead}
        if valid is not None and (start := start_in_name(self._source, valid.values)) is not None:
            self._account.note("Each file is one forecast, started at the time in the file's name.")
            init = xr.Variable((), start)
            return {"init": init, "lead": xr.apply_ufunc(lead_between, init, valid)}
        lacking = "start time" if init is None and valid is None else "lead"
        raise InputError(
            f"`{self._name}` in {self._source} has no {lacking} that could be found. Its "
            f"dimensions are {listed(self._sizes) or 'none'}, and its coordinates "
            f"{listed(self._variables) or 'none'}. Name them with --column init=NAME and "
            "--column lead=NAME, or give the one lead with --lead HOURS."
        )

    def _one_lead(self, found: set[str]) -> bool:
        return "lead" in found or self._options.lead is not None

    def _meaning_of_time(self, found: set[str]) -> str:
        time, lead = self._variables[self._names["time"]], self._get("lead")
        if "init" in found or "valid" in found:
            return "valid" if "init" in found else "init"
        if lead is None or set(lead.dims) & set(time.dims):
            return "valid"
        # CF's `time` is the valid time, while cfgrib and verif give that name to the start.
        if time.attrs.get("standard_name") != "time":
            return "init"
        self._account.doubt(
            f"`{self._names['time']}` was read as the valid time, as its standard_name says. "
            f"If it is the start, give --column init={self._names['time']}."
        )
        return "valid"

    def _column(self, role: str) -> Column:
        values = self._variables[self._names[role]].to_numpy().ravel().tolist()
        rows = np.arange(len(values))
        return Column(self._source, self._names[role], [*map(as_label, values)], rows, rows + 1)

    def _dates(self, role: str) -> xr.Variable:
        variable, name = self._variables[self._names[role]], self._names[role]
        values, units = variable.to_numpy(), str(variable.attrs.get("units"))
        if values.dtype.kind in "fiu" and " since " in units.lower():
            values = self._decoded(variable, name)
        if values.dtype == object and hasattr(values.flat[0], "calendar"):
            try:
                values = np.array([day.isoformat() for day in values.flat], "datetime64[s]")
            except ValueError as error:
                raise InputError(
                    f"`{name}` in {self._source} has dates that only its model calendar knows. "
                    "Convert the file to the standard calendar."
                ) from error
        if values.dtype.kind == "M":
            times = pd.DatetimeIndex(values.ravel()).round("s")
            if times.min().year < 1700 or times.max().year > 2250:
                raise InputError(f"`{name}` in {self._source} lies outside the years 1700 to 2250.")
            values = times.to_numpy().astype("datetime64[ns]")
        elif values.dtype.kind in "fiu" and np.nanmax(values) < 1e7:
            self._account.note(f"`{name}` holds no dates, so times and leads stay plain numbers.")
            values = np.round(values.astype(float), 9)
        else:
            column = self._column(role)
            order = date_order([column], self._options.date_order, self._account)
            values = parse_times(column, order, None, self._account)
        return xr.Variable(variable.dims, values.reshape(variable.shape))

    def _decoded(self, variable: xr.Variable, name: str) -> np.ndarray:
        numbers = variable.to_numpy().ravel()
        attrs = {key: variable.attrs[key] for key in ("units", "calendar") if key in variable.attrs}
        stored = xr.Variable(
            "n", numbers.astype(float) if numbers.dtype == "f4" else numbers, attrs
        )
        try:
            return xr.coders.CFDatetimeCoder().decode(stored).to_numpy()
        except (ValueError, OverflowError) as error:
            raise InputError(
                f"The times in `{name}` of {self._source} cannot be read as {attrs['units']!r}. "
                "CF asks for units such as 'hours since 2024-01-31 00:00'."
            ) from error

    def _leads(self, variable: xr.Variable, init: xr.Variable | None) -> xr.Variable:
        values = variable.to_numpy()
        units = variable.attrs.get("units") or split_name(self._names["lead"])[1]
        if _is_dated(variable) and init is not None:
            return xr.apply_ufunc(lead_between, init, self._dates("lead"))
        if values.dtype.kind == "m":
            hours = values / HOUR
        elif values.dtype.kind not in "fiu":
            hours = parse_leads(self._column("lead"), units, self._options, self._account)
        elif init is not None and init.dtype.kind != "M":
            return xr.Variable(variable.dims, values.astype(float), {"units": units})
        else:
            hours = bare_leads(values.ravel(), units, self._options, self._account)
        return xr.Variable(variable.dims, np.reshape(hours, variable.shape))

    def further(
        self, times: Mapping[str, xr.Variable]
    ) -> tuple[dict[str, xr.Variable], dict[str, xr.Variable]]:
        """The labels of members, stations and all other dimensions; and positions on Earth."""
        places = {
            role: xr.Variable(place.dims, _shortest(place.to_numpy()))
            for role in _PLACES
            if (place := self._get(role)) is not None and place.dtype.kind in "fiu"
        }
        timed = {dim for axis in times.values() for dim in axis.dims}
        axes = {}
        for role, label in (("location", as_label), ("member", member_label)):
            if role in self._names:
                self._tell(role, f"the {role}")
                axis = self._labels(self._names[role])
                texts = np.array(
                    [label(value) for value in axis.to_numpy().ravel().tolist()], object
                )
                axes[role] = xr.Variable(axis.dims, texts.reshape(axis.shape))
        used = timed | {dim for axis in axes.values() for dim in axis.dims}
        grid = {places[role].dims: role for role in _PLACES[:2] if role in places}
        for dim, size in self._sizes.items():
            if dim not in used and (size > 1 or dim in ("replicate", "variable")):
                along = grid.get((dim,)) if len(grid) == 2 else None
                axes[along or dim] = places[along] if along else self._labels(dim)
        return axes, {k: v for k, v in places.items() if not set(v.dims) & timed}

    def _labels(self, name: str) -> xr.Variable:
        if name in self._variables:
            return self._variables[name].to_base_variable()
        return xr.Variable(name, np.arange(self._sizes[name]))


def _shortest(values: np.ndarray) -> np.ndarray:
    """Positions as float64, to a metre, so that float32 and float64 copies of a grid meet."""
    digits = 4 if values.dtype == "float32" else 5
    return np.round(values.astype(float), digits)


def _is_dated(variable: xr.Variable) -> bool:
    return variable.dtype.kind == "M" or " since " in str(variable.attrs.get("units"))


def _is_span(variable: xr.Variable) -> bool:
    units = str(variable.attrs.get("units")).lower()
    return variable.dtype.kind == "m" or bool(
        re.fullmatch(r"(nano|micro|milli)?seconds?|s|min(ute)?s?|h(ou)?r?s?|d(ays?)?|weeks?", units)
    )
