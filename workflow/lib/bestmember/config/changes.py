"""Find the keys in which two sets of settings differ."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from bestmember.config.layers import flatten
from bestmember.config.loading import merge_over_defaults, validate

# Downloads are held to their checksums, and plug-ins to their hashes, wherever they come from.
_WITHOUT_EFFECT = ("public_data.base_url", "plugins")


@dataclass(frozen=True)
class Change:
    """A dotted config key with its old and new values. A value is None where it is not set."""

    key: str
    old: Any
    new: Any

    def __str__(self) -> str:
        """Return the change as `key: old -> new`."""
        return f"{self.key}: {format_value(self.old)} -> {format_value(self.new)}"


def format_value(value: Any) -> str:
    """Write a setting's value as one would type it after `--config KEY=`.

    >>> [format_value(value) for value in (1.0, "exact", [0.1, 2], None)]
    ['1', 'exact', '[0.1, 2]', 'null']
    """
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.removesuffix(".0") if isinstance(value, float) else text


def find_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    """List the keys whose values differ between two nested configs, in the order of `new`.

    `public_data.base_url` and `plugins` are left out, since they only say where files lie.
    """
    before, after = dict(flatten(old)), dict(flatten(new))
    return [
        Change(key, before.get(key), after.get(key))
        for key in {**after, **before}
        if before.get(key) != after.get(key) and key not in _WITHOUT_EFFECT
    ]


def find_changes_from_defaults(config: Mapping[str, Any]) -> list[Change]:
    """List the settings of a validated, nested config that differ from today's defaults.

    A key that the config lacks is no change, since an older release's config lacks later keys.
    """
    known = dict(flatten(config))
    return [
        change
        for change in find_changes(_read_defaults(), config)
        if any(f"{change.key}.".startswith(f"{key}.") for key in known)
    ]


@cache
def _read_defaults() -> dict[str, Any]:
    return validate(merge_over_defaults()).model_dump(mode="json")


# Former names.
as_typed = format_value
changes = find_changes
from_defaults = find_changes_from_defaults
