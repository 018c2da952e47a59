"""Merge nested settings, and convert them to and from dotted keys such as `lorenz95.b`."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

Settings = dict[str, Any]


def nest(settings: Mapping[Any, Any]) -> Settings:
    """Turn dotted keys into nested dictionaries.

    >>> nest({"lorenz95.b": 9, "seed": 1})
    {'lorenz95': {'b': 9}, 'seed': 1}
    """
    nested: Settings = {}
    for key, value in settings.items():
        value = nest(value) if isinstance(value, dict) else value
        for part in reversed(str(key).split(".")):
            value = {part: value}
        nested = merge(nested, value)
    return nested


def merge(*layers: Mapping[str, Any]) -> Settings:
    """Merge nested settings key by key, later layers winning. A list is replaced as a whole.

    The layers are not changed, but the result may share inner dictionaries with them.

    >>> merge({"a": {"b": 1, "c": [1, 2]}}, {"a": {"c": [3]}})
    {'a': {'b': 1, 'c': [3]}}
    """

    def overlay(base: Settings, layer: Mapping[str, Any]) -> Settings:
        merged = dict(base)
        for key, value in layer.items():
            if isinstance(merged.get(key), dict) and isinstance(value, dict):
                value = overlay(merged[key], value)
            merged[key] = value
        return merged

    return reduce(overlay, layers, {})


def flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value of nested settings with its dotted key, which starts with `prefix`.

    >>> dict(flatten({"lorenz95": {"b": 9}, "seed": 1}))
    {'lorenz95.b': 9, 'seed': 1}
    """
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


# Former names.
dotted = flatten
