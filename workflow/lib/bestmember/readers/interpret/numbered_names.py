"""Finding columns or variables that form a numbered set of members or leads, as `m1, m2` do."""

import fnmatch
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.interpret.members import find_summaries
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, role_of, split_name, split_off_unit
from bestmember.util.text import format_list

# The stems that mark members, most trusted first. verif writes members as e0, e1, ... beside
# probabilities p0, p5, ...
_MEMBER_WORDS = ("e", "member", "ensemblemember", "ensemble", "ens", "mem", "m", "gep", "pf")
_LEAD_UNITS = {
    **dict.fromkeys(("lead", "leadtime", "step", "horizon", "t+", "+", "")),
    **dict.fromkeys(("h", "hr", "hour", "hours", "f", "fh"), "hours"),
    **dict.fromkeys(("d", "day", "days"), "days"),
    **dict.fromkeys(("wk", "week", "weeks"), "weeks"),
    **dict.fromkeys(("month", "months"), "months"),
}
_NOT_MEMBERS = {*_LEAD_UNITS, "q", "quantile", "obs", "unnamed"} - {"", "f"}
_GAP = r"[\s_.#-]"
_WORDED = re.compile(
    rf"(?:(.*?){_GAP})??(ensemble{_GAP}?member|member|mem|ens|m|e){_GAP}?([0-9]{{1,6}})"
    rf"(?:{_GAP}(.+))?",
    re.IGNORECASE,
)
_NUMBERED = re.compile(rf"(.*?){_GAP}{{0,2}}([0-9]{{1,6}})")
_LEAD_WORD = "|".join(map(re.escape, sorted(_LEAD_UNITS, key=len, reverse=True)))
_LEAD = re.compile(
    rf"(?:(.*?){_GAP})??({_LEAD_WORD})[\s_+]?([0-9]{{1,5}}) ?({_LEAD_WORD})", re.IGNORECASE
)


@dataclass
class NameSet:
    """The names of columns or variables that each hold one member, or each hold one lead.

    Attributes
    ----------
    stem
        The part that the names share, such as `t2m` in `t2m_m1` and `t2m_m2`.
    labels
        For each name, the member or lead that it holds.
    units
        The unit of the leads, if the names give one.
    """

    stem: str
    labels: dict[str, str] = field(default_factory=dict)
    units: str | None = None

    @property
    def quantity(self) -> Quantity:
        """The quantity that the stem names, or an empty one if the stem is not recognised."""
        named = Quantity.from_name(self.stem)
        return named if named.kind else Quantity()


def _make_key(name: str) -> str:
    return split_name(name)[0]


def find_member_sets(names: Iterable[str]) -> list[NameSet]:
    """Find each set of names that number members, such as `m1, m2` or `t2m, t2m_member01`.

    A name that is the bare stem of a set, as `t2m` is there, is taken for the control.
    """
    names = [name for name in names if len(name) < 200]
    sets: dict[str, NameSet] = {}
    plain = set()
    for name in names:
        bare = split_off_unit(name)[0]
        if match := _WORDED.fullmatch(bare):
            stem, number = "_".join(filter(None, (match[1], match[4]))) or match[2], match[3]
            plain.update([_make_key(stem)] if len(match[2]) > 1 else [])
        elif match := _NUMBERED.fullmatch(bare):
            stem, number = match[1], match[2]
        else:
            continue
        if re.split(_GAP, stem.lower())[-1] not in _NOT_MEMBERS:
            sets.setdefault(_make_key(stem), NameSet(stem)).labels[name] = str(int(number))
    found = []
    unnumbered = {_make_key(name): name for name in names}
    for key, name_set in sets.items():
        numbers = set(name_set.labels.values())
        # Numbers that do not count up from 0 or 1, such as t500 and t850, are not members.
        if key in {*plain, *_MEMBER_WORDS} or {"1", "2"} <= numbers or {"0", "1"} <= numbers:
            if key in unnumbered and "0" not in numbers and not role_of(unnumbered[key]):
                name_set.labels = {unnumbered[key]: "control"} | name_set.labels
            found.append(name_set)
    return found


