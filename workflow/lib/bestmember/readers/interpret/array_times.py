"""When each value of a labelled array was forecast, and for when."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS, STANDARD, add_leads, convert_calendar
from bestmember.errors import InputError
from bestmember.readers.interpret import run_starts
from bestmember.readers.interpret.array_axes import Coordinates, is_span
from bestmember.readers.interpret.array_dates import as_column, dates_in, is_dated
from bestmember.readers.interpret.leads import bare_leads, parse_leads, unit_in_name
from bestmember.readers.interpret.valid_times import (
    DAY,
    HOUR,
    are_years,
    as_months,
    in_years,
    is_reforecast,
    lead_between,
    months_between,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import is_hindcast_date, role_of
from bestmember.util.text import format_list


def _each(function: Any, *variables: xr.Variable) -> xr.Variable:
    return xr.apply_ufunc(function, *variables, keep_attrs=False)


def _spread(*variables: xr.Variable) -> list[xr.Variable]:
    sizes = {dim: size for variable in variables for dim, size in variable.sizes.items()}
    return [variable.set_dims(sizes) for variable in variables]


class Timing:
    """The `axes` of one variable: `init` and `lead`, or for observations on their own, `valid`."""

    def __init__(
        self,
        coordinates: Coordinates,
        heading: Mapping[Any, Any],
        options: ReaderOptions,
        account: ReadLog,
        *,
        observed: bool,
    ) -> None:
        self._found, self._account = coordinates, account
        self._options = replace(options, init=None) if observed else options
        self._stated = next((heading[key] for key in heading if role_of(str(key)) == "init"), None)
        self._calendars: set[str] = set()
        self.lead_units: str | None = None
        self.axes = self._own_axis() if observed else {}
        self.axes = self.axes or self._start_and_lead()
        if len(self._calendars) > 1:
            raise InputError(
                f"The times of {coordinates} are in different calendars: "
                f"{format_list(sorted(self._calendars))}. Give them all the same one."
            )
        self.calendar = next(iter(self._calendars), STANDARD)
        if "lead" in self.axes:
            self._count_months()

    def _dates(self, role: str) -> xr.Variable | None:
        if (variable := self._found.get(role)) is None:
            return None
        name, source = self._found.names[role], self._found.source
        dates, calendar = dates_in(variable, name, source, self._options, self._account)
        # An archive's starts are true dates, even where its leads count in a model's calendar.
        lead = self._found.get("lead")
        if own := lead is not None and lead.attrs.get("model_calendar"):
            dates, calendar = dates.copy(data=convert_calendar(dates.values, calendar, own)), own
        self._calendars.add(calendar)
        return dates

    def _own_axis(self) -> dict[str, xr.Variable]:
        lead = self._found.get("lead")
        axes = {r: v for r in ("valid", "time", "init") if (v := self._found.get(r)) is not None}
        along = {dim for variable in axes.values() for dim in variable.dims}
        one_lead = lead is not None or self._options.lead is not None
        if not axes or len(along) > 1 or (lead is not None and lead.ndim):
            return {}
        dates = None if [*axes] == ["init"] and one_lead else self._dates(next(iter(axes)))
        return {} if dates is None else {"valid": dates}

    def _start_and_lead(self) -> dict[str, xr.Variable]:
        nominal = self._settle_time()
        init, valid, stored = self._dates("init"), self._dates("valid"), self._found.get("lead")
        if init is not None:
            self._found.tell("init", "the start of the forecast")
            init = self._true_starts(init, nominal, valid)
        if stored is not None:
            self._found.tell("lead", "the lead")
        if init is not None and valid is not None:
            return self._from_all(init, valid, stored)
        lead = None if stored is None else self._leads(stored, init, self._account)
        if lead is None and self._options.lead is not None and self._options.init is None:
            lead = xr.Variable((), float(self._options.lead))
        if lead is not None and init is not None:
            return {"init": init, "lead": lead}
        if lead is not None and valid is not None:
            self._found.tell("valid", "the valid time")
            return {"init": _each(self._earlier, valid, lead), "lead": lead}
        return self._one_run(init, valid, lead)

    def _earlier(self, valid: np.ndarray, lead: np.ndarray) -> np.ndarray:
        if self.lead_units != MONTHS:
            return add_leads(valid, -lead)
        calendar = next(iter(self._calendars))
        return convert_calendar(
            add_leads(convert_calendar(valid, calendar), -lead, MONTHS), STANDARD, calendar
        )

    def _one_run(
        self, init: xr.Variable | None, valid: xr.Variable | None, lead: xr.Variable | None
    ) -> dict[str, xr.Variable]:
        source, told = self._found.source, (self._stated, self._options, self._account)
        if valid is not None:
            calendar = next(iter(self._calendars))
            start = run_starts.start_of_run(source, convert_calendar(valid.values, calendar), *told)
            if start is not None:
                init = xr.Variable((), convert_calendar(np.array(start), STANDARD, calendar))
                return {"init": init, "lead": _each(lead_between, init, valid)}
        elif init is None and lead is not None:
            start = run_starts.stated_start(source, *told)
            if start is None and (start := run_starts.start_in_name(source)) is not None:
                self._account.guess(run_starts.FROM_NAME)
            if start is not None:
                return {"init": xr.Variable((), start), "lead": lead}
        if valid is not None:
            lacking, advice = "start time or lead", run_starts.ADVICE
        elif init is None:
            lacking, advice = "start time", "Name it with --column init=NAME, or give --init TIME."
        else:
            lacking, advice = "lead", "Name it with --column lead=NAME, or give --lead HOURS."
        raise InputError(
            f"{self._found} has no {lacking} that could be found. {self._found.offer()} {advice}"
        )

    def _settle_time(self) -> xr.Variable | None:
        """Give a vague `time` its role. Beside `hdate`, it is only the nominal start."""
        names, time, lead = self._found.names, self._found.get("time"), self._found.get("lead")
        if time is None:
            return None
        have = [role for role in ("init", "valid") if self._found.get(role) is not None]
        along_lead = lead is None or bool(set(lead.dims) & set(time.dims))
        if is_hindcast_date(names.get("init", "")) and not along_lead:
            return self._dates("time")
        if have:
            role = "valid" if "init" in have else "init"
        # CF's `time` is the valid time, while cfgrib and verif give that name to the start.
        elif along_lead or time.attrs.get("standard_name") != "time":
            role = "valid" if along_lead else "init"
        else:
            role = "valid"
            self._account.doubt(
                f"`{names['time']}` was read as the valid time, as its standard_name says. "
                f"If it is the start, give --column init={names['time']}."
            )
        if role not in have:
            names[role] = names["time"]
        return None

    def _true_starts(
        self, init: xr.Variable, nominal: xr.Variable | None, valid: xr.Variable | None
    ) -> xr.Variable:
        """Reforecasts are filed under the day they were made for, with a year or a date."""
        if init.dtype.kind != "M":
            return init
        if nominal is not None and nominal.dtype.kind == "M" and not self._clock(init).any():
            return init + self._clock(nominal).flat[0]
        years = self._found.get("year")
        if years is None or valid is not None or set(years.dims) <= set(init.dims) != set():
            return init
        if years.dtype.kind not in "fiu" or not are_years(years.values):
            raise InputError(
                f"{self._found} seems to hold reforecasts, but `{self._found.names['year']}` does "
                "not say of which years. Label it with them, or add the coordinate valid_time."
            )
        self._account.guess("These are reforecasts, and each starts in its own year.")
        return _each(in_years, init, years)

    @staticmethod
    def _clock(times: xr.Variable) -> np.ndarray:
        return np.asarray((times.values - np.datetime64(0, "s")) % DAY)

    def _from_all(
        self, init: xr.Variable, valid: xr.Variable, stored: xr.Variable | None
    ) -> dict[str, xr.Variable]:
        between = _each(lead_between, init, valid)
        if stored is not None and init.dtype.kind == "M":
            sure = is_span(stored)
            lead = self._leads(stored, init, self._account if sure else ReadLog(quiet=True))
            if self.lead_units == MONTHS:
                calendar = next(iter(self._calendars))
                dates = (
                    each.copy(data=convert_calendar(each.values, calendar))
                    for each in (init, valid)
                )
                return {"init": init, "lead": _each(months_between, *dates)}
            if is_reforecast(*(each.values for each in _spread(init, lead, valid))):
                self._account.guess(
                    "These are reforecasts, so each start is its valid time less its lead."
                )
                return {"init": _each(self._earlier, valid, lead), "lead": lead}
            if sure and (abs(between - lead) > 1 / 60).any():
                self._account.doubt(
                    f"`{self._found.names['valid']}` is not the start plus the lead, and was left "
                    f"out. If it is right, give --column lead={self._found.names['valid']}."
                )
            if sure:
                return {"init": init, "lead": lead}
        self._found.tell("valid", "the valid time")
        return {"init": init, "lead": between}

    def _leads(
        self, variable: xr.Variable, init: xr.Variable | None, account: ReadLog
    ) -> xr.Variable:
        name, values = self._found.names["lead"], variable.to_numpy()
        stated = variable.attrs.get("units")
        # cfgrib gives `forecastMonth` the unit 1, which says nothing.
        units = unit_in_name(name) if stated in (None, "", "1") else stated
        if is_dated(variable) and init is not None:
            return _each(lead_between, init, self._dates("lead"))  # type: ignore[arg-type]
        if values.dtype.kind == "m":
            leads = values / HOUR
        elif values.dtype.kind not in "fiu":
            column = as_column(variable, name, self._found.source)
            leads, self.lead_units = parse_leads(column, units, self._options, account)
        elif init is not None and init.dtype.kind != "M":
            leads, self.lead_units = values.astype(float), stated or units
        else:
            leads, self.lead_units = bare_leads(values.ravel(), name, units, self._options, account)
        return xr.Variable(variable.dims, np.reshape(leads, variable.shape))

    def _count_months(self) -> None:
        init, lead = _spread(self.axes["init"], self.axes["lead"])
        if self.lead_units != MONTHS:
            months = as_months(
                init.values, lead.values, self.calendar, self._options, self._account
            )
            if months is not None:
                self.axes["lead"], self.lead_units = xr.Variable(lead.dims, months), MONTHS
        # Every calendar has the same months.
        if self.lead_units == MONTHS:
            init = self.axes["init"]
            self.axes["init"] = init.copy(data=convert_calendar(init.values, self.calendar))
            self.calendar = STANDARD
