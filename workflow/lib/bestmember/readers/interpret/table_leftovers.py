"""Checking that no column which a table's reading leaves out is a part of its times."""

import re
import shlex
from collections.abc import Mapping

import numpy as np
import pandas as pd

from bestmember.archive.calendars import add_leads
from bestmember.errors import InputError
from bestmember.readers.clues import find_clue
from bestmember.readers.interpret.dates import detect_date_order, parse_times
from bestmember.readers.interpret.leads import find_unit_in_name
from bestmember.readers.interpret.table_dates import has_dates_only
from bestmember.readers.interpret.table_rows import TableReader
from bestmember.readers.interpret.time_parts import DATE, has_time_of_day, is_clock, parse_time_name
from bestmember.readers.interpret.valid_times import HOUR
from bestmember.readers.keywords import FlagsNeeded
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import role_of

# Times of the file's making, or of an event within the day, say nothing of when a value is valid.
_BESIDE_THE_POINT = re.compile(
    r"(?i)creat|updat|modif|download|retriev|generat|process|receiv|ingest|approv|local|peak|sun"
    r"|max|min(?!ute)|hours|duration"
)
_ROWS_TO_TEST = 50


def check_unused_times(reader: TableReader, keys: Mapping[str, np.ndarray]) -> None:
    """Report each spare column that looks like a time, and tells more than the times in `keys` do.

    A time of day that tells rows of one date apart raises `InputError`. Any other gives a warning.
    """
    if "valid" in keys:
        known = [keys["valid"]]
    else:
        known = [keys["init"], add_leads(keys["init"], keys["lead"], reader.lead_units)]
    if known[0].dtype.kind != "M":
        return
    chosen = (reader.options.variable, reader.options.obs_variable)
    for name in reader.layout.spare:
        if (
            role_of(name) == "lead"
            and "lead" in keys
            and "lead" in reader.layout.single
            and not reader.lead_units
        ):
            _check_second_lead(reader, name, keys["lead"])
            continue
        if name in chosen or find_clue(name).kind or _BESIDE_THE_POINT.search(name):
            continue
        first, parts = reader.table.cells[name].iloc[0].strip(), parse_time_name(name)[1]
        if DATE.match(first) and not re.fullmatch(r"[\d.]{1,7}|\d+\.\d+", first):
            _check_date(reader, name, known)
        elif "minute" in name.lower() and "minute" in parts:
            _check_clock(reader, name, keys, known, per_hour=60)
        elif (
            re.match(r"\d\d?:\d\d", first)
            or re.search(r"(?i)(^|[\W_])(hour|hh|cycle)($|[\W_])", name)
            or "hour" in parts
        ):
            _check_clock(reader, name, keys, known, per_hour=1)


def _check_second_lead(reader: TableReader, name: str, lead: np.ndarray) -> None:
    """Warn of a further lead with a unit, as in `lead_days, lead_hours`, unless the two agree."""
    units = find_unit_in_name(name)
    step = {"minutes": 1 / 60, "hours": 1, "days": 24}.get(str(units))
    stated = pd.to_numeric(reader.table.cells[name], errors="coerce").to_numpy(float)
    # A day's number may count from 0 or from 1.
    if step and np.any(abs(stated * step - lead) > step):
        reader.log.warn(
            f"`{name}` in {reader.table.source} differs from `{reader.layout.single['lead']}`, and "
            f"was left out. If it is the lead, give --column lead={shlex.quote(name)}; if the lead "
            "is their sum, put that in one column."
        )


def _check_clock(
    reader: TableReader,
    name: str,
    keys: Mapping[str, np.ndarray],
    known: list[np.ndarray],
    per_hour: int,
) -> None:
    column, times = reader.table.column(name), reader.layout.times
    lacking = [role for role in times if per_hour > 1 or has_dates_only(reader, role)]
    if not lacking or not is_clock(column.texts):
        return
    stated = np.array([int(re.split(r"\D", text)[0]) for text in column.texts])[column.codes]
    turn = 24 if per_hour == 1 else 60
    clocks = [(each - np.datetime64(0, "s")) * per_hour // HOUR % turn for each in known]
    if stated.max() > turn or any(np.array_equal(stated % turn, clock) for clock in clocks):
        return
    role = lacking[0]
    if role == "time":
        role = "init" if "lead" in reader.layout.single and "init" not in times else "valid"
    flags = ["--column", f"{role}={'+'.join([*times[lacking[0]], name])}"]
    problem = (
        f"`{name}` in {reader.table.source} looks like a time of day, which "
        f"`{times[lacking[0]][0]}` lacks. If it is none, leave it out with --ignore "
        f"{shlex.quote(name)}."
    )
    rows = pd.DataFrame(dict(keys))
    if len(rows.assign(clock=column.codes).drop_duplicates()) > len(rows.drop_duplicates()):
        raise FlagsNeeded(f"{problem} Otherwise, join the two.", flags)
    reader.log.warn(f"{problem} It was not used. To join the two, give {shlex.join(flags)}.")


def _check_date(reader: TableReader, name: str, known: list[np.ndarray]) -> None:
    layout, quiet = reader.layout, ReadLog(quiet=True)
    if (
        "init" in layout.times
        and len(known) > 1
        and ("lead" in layout.single or len(layout.times) > 1)
    ):
        return
    # One date for a whole series, such as the station's opening, is not that of its values.
    if len(reader.table.column(name).texts) == 1 and np.any(known[0] != known[0][0]):
        return
    column = reader.table.head(_ROWS_TO_TEST).column(name)
    try:
        order = detect_date_order([column], reader.options.date_order, quiet)
        stated = parse_times(column, order, reader.options, quiet)
    except InputError:
        return
    if stated.dtype.kind != "M":
        return
    # A copy of a time in another zone, or its date alone, adds nothing.
    slack = 14 if "utc" in " ".join([name, *reader.table.names]).lower() else 0
    slack = slack if has_time_of_day(column.texts) else 24
    if any(np.all(abs(stated - each[:_ROWS_TO_TEST]) <= slack * HOUR) for each in known):
        return
    ways = "--column valid=" if len(known) == 1 else "--column init={0} or --column valid="
    reader.log.warn(
        f"`{name}` in {reader.table.source} holds times, and was left out. If they are those of "
        f"the values, give {(ways + '{0}').format(shlex.quote(name))}; if not, --ignore "
        f"{shlex.quote(name)}."
    )
