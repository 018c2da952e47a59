"""Dress forecasts with errors, and return either the hybrid members or their counts in bins.

A hybrid ensemble is a large one that is drawn from a dressed forecast: each of its members is a
member of the original ensemble plus an error.
"""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.archive.quantities import Quantity
from bestmember.blocks.block import Block, Fields
from bestmember.chain.predict import Predictor, split_by_start
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError
from bestmember.util.seeds import stream
from bestmember.verification.bins import Bins, check_width
from bestmember.verification.scores import crps

Size = int | Literal["exact"]

CRPS = "continuous ranked probability score"
DEFAULT_SIZE = 512
MAX_SIZE = 100_000
MAX_VALUES = 2**27  # of one result: 1 GiB as float64
_EXACT_FLOOR = 1 / 1024
_FORECASTS = ("init", "space")


def check_hybrid_size(size: Size, *, exact: bool = True) -> None:
    """Raise `InputError` unless `size` is a possible number of hybrid members.

    The word `exact`, which stands for the distribution itself, passes only if `exact` is true.
    """
    if not (exact and size == "exact") and not (
        isinstance(size, int | np.integer) and 1 <= size <= MAX_SIZE
    ):
        allowed = f"a whole number from 1 to {MAX_SIZE:,}" + (", or `exact`" if exact else "")
        raise InputError(f"The size of a hybrid ensemble is {allowed}, not {size}.")


def probability_floor(size: Size) -> float:
    """Return the least probability that the ignorance score counts for an outcome.

    That is half a member of a hybrid ensemble of this size, or 1/1024 for the size `exact`.
    """
    return _EXACT_FLOOR if size == "exact" else 1 / (2 * size)


def split_by_series(
    block: Block, mixture: Mixture, seed: int
) -> Iterator[tuple[slice, Mixture, np.random.Generator]]:
    """Yield each series of a block as its slice of `space`, its mixture and a generator.

    The random generator depends only on `seed` and the series' labels. So a station gets the same
    hybrid members whichever other stations are dressed with it.
    """
    for number, labels in enumerate(block.labels):
        points = slice(number * block.points, (number + 1) * block.points)
        own = mixture.points(points) if block.count > 1 else mixture
        yield points, own, stream(seed, "dress", *labels)


def draw_hybrids(
    block: Block, mixture: Mixture, size: int, seed: int
) -> Iterator[tuple[tuple[slice, slice], np.ndarray]]:
    """Draw a block's hybrid ensembles, a few starts of one series at a time.

    Each item is a pair: the slices of `init` and `space` that it covers, and the members there, as
    `(init, space, size)`.
    """
    for points, own, rng in split_by_series(block, mixture, seed):
        for rows, part in split_by_start(own, size):
            yield (rows, points), part.sample(size, rng)


def dress(
    archive: xr.Dataset,
    model: xr.Dataset,
    *,
    size: int = DEFAULT_SIZE,
    seed: int = 0,
    any_size: bool = False,
) -> xr.Dataset:
    """Replace each ensemble by a hybrid one: its members, plus errors drawn from the model.

    Parameters
    ----------
    archive
        The forecasts. They need no observations.
    model
        The result of `fit`.
    size
        The members of each hybrid ensemble.
    seed
        The same seed gives the same members.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.

    Returns
    -------
    An archive whose `forecast` has `size` members, with any `observed` and `best_guess` kept.

    References
    ----------
    Roulston and Smith (2003), Combining dynamical and statistical ensembles, Tellus 55A, 16–30.

    Examples
    --------
    The better of two members was always 1 too low, so each is dressed with +1:

    >>> import bestmember as bm
    >>> runs = np.tile([[0.0], [10.0]], (50, 1, 2))
    >>> past = bm.make_archive(runs, np.full((50, 2), 11.0), init=range(50), lead=[1, 2])
    >>> today = bm.make_archive([[[3.0], [7.0]]], init=[60], lead=[1])
    >>> np.unique(bm.dress(today, bm.fit(past), size=100)["forecast"])
    array([4., 8.])
    """
    return draw_members(Predictor(archive, model, any_size=any_size), size, seed)


def draw_members(predictor: Predictor, size: int, seed: int) -> xr.Dataset:
    """Draw a hybrid ensemble for each forecast. This is `dress` for a ready `Predictor`.

    Parameters
    ----------
    predictor
        The forecasts and their model.
    size, seed
        The number of members in each hybrid ensemble, and the seed of their draws.

    Returns
    -------
    An archive whose `forecast` has `size` members.
    """
    check_hybrid_size(size, exact=False)
    archive = predictor.archive
    _check_fits_in_memory(archive, size, "members")

    def draw_block(block: Block, mixture: Mixture) -> Fields:
        values = np.empty((len(block.init), size, len(block.lead)))
        for (rows, points), drawn in draw_hybrids(block, mixture, size, seed):
            values[rows, :, points] = drawn.transpose(0, 2, 1)
        dims = ("init", "hybrid", "space")
        return {"forecast": variable(dims, values, "hybrid ensemble", block.units)}

    dressed = predictor.map(
        draw_block,
        "Dressing",
        workspace_per_point=archive.sizes["init"] * size / 4,
        warn_of_blanks=True,
    )
    dressed = dressed.rename(hybrid="member")
    dressed.coords["member"] = variable("member", np.arange(size), "hybrid ensemble member")
    dressed["forecast"].attrs |= Quantity.from_attrs(archive["forecast"].attrs).attrs
    kept = {name: predictor.archive[name] for name in ("observed", "best_guess") if name in archive}
    dressed = dressed.assign(kept).assign_attrs(method=predictor.options.method)
    return dressed.transpose(..., "init", "member", "lead")


