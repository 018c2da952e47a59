"""Check that a method meets the contract on which the chain relies, as the built-in ones do."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import further_dims, make_archive
from bestmember.archive.periods import thin
from bestmember.chain.contest import ignore_input_warnings
from bestmember.chain.fit import fit
from bestmember.chain.lookahead import require_no_lookahead
from bestmember.chain.paired_scores import crps_and_pit
from bestmember.chain.predict import Predictor
from bestmember.errors import InputError
from bestmember.plugins.methods import add_plugin, find_method
from bestmember.storage.files import load
from bestmember.storage.save import save
from bestmember.util.startup import ignore_empty_slices

_TESTED_STARTS = 12
#: Gaps in a few training cases may worsen the mean CRPS by this factor, and no more.
_MOST_HARM = 2.0


def check_method(method: str | Path, archive: xr.Dataset | None = None, **options: Any) -> str:
    """Try a method on a small archive, and raise `InputError` with every fault that is found.

    There are four checks. They say nothing about skill, which is for the league to judge.

    saving
        The saved model holds all that `predict` needs, even after another model has been fitted.
    blocks
        A station gets the same forecasts whichever other stations are worked on with it.
    gaps
        Missing observations and members are skipped, and a missing ensemble gets no forecast.
    look-ahead
        A forecast depends on no observation or forecast that was unknown when it started.

    Parameters
    ----------
    method
        A plug-in's file, or the name of any method.
    archive
        Forecasts with their observations, if the method needs some of its own kind. Up to three
        stations and leads are used. By default, made-up temperatures.
    **options
        Keywords of `fit`, such as `method_options`.

    Returns
    -------
    A sentence that says which checks were passed.

    Examples
    --------
    >>> check_method("gaussian")
    'gaussian passed the checks of saving, blocks, gaps and look-ahead.'
    """
    name = add_plugin(method) if str(method).endswith(".py") else str(method)
    checks = {
        "saving": _Trial.check_saving,
        "blocks": _Trial.check_blocks,
        "gaps": _Trial.check_gaps,
        "look-ahead": _Trial.check_lookahead,
    }
    faults = []
    with ignore_input_warnings():
        ignore_empty_slices()
        trial = _Trial(name, _make_weather() if archive is None else archive, options)
        if not trial.stations:
            del checks["blocks"]
        for title, check in checks.items():
            try:
                check(trial)
            except InputError as error:
                faults.append(f"{name} failed the check of {title}. {error}")
    if faults:
        raise InputError("\n".join(faults))
    *first, last = checks
    return f"{name} passed the checks of {', '.join(first)} and {last}."


class _Trial:
    """A method, fitted on the earlier part of an archive and scored on its last few starts."""

    def __init__(self, name: str, archive: xr.Dataset, options: dict[str, Any]) -> None:
        dims = [dim for dim in further_dims(archive) if archive.sizes[dim] > 1]
        archive = thin(archive, {**dict.fromkeys(dims, 1), **dict.fromkeys([*dims[:1], "lead"], 3)})
        archive = archive.sortby("init").load()
        tested = min(_TESTED_STARTS, archive.sizes["init"] // 2)
        self.past, self.later = (
            archive.isel(init=s) for s in (slice(-tested), slice(-tested, None))
        )
        #: The dimension along which the archive has several stations, if it does.
        self.stations = dims[0] if dims and not options.get("across") else None
        self.pools_stations = find_method(name).plan is not None
        self.fit: Callable[[xr.Dataset], xr.Dataset] = lambda past: fit(past, name, **options)
        self.model = self.fit(self.past)
        self.scores = _score(self.later, self.model)
        if self.scores.isnull().all():
            raise InputError(f"{name} gave no forecast that could be scored: all were NaN.")

    def check_saving(self) -> None:
        with TemporaryDirectory() as folder:
            save(self.model, Path(folder, "model.nc"))
            observed = self.past["observed"]
            other = observed.copy(data=observed.roll(init=1).data + float(observed.std()))
            self.fit(self.past.assign(observed=other))
            scores = _score(self.later, load(Path(folder, "model.nc")))
        _require_equal(
            scores,
            self.scores,
            "A saved model gave other forecasts later on. Return all that is learnt from `fit`, "
            "keep nothing in global variables, and seed any random numbers within each call.",
        )

    def check_blocks(self) -> None:
        last = {str(self.stations): [-1]}
        model = self.model if self.pools_stations else self.fit(self.past.isel(last))
        _require_equal(
            _score(self.later.isel(last), model),
            self.scores.isel(last),
            "A station got other forecasts alone than beside others. The axis `space` holds the "
            "leads of several stations, so never average over it: use `block.split_stations`.",
        )

    def check_gaps(self) -> None:
        past, later = self.past.copy(deep=True), self.later.copy(deep=True)
        past["observed"][{"init": slice(3, None, 7)}] = np.nan
        for archive in (past, later):
            archive["forecast"][{"init": 1, "member": slice(1, 2)}] = np.nan
            for name in {"forecast", "best_guess"} & set(archive.data_vars):
                archive[name][{"init": 0}] = np.nan
        scores = _score(later, self.fit(past))
        usual, found = (each.isel(init=slice(1, None)) for each in (self.scores, scores))
        if (found.isnull() & usual.notnull()).any() or found.mean() > _MOST_HARM * usual.mean():
            raise InputError(
                "A few missing observations and members spoiled other forecasts. They are NaN, "
                "and must be left out, as np.nanmean does."
            )
        if scores.isel(init=0).notnull().any():
            raise InputError("A start with no ensemble got a forecast. Give NaN centres there.")
        if self.stations:
            past["observed"][{self.stations: 0}] = np.nan
            try:
                _score(later, self.fit(past))
            except InputError as error:
                raise InputError(f"One station had no observation in training. {error}") from None

    def check_lookahead(self) -> None:
        require_no_lookahead(self.later, self.model)


def _score(archive: xr.Dataset, model: xr.Dataset) -> xr.DataArray:
    return Predictor(archive, model).map(crps_and_pit, "Checking")["crps"]


def _require_equal(one: xr.DataArray, other: xr.DataArray, problem: str) -> None:
    if not np.allclose(one, other, rtol=1e-6, atol=1e-6 * float(other.max()), equal_nan=True):
        raise InputError(problem)


def _make_weather() -> xr.Dataset:
    """Make daily temperatures at three stations, far from zero, whose errors differ and drift.

    The drift makes a method that can learn from recent errors do so.
    """
    rng, days, members = np.random.default_rng(0), 132, 6
    shape = (3, days, 1, 2)
    spread = rng.uniform(0.5, 2, shape) * np.reshape([1, 0.6, 1.5], (3, 1, 1, 1))
    runs = 283 + 4 * rng.normal(size=shape) + spread * rng.normal(size=(3, days, members + 2, 2))
    bias = np.reshape([1, -2, 3], (3, 1, 1)) + 6 * np.sin(np.arange(days) / 9)[:, None]
    return make_archive(
        runs[:, :, 2:],
        runs[:, :, 0] + bias,
        runs[:, :, 1],
        init=np.datetime64("2020-01-01", "ns") + np.arange(days) * np.timedelta64(1, "D"),
        lead=[24, 48],
        units="K",
        location=["A", "B", "C"],
    )
