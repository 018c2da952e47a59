"""Compute what a forecaster issues instead of members: quantiles and exceedance probabilities."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.any_time import any_time_probability
from bestmember.chain.event_forecasts import event_probability
from bestmember.chain.predict import Predictor
from bestmember.chain.thresholds_and_bins import align_threshold, check_thresholds
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError
from bestmember.readers.vocabulary import role_of


def quantiles(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    levels: Sequence[float] = (0.1, 0.5, 0.9),
    *,
    any_size: bool = False,
) -> xr.DataArray:
    """Compute each dressed forecast's quantiles, from its whole distribution and with no draws.

    Parameters
    ----------
    archive
        The forecasts.
    model
        The result of `fit`, or `None` for the raw ensemble.
    levels
        Cumulative probabilities, strictly between 0 and 1.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.

    Returns
    -------
    For each level, the least value at which the distribution reaches it. The archive's `member`
    gives way to `quantile`, which is sorted.

    Examples
    --------
    >>> import bestmember as bm
    >>> today = bm.make_archive([[[1.0], [2.0], [6.0]]], init=[0], lead=[1])
    >>> bm.quantiles(today, None, [0.5, 0.9]).round(3).values.ravel()
    array([2., 6.])
    """
    return find_quantiles(Predictor(archive, model, any_size=any_size), levels)


def find_quantiles(predictor: Predictor, levels: Sequence[float]) -> xr.DataArray:
    """Compute each forecast's quantiles. This is `quantiles` for a ready `Predictor`.

    Parameters
    ----------
    predictor
        The forecasts and their model.
    levels
        Cumulative probabilities. `InputError` is raised unless all are strictly between 0 and 1.
    """
    wanted = np.unique(np.asarray(levels, dtype=float))
    if not (len(wanted) and ((wanted > 0) & (wanted < 1)).all()):
        raise InputError(f"Quantiles lie between 0 and 1, as 0.9 does; got {wanted.tolist()}.")

    def invert(block: Block, mixture: Mixture) -> Fields:
        values, dims = mixture.quantiles(wanted), ("init", "space", "quantile")
        return {"value": variable(dims, values, "quantile of the forecast", block.units)}

    found = predictor.map(invert, "Finding quantiles", warn_of_blanks=True)["value"]
    return found.assign_coords(quantile=variable("quantile", wanted, "cumulative probability"))


def exceedance(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    thresholds: Sequence[float] | xr.DataArray,
    *,
    below: bool = False,
    any_size: bool = False,
    any_time: float | None = None,
) -> xr.DataArray:
    """Compute the probability of a value strictly above each threshold, with no draws.

    Parameters
    ----------
    archive
        The forecasts.
    model
        The result of `fit`, or `None` for the raw ensemble.
    thresholds
        Values in the archive's unit; or an array that varies along its dimensions, such as
        `location`, with any further thresholds along `threshold`.
    below
        Give the probability of a value strictly below instead.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.
    any_time
        Give the probability of the event at any lead in the period of so many hours that ends with
        each lead. It is counted in 4,096 hybrid trajectories, which are always the same.

    Returns
    -------
    Probabilities. The archive's `member` gives way to `threshold`, which is sorted. An array of
    thresholds adds no dimension but its own.

    Examples
    --------
    >>> import bestmember as bm
    >>> today = bm.make_archive([[[-1.0], [0.0], [2.0], [3.0]]], init=[0], lead=[1])
    >>> bm.exceedance(today, None, [0], below=True).item()
    0.25

    One member of four is below 0 at the first lead, and another at the second:

    >>> today = bm.make_archive([[[-1, 1], [1, -1], [1, 1], [1, 1]]], init=[0], lead=[12, 24])
    >>> bm.exceedance(today, None, [0], below=True, any_time=24).values.ravel()
    array([0.25, 0.5 ])
    """
    predictor = Predictor(archive, model, any_size=any_size)
    return find_exceedance(predictor, thresholds, below=below, any_time=any_time)


def find_exceedance(
    predictor: Predictor,
    thresholds: Sequence[float] | xr.DataArray,
    *,
    below: bool = False,
    any_time: float | None = None,
) -> xr.DataArray:
    """Compute probabilities beyond thresholds. This is `exceedance` for a ready `Predictor`.

    Parameters
    ----------
    predictor
        The forecasts and their model.
    thresholds
        Finite values in the archive's unit, or an array that varies along its dimensions.
    below
        Give the probability of a value strictly below each threshold, and not strictly above it.
    any_time
        The length of a period at any time of which the event may occur, as for `exceedance`.
    """
    archive = predictor.archive
    name = f"probability of a value {'below' if below else 'above'} threshold"
    # An array along one dimension that the archive lacks is only a list.
    if isinstance(thresholds, xr.DataArray) and (
        thresholds.ndim > 1
        or any(dim in archive.dims or role_of(str(dim)) for dim in thresholds.dims)
    ):
        levels = xr.DataArray(align_threshold(thresholds, archive, "threshold"))
        own = {}
    else:
        wanted = np.unique(np.asarray(thresholds, dtype=float))
        if not (len(wanted) and np.isfinite(wanted).all()):
            raise InputError(f"Thresholds must be finite numbers; got {wanted.tolist()}.")
        levels = xr.DataArray(wanted, {"threshold": wanted})
        units = archive["forecast"].attrs.get("units", "1")
        own = {"threshold": variable("threshold", wanted, "threshold", units)}
    if any_time is None:
        found = event_probability(predictor, levels, below=below)
    else:
        found = any_time_probability(predictor, levels, any_time, below=below)
        found = found.assign_coords({dim: levels[dim] for dim in levels.indexes})
        name += " at any lead of the period"
    check_thresholds(levels.to_numpy(), archive, predictor.model)
    return found.assign_coords(own).assign_attrs(long_name=name)
