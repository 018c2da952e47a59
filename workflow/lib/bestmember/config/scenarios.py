"""Turn an entry of the config into scenarios: repeats of a study with some settings changed.

A scenario is one more layer of settings over the whole config. Each has a folder of its own in the
results, and the rules' wildcard `scenario` is that folder.
"""

from __future__ import annotations

import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import product
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from bestmember.config.layers import flatten, nest
from bestmember.config.section import KeyProblem, explain_error
from bestmember.config.sweep import Plot

if TYPE_CHECKING:
    from bestmember.config.schema import Config

DEFAULT_STUDY = "lorenz95"
#: The keys of an entry that are not settings.
ENTRY_KEYS = ("study", "sweep", "plot")
#: No scenario can change these: they list the code that is at hand, or describe other runs.
FIXED_SECTIONS = ("plugins", "sweep", "sensitivity", "stand_ins", "evaluate")
#: More runs than this are taken for a slip: merely planning them would take minutes.
MOST_RUNS = 2000
# Most file systems take names of up to 255 bytes.
_LONGEST_NAME = 240


@dataclass(frozen=True, eq=False)
class Scenario:
    """One study under one config. The study under the unchanged config is a scenario too."""

    name: str
    #: The dotted path of the study's section of the config, such as "lorenz95".
    study: str
    #: Its folder within the results, which holds `claims.csv` and `data/`.
    folder: str
    #: The whole config, with the changes applied.
    config: Config = field(repr=False)
    #: The entry that it comes from, or None for the unchanged study.
    entry: Entry | None = field(default=None, repr=False)
    #: Its value of each key that the entry sweeps.
    values: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def unchanged(cls, config: Config, study: str) -> Scenario:
        """Return the scenario that is the study itself."""
        return cls(study, study, study.replace(".", "/"), config)

    @property
    def changes(self) -> dict[str, Any]:
        """The changed settings, by their dotted keys as typed."""
        return {**self.entry.changes, **self.values} if self.entry else {}

    @property
    def section(self) -> Any:
        """The study's section of `config`."""
        return look_up(self.config, self.study)


@dataclass(frozen=True, eq=False)
class Entry:
    """A named group of scenarios of one study: one for each combination of the swept values."""

    name: str
    study: str
    #: The folder of the target that it belongs to, such as "sensitivity".
    target: str
    #: The config that it changes.
    base: Config = field(repr=False)
    #: The changed settings. Each run replaces those of the swept keys by its own values.
    changes: dict[str, Any]
    #: The values of each swept key.
    swept: dict[str, list[Any]] = field(default_factory=dict)
    #: Whether its one swept key was given as a bare list, whose runs lie beside the entry's folder.
    listed: bool = False
    #: The `claim` that the figure of a sweep shows, and its keys `against` and `lines`.
    plot: dict[str, str | None] = field(default_factory=dict)
    _scenarios: dict[str, Scenario] = field(default_factory=dict, init=False, repr=False)

    @property
    def home(self) -> str:
        """The folder of a sweep's tables."""
        return self.target if self.target == "sweep" else f"{self.target}/{self.name}"

    @property
    def folder(self) -> str:
        """The folder of the scenario that sets none of the swept keys."""
        return self._place(self.name)

    @cached_property
    def runs(self) -> list[Scenario]:
        """A scenario for each combination of the swept values, the last key varying fastest."""
        combinations = product(*self.swept.values())
        return [self.select(dict(zip(self.swept, each, strict=True))) for each in combinations]

    def select(self, values: Mapping[str, Any]) -> Scenario:
        """Return the scenario with these values of some or all of the swept keys.

        The other swept keys stay as in the unchanged config. If that is not valid, `KeyProblem` is
        raised.
        """
        if not values:
            name, folder = self.name, self.folder
        elif self.listed:
            ((key, value),) = values.items()
            place = next(i for i, each in enumerate(self.swept[key]) if each is value)
            name = f"{self.name}-{_label_list(self.swept[key])[place]}"
            folder = self._place(name)
        else:
            run = name_run(values)
            name, folder = f"{self.name}/{run}", f"{self.folder}/{run}"
        if name not in self._scenarios:
            config = self._apply(values)
            self._scenarios[name] = Scenario(name, self.study, folder, config, self, dict(values))
        return self._scenarios[name]

    def select_by_name(self, run: str) -> Scenario | None:
        """Return the scenario whose folder is named `run`, such as `seed-1`, or None if none is."""
        known = {name_run({k: v}): (k, v) for k, values in self.swept.items() for v in values}
        with suppress(KeyError, KeyProblem):
            values = dict(known[part] for part in run.split("+"))
            return self.select(values) if name_run(values) == run and not self.listed else None
        return None

    def _place(self, name: str) -> str:
        study = self.study.replace(".", "/")
        if self.target == "sweep":
            return f"sweep/{study}"
        return f"{self.target}/{name}" + ("" if study == DEFAULT_STUDY else f"/{study}")

    def _apply(self, values: Mapping[str, Any]) -> Config:
        changes = {key: value for key, value in self.changes.items() if key not in self.swept}
        for key, value in values.items():
            # A key that holds a list takes a single value as a list of one.
            holds_list = isinstance(_find_usual(self.base, self.study, key), list | tuple)
            changes[key] = [value] if holds_list and isinstance(value, int | float | str) else value
        layer = {qualify_key(self.base, self.study, key): value for key, value in changes.items()}
        try:
            return self.base.apply_changes(nest(layer))
        except ValidationError as error:
            key, problem = explain_error(error.errors()[0])
        if values and not self.listed:
            run = " ".join(f"{name}={json.dumps(value)}" for name, value in values.items())
            raise KeyProblem("sweep", f"the run with {run} is not valid. {key}: {problem}")
        raise KeyProblem(key.removeprefix(f"{self.study}."), problem)


