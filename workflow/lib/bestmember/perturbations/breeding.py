"""Bred vectors: perturbations that are grown and rescaled, cycle after cycle, along analyses."""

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
    """Breed perturbations along a sequence of analyses (Smith and Gilmour, Fig. 7).

    With F the forecast over one cycle, x an analysis and δ the present vector at length
    `magnitude`, the next vector points along F(x + δ) - F(x) under the rule `positive` (the paper's
    method a), and along F(x + δ) - F(x - δ) under `difference` (method b). The two agree while
    growth is linear.

    Parameters
    ----------
    system
        The dynamical system that makes the forecasts.
    analyses
        One analysis for each breeding cycle, `(..., time, dimension)`, oldest first.
    interval
        The length of a cycle.
    first
        The directions from which breeding starts, `(..., count, dimension)`, of any length.
    magnitude
        The Euclidean length to which each vector is rescaled at the start of a cycle.
    rule
        `positive` or `difference`, as above.

    Returns
    -------
    ndarray
        Unit vectors at the last analysis, `(..., count, dimension)`. They are not orthogonalised.

    Raises
    ------
    InputError
        If the rule is unknown or the magnitude is not positive.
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
    """Scale vectors to a Euclidean length of one.

    Parameters
    ----------
    vectors
        The vectors, `(..., dimension)`. One of length zero becomes NaN.
    """
    with np.errstate(invalid="ignore"):
        return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
