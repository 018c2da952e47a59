"""The labels of members and stations: one spelling."""

import re
import unicodedata

import numpy as np

from bestmember.readers.vocabulary import role_of


def as_label(value: object) -> str:
    """A station's or member's label as text, whatever type the file gave it."""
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
    """Each value `as_label`. Plain names and whole numbers are quick even by the million."""
    labels = values.ravel().tolist()
    if values.dtype.kind in "iu":
        labels = [*map(str, labels)]
    elif {*map(type, labels)} != {str} or re.search(r"[^!-~]", "".join(labels)):
        labels = [*map(as_label, labels)]
    return np.array(labels, object).reshape(values.shape)


def member_label(value: object) -> str:
    """One spelling for each member, so that `01`, `1` and `1.0` meet across files."""
    label = as_label(value)
    if re.fullmatch(r"[0-9]{1,18}([.,]0*)?", label):
        return str(int(re.split("[.,]", label)[0]))
    return "control" if role_of(label) == "control" else label
