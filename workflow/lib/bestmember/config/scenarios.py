"""The runs that the entries of `sensitivity.scenarios` stand for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from pydantic import ValidationError

from bestmember.config.layers import dotted, nest
from bestmember.config.section import KeyProblem, Section, explain_error

DEFAULT_STUDY = "lorenz95"


@dataclass(frozen=True)
class Scenario:
    #: Its folder: the entry's name, and one of the values if the entry lists several.
    name: str
    entry: str
    study: str
    #: By dotted key within the study's section.
    changes: dict[str, Any]
    section: Section
    #: The key whose values the entry lists.
    varied: str | None = None


def scenarios_of(
    entry: str, given: Mapping[str, Any], studies: Mapping[str, Section]
) -> list[Scenario]:
    """A list that its key cannot take as a whole is one value for each run."""
    changes = dict(dotted(given))
    study = changes.pop("study", DEFAULT_STUDY)
    if not isinstance(study, str) or study not in studies:
        raise KeyProblem("study", f"must be one with claims: {', '.join(studies)} (got {study!r})")

    def changed(settings: Mapping[str, Any]) -> Section:
        return studies[study].apply_changes(nest(settings))

    try:
        try:
            return [Scenario(entry, entry, study, changes, changed(changes))]
        except ValidationError as error:
            varied = _listed_key(error, changes)
        runs = [{**changes, varied: value} for value in changes[varied]]
        return [
            Scenario(f"{entry}-{label}", entry, study, run, changed(run), varied)
            for label, run in zip(_labels(changes[varied]), runs, strict=True)
        ]
    except ValidationError as error:
        raise KeyProblem(*explain_error(error.errors()[0])) from None


def value_in(section: Section, key: str) -> Any:
    """A dotted key's value, as plain data."""
    return reduce(dict.__getitem__, key.split("."), section.model_dump(mode="json"))


def _listed_key(error: ValidationError, changes: Mapping[str, Any]) -> str:
    """The one key at fault whose value is a list. With none, the fault is a real one."""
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


def _labels(values: list[Any]) -> list[str]:
    """The values themselves where they can name folders, and otherwise their positions."""
    texts = [str(value).lower() for value in values]
    plain = all(re.fullmatch(r"[a-z0-9.+_-]{1,20}", text) for text in texts)
    if plain and len(set(texts)) == len(texts):
        return texts
    return [str(position) for position in range(1, len(texts) + 1)]