def find_lead_sets(names: Iterable[str], *, bare: bool) -> list[NameSet]:
    """Find each set of names that number leads, such as `day1, day2` or `t2m_24h, t2m_48h`.

    If `bare` is true, names that are plain numbers count too.
    """
    sets: dict[tuple[str, str | None], NameSet] = {}
    for name in names:
        match = _LEAD.fullmatch(re.sub(r" ?[(\[][^(\[]*$", "", name[:200]))
        if match and (match[2] or match[4] or (bare and not match[1])):
            units = _LEAD_UNITS[match[4].lower()] or _LEAD_UNITS[match[2].lower()]
            stem = match[1] or ""
            sets.setdefault((_make_key(stem), units), NameSet(stem, units=units)).labels[name] = (
                match[3]
            )
    return [name_set for name_set in sets.values() if len(name_set.labels) > 1]


def expand_patterns(patterns: str, names: Sequence[str], flag: str, source: str) -> list[str]:
    """List the names that match a user's list of patterns, such as `icon,gefs_*`, in its order.

    A wildcard skips summaries, and names that have another role. Raises `InputError`, naming `flag`
    and `source`, if a pattern matches nothing.
    """
    found: list[str] = []
    for pattern in [patterns] if patterns in names else map(str.strip, patterns.split(",")):
        fitting = [name for name in names if fnmatch.fnmatchcase(name.lower(), pattern.lower())]
        if re.search(r"[*?[]", pattern) and pattern not in names:
            last = {name: re.split(_GAP, split_off_unit(name)[0])[-1] for name in fitting}
            summaries = find_summaries(last.values())
            fitting = [
                name
                for name in fitting
                if last[name] not in summaries and role_of(name) in (None, "control", "forecast")
            ]
        elif name := find_name(pattern, names):
            fitting = [name]
        if not fitting:
            raise InputError(
                f"{flag}={pattern} names nothing in {source}. It has {format_list(names, 20)}."
            )
        found += fitting
    return list(dict.fromkeys(found))


def select_listed_members(patterns: str, names: Sequence[str], source: str) -> NameSet:
    """Build the set of members that the user listed with `--column members=PATTERNS`.

    Each is labelled by its own name, unless a single pattern matches one numbered set.
    """
    chosen = expand_patterns(patterns, names, "--column members", source)
    sets = find_member_sets(chosen)
    whole = len(sets) == 1 and len(sets[0].labels) == len(chosen)
    if whole and "," not in patterns:
        return sets[0]
    return NameSet(
        sets[0].stem if whole else "", {name: split_off_unit(name)[0] for name in chosen}
    )


def choose_set(
    sets: Sequence[NameSet],
    variable: str | None,
    names: Sequence[str],
    source: str,
    log: ReadLog,
) -> NameSet | None:
    """Choose the set of names that holds the forecasts, or return None if none does.

    `variable` is the user's choice, if any, and `names` are all the file's names. Raises
    `InputError` if several sets fit equally well.
    """
    by_key: Mapping[str, NameSet] = {_make_key(name_set.stem): name_set for name_set in sets}
    if variable:
        key, wanted = _make_key(variable), Quantity.from_name(variable)
        if key not in by_key and find_name(variable, names):
            return None
        fitting = [key] if key in by_key else [k for k in by_key if key in k]
        fitting = fitting or [k for k in by_key if by_key[k].quantity.matches(wanted)]
    else:
        fitting = [word for word in _MEMBER_WORDS if word in by_key][:1] or list(by_key)
    if len(fitting) > 1:
        raise InputError(
            f"{source} has several sets of numbered columns: "
            f"{format_list(by_key[k].stem for k in fitting)}. "
            "Choose one with --variable NAME, or join some with --column 'members=A*,B*'."
        )
    if not fitting:
        return None
    rivals = [s for k, s in by_key.items() if k not in (fitting[0], "p")]
    if rivals and not variable:
        log.warn(
            f"{format_list((name for name_set in rivals for name in name_set.labels), 4)} may be "
            "members too, and were left out. To choose, give --variable NAME or --column "
            "'members=A*,B*'."
        )
    for name, label in by_key[fitting[0]].labels.items():
        if label == "control":
            log.guess(f"`{name}` has no number, and was taken for the control.")
    return by_key[fitting[0]]
