"""Apply a model to an archive that it suits, a block at a time."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, further_dims
from bestmember.blocks.apply import IN_MEMORY, Executor, Work, map_blocks
from bestmember.blocks.block import Block, Fields
from bestmember.chain.compatibility import (
    align_members,
    align_windows,
    check_meaning,
    check_scale,
    match_ensemble_size,
)
from bestmember.chain.fit import first_members
from bestmember.dressing.bias import without_bias
from bestmember.dressing.methods import method_named
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.errors import InputError, InputWarning
from bestmember.util.text import fold_label
from bestmember.util.threads import thread_count

_CHUNK_VALUES = 2**18  # for each thread
_DAYS_IN_YEAR = 365


class Predictor:
    """A model matched to the leads, stations, quantity, windows and members of an archive.

    With no model it gives the raw ensemble. `any_size` accepts, with a warning, an ensemble of
    another size than the model was fitted on.
    """

    def __init__(
        self,
        archive: xr.Dataset,
        model: xr.Dataset | None,
        *,
        any_size: bool = False,
        executor: Executor = IN_MEMORY,
    ) -> None:
        check_archive(archive)
        if model is not None and "options" not in model.attrs:
            raise InputError("This is not a fitted model. Make one with `fit`.")
        options = Options("raw") if model is None else Options.from_json(model.attrs["options"])
        self.options, self.executor = options, executor
        self.method = method_named(options.method)
        if model is not None:
            check_meaning(archive, model)
            archive = align_members(align_windows(archive, model), model, options)
            check_scale(archive, model)
        self.archive = first_members(archive, options.members)
        self.across = tuple(dim for dim in options.across if dim in further_dims(archive))
        self.model = xr.Dataset()
        self._doubts: set[str] = set()
        if model is not None:
            if not self.method.USES_BEST_GUESS_ONLY:
                self.archive = match_ensemble_size(self.archive, model, options, any_size)
            self.model = _select(model, self.archive)

    def map(
        self,
        work: Callable[[Block, Mixture], Fields],
        description: str,
        *,
        beside: Mapping[str, xr.Variable] | None = None,
        room: float = 0,
    ) -> xr.Dataset:
        """`map_blocks` for work on each block and its forecast distributions."""
        if self.options.season_days or hasattr(self.method, "SEASON_DAYS"):
            room += min(self.archive.sizes["init"], _DAYS_IN_YEAR) * self.model.sizes["case"]
        return self.map_fitted(partial(_predicted, work, self.options), description, beside, room)

    def map_fitted(
        self,
        work: Callable[[Block], Fields],
        description: str,
        beside: Mapping[str, xr.Variable] | None = None,
        room: float = 0,
    ) -> xr.Dataset:
        """The same for work that finds the block's share of the model in `series.beside`."""
        model, doubts = self.model, Counter[str]()
        starts = {name: model[name].to_numpy() for name in ("case", "recalled") if name in model}
        found = map_blocks(
            partial(_with_starts, work, starts),
            self.archive,
            across=self.across,
            beside={str(name): model.variables[name] for name in model.data_vars}
            | {**(beside or {})},
            room=room,
            tally=doubts,
            description=description,
            executor=self.executor,
        )
        for doubt in sorted(doubts.keys() - self._doubts):
            warnings.warn(doubt, InputWarning, stacklevel=1)
        self._doubts.update(doubts)
        return found


def _with_starts(work: Work, starts: Mapping[str, np.ndarray], series: Block) -> Fields:
    return work(replace(series, beside={**series.beside, **starts}))


def _predicted(work: Callable[[Block, Mixture], Fields], options: Options, series: Block) -> Fields:
    method, fitted = method_named(options.method), series.beside
    series.tally.update(getattr(method, "doubts", lambda *_: ())(fitted, series, options))
    mixture = method.predict(fitted, without_bias(series, fitted), options)
    return work(series, mixture.within(*options.bounds))


def split_by_start(mixture: Mixture, values_per_forecast: int) -> Iterator[tuple[slice, Mixture]]:
    """The mixture a few starts at a time, so that no hybrid archive is ever held whole."""
    cases, components, space = mixture.centres.shape
    step = max(1, _CHUNK_VALUES * thread_count() // (space * max(values_per_forecast, components)))
    for start in range(0, cases, step):
        rows = slice(start, start + step)
        yield rows, mixture.cases(rows)


def _select(model: xr.Dataset, archive: xr.Dataset) -> xr.Dataset:
    """The part of the model for the archive's leads and stations, in the archive's order."""
    fitted_dims = [str(dim) for dim in model["training_cases"].dims]
    for dim in fitted_dims:
        known = model[dim].to_numpy()
        if dim not in archive.dims and dim not in archive.coords:
            if len(known) > 1:
                raise InputError(
                    f"The model holds {len(known)} values of `{dim}`, and the forecasts do not say "
                    "which of them they are for."
                )
            model = model.isel({dim: 0}, drop=True)
            continue
        wanted = archive[dim].to_numpy()
        if wanted.dtype == known.dtype and np.array_equal(wanted, known):
            continue
        positions = {_label(value): i for i, value in enumerate(known)}
        # Case and spaces tell labels apart only where the model has both spellings.
        alike = Counter(map(fold_label, positions))
        loosely = {
            fold_label(label): i for label, i in positions.items() if alike[fold_label(label)] == 1
        }
        asked = [label for label in map(_label, wanted.flat) if fold_label(label) in loosely]
        positions |= {label: loosely[fold_label(label)] for label in asked}
        unknown = [label for label in map(_label, wanted.flat) if label not in positions]
        if unknown:
            raise InputError(
                f"The model was not fitted for {dim} {_some(unknown)}; it has "
                f"{_some([*map(_label, known)])}. Leave those out, or fit again with them."
            )
        found = np.array([positions[_label(value)] for value in wanted.flat]).reshape(wanted.shape)
        model = model.isel({dim: found}, drop=True)
    for dim in further_dims(archive):
        if dim in fitted_dims:
            continue
        fitted_for = _label(model[dim].item()) if dim in model.coords else None
        if archive.sizes[dim] > 1 or fitted_for not in (None, _label(archive[dim].item())):
            raise InputError(
                f"The model was fitted on one {dim}, and the forecasts are for "
                f"{_some(list(map(_label, archive[dim].to_numpy())))}. Fit again on these."
            )
        model = model.drop_vars(dim, errors="ignore").expand_dims(dim)
    return model


def _label(value: object) -> str:
    return f"{value:.7g}" if isinstance(value, float | np.floating) else str(value)


def _some(labels: list[str]) -> str:
    shown = ", ".join(labels[:6])
    return shown if len(labels) <= 6 else f"{shown} and {len(labels) - 6} more"
