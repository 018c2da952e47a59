"""Turn the entries of `sensitivity.scenarios` into the scenarios that they stand for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from pydantic import ValidationError

from bestmember.config.layers import flatten, nest
from bestmember.config.section import KeyProblem, Section, explain_error

DEFAULT_STUDY = "lorenz95"


@dataclass(frozen=True)
class Scenario:
    """One repeat of a study with some of its settings changed."""

    #: The name of its folder: `entry`, followed by one of the values if the entry lists several.
    name: str
    #: The key under `sensitivity.scenarios` that it comes from.
    entry: str
    #: The name of the section that it changes, such as "lorenz95".
    study: str
    #: The changed settings, by dotted key within that section.
    changes: dict[str, Any]
    #: That section, with the changes applied.
    section: Section
    #: The key whose values the entry lists, if any.
    varied: str | None = None


def expand_entry(
    entry: str, given: Mapping[str, Any], studies: Mapping[str, Section]
) -> list[Scenario]:
    """Return the scenario that an entry describes, or one for each value that the entry lists.

    A list counts as several values if its key cannot take it as a whole: `b: [8, 9]` gives two
    scenarios, and `search_leads: [0, 2]` gives one.

    Parameters
    ----------
    entry
        The entry's name, with which the scenarios' names start.
    given
        The entry's settings. Its key `study` names the section that the other keys change.
    studies
        The unchanged sections of the studies that may be named.

    Raises
    ------
    KeyProblem
        If the study is not among them, a value is invalid, or two keys list values.
    """
    changes = dict(flatten(given))
    study = changes.pop("study", DEFAULT_STUDY)
    if not isinstance(study, str) or study not in studies:
        raise KeyProblem("study", f"must be one with claims: {', '.join(studies)} (got {study!r})")

    def apply(settings: Mapping[str, Any]) -> Section:
        return studies[study].apply_changes(nest(settings))

    try:
        try:
            return [Scenario(entry, entry, study, changes, apply(changes))]
        except ValidationError as error:
            varied = _find_listed_key(error, changes)
        variants = [{**changes, varied: value} for value in changes[varied]]
        return [
            Scenario(f"{entry}-{label}", entry, study, variant, apply(variant), varied)
            for label, variant in zip(_make_labels(changes[varied]), variants, strict=True)
        ]
    except ValidationError as error:
        raise KeyProblem(*explain_error(error.errors()[0])) from None


def get_value(section: Section, key: str) -> Any:
    """Return the value of a dotted key within a section, as JSON would hold it."""
    return reduce(dict.__getitem__, key.split("."), section.model_dump(mode="json"))


def _find_listed_key(error: ValidationError, changes: Mapping[str, Any]) -> str:
    """Return the one invalid key whose value is a list. If there is none, raise `error`."""
    faults = [f"{explain_error(problem)[0]}." for problem in error.errors()]
    listed = [
        key
        for key, value in changes.items()
        if isinstance(value, list) and value and any(f.startswith(f"{key}.") for f in faults)
    ]
    if len(listed) > 1:
        raise KeyProblem(listed[1], f"only one key may list values, and `{listed[0]}` does")
    if not listed:
        raise error
    return listed[0]


def _make_labels(values: list[Any]) -> list[str]:
    """Return the values as text if they can name folders, and otherwise their positions."""
    texts = [str(value).lower() for value in values]
    can_name_folders = all(re.fullmatch(r"[a-z0-9.+_-]{1,20}", text) for text in texts)
    if can_name_folders and len(set(texts)) == len(texts):
        return texts
    return [str(position) for position in range(1, len(texts) + 1)]


# Former names.
value_in = get_value
scenarios_of = expand_entry
