"""Labels, lists and counts, as messages give them."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np


def format_label(label: object) -> str:
    """A label as a message gives it."""
    if isinstance(label, np.datetime64):
        return np.datetime_as_string(label, "m").replace("T", " ")
    return f"{label:g}" if isinstance(label, float | np.floating) else str(label)


def format_list(items: Iterable[object], most: int = 12) -> str:
    """Items for a message, cut short when they are many."""
    texts = [text if text.isprintable() else ascii(text)[1:-1] for text in map(str, items)]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def fold_label(label: object) -> str:
    """A label without its case, spaces and final stop, which do not tell stations apart."""
    return "".join(unicodedata.normalize("NFKC", str(label)).casefold().split()).removesuffix(".")


def fold_labels(labels: Iterable[object]) -> list[str]:
    """Each label `folded`, in one pass, since a million stations would take seconds."""
    return fold_label("\0".join(map(str, labels)) + "\0").replace(".\0", "\0").split("\0")[:-1]


def natural_sort_key(label: str) -> list[tuple[int, str]]:
    """A sort key that puts `m2` before `m10`."""
    parts = re.split(r"([0-9]{1,18})", label)
    return [(int(part), part) if index % 2 else (-1, part) for index, part in enumerate(parts)]


def format_count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
