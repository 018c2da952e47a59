"""The options with which a user steers the readers."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from bestmember.errors import InputError

if TYPE_CHECKING:  # the command line imports this module before it needs NumPy
    import numpy as np


@dataclass(frozen=True)
class ReaderOptions:
    """The keyword arguments of `read_archive`, gathered for passing from stage to stage.

    `read_archive` explains each field, except `reads_obs_files`, which tells a stage that the file
    at hand is one of observations. The flags are listed in `docs/formats.md`.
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
    missing: Sequence[float | str] = ()
    quantity: str | None = None
    window: str | float | None = None
    obs_window: str | float | None = None
    to_window: str | float | None = None
    init: object = None
    each_file: str | None = None
    sheet: str | None = None
    obs_sheet: str | None = None
    earlier_starts: "Callable[[np.ndarray], np.ndarray] | None" = None
    trace: Sequence[float | str] = ()
    scale: float | None = None
    obs_scale: float | None = None
    obs_shift: str | float | None = None
    keep_flags: Sequence[str] = ()
    ignore: Sequence[str] = ()
    reads_obs_files: bool = False

    def without_obs(self) -> "ReaderOptions":
        """Return a copy with no `obs_variable`.

        The copy is for reading the forecasts' files when the observations have files of their own.
        """
        return replace(self, obs_variable=None)

    def for_obs_files(self) -> "ReaderOptions":
        """Return a copy for reading the files of observations, which sets `reads_obs_files`."""
        return replace(self, sheet=self.obs_sheet, init=None, reads_obs_files=True)

    def choose_zone(self, stated: str | None = None) -> tuple[str | None, str]:
        """Choose the zone of a file's clock times, given the one that it `stated`, if any.

        The user's zone for this kind of file overrides the file's. Observations with neither take
        the forecasts' zone. Returns the zone or None, and the keyword that gave it, if one did.
        """
        if self.reads_obs_files and self.obs_timezone:
            return self.obs_timezone, "obs_timezone"
        if self.timezone and not (stated and self.reads_obs_files):
            return self.timezone, "timezone"
        return stated, ""

    def flag(self, name: str) -> str:
        """Spell a flag such as `timezone` for the files being read: `--obs-timezone` for --obs."""
        return f"--obs-{name}" if self.reads_obs_files else f"--{name}"


def _read_number(code: float | str) -> float | None:
    try:
        return float(code)
    except ValueError:
        return None


def list_numbers(codes: Sequence[float | str]) -> tuple[float, ...]:
    """Pick out the numbers among a user's codes, such as those for missing values."""
    return tuple(number for code in codes if (number := _read_number(code)) is not None)


class FlagsNeeded(InputError):
    """An error that certain flags would mend. A command prints itself again with those `flags`."""

    def __init__(self, message: str, flags: Sequence[str] = ()) -> None:
        super().__init__(f"{message} Give {shlex.join(flags)}." if flags else message)
        self.flags = list(flags)