class ScenarioTable:
    """Every scenario of a config, by its folder."""

    def __init__(self, config: Config, entries: Iterable[Entry]) -> None:
        self._entries = {entry.folder: entry for entry in entries}
        unchanged = [Scenario.unchanged(config, study) for study in config.list_studies()]
        runs = [run for entry in self._entries.values() for run in entry.runs]
        self._known = {each.folder: each for each in (*unchanged, *runs)}

    def __getitem__(self, folder: str) -> Scenario:
        """Return the scenario of a folder: a study, a run, or one that holds what runs share."""
        if folder not in self._known:
            parent, _, run = folder.rpartition("/")
            if folder in self._entries:
                self._known[folder] = self._entries[folder].select({})
            elif parent in self._entries and (found := self._entries[parent].select_by_name(run)):
                self._known[folder] = found
            else:
                raise LookupError(f"The config has no scenario whose folder is {folder}.")
        return self._known[folder]


def folder_pattern(*studies: str) -> str:
    """Return a regular expression for the folders of all possible scenarios of these studies.

    >>> bool(re.fullmatch(folder_pattern("stations"), "sensitivity/bins-4/stations"))
    True
    """
    folders = "|".join(re.escape(study.replace(".", "/")) for study in studies)
    short = "|sensitivity/[^/]+" if DEFAULT_STUDY in studies else ""
    # A run of a sweep has a hyphen in its name, and no study's first folder has one.
    run = "(?:/[^/-]+-[^/]+)?"
    return f"(?:(?:sweep/|(?:sensitivity|stand_ins)/[^/]+/)?(?:{folders}){short}){run}"


