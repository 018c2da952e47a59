"""Converting the labels of members and stations to text, so that they match across files."""

import re
import unicodedata

import numpy as np

from bestmember.readers.vocabulary import role_of


def as_label(value: object) -> str:
    """Convert a station's or member's label of any type to text, with single spaces.

    A whole number loses its decimal point, so that `7.0` and `7` give one label.
    """
    if isinstance(value, bytes):
        try:
            return as_label(value.decode())
        except UnicodeDecodeError:
            return as_label(value.decode("latin-1"))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    # A tab or a line end would break the lines of every table and message that shows the label.
    return " ".join(unicodedata.normalize("NFC", str(value)).replace("\0", " ").split())


def as_labels(values: np.ndarray) -> np.ndarray:
    """Apply `as_label` to an array, keeping its shape. Plain names and integers take a shortcut."""
    labels = values.ravel().tolist()
    if values.dtype.kind in "iu":
        labels = [*map(str, labels)]
    elif {*map(type, labels)} != {str} or re.search(r"[^!-~]", "".join(labels)):
        labels = [*map(as_label, labels)]
    return np.array(labels, object).reshape(values.shape)


def normalize_member(value: object) -> str:
    """Spell a member's label in one way: `01` and `1.0` become `1`, and `ctrl` is `control`."""
    label = as_label(value)
    if re.fullmatch(r"[0-9]{1,18}([.,]0*)?", label):
        return str(int(re.split("[.,]", label)[0]))
    return "control" if role_of(label) == "control" else label
