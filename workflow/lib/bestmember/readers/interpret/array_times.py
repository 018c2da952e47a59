"""Working out the start and the lead of each value in a labelled array."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS, STANDARD, add_leads, convert_calendar
from bestmember.errors import InputError
from bestmember.readers.interpret import start_times
from bestmember.readers.interpret.array_axes import Coordinates, is_duration
from bestmember.readers.interpret.array_dates import as_column, decode_dates, is_dated
from bestmember.readers.interpret.leads import (
    check_first_month,
    convert_leads,
    find_unit_in_name,
    parse_leads,
)
from bestmember.readers.interpret.valid_times import (
    DAY,
    HOUR,
    are_years,
    compute_lead,
    count_months,
    detect_monthly_leads,
    is_reforecast,
    replace_years,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import is_hindcast_date
from bestmember.util.text import format_list


def _apply(function: Any, *variables: xr.Variable) -> xr.Variable:
    return xr.apply_ufunc(function, *variables, keep_attrs=False)


def _broadcast(*variables: xr.Variable) -> list[xr.Variable]:
    sizes = {dim: size for variable in variables for dim, size in variable.sizes.items()}
    return [variable.set_dims(sizes) for variable in variables]


class TimeAxes:
    """The time axes of one variable, worked out from whichever time coordinates it has.

    Parameters
    ----------
    coordinates
        The variable's coordinates.
    options, log
        The user's options, and the log of the reading.
    observed
        Whether the variable holds observations, which need no start or lead.

    Attributes
    ----------
    axes
        The labels `init` and `lead`, or only `valid` for a time series of observations.
    lead_units
        `MONTHS`, the unit of a simulated system's time, or None for hours.
    calendar
        The calendar in which the times are encoded.

    Raises
    ------
    InputError
        If the start or the lead cannot be found, or the coordinates have different calendars.
    """

    def __init__(
        self,
        coordinates: Coordinates,
        options: ReaderOptions,
        log: ReadLog,
        *,
        observed: bool,
    ) -> None:
        self._coordinates, self._log = coordinates, log
        self._options = replace(options, init=None) if observed else options
        self._calendars: set[str] = set()
        self.lead_units: str | None = None
        self.axes = self._find_series_axis() if observed else {}
        self.axes = self.axes or self._find_start_and_lead()
        if len(self._calendars) > 1:
            raise InputError(
                f"The times of {coordinates} are in different calendars: "
                f"{format_list(sorted(self._calendars))}. Give them all the same one."
            )
        self.calendar = next(iter(self._calendars), STANDARD)
        if "lead" in self.axes:
            self._convert_monthly_leads()

    def _decode(self, role: str) -> xr.Variable | None:
        if (variable := self._coordinates.get(role)) is None:
            return None
        name, source = self._coordinates.names[role], self._coordinates.source
        facts = self._coordinates.facts
        dates, calendar = decode_dates(variable, name, source, facts, self._options, self._log)
        if dates.dtype.kind == "M" and not self._time_of_day(dates).any():
            for clock, seconds in self._coordinates.find_clock(role):
                dates = dates + (clock.to_base_variable().astype(float) * seconds).round().astype(
                    "timedelta64[s]"
                )
        # An archive stores its starts as ordinary dates, even if its leads count in a climate
        # model's calendar.
        lead = self._coordinates.get("lead")
        if own := lead is not None and lead.attrs.get("model_calendar"):
            dates, calendar = dates.copy(data=convert_calendar(dates.values, calendar, own)), own
        self._calendars.add(calendar)
        return dates

    def _find_series_axis(self) -> dict[str, xr.Variable]:
        """Return the axis `valid` if the variable is a plain time series, and otherwise no axes."""
        lead = self._coordinates.get("lead")
        axes = {
            r: v for r in ("valid", "time", "init") if (v := self._coordinates.get(r)) is not None
        }
        along = {dim for variable in axes.values() for dim in variable.dims}
        one_lead = lead is not None or self._options.lead is not None
        if not axes or len(along) > 1 or (lead is not None and lead.ndim):
            return {}
        dates = None if [*axes] == ["init"] and one_lead else self._decode(next(iter(axes)))
        return {} if dates is None else {"valid": dates}

    def _find_start_and_lead(self) -> dict[str, xr.Variable]:
        nominal = self._assign_time_role()
        init, valid, stored = (
            self._decode("init"),
            self._decode("valid"),
            self._coordinates.get("lead"),
        )
        if init is not None:
            self._coordinates.note_role("init", "the start of the forecast")
            init = self._date_reforecasts(init, nominal, valid)
        if stored is not None:
            self._coordinates.note_role("lead", "the lead")
        if init is not None and valid is not None:
            return self._reconcile_times(init, valid, stored)
        lead = None if stored is None else self._read_leads(stored, init, self._log)
        if lead is None and self._options.lead is not None and self._options.init is None:
            self._log.used.add("lead")
            lead = xr.Variable((), float(self._options.lead))
        if lead is not None and init is not None:
            check_first_month(self._coordinates.names.get("lead", ""), init.values, self._log)
            return {"init": init, "lead": lead}
        if lead is not None and valid is not None:
            self._coordinates.note_role("valid", "the valid time")
            return {"init": _apply(self._subtract_leads, valid, lead), "lead": lead}
        return self._infer_single_start(init, valid, lead)

    def _subtract_leads(self, valid: np.ndarray, lead: np.ndarray) -> np.ndarray:
        if self.lead_units != MONTHS:
            return add_leads(valid, -lead)
        calendar = next(iter(self._calendars))
        return convert_calendar(
            add_leads(convert_calendar(valid, calendar), -lead, MONTHS), STANDARD, calendar
        )

    def _infer_single_start(
        self, init: xr.Variable | None, valid: xr.Variable | None, lead: xr.Variable | None
    ) -> dict[str, xr.Variable]:
        """Find the start of a file with one forecast, or raise `InputError` for what is lacking."""
        source, hints = (
            self._coordinates.source,
            (self._coordinates.facts, self._options, self._log),
        )
        if valid is not None:
            calendar = next(iter(self._calendars))
            start = start_times.infer_start(
                source, convert_calendar(valid.values, calendar), *hints
            )
            if start is not None:
                init = xr.Variable((), convert_calendar(np.array(start), STANDARD, calendar))
                return {"init": init, "lead": _apply(compute_lead, init, valid)}
        elif init is None and lead is not None:
            start = start_times.find_stated_start(source, *hints)
            if start is None:
                start = start_times.find_start_in_name(source, None, self._log)
            if start is not None:
                return {"init": xr.Variable((), start), "lead": lead}
        if valid is not None:
            lacking, advice = "start time or lead", start_times.ADVICE
        elif init is None:
            lacking, advice = "start time", "Name it with --column init=NAME, or give --init TIME."
        else:
            lacking, advice = "lead", "Name it with --column lead=NAME, or give --lead HOURS."
        raise InputError(
            f"{self._coordinates} has no {lacking} that could be found. "
            f"{self._coordinates.describe()} {advice}"
        )

    def _assign_time_role(self) -> xr.Variable | None:
        """Decide whether a coordinate called just `time` is the start or the valid time.

        Beside a reforecast's `hdate` it is neither, but the day for which the reforecasts were
        made. Only then are its dates returned.
        """
        names, time, lead = (
            self._coordinates.names,
            self._coordinates.get("time"),
            self._coordinates.get("lead"),
        )
        if time is None:
            return None
        have = [role for role in ("init", "valid") if self._coordinates.get(role) is not None]
        along_lead = lead is None or bool(set(lead.dims) & set(time.dims))
        if is_hindcast_date(names.get("init", "")) and not along_lead:
            return self._decode("time")
        if have:
            role = "valid" if "init" in have else "init"
        # CF's `time` is the valid time, while cfgrib and verif give that name to the start.
        elif along_lead or time.attrs.get("standard_name") != "time":
            role = "valid" if along_lead else "init"
        else:
            role = "valid"
            self._log.warn(
                f"`{names['time']}` was read as the valid time, as its standard_name says. "
                f"If it is the start, give --column init={names['time']}."
            )
        if role not in have:
            names[role] = names["time"]
        return None

    def _date_reforecasts(
        self, init: xr.Variable, nominal: xr.Variable | None, valid: xr.Variable | None
    ) -> xr.Variable:
        """Return the true starts of reforecasts, and any other starts unchanged.

        A reforecast's date takes its time of day from the `nominal` start, or its year from a
        coordinate.
        """
        if init.dtype.kind != "M":
            return init
        if nominal is not None and nominal.dtype.kind == "M" and not self._time_of_day(init).any():
            return init + self._time_of_day(nominal).flat[0]
        years = self._coordinates.get("year")
        if years is None or valid is not None or set(years.dims) <= set(init.dims) != set():
            return init
        if years.dtype.kind not in "fiu" or not are_years(years.values):
            raise InputError(
                f"{self._coordinates} seems to hold reforecasts, but "
                f"`{self._coordinates.names['year']}` does not say of which years. Label it with "
                "them, or add the coordinate valid_time."
            )
        self._log.guess("These are reforecasts, and each starts in its own year.")
        return _apply(replace_years, init, years)

    @staticmethod
    def _time_of_day(times: xr.Variable) -> np.ndarray:
        return np.asarray((times.values - np.datetime64(0, "s")) % DAY)

    def _reconcile_times(
        self, init: xr.Variable, valid: xr.Variable, stored: xr.Variable | None
    ) -> dict[str, xr.Variable]:
        """Compute the start and the lead when the file gives valid times too, and perhaps leads."""
        between = _apply(compute_lead, init, valid)
        if stored is not None and init.dtype.kind == "M":
            sure = is_duration(stored)
            lead = self._read_leads(stored, init, self._log if sure else ReadLog(quiet=True))
            if self.lead_units == MONTHS:
                calendar = next(iter(self._calendars))
                dates = (
                    each.copy(data=convert_calendar(each.values, calendar))
                    for each in (init, valid)
                )
                return {"init": init, "lead": _apply(count_months, *dates)}
            if is_reforecast(*(each.values for each in _broadcast(init, lead, valid))):
                self._log.guess(
                    "These are reforecasts, so each start is its valid time less its lead."
                )
                return {"init": _apply(self._subtract_leads, valid, lead), "lead": lead}
            if sure and (abs(between - lead) > 1 / 60).any():
                name = self._coordinates.names["valid"]
                self._log.warn(
                    f"`{name}` is not the start plus the lead, and was left out. If it is right, "
                    f"give --column lead={name}."
                )
            if sure:
                return {"init": init, "lead": lead}
        self._coordinates.note_role("valid", "the valid time")
        return {"init": init, "lead": between}

    def _read_leads(
        self, variable: xr.Variable, init: xr.Variable | None, log: ReadLog
    ) -> xr.Variable:
        name, values = self._coordinates.names["lead"], variable.to_numpy()
        stated = next(
            (text for key, text in variable.attrs.items() if str(key).lower() in ("units", "unit")),
            None,
        )
        # cfgrib gives `forecastMonth` the unit 1, which says nothing.
        units = find_unit_in_name(name) if stated in (None, "", "1") else stated
        if is_dated(variable) and init is not None:
            return _apply(compute_lead, init, self._decode("lead"))  # type: ignore[arg-type]
        if values.dtype.kind == "m":
            leads = values / HOUR
        elif values.dtype.kind not in "fiu":
            column = as_column(variable, name, self._coordinates.source)
            leads, self.lead_units = parse_leads(column, units, self._options, log)
        elif init is not None and init.dtype.kind != "M":
            leads, self.lead_units = values.astype(float), stated or units
        else:
            leads, self.lead_units = convert_leads(values.ravel(), name, units, self._options, log)
        return xr.Variable(variable.dims, np.reshape(leads, variable.shape))

    def _convert_monthly_leads(self) -> None:
        init, lead = _broadcast(self.axes["init"], self.axes["lead"])
        if self.lead_units != MONTHS:
            months = detect_monthly_leads(
                init.values, lead.values, self.calendar, self._options, self._log
            )
            if months is not None:
                self.axes["lead"], self.lead_units = xr.Variable(lead.dims, months), MONTHS
        # Every calendar has the same months.
        if self.lead_units == MONTHS:
            init = self.axes["init"]
            self.axes["init"] = init.copy(data=convert_calendar(init.values, self.calendar))
            self.calendar = STANDARD
