"""What a user can tell the readers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class ReaderOptions:
    """The keywords of `read_archive`. `docs/formats.md` explains each under its flag's name."""

    variable: str | None = None
    obs_variable: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: str | None = None
    obs_units: str | None = None
    to_units: str | None = None
    lead: float | None = None
    lead_units: str | None = None
    timezone: str | None = None
    obs_timezone: str | None = None
    obs_tolerance: float = 0.0
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: Sequence[float] = ()
    quantity: str | None = None
    window: str | float | None = None
    obs_window: str | float | None = None
    to_window: str | float | None = None
    init: object = None
    each_file: str | None = None
    sheet: str | None = None
    obs_sheet: str | None = None

    def without_obs(self) -> "ReaderOptions":
        """For the forecasts' files, when `obs_variable` speaks of the files of --obs alone."""
        return replace(self, obs_variable=None)
