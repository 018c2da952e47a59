"""The options with which a user steers the readers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np


@dataclass(frozen=True)
class ReaderOptions:
    """The keyword arguments of `read_archive`, gathered for passing from stage to stage.

    `read_archive` explains each field. `docs/formats.md` lists their command-line flags.
    """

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
    earlier_starts: Callable[[np.ndarray], np.ndarray] | None = None

    def without_obs(self) -> "ReaderOptions":
        """Return a copy with no `obs_variable`.

        The copy is for reading the forecasts' files when the observations have files of their own.
        """
        return replace(self, obs_variable=None)
