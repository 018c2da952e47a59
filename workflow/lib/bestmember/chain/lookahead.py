"""Catch a method whose forecasts depend on something that was not known when they started."""

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS
from bestmember.archive.layout import valid_time
from bestmember.archive.periods import format_time
from bestmember.blocks.block import Block, Fields
from bestmember.chain.compatibility import read_method
from bestmember.chain.predict import Predictor
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError

_MOST_STARTS = 60
_TRIALS = 3
_LEVELS = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])


def require_no_lookahead(archive: xr.Dataset, model: xr.Dataset) -> None:
    """Raise `InputError` unless a model's forecasts use only what was known at their start.

    For a few starts, the observations that had not yet arrived are changed, then removed, and then
    all later forecasts are changed. The forecast from that start must stay as it was. This catches
    mistakes, but cannot stop a method that means to cheat, as by reading the user's files.

    Parameters
    ----------
    archive
        Forecasts with their observations, of which at most 60 consecutive starts are used.
    model
        The result of `fit`.
    """
    _, options = read_method(model)
    archive = _select_starts(archive)
    usual = _forecast(archive, model)
    if not _agree(usual, _forecast(archive, model)):
        raise InputError(
            f"{options.method} gives other forecasts each time that it is given the same input. "
            "Seed its random numbers within each call, and keep no state between calls."
        )
    observed, rng = archive["observed"], np.random.default_rng(0)
    spread = float(observed.std().fillna(0)) or 1.0

    def disturb(values: xr.DataArray) -> xr.DataArray:
        return values + spread * rng.uniform(1, 2, values.shape) * rng.choice([-1, 1], values.shape)

    for row in _choose_rows(observed):
        start = archive["init"].to_numpy()[row]
        known, earlier = _find_known(archive, start, options.obs_delay), archive["init"] <= start
        runs = [
            name for name, values in archive.items() if name != "observed" and "init" in values.dims
        ]
        runs = [name for name in runs if archive[name].dtype.kind == "f"]  # predictors too
        unknown = "an observation that had not arrived"
        for culprit, changes in (
            (unknown, {"observed": observed.where(known, disturb(observed))}),
            (unknown, {"observed": observed.where(known)}),
            ("a later forecast", {n: archive[n].where(earlier, disturb(archive[n])) for n in runs}),
        ):
            changed = archive.assign({n: archive[n].copy(data=a.data) for n, a in changes.items()})
            if not _agree(usual.isel(init=row), _forecast(changed, model).isel(init=row)):
                raise InputError(
                    f"{options.method} looks ahead: its forecast from {format_time(start)} depends "
                    f"on {culprit}. `predict` may use the forecasts up to the one in hand, and "
                    "only those values of `block.observed` that were known when that one started. "
                    "`extend.take_latest_known` picks those out."
                )


def _select_starts(archive: xr.Dataset) -> xr.Dataset:
    """Load the run of consecutive starts that holds the most observations."""
    archive = archive.sortby("init")
    width = min(_MOST_STARTS, archive.sizes["init"])
    first = int(np.convolve(_count_reports(archive["observed"]), np.ones(width), "valid").argmax())
    return archive.isel(init=slice(first, first + width)).load()


def _count_reports(observed: xr.DataArray) -> np.ndarray:
    return observed.count([dim for dim in observed.dims if dim != "init"]).to_numpy()


def _choose_rows(observed: xr.DataArray) -> list[int]:
    """Choose the best-observed start in each third of the period."""
    reports = _count_reports(observed)
    parts = (part for part in np.array_split(np.arange(len(reports)), _TRIALS) if len(part))
    return [int(part[reports[part].argmax()]) for part in parts]


def _find_known(archive: xr.Dataset, start: np.generic, delay: float) -> xr.DataArray:
    """Mark the observations `(init, lead)` that a forecast from `start` may use."""
    init, lead, valid = archive["init"], archive["lead"], valid_time(archive)
    if init.dtype.kind == "M":
        if lead.attrs.get("units") == MONTHS:  # a month's mean is known once the month is over
            ends = valid_time(archive.assign_coords(lead=lead.copy(data=lead.data + 1)))
            valid = valid.copy(data=ends.data)
        known = valid + np.timedelta64(round(delay * 3600), "s") <= start
    else:
        known = valid + delay <= start.item() + 1e-9 * abs(valid).max()  # 0.1 + 0.2 is not late
    # The observation at a forecast's own lead 0 is fair, unless that is all that is forecast.
    return known & ((init < start) | ((init == start) & (lead.max() > 0)))


def _forecast(archive: xr.Dataset, model: xr.Dataset) -> xr.DataArray:
    def summarise(block: Block, mixture: Mixture) -> Fields:
        # Members show how the leads are joined, which the quantiles of each lead do not.
        members = mixture.sample(len(_LEVELS), np.random.default_rng(0))
        both = np.concatenate([mixture.quantiles(_LEVELS), members], -1)
        return {"values": xr.Variable(("init", "space", "value"), both)}

    return Predictor(archive, model).map(summarise, "Checking")["values"]


def _agree(one: xr.DataArray, other: xr.DataArray) -> bool:
    slack = 1e-9 * float(abs(one).max().fillna(0))
    return bool(np.allclose(one, other, rtol=0, atol=slack, equal_nan=True))
