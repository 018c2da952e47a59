"""Building a time from several columns, such as a date and an hour, or year, month and day.

The same rules serve a table's columns, an array's coordinates and the pairs in a file's heading.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import expand_year
from bestmember.readers.vocabulary import is_hindcast_date

TIME_ROLES = ("init", "valid", "time")
SEPARATOR = "\x01"
_ROLE_WORDS = {
    "init": r"init(ial(i[sz](ation|ed))?)?|start|run|issu(ed?|ance)|base|ref(erence)?|cycle"
    r"|analysis|origin",
    "valid": r"valid(ity)?|target|obs(ervation|erved)?|verif(ication|ying)?|value|mess",
}
# `mm` is the month after a year, and the minute after an hour.
_PARTS = {
    "date": r"date(time)?|time|dt|at|datum|fecha|",
    "year": r"year|yr|yy|yyyy|jahr",
    "month": r"month|mon|mo|mm|monat",
    "day": r"day(ofmonth)?|dy|dd|da|tag",
    "yday": r"doy|dayofyear|[jy]day|julianday",
    "hour": r"hour(ofday|ending)?|hr|hh|hhmm|timeofday|uhrzeit|zeit|stunde|heure|hora|uur",
    "minute": r"minutes?|min|mi|mn|mm",
    "second": r"seconds?|sec|ss",
}
_NAME = re.compile(
    rf"(?:(?:model|forecast|fcst|simulation)*(?:(?P<init>{_ROLE_WORDS['init']})"
    rf"|(?P<valid>{_ROLE_WORDS['valid']})))?(?P<part>{'|'.join(_PARTS.values())})"
    r"(?:utc|gmt|z|local|[a-z]{1,2}[sd]t|cet)?"
)
CLOCK = re.compile(r"\d\d?(:\d\d){1,2}.*|\d{1,4}(\.\d+)? ?(?i:z|utc|h)?")
DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d|\d\d?[-/. ]\w{1,3}[-/. ]\d\d|(19|20)\d\d[01]\d[0-3]\d")
_MIDNIGHT = re.compile(r"[T _]00:00(:00(\.0+)?)?$")
_TIME_OF_DAY = re.compile(r":|\d[T_]\d|\d{9}|\d ?(Z|UTC)|^\d{5}[.,]\d")

Texts = Callable[[str], Sequence[str]]


@lru_cache(maxsize=2**16)
def parse_time_name(name: str) -> tuple[str, frozenset[str]]:
    """Work out which time a name such as `issue_hour` belongs to, and which parts it may be.

    The time is "init", "valid", or "time" if the name does not say. A name of no time has no parts.
    """
    match = _NAME.fullmatch(re.sub(r"[\W_]+", "", name[:100].casefold()))
    if not match or not (match["part"] or match["init"] == "cycle"):
        return "time", frozenset()
    role = "init" if match["init"] else "valid" if match["valid"] else "time"
    return role, frozenset(p for p, form in _PARTS.items() if re.fullmatch(form, match["part"]))


def has_time_of_day(texts: Sequence[str]) -> bool:
    """Tell whether any of these dates gives a time of day."""
    return any(map(_TIME_OF_DAY.search, texts))


def is_clock(texts: Sequence[str]) -> bool:
    """Tell whether all texts could be times of day, such as `12`, `06Z`, `1230` or `12:30`."""
    return all(map(CLOCK.fullmatch, texts))


def find_time_columns(
    names: Sequence[str], texts: Texts, roles: Mapping[str, list[str]], chosen: Mapping[str, str]
) -> dict[str, list[str]]:
    """Find the columns that together spell each of `init`, `valid` and an undecided `time`.

    Parameters
    ----------
    names, texts
        The columns in order, and a function that gives the distinct texts of one.
    roles
        The columns of each role, as `assign_roles` gives them.
    chosen
        The user's own choice of column for some roles.
    """
    busy = {n for role, found in roles.items() if role not in (*TIME_ROLES, "year") for n in found}
    free = [name for name in names if name not in busy]
    times: dict[str, list[str]] = {}
    clocks: dict[str, list[str]] = {}
    for role in TIME_ROLES:
        listed = roles.get(role, [])
        if len(listed) > 1 and "+" in chosen.get(role, ""):
            times[role] = listed
        else:
            others = {n for r in TIME_ROLES if r != role for n in roles.get(r, ())}
            own = [n for n in free if parse_time_name(n)[0] == role and n not in others]
            date, clocks[role] = _find_date(listed, own, texts, alone=role != "time" or not times)
            times |= {role: date} if date else {}
        free = [name for name in free if name not in times.get(role, ())]
    _share_date(times, clocks, texts, has_lead="lead" in roles)
    for role, parts in times.items():
        if role in clocks and _lacks_clock(
            parts, texts, sure=role != "time" or "lead" not in roles
        ):
            pool = clocks[role]
            if len(times) == 1 and (role == "time" or not has_time_of_day(texts(parts[0]))):
                pool = pool or clocks.get("time", [])
            parts += _find_clock(pool, free, texts)
    for role in TIME_ROLES:
        # Small numbers with no date beside them count a simulated system's time.
        if (
            role not in times
            and role in roles
            and not any(roles[role][0] in p for p in times.values())
        ):
            times[role] = roles[role][:1]
    if is_hindcast_date(times.get("init", [""])[0]) and "lead" in roles:
        # Beside a reforecast's own date, the other is only the day that it was made for.
        times["init"] = [*times["init"], *times.pop("time", [])[1:]][:2]
    return times


def _find_date(
    listed: Sequence[str], own: Sequence[str], texts: Texts, *, alone: bool
) -> tuple[list[str], list[str]]:
    """Find one time's date, in one column or in parts, and the candidates for its time of day.

    `listed` are the columns that the vocabulary gives to this time, and `own` those whose words do.
    Unless the time stands `alone`, a mere year and month are taken to describe another.
    """

    def find(part: str) -> list[str]:
        return [name for name in own if part in parse_time_name(name)[1]]

    year, month, day, yday = (find(part)[:1] for part in ("year", "month", "day", "yday"))
    whole = [n for n in listed if n not in (*day, *month) and not is_clock(texts(n))]
    if not whole and alone:
        whole = [n for n in find("date") if all(map(DATE.match, texts(n)))]
    timed = [name for name in find("date") if re.search("(?i)time|cycle", name)]
    clocks = [n for n in (*listed, *find("hour"), *timed) if n not in (*day, *month)]
    clocks = [name for name in clocks if is_clock(texts(name))]
    if whole:
        return whole[:1], clocks
    if year and month and (day or alone):
        return [*year, *month, *day], clocks
    if year and yday and alone:
        return [*year, *yday], clocks
    # A column called `day` or `month` may hold whole dates.
    named = [n for n in (*day, *month) if n in listed or alone]
    return [n for n in named if all(re.match(r"\d{4}-\d\d", t) or DATE.match(t) for t in texts(n))][
        :1
    ], clocks


def _share_date(
    times: dict[str, list[str]], clocks: dict[str, list[str]], texts: Texts, *, has_lead: bool
) -> None:
    """Give a plain `date` to the start or valid time that has only an hour, as in `date, cycle`."""
    for role in ("init", "valid"):
        if role in times or not clocks.get(role) or "time" not in times or clocks["time"]:
            continue
        if _lacks_clock(times["time"], texts, sure=True) and (role == "init" or not has_lead):
            times[role] = times.pop("time")


def _lacks_clock(parts: Sequence[str], texts: Texts, *, sure: bool) -> bool:
    """Tell whether dates are of whole days. If `sure`, dates that are all at midnight are too."""
    if len(parts) > 1:
        return len(parts) == 3 or "yday" in parse_time_name(parts[1])[1]
    dates = texts(parts[0])
    return not has_time_of_day([_MIDNIGHT.sub("", text) for text in dates] if sure else dates)


def _find_clock(candidates: Sequence[str], free: Sequence[str], texts: Texts) -> list[str]:
    """Take the first candidate for a time of day, with any minutes, seconds or AM and PM."""
    found = list(candidates[:1])
    for part in ("minute", "second") if found and max(map(len, texts(found[0]))) <= 2 else ():
        after = free[free.index(found[-1]) + 1 :][:1] if found[-1] in free else []
        roles = ("time", parse_time_name(found[0])[0])
        fitting = [
            name
            for name in free
            # `min` and `mm` are as often values, so they must follow the hour, in even steps.
            if (part in name.lower() or (name in after and _has_even_steps(texts(name))))
            and parse_time_name(name)[0] in roles
            and part in parse_time_name(name)[1]
            and all(re.fullmatch(r"[0-5]?\d", text) for text in texts(name))
        ]
        if not fitting:
            break
        found.append(fitting[0])
    after = free[free.index(found[-1]) + 1 :][:1] if found and found[-1] in free else []
    return found + [n for n in after if {text.upper() for text in texts(n)} <= {"AM", "PM"}]


def _has_even_steps(minutes: Sequence[str]) -> bool:
    numbers = [int(text) for text in minutes if text.isdecimal()]
    return len(numbers) == 60 or any(len({x % step for x in numbers}) == 1 for step in (5, 6))


def join_time_parts(joined: Column, names: Sequence[str]) -> Column:
    """Turn the parts of a time, such as `2024`, `1`, `31` and `6`, into one text for each row.

    `joined` holds the cells of the columns `names`, with the character `SEPARATOR` between them.
    The parts are a date, or a year with a month and a day or with a day of the year. Then come an
    hour, a minute and a second, as far as they are given.
    """
    rows = [[part.strip() for part in text.split(SEPARATOR)] for text in joined.texts]
    in_parts = all(re.fullmatch(r"\d{4}|\d\d?", row[0]) for row in rows)
    by_yday = "yday" in parse_time_name(names[1])[1]
    length = (2 if by_yday else 3) if in_parts else 1
    # In a column that has 1230, the cell 30 is half past midnight.
    packed = any(re.fullmatch(r"\d{3,4}\D*", text) for row in rows for text in row[length:][:1])

    clocks = [row[length] for row in rows if len(row) > length]
    if all(re.fullmatch(r"0(\.\d+)?", text) for text in clocks):
        # A spreadsheet keeps a time of day as a fraction of the day.
        rows = [
            [*row[:length], *(f"{24 * float(x):.4f}" for x in row[length:][:1]), *row[length + 1 :]]
            for row in rows
        ]
    elif (
        all(re.fullmatch(r"\d\d?\.[0-5]\d", text) for text in clocks)
        and "hour" not in names[length].lower()
    ):
        rows = [[*row[:length], row[length].replace(".", ":"), *row[length + 1 :]] for row in rows]

    def spell(row: list[str]) -> str:
        date = _MIDNIGHT.sub("", row[0])
        if re.fullmatch(r"[2-6]\d{4}", date):  # a spreadsheet's count of days
            date = str(np.datetime64("1899-12-30") + int(date))
        if in_parts:
            date = "-".join([str(expand_year(int(date))), *(x.zfill(2) for x in row[1:length])])
        if in_parts and by_yday and row[1].isdecimal() and 0 < int(row[1]) <= 366:
            date = str(np.datetime64(date[:4], "D") + int(row[1]) - 1)
        elif in_parts and len(row) == 2 and row[1].isalpha():
            date += "-01"
        return f"{date} {_spell_clock(row[length:], packed=packed)}".strip()

    return replace(joined, texts=[*map(spell, rows)])


def _spell_clock(parts: list[str], *, packed: bool) -> str:
    hour = re.fullmatch(r"(\d{1,4}(?:\.\d+)?) ?(?i:z|utc|h)?", parts[0]) if parts else None
    if hour is None:
        return " ".join(parts)
    number = float(hour[1])
    clock = [*divmod(int(number), 100)] if packed else [int(number)]
    if number % 1:
        clock = [*divmod(round(number * 60), 60)]
    clock += [int(part) for part in parts[1:] if part.isdecimal()]
    words = [part for part in parts[1:] if not part.isdecimal()]
    return " ".join([":".join(f"{x:02}" for x in [*clock, 0][: max(len(clock), 2)]), *words])
