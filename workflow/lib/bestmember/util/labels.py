"""The one way in which two sets of labels, such as stations, leads or members, are matched."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from bestmember.errors import InputError
from bestmember.util.text import fold_label, format_list

#: The position that `match_labels` gives to a label that has no match.
NO_MATCH = -1
_FIGURES = 7  # what single precision holds


def spell_label(label: object) -> str:
    """Write a label as text without losing a digit. A whole number has no decimal point."""
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return str(int(label))
    return str(label)


def match_labels(
    wanted: Iterable[object], known: Iterable[object], what: str, *, strip_zeros: bool = False
) -> np.ndarray:
    """Find the position of each wanted label among the known ones.

    Equal labels match first, so 24, 24.0 and "24" are one label. Any other may match a known label
    that is still free, if they differ only by case, by spaces or by rounding after seven figures.
    Whole numbers are never rounded, since they are often a station's identifier.

    Parameters
    ----------
    wanted, known
        The labels, as text, numbers or dates.
    what
        What they are labels of, such as `location`, for the error message.
    strip_zeros
        Also overlook leading zeros, which spreadsheets drop from identifiers such as 01001.

    Returns
    -------
    An integer for each wanted label: its position in `known`, or `NO_MATCH`.

    Raises
    ------
    InputError
        If a label could be either of two known ones, or two labels could be the same known one.

    Examples
    --------
    >>> match_labels(["oslo", 12345672.0, 12345673.0], [12345672, "Oslo"], "location").tolist()
    [1, 0, -1]
    """

    def simplify(label: object) -> str:
        rounds = isinstance(label, float | np.floating) and abs(label) < 10**_FIGURES
        text = fold_label(f"{label:.{_FIGURES}g}" if rounds else spell_label(label))
        return text.lstrip("0") if strip_zeros else text

    wanted, known = list(wanted), list(known)
    wanted_texts, known_texts = ([*map(spell_label, labels)] for labels in (wanted, known))
    equal, asked = _group_positions(known_texts), set(wanted_texts)
    similar = {} if asked <= equal.keys() else _group_positions(map(simplify, known))
    positions = np.full(len(wanted), NO_MATCH)
    taken_by: dict[int, str] = {}
    for index, (label, text) in enumerate(zip(wanted, wanted_texts, strict=True)):
        found = equal.get(text) or similar.get(simplify(label), [])
        if len(found) > 1:
            raise InputError(
                f"The {what} {text!r} could be any of "
                f"{format_list(repr(known_texts[at]) for at in found)}. Give each {what} one "
                "label of its own, spelt the same everywhere."
            )
        if not found or (text not in equal and known_texts[found[0]] in asked):
            continue
        if (other := taken_by.setdefault(found[0], text)) != text:
            raise InputError(
                f"Both {other!r} and {text!r} could be the {what} {known_texts[found[0]]!r}. Give "
                f"each {what} one label of its own, spelt the same everywhere."
            )
        positions[index] = found[0]
    return positions


def _group_positions(texts: Iterable[str]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for position, text in enumerate(texts):
        positions[text].append(position)
    return positions
