"""Warning of options that had no effect on the input, as happens after a typing error."""

from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.keywords import ReaderOptions, list_numbers
from bestmember.readers.read_log import ReadLog

_NO_OBSERVATIONS = "there are no observations"
_NO_CLOCK_TIMES = "state their own zone, or are encoded as UTC"
# Each option that may have no effect, and why. Any other either applies or causes an error.
_REASONS = {
    "lead": "the forecasts give their own leads",
    "lead_units": "no lead is a bare number",
    "init": "the forecasts give their own starts",
    "timezone": f"the times {_NO_CLOCK_TIMES}",
    "obs_timezone": f"it is for the times in --obs, unless they {_NO_CLOCK_TIMES}. To move times, "
    "give --obs-shift",
    "obs_tolerance": "there is no time series of observations to match by valid time",
    "date_order": "no date is written like 01/02/2024",
    "decimal": "no input is a table",
    "encoding": "no input is text",
    "sheet": "the forecasts are not in a workbook",
    "obs_sheet": "--obs names no workbook",
    "obs_units": _NO_OBSERVATIONS,
    "obs_window": _NO_OBSERVATIONS,
    "obs_scale": _NO_OBSERVATIONS,
    "obs_shift": _NO_OBSERVATIONS,
    "keep_flags": "the values have no quality flags. Name them with --column quality=NAME",
}


def warn_of_unused_flags(options: ReaderOptions, log: ReadLog) -> None:
    """Warn of each option that the user gave, and that `log` does not record as used.

    A code of `--missing` or `--trace` that matched nothing gets only a note, since a file may well
    be complete.
    """
    defaults = ReaderOptions()
    for name, reason in _REASONS.items():
        if getattr(options, name) != getattr(defaults, name) and name not in log.used:
            log.warn(f"--{name.replace('_', '-')} has no effect: {reason}.")
    for role, name in options.columns.items():
        if f"column {role}" not in log.used:
            log.warn(f"--column {role}={name} has no effect: the values have no such `{name}`.")
    for name in options.ignore:
        if f"ignore {name}" not in log.used:
            log.warn(f"--ignore {name} has no effect: nothing in the input has that name.")
    for flag, codes in (("--missing", options.missing), ("--trace", options.trace)):
        for code in codes:
            if log.codes.isdisjoint([str(code).lower(), *list_numbers([code])]):
                log.note(
                    f"{flag}={as_label(code)} has no effect: no value equals it, or those that do "
                    "were missing already."
                )