def dress_into_bins(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    *,
    bin_width: float = 2.0,
    size: Size = DEFAULT_SIZE,
    seed: int = 0,
) -> xr.Dataset:
    """Dress forecasts, and keep only how many hybrid members fall in each bin.

    Parameters
    ----------
    archive
        The forecasts, with their observations.
    model
        The result of `fit`, or `None` for the raw ensemble.
    bin_width
        The width of the bins, in the archive's unit.
    size, seed
        The number of hybrid members, or `exact` for no sampling; and the seed of their draws.

    Returns
    -------
    `count` along the dimension `bin`, or `probability` if no members were drawn. `observed` and
    `crps` come with it, since the CRPS needs the members, which are not kept. `score_bins` turns
    the result into scores.
    """
    check_hybrid_size(size)
    check_width(bin_width)
    predictor = Predictor(archive, model)
    ends = predictor.map(_limits, "Finding the bins")
    bins = Bins.covering(ends["lowest"].min().item(), ends["highest"].max().item(), bin_width)
    _check_fits_in_memory(archive, bins.count, "bins")

    def bin_block(block: Block, mixture: Mixture) -> Fields:
        shape = (*block.observed.shape, bins.count)
        if size == "exact" or not mixture.sampled:
            name, meaning, values = "probability", "probability of the bin", np.empty(shape)
            for rows, part in split_by_start(mixture, bins.count):
                values[rows] = part.probabilities(bins)
        else:
            name, meaning = "count", "hybrid members in the bin"
            values = np.empty(shape, np.min_scalar_type(size))
            for points, own, rng in split_by_series(block, mixture, seed):
                for rows, counts in count_hybrids(own, bins, size, rng):
                    values[rows, points] = counts
        return {
            name: variable((*_FORECASTS, "bin"), values, meaning),
            "observed": variable(_FORECASTS, block.observed, "verification", block.units),
            "crps": crps_field(block, mixture, size, seed),
        }

    units = archive["forecast"].attrs.get("units", "1")
    dressed = predictor.map(bin_block, "Dressing")
    dressed.coords["bin"] = variable("bin", bins.edges[:-1], "lower edge of the bin", units)
    return dressed.assign_attrs(scoring_attributes(predictor, bin_width, size))


def _limits(block: Block, mixture: Mixture) -> Fields:
    lowest, highest = mixture.limits()
    return {"lowest": xr.Variable("space", lowest), "highest": xr.Variable("space", highest)}


def count_hybrids(
    mixture: Mixture, bins: Bins, size: int, rng: np.random.Generator
) -> Iterator[tuple[slice, np.ndarray]]:
    """Count one series' hybrid members in bins, a few starts at a time.

    Each item is a slice of the starts, and the counts there, as `(init, space, bin)`.
    """
    for rows, part in split_by_start(
        mixture, bins.count + (0 if mixture.counts_without_members else size)
    ):
        yield rows, part.count(bins, size, rng)


def crps_field(block: Block, mixture: Mixture, size: Size, seed: int) -> xr.Variable:
    """Compute the continuous ranked probability score `(init, space)` of a block's forecasts.

    Parameters
    ----------
    block, mixture
        The block, which holds the observations, and its forecast distributions.
    size, seed
        The number of hybrid members and their seed, which give the same members as in `dress`. For
        the size `exact`, the distribution itself is scored.
    """
    values = np.empty(block.observed.shape)
    if size == "exact" or not mixture.sampled:
        for rows, part in split_by_start(mixture, mixture.quadrature_size):
            values[rows] = part.crps(block.observed[rows])
    else:
        for where, members in draw_hybrids(block, mixture, size, seed):
            values[where] = crps(members, block.observed[where])
    return variable(_FORECASTS, values, CRPS, block.units)


def scoring_attributes(predictor: Predictor, bin_width: float, size: Size) -> dict[str, object]:
    """Return the attributes that record how scored forecasts were dressed and binned."""
    return {
        "method": predictor.options.method,
        "bin_width": float(bin_width),
        "hybrid_size": str(size),
        "probability_floor": probability_floor(size),
    }


def _check_fits_in_memory(archive: xr.Dataset, each: int, what: str) -> None:
    forecasts = archive["forecast"].size // archive.sizes["member"]
    if forecasts * each > MAX_VALUES:
        raise InputError(
            f"{forecasts:,} forecasts of {each:,} {what} each are more than the {MAX_VALUES:,} "
            f"values that one result may hold. Ask for fewer {what}, or dress fewer forecasts."
        )
