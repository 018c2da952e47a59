"""The keys in which two sets of settings differ."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from bestmember.config.layers import dotted
from bestmember.config.loading import merge_over_defaults, validate

# Downloads are held to their checksums, wherever they come from.
_WITHOUT_EFFECT = ("public_data.base_url",)


@dataclass(frozen=True)
class Change:
    key: str
    #: None where a key is not set.
    old: Any
    new: Any

    def __str__(self) -> str:
        return f"{self.key}: {as_typed(self.old)} -> {as_typed(self.new)}"


def as_typed(value: Any) -> str:
    """A value as `--config` takes it.

    >>> as_typed(1.0), as_typed("exact"), as_typed([0.1, 2]), as_typed(None)
    ('1', 'exact', '[0.1, 2]', 'null')
    """
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.removesuffix(".0") if isinstance(value, float) else text


def changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    """By dotted key, in the order of `new`."""
    before, after = dict(dotted(old)), dict(dotted(new))
    return [
        Change(key, before.get(key), after.get(key))
        for key in {**after, **before}
        if before.get(key) != after.get(key) and key not in _WITHOUT_EFFECT
    ]


def from_defaults(config: Mapping[str, Any]) -> list[Change]:
    """The settings that are not today's defaults. An older release's config lacks later keys."""
    known = dict(dotted(config))
    return [
        change
        for change in changes(_defaults(), config)
        if any(f"{change.key}.".startswith(f"{key}.") for key in known)
    ]


@cache
def _defaults() -> dict[str, Any]:
    return validate(merge_over_defaults()).model_dump(mode="json")
