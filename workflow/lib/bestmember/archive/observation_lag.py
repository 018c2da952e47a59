"""When an observation becomes known, which may be later than the time that it verifies.

A day's value is not known until the day is over, nor a month's until the month is. An archive
records this in two attributes of its coordinate `lead`, and a model inherits them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS, add_leads
from bestmember.archive.layout import valid_time

_HOURS, _DAY_ENDS = "obs_lag_hours", "obs_day_ends"


@dataclass(frozen=True)
class ObservationLag:
    """The rule for how long after its valid time an observation is complete."""

    #: A fixed wait, as for a value that is labelled with the start of its window.
    hours: float = 0.0
    #: If observations have only dates: the hour, in UTC, at which their days end.
    day_ends: float | None = None

    @classmethod
    def from_attrs(cls, attrs: Mapping[Any, Any]) -> "ObservationLag":
        """Read the rule from the attributes of an archive's or a model's `lead`."""
        day_ends = float(attrs[_DAY_ENDS]) if _DAY_ENDS in attrs else None
        return cls(float(attrs.get(_HOURS, 0)), day_ends)

    @property
    def attrs(self) -> dict[str, float]:
        """The attributes that record the rule. There are none if there is no wait."""
        attrs = {_HOURS: self.hours} if self.hours else {}
        return attrs if self.day_ends is None else {**attrs, _DAY_ENDS: self.day_ends}

    def at_leads(self, init: np.ndarray, lead: np.ndarray) -> np.ndarray:
        """Compute the wait in hours at each lead: the longest that any of the starts has."""
        if self.day_ends is None or init.dtype.kind != "M":
            return np.full(lead.shape, self.hours)
        hours = np.unique(init.astype("datetime64[s]").astype(np.int64) % 86_400) / 3600
        into_day = np.round(hours[:, None] + lead - self.day_ends, 6) % 24
        return np.maximum(24 - into_day.min(0), self.hours)


def find_known_times(init: np.ndarray, lead: xr.DataArray) -> np.ndarray:
    """Find the time by which all observations of each forecast are complete.

    Parameters
    ----------
    init
        The starts, as dates or plain numbers.
    lead
        An archive's or a model's coordinate `lead`, with its attributes.
    """
    times = xr.Dataset(coords={"init": init, "lead": lead.variable})
    valid = valid_time(times).transpose("init", "lead").to_numpy()
    if init.dtype.kind == "M":
        if lead.attrs.get("units") == MONTHS:
            valid = add_leads(valid, 1, MONTHS)
        lag = ObservationLag.from_attrs(lead.attrs)
        valid = add_leads(valid, lag.at_leads(init, lead.to_numpy()))
    return np.fmax.reduce(valid, 1)
