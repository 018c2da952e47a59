"""Bred vectors, with both of the twin rules in Smith and Gilmour's Fig. 7."""

from typing import Literal, get_args

import numpy as np

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError

TwinRule = Literal["positive", "difference"]


def bred_vectors(
    system: System,
    analyses: States,
    interval: float,
    first: States,
    *,
    magnitude: float,
    rule: TwinRule = "positive",
) -> States:
    """Unit bred vectors `(..., count, dimension)` at the last of `analyses`.

    `analyses` is `(..., time, dimension)`, one a breeding cycle, `interval` apart. Each direction
    of `first` is scaled to `magnitude`, added to the analysis, run for a cycle, and so on. The rule
    `positive` (method a) keeps the positive twin's departure from the control; `difference`
    (method b) keeps the difference between the twins. They agree while growth is linear.
    """
    if rule not in get_args(TwinRule):
        raise InputError(f"Unknown twin rule {rule!r}. Use 'positive' or 'difference'.")
    if not magnitude > 0:
        raise InputError(f"The breeding magnitude must be positive, not {magnitude:g}.")
    vectors = unit(first)
    for analysis in np.moveaxis(analyses[..., :-1, None, :], -3, 0):
        other = analysis if rule == "positive" else analysis - magnitude * vectors
        evolved = system.run(analysis + magnitude * vectors, interval, 1)
        vectors = unit((evolved - system.run(other, interval, 1))[..., 1, :])
    return vectors


def unit(vectors: States) -> States:
    """The vectors along the last axis at length one. A vector of no length becomes NaN."""
    with np.errstate(invalid="ignore"):
        return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
