"""The table of methods. Each is one module, loaded when it is asked for."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

from bestmember.errors import InputError

if TYPE_CHECKING:
    import numpy as np

    from bestmember.blocks.block import Block, Fields
    from bestmember.dressing.mixtures import Mixture
    from bestmember.dressing.options import Options

METHODS = {
    "best-member": "bestmember.dressing.methods.best_member",
    "best-guess": "bestmember.dressing.methods.best_guess",
    "ensemble-mean": "bestmember.dressing.methods.ensemble_mean",
    "wang-bishop": "bestmember.dressing.methods.wang_bishop",
    "fortin-favre": "bestmember.dressing.methods.fortin_favre",
    "fortin-favre-trajectory": "bestmember.dressing.methods.fortin_favre_trajectory",
    "distinguishable": "bestmember.dressing.methods.distinguishable",
    "gaussian": "bestmember.dressing.methods.gaussian",
    "gaussian-best-guess": "bestmember.dressing.methods.gaussian_best_guess",
    "emos": "bestmember.dressing.methods.emos",
    "emos-ecc": "bestmember.dressing.methods.emos_ecc",
    "bma": "bestmember.dressing.methods.bma",
    "calibrated": "bestmember.dressing.methods.calibrated",
    "kernel": "bestmember.dressing.methods.kernel",
    "climatology": "bestmember.dressing.methods.climatology",
    "raw": "bestmember.dressing.methods.raw",
    "auto": "bestmember.dressing.methods.auto",
}
#: Not a method of its own: `fit` has it choose one of the others.
AUTO = "auto"

#: A block's share of a model: what the method's `fit` returned, and the training starts `case`.
Fitted = Mapping[str, "np.ndarray"]


class Method(Protocol):
    """What a method's module provides.

    It may also provide:

    - `SEASONAL`, if it heeds `season_days`, and `SEASON_DAYS`, if it has a season by default.
    - `CORRECTS_BIAS`, if it ignores `remove_bias`.
    - `remarks(model)` and `doubts(fitted, series, options)`, which yield a sentence for each doubt
      about a fit, and about a forecast.
    - `plan(sample, options)`, to decide for all stations from some of them. `fit` then takes the
      plan as a third argument, and the plan's `noted(model)` records it.
    - `recalls(model)` and `errors_to_recall(fitted, series, options)`, if `predict` can learn from
      earlier starts.
    """

    #: Whether it dresses the best guess alone, so that the ensemble's size does not matter.
    USES_BEST_GUESS_ONLY: bool

    def fit(self, series: Block, options: Options) -> Fields:
        """The variables to store, whose last dimension is `space` or `series`."""

    def predict(self, fitted: Fitted, series: Block, options: Options) -> Mixture:
        """The forecast distributions. Of `series.observed`, each may use only what was known."""


def method_named(name: str) -> Method:
    """The module of a method in `METHODS`."""
    if name not in METHODS:
        raise InputError(f"There is no method `{name}`. Choose from {', '.join(METHODS)}.")
    return cast(Method, import_module(METHODS[name]))