def read_entry(name: str, given: Mapping[str, Any], config: Config, target: str) -> Entry:
    """Read one entry of the config, and validate each of its runs.

    Parameters
    ----------
    name
        The entry's name.
    given
        Its settings. `study` names the study, `sweep` lists values for any number of keys, and
        `plot` chooses that sweep's figure. Without `sweep`, one key may list values if it cannot
        take the list as a whole: `b: [8, 9]` gives two runs, and `search_leads: [0, 2]` gives one.
    config
        The config that the entry changes.
    target
        The folder of the target that it belongs to.

    Raises
    ------
    KeyProblem
        If there is no such study, or a run is not valid. It names a key within the entry.
    """
    study = _find_study(given.get("study", DEFAULT_STUDY), config)
    changes = dict(flatten({key: value for key, value in given.items() if key not in ENTRY_KEYS}))
    swept = _read_sweep(given.get("sweep"), config, study)
    if both := sorted(swept.keys() & {key.removeprefix(f"{study}.") for key in changes}):
        raise KeyProblem(both[0], "is both set and swept. Remove one of the two.")
    listed = {} if swept else _find_listed_key(config, study, changes)
    plot = _read_plot(given.get("plot"), swept, study)
    entry = Entry(name, study, target, config, changes, swept or listed, bool(listed), plot)
    entry.runs  # noqa: B018  (validates them)
    return entry


def qualify_key(config: Config, study: str, key: str) -> str:
    """Return the full dotted path of a key, which is sought in the study's section first."""
    first = key.partition(".")[0]
    if first in type(look_up(config, study)).model_fields or first not in type(config).model_fields:
        return f"{study}.{key}"
    if first in FIXED_SECTIONS:
        raise KeyProblem(key, f"a scenario cannot change the section `{first}`")
    return key


def look_up(section: Any, key: str) -> Any:
    """Return the value or the section that a dotted key names within a section."""

    def enter(outer: Any, name: str) -> Any:
        return outer[name] if isinstance(outer, Mapping) else getattr(outer, name)

    return reduce(enter, key.split("."), section)


def get_value(section: Any, key: str) -> Any:
    """Return the value of a dotted key within a section, as JSON would hold it."""
    return to_jsonable_python(look_up(section, key))


def find_value(config: Config, within: str, key: str) -> Any:
    """Return a key's value as plain data, sought in the section `within`, then the root."""
    section = look_up(config, within)
    return get_value(section if hasattr(section, key.partition(".")[0]) else config, key)


def name_run(values: Mapping[str, Any]) -> str:
    """Name the folder of a sweep's run by its values alone, so that it stays as the sweep grows.

    >>> name_run({"seed": 1, "forcing": 10.0, "search_leads": [0.1, 2]})
    'forcing-10+search_leads-0.1_2+seed-1'
    """
    return "+".join(f"{key}-{_label_value(values[key])}" for key in sorted(values))


def _find_study(typed: Any, config: Config) -> str:
    studies = config.list_studies()
    for study in studies:
        if typed in (study, study.replace(".", "/"), study.rpartition(".")[2]):
            return study
    raise KeyProblem("study", f"must be one with claims: {', '.join(studies)} (got {typed!r})")


def _find_usual(config: Config, study: str, key: str) -> Any:
    """Return the value that a scenario's key has in the unchanged config, or None."""
    with suppress(AttributeError, KeyError):
        return look_up(config, qualify_key(config, study, key))
    return None


def _read_sweep(given: Any, config: Config, study: str) -> dict[str, list[Any]]:
    if not isinstance(given, Mapping | None):
        raise KeyProblem("sweep", f"must give keys their values, as in `b: [8, 9]` (got {given!r})")
    swept: dict[str, list[Any]] = {}
    for typed, values in flatten(given or {}):
        key, where = typed.removeprefix(f"{study}."), f"sweep.{typed}"
        if values is None:  # a later layer has dropped the key
            continue
        if not isinstance(values, list) or not values:
            raise KeyProblem(where, f"must be a list of one or more values (got {values!r})")
        if key in swept or not re.fullmatch(r"[\w.]+", key):
            raise KeyProblem(where, "is swept twice" if key in swept else "is not a key's name")
        is_single = isinstance(_find_usual(config, study, key), int | float | str)
        if is_single and len(values) == 1 and isinstance(values[0], list) and values[0]:
            values = values[0]  # from the word `b=[8,9]`
        swept[key] = [read_number(value) for value in to_jsonable_python(values)]
        labels = list(map(_label_value, swept[key]))
        if repeated := [v for i, v in enumerate(values) if labels[i] in labels[:i]]:
            raise KeyProblem(where, f"lists the value {repeated[0]!r} twice")
    if (count := math.prod(map(len, swept.values()))) > MOST_RUNS:
        raise KeyProblem("sweep", f"has {count} runs, and the limit is {MOST_RUNS}")
    longest = {k: max(values, key=lambda v: len(_label_value(v))) for k, values in swept.items()}
    if len(name_run(longest).encode()) > _LONGEST_NAME:
        raise KeyProblem("sweep", "has too many keys for them all to fit in a folder's name")
    return swept


