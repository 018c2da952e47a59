"""Nested settings: merged, and to and from dotted keys."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

Settings = dict[str, Any]


def nest(settings: Mapping[Any, Any]) -> Settings:
    """Turn dotted keys into nested sections."""
    nested: Settings = {}
    for key, value in settings.items():
        value = nest(value) if isinstance(value, dict) else value
        for part in reversed(str(key).split(".")):
            value = {part: value}
        nested = merge(nested, value)
    return nested


def merge(*layers: Mapping[str, Any]) -> Settings:
    """The layers combined key by key, later ones winning."""

    def over(base: Settings, layer: Mapping[str, Any]) -> Settings:
        merged = dict(base)
        for key, value in layer.items():
            if isinstance(merged.get(key), dict) and isinstance(value, dict):
                value = over(merged[key], value)
            merged[key] = value
        return merged

    return reduce(over, layers, {})


def dotted(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value with its dotted key: the inverse of `nest`."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
