"""Call a plug-in's functions: check what they return, show their errors, and send them to workers.

The built-in methods are trusted to return what the chain expects. A wrong shape from a plug-in
could reach a compiled loop, or be broadcast into a wrong answer, so it is refused here.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any, NoReturn

import numpy as np
import xarray as xr

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.error_archive import build_pools
from bestmember.dressing.methods import Fitted, Plan
from bestmember.dressing.mixtures import ErrorPools, Mixture, Resampled
from bestmember.dressing.options import Options
from bestmember.errors import InputError
from bestmember.plugins.loading import blame
from bestmember.plugins.shipping import Parcel
from bestmember.plugins.source import Plugin

#: The chain stores variables of its own under these names, or an archive has them as axes.
RESERVED = (
    "bias", "best_guess_bias", "case", "recalled", "recalled_error", "size_counts",
    "training_cases", "init", "lead", "member", "location", "replicate", "series", "space",
    "member_offset", "member_scatter", "start_hour",
)  # fmt: skip


class Hook:
    """One function of a plug-in, whose exceptions become a `PluginError`."""

    def __init__(self, plugin: Plugin, function: Callable[..., Any]) -> None:
        self.plugin, self.function = plugin, function

    def __call__(self, *arguments: Any) -> Any:
        """Call the function."""
        with blame(self.plugin):
            return self.function(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the plug-in's files first, so that a worker can then find the function."""
        return type(self), (Parcel(self.plugin), self.function)

    def refuse(self, problem: str) -> NoReturn:
        """Raise an `InputError` that names the plug-in's file."""
        raise InputError(f"In {self.plugin.path}, {problem}")


class WarningsHook(Hook):
    """A plug-in's function that yields warnings, which are all collected when it is called.

    An exception in the generator is then blamed on the plug-in, and not on whoever reads it.
    """

    def __call__(self, *arguments: Any) -> list[str]:
        """Return the function's sentences."""
        with blame(self.plugin):
            return [*map(str, self.function(*arguments))]


class PlanHook(Hook):
    """A plug-in's `plan`, wrapped so that the `fit` and `annotate` that it returns are checked."""

    def __call__(self, *arguments: Any) -> Plan:
        """Return the plan, with those functions wrapped too."""
        plan = super().__call__(*arguments)
        fit, annotate = FitHook(self.plugin, plan.fit), Hook(self.plugin, plan.annotate)
        return replace(plan, fit=fit, annotate=annotate)


class FitHook(Hook):
    """A method's `fit`, which must return numeric variables of the same form for every block."""

    def __call__(self, block: Block, options: Options) -> Fields:
        """Return the variables that the function fitted to a block."""
        fitted = super().__call__(block, options)
        if not isinstance(fitted, Mapping):
            self.refuse(f"`fit` must return a dictionary, and not {type(fitted).__name__}.")
        sizes = {"space": len(block.lead), "series": block.count, "case": len(block.init)}
        for name, value in fitted.items():
            self._check_variable(name, value, sizes)
        for name in fitted.keys() & sizes.keys():
            self.refuse(f"`fit` used `{name}` for both a variable and an axis. Rename one.")
        form = {
            name: (value.dims, value.shape[:-1], value.dtype.name) for name, value in fitted.items()
        }
        if (first := vars(self).setdefault("_form", form)) != form:
            self.refuse(
                "`fit` must return the same variables, sizes and types for every block of "
                f"stations. It gave {first} and then {form}. Pad the shorter ones with NaN."
            )
        return fitted

    def _check_variable(self, name: str, value: Any, sizes: dict[str, int]) -> None:
        if name in RESERVED or not str(name).isidentifier():
            self.refuse(
                f"`fit` cannot store a variable called `{name}`. Choose a plain word other than "
                f"{', '.join(RESERVED)}."
            )
        if not isinstance(value, xr.Variable) or value.dtype.kind not in "biuf":
            self.refuse(
                f"`fit` must give `{name}` as an array of numbers with named axes, such as "
                'variable("space", values, "what they are"). A model holds no Python objects.'
            )
        *others, last = value.dims or ("",)
        if last not in ("space", "series") or {*others} & {*RESERVED} - {"case", "member"}:
            self.refuse(
                f"`fit` gave `{name}` the axes {value.dims}. The last must be `space`, for a value "
                "at each lead of each station, or `series`, for one at each station. Any others "
                "are `case`, for the training starts, `member`, or names of your own."
            )
        for dim, size in value.sizes.items():
            if sizes.setdefault(str(dim), size) != size:
                self.refuse(
                    f"`fit` gave `{name}` {size} values along `{dim}`, which has {sizes[str(dim)]}."
                )


class PredictHook(Hook):
    """A method's `predict`, which must return a `Mixture` of the block's shape."""

    def __call__(self, fitted: Fitted, block: Block, options: Options) -> Mixture:
        """Return the function's forecasts for a block, with their arrays in the usual layout."""
        # In a plain dictionary, a misspelt name is the plug-in's KeyError and not a damaged model.
        mixture = super().__call__(dict(fitted), block, options)
        if not isinstance(mixture, Mixture):
            self.refuse(
                "`predict` must return Members, Gaussian or Resampled, and not "
                f"{type(mixture).__name__}."
            )
        starts, space, shape = len(block.init), len(block.lead), np.shape(mixture.centres)
        if len(shape) != 3 or shape[::2] != (starts, space) or not shape[1]:
            self.refuse(
                f"`predict` gave `centres` of shape {shape}, where (init, component, space) = "
                f"({starts}, any, {space}) is needed. For a single centre, use values[:, None]."
            )
        changes: dict[str, Any] = {
            item.name: self._check_array(item.name, getattr(mixture, item.name), shape)
            for item in fields(mixture)
            if item.metadata
        }
        if isinstance(mixture, Resampled):
            changes["errors"] = pools = self._check_errors(mixture.errors, block)
            if not np.isin(changes["pool"], range(len(pools.errors))).all():
                self.refuse("`predict` gave a `pool` that is not among those of `errors`.")
        return replace(mixture, **changes)

    def _check_array(self, name: str, values: Any, shape: tuple[int, ...]) -> np.ndarray:
        array = np.ma.filled(np.ma.asarray(values, np.float64), np.nan)
        full = array.reshape(1, 1, -1) if array.ndim < 2 else array
        if full.ndim != 3 or any(n not in (1, m) for n, m in zip(full.shape, shape, strict=True)):
            self.refuse(
                f"`predict` gave `{name}` of shape {array.shape}. It needs the three axes of "
                f"`centres`, {shape}, of which any may have length 1, or else just `space`."
            )
        if np.isinf(full).any() or (name != "centres" and (full < 0).any()):
            self.refuse(
                f"`predict` gave `{name}` a value that is "
                f"{'infinite' if np.isinf(full).any() else 'negative'}. Give NaN where there is "
                "no forecast."
            )
        return full

    def _check_errors(self, errors: Any, block: Block) -> ErrorPools:
        ready = isinstance(errors, ErrorPools)
        shape = errors.errors.shape if ready else np.shape(errors)
        if len(shape) != 2 + ready or shape[1] != len(block.lead):
            self.refuse(
                f"`predict` gave `errors` of shape {shape}, where (case, space) = "
                f"(any, {len(block.lead)}) is needed."
            )
        return errors if ready else build_pools([np.asarray(errors, np.float64)], block.count)
