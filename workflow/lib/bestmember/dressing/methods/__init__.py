"""What a dressing method is, and the table of them. Each is a module, imported when needed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from bestmember.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr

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

#: A block's share of a model: what the method's `fit` returned, and the training starts `case`.
Fitted = Mapping[str, "np.ndarray"]

#: The options of `fit` that only some methods use. The chain applies the others for every method.
METHOD_OPTIONS = (
    "omega",
    "search_leads",
    "season_days",
    "match",
    "rank_weights",
    "groups",
    "obs_delay",
    "predictors",
)


def _no_warnings(*_: object) -> Iterable[str]:
    return ()


@dataclass(frozen=True)
class Plan:
    """How every block is to be fitted, as a method decided it from a sample of the stations."""

    #: The options that the model stores. `auto` puts the method that it chose in them.
    options: Options
    #: The function that fits a block, in place of `Method.fit`.
    fit: Callable[[Block, Options], Fields]
    #: A function that returns the finished model with any labels and attributes added.
    annotate: Callable[[xr.Dataset], xr.Dataset] = lambda model: model
    #: Whether stations borrow from each other, so that few cases at one need no warning.
    pools_stations: bool = False


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to turn ensembles into probability forecasts. Only `fit` and `predict` are required."""

    #: Learn from a block of training forecasts. It returns the variables to store, each with
    #: `space` or `series` as its last dimension.
    fit: Callable[[Block, Options], Fields]
    #: Return the forecast distributions for a block. A forecast may use only those values of
    #: `block.observed` that were known when it started.
    predict: Callable[[Fitted, Block, Options], Mixture]
    #: Which of `METHOD_OPTIONS` it uses. Another gives a warning, or for `season_days` an error.
    uses_options: Collection[str] = ()
    #: Whether it dresses the best guess, and so cannot be used on ensembles that have none.
    needs_best_guess: bool = False
    #: Whether it adds nothing unless there is a best guess or the option `groups`.
    needs_groups: bool = False
    #: Whether a model suits ensembles of any size, since it does not use their members.
    any_ensemble_size: bool = False
    #: Whether it draws errors by season even without `season_days`, which takes more memory.
    seasonal_by_default: bool = False
    #: Whether it corrects the bias itself, so that `remove_bias` is not applied.
    corrects_bias: bool = False
    #: Yield a sentence for each reason to distrust a finished model.
    fit_warnings: Callable[[xr.Dataset], Iterable[str]] = _no_warnings
    #: Yield a sentence for each reason to distrust a block's forecasts.
    predict_warnings: Callable[[Fitted, Block, Options], Iterable[str]] = _no_warnings
    #: Decide for all stations from a sample of them, before any block is fitted.
    plan: Callable[[Block, Options], Plan] | None = None
    #: Tell whether a model's forecasts depend on how earlier forecasts verified.
    uses_recent_errors: Callable[[xr.Dataset], bool] = lambda model: False
    #: Return the errors `(init, space)` that such a model should remember of a block's forecasts.
    recent_errors: Callable[[Fitted, Block, Options], np.ndarray] | None = None
    #: An observation whose error, as `recent_errors` gives it, is larger than this is taken for a
    #: faulty report. It is named in a warning, and no forecast learns from it.
    largest_recent_error: float = float("inf")
    #: Whether its hybrid members are unrelated from one lead to the next.
    independent_leads: bool = False

    def suits(self, has_best_guess: bool, options: Options) -> bool:
        """Tell whether the method is worth trying on an archive with or without a best guess."""
        if has_best_guess:
            return True
        return not self.needs_best_guess and (bool(options.groups) or not self.needs_groups)

    @classmethod
    def from_module(cls, module: ModuleType) -> Method:
        """Return a module's `METHOD`, or else build one from its functions `fit` and `predict`.

        A module without `METHOD` may also hold the constants and hooks of earlier releases, such
        as `SEASONAL` and `remarks`. Nothing else in the library knows those names.
        """
        names = vars(module)
        if "METHOD" in names:
            return names["METHOD"]

        def plan(sample: Block, options: Options) -> Plan:
            shared, _ = module.plan(sample, options)
            return Plan(options, lambda *given: module.fit(*given, shared), shared.noted)

        return cls(
            fit=module.fit,
            predict=module.predict,
            uses_options=[o for o in METHOD_OPTIONS if o != "season_days" or names.get("SEASONAL")],
            any_ensemble_size=names.get("USES_BEST_GUESS_ONLY", False),
            seasonal_by_default="SEASON_DAYS" in names,
            corrects_bias=names.get("CORRECTS_BIAS", False),
            fit_warnings=names.get("remarks", _no_warnings),
            predict_warnings=names.get("doubts", _no_warnings),
            plan=plan if "plan" in names else None,
            uses_recent_errors=names.get("recalls", cls.uses_recent_errors),
            recent_errors=names.get("errors_to_recall"),
        )


def load_method(name: str) -> Method:
    """Import the method that `METHODS` lists under `name`, or raise `InputError` if none is."""
    if name not in METHODS:
        raise InputError(f"There is no method `{name}`. Choose from {', '.join(METHODS)}.")
    return Method.from_module(import_module(METHODS[name]))
