"""Formatting labels, lists and counts for messages, and comparing labels regardless of spelling."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np


def format_label(label: object) -> str:
    """Format a label for a message: a time to the minute, and a float to six figures."""
    if isinstance(label, np.datetime64):
        return np.datetime_as_string(label, "m").replace("T", " ")
    return f"{label:g}" if isinstance(label, float | np.floating) else str(label)


def format_list(items: Iterable[object], most: int = 12) -> str:
    """Join items with commas for a message, as in `a, b, c and 7 more`.

    Parameters
    ----------
    items
        The items, each converted with `str`. Characters that cannot be printed are escaped.
    most
        How many items to name before the rest are only counted.
    """
    texts = [text if text.isprintable() else ascii(text)[1:-1] for text in map(str, items)]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def fold_label(label: object) -> str:
    """Reduce a label to a key for comparison: lower case, with no spaces and no final full stop.

    `St. Gallen` and `ST.GALLEN` get the same key.
    """
    return "".join(unicodedata.normalize("NFKC", str(label)).casefold().split()).removesuffix(".")


def fold_labels(labels: Iterable[object]) -> list[str]:
    """Apply `fold_label` to many labels in one pass, which is far faster than a loop."""
    return fold_label("\0".join(map(str, labels)) + "\0").replace(".\0", "\0").split("\0")[:-1]


def natural_sort_key(label: str) -> list[tuple[int, str]]:
    """Return a sort key that compares digits as numbers, so that `m2` comes before `m10`."""
    parts = re.split(r"([0-9]{1,18})", label)
    return [(int(part), part) if index % 2 else (-1, part) for index, part in enumerate(parts)]


def format_count(number: int, noun: str) -> str:
    """Format a number with its noun, adding an "s" unless it is one: `1 case`, `2,000 cases`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