def _read_plot(given: Any, swept: Mapping[str, list], study: str) -> dict[str, str | None]:
    """Check what a sweep's figure is to show, and choose its keys if the user has not."""
    if not swept:
        if given:
            raise KeyProblem("plot", "chooses the figure of a `sweep`, and there is none")
        return {}
    plot: dict[str, Any] = dict.fromkeys(Plot.model_fields)
    if not isinstance(given, Mapping | None) or set(given or ()) - plot.keys():
        raise KeyProblem("plot", f"takes the keys {', '.join(plot)} (got {given!r})")
    plot |= {name: str(text) for name, text in (given or {}).items() if text is not None}
    for name in (name for name in ("against", "lines") if plot[name] is not None):
        plot[name] = plot[name].removeprefix(f"{study}.")
        if plot[name] not in swept:
            raise KeyProblem(f"plot.{name}", f"`{plot[name]}` is not swept: {', '.join(swept)} are")
    # The seed is averaged over if it can be, and a key with one value makes no curve.
    keys = sorted(swept, key=lambda key: (len(swept[key]) < 2, key == "seed", -len(swept[key])))
    if plot["against"] is None:
        plot["against"] = next((key for key in keys if key != plot["lines"]), keys[0])
    if plot["lines"] is None:
        free = (key for key in keys if key not in (plot["against"], "seed") and len(swept[key]) > 1)
        plot["lines"] = next(free, None)
    if plot["against"] == plot["lines"]:
        raise KeyProblem("plot.lines", "must be another key than the one on the x axis")
    return plot


def read_number(value: Any) -> Any:
    """Turn text such as `1e-3`, which YAML leaves as text, into the number that it spells."""
    if isinstance(value, str) and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", value):
        return int(value) if value.lstrip("+-").isdigit() else float(value)
    return value


def _find_listed_key(config: Config, study: str, changes: Mapping[str, Any]) -> dict[str, list]:
    """Return the one key, if any, whose list is not a valid value of that key, with the list."""
    paths = {key: qualify_key(config, study, key) for key in changes}
    if not any(isinstance(value, list) for value in changes.values()):
        return {}
    faults: list[str] = []
    try:
        config.apply_changes(nest({paths[key]: value for key, value in changes.items()}))
    except ValidationError as error:
        faults = [f"{explain_error(problem)[0]}." for problem in error.errors()]
    listed = [
        key
        for key, value in changes.items()
        if isinstance(value, list) and value and any(f.startswith(f"{paths[key]}.") for f in faults)
    ]
    if len(listed) > 1:
        problem = f"only one key may list values, and `{listed[0]}` does. Put both under `sweep:`."
        raise KeyProblem(listed[1], problem)
    return {key: changes[key] for key in listed}


def _label_value(value: Any) -> str:
    """Return a value as text that is safe in a folder's name, or else a digest of it."""
    items = value if isinstance(value, list) else [value]
    texts = (item if isinstance(item, str) else json.dumps(item) for item in items)
    label = "_".join(text.removesuffix(".0") for text in texts) or "none"
    if re.fullmatch(r"[a-z0-9._-]{1,40}", label):
        return label
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:8]


def _label_list(values: list[Any]) -> list[str]:
    """Return a bare list's values as text if they can name folders, and otherwise their places."""
    texts = [str(value).lower() for value in values]
    can_name_folders = all(re.fullmatch(r"[a-z0-9.+_-]{1,20}", text) for text in texts)
    if can_name_folders and len(set(texts)) == len(texts):
        return texts
    return [str(position) for position in range(1, len(texts) + 1)]
