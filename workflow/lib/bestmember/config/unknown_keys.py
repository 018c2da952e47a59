"""Find the keys of a config that do not exist, and say what each was probably meant to be."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any, get_args

from bestmember.config.scenarios import DEFAULT_STUDY, ENTRY_KEYS
from bestmember.config.schema import Config
from bestmember.config.section import Section
from bestmember.config.systems import OwnSystem

# How alike a key and a suggestion must be, from 0 to 1. One slip in a short word gives 0.75.
_LEAST_LIKENESS = 0.75
# Among the keys of all sections, chance resemblances are commoner.
_LEAST_LIKENESS_ELSEWHERE = 0.85


def describe_unknown_keys(settings: Mapping[str, Any]) -> list[str]:
    """Return a line for each unknown key in nested, unvalidated settings, scenarios included."""
    lines = [
        f"{path}{key}: unknown key.{_suggest(key, section)}"
        for path, key, section in _find_unknown(settings, Config, "")
    ]
    for name, entry in get_scenario_entries(settings).items():
        if isinstance(entry, dict):
            study, path = entry.get("study", DEFAULT_STUDY), f"sensitivity.scenarios.{name}."
            changes = {key: value for key, value in entry.items() if key not in ENTRY_KEYS}
            lines += _describe_unknown_changes(changes, str(study), path)
            lines += _describe_unknown_changes(entry.get("sweep"), str(study), f"{path}sweep.")
    if isinstance(sweep := settings.get("sweep"), dict):
        study = str(sweep.get("study"))
        lines += _describe_unknown_changes(sweep.get("values"), study, "sweep.values.")
    return lines


def _describe_unknown_changes(changes: Any, study: str, start: str) -> Iterator[str]:
    """Yield a line for each key that is neither in a study's section nor found from the root."""
    own = _get_inner_section(Config, study.partition(".")[0])
    if own is None or not isinstance(changes, dict):
        return
    for name, value in changes.items():
        outer = Config if name in Config.model_fields and name not in own.model_fields else own
        for path, key, section in _find_unknown({name: value}, outer, start):
            yield f"{path}{key}: unknown key.{_suggest(key, section, study)}"


def get_scenario_entries(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return `sensitivity.scenarios` from unvalidated settings, or {} if it is not a mapping."""
    section = settings.get("sensitivity")
    entries = section.get("scenarios") if isinstance(section, dict) else None
    return entries if isinstance(entries, dict) else {}


def find_likely_names(
    typed: str, names: Iterable[str], likeness: float = _LEAST_LIKENESS
) -> list[str]:
    """Return a list of the one name that `typed` is probably a slip for, or an empty list."""
    return get_close_matches(typed.lower().replace("-", "_"), list(names), 1, likeness)


def describe_unknown_claim(typed: str, ids: Iterable[str]) -> str:
    """Say that no claim has the id `typed`, and offer the one of `ids` that was probably meant."""
    likely = find_likely_names(typed, ids)
    return f"There is no claim `{typed}`." + (f" Did you mean `{likely[0]}`?" if likely else "")


def _find_unknown(
    given: Any, section: type[Section], path: str
) -> Iterator[tuple[str, str, type[Section]]]:
    """Yield each unknown key with the dotted path before it and the section that lacks it."""
    if isinstance(given, list):
        for position, item in enumerate(given):
            yield from _find_unknown(item, section, f"{path}{position}.")
    elif isinstance(given, dict):
        for key, value in given.items():
            if key not in section.model_fields:
                yield path, str(key), section
            elif section is Config and key == "systems" and isinstance(value, dict):
                for name, entry in value.items():
                    yield from _find_unknown(entry, OwnSystem, f"{path}{key}.{name}.")
            elif inner := _get_inner_section(section, key):
                yield from _find_unknown(value, inner, f"{path}{key}.")


def _get_inner_section(section: type[Section], key: str) -> type[Section] | None:
    """Return the kind of section that a key holds, alone or in a list."""
    annotation = section.model_fields[key].annotation if key in section.model_fields else None
    for kind in (*get_args(annotation), annotation):
        if isinstance(kind, type) and not get_args(kind) and issubclass(kind, Section):
            return kind
    return None


def _list_keys(section: type[Section], path: str = "") -> Iterator[tuple[str, str]]:
    for key in section.model_fields:
        yield path, key
        if inner := _get_inner_section(section, key):
            yield from _list_keys(inner, f"{path}{key}.{'NAME.' if inner is OwnSystem else ''}")


def _suggest(typed: str, section: type[Section], scenario_study: str = "") -> str:
    """Offer a like key of the same section, unless the very key belongs to another one."""
    everywhere = list(_list_keys(Config))
    names = {key for _, key in everywhere}
    likely = find_likely_names(typed, section.model_fields)
    if typed in names or not likely:
        likely = find_likely_names(typed, names, _LEAST_LIKENESS_ELSEWHERE)
        found = " or ".join(f"`{path}{key}`" for path, key in everywhere if key in likely)
        if found and scenario_study:
            return f" The study is `{scenario_study}`. Did you mean {found}?"
        return f" Did you mean {found}?" if found else " config/config.yaml lists every key."
    return f" Did you mean `{likely[0]}`?"
