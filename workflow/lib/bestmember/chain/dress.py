"""Dress forecasts: to members, or straight into bins."""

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
_QUADRATURE_VALUES = 1024
_FORECASTS = ("init", "space")


def check_hybrid_size(size: Size, *, exact: bool = True) -> None:
    """Raise `InputError` unless this can be the size of a hybrid ensemble."""
    if not (exact and size == "exact") and not (
        isinstance(size, int | np.integer) and 1 <= size <= MAX_SIZE
    ):
        allowed = f"a whole number from 1 to {MAX_SIZE:,}" + (", or `exact`" if exact else "")
        raise InputError(f"The size of a hybrid ensemble is {allowed}, not {size}.")


def probability_floor(size: Size) -> float:
    """The least probability that ignorance counts: half a member."""
    return _EXACT_FLOOR if size == "exact" else 1 / (2 * size)


def split_by_series(
    block: Block, mixture: Mixture, seed: int
) -> Iterator[tuple[slice, Mixture, np.random.Generator]]:
    """Each series' points, its forecasts, and the stream from which they are always dressed."""
    for number, labels in enumerate(block.labels):
        points = slice(number * block.points, (number + 1) * block.points)
        own = mixture.points(points) if block.count > 1 else mixture
        yield points, own, stream(seed, "dress", *labels)


def draw_hybrids(
    block: Block, mixture: Mixture, size: int, seed: int
) -> Iterator[tuple[tuple[slice, slice], np.ndarray]]:
    """The hybrid ensembles `(init, space, size)` a few at a time, with their place in the block."""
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
        Accept, with a warning, an ensemble of another size than the model was fitted on.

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
    """Draw `size` hybrid members for each of the predictor's forecasts, as `dress` describes."""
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
        draw_block, "Dressing", workspace_per_point=archive.sizes["init"] * size / 4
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
    """Each hybrid ensemble's `count` in every bin, or for size `exact` its `probability`.

    The CRPS needs the members, which are not kept, so it is computed here, and `observed` is
    carried along: `score_bins` needs nothing else.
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
    """The counts `(init, space, bin)` of one series' hybrid ensembles, a few starts at a time."""
    for rows, part in split_by_start(
        mixture, bins.count + (0 if mixture.counts_without_members else size)
    ):
        yield rows, part.count(bins, size, rng)


def crps_field(block: Block, mixture: Mixture, size: Size, seed: int) -> xr.Variable:
    """The CRPS of the very hybrid ensembles that `counted` counts."""
    values = np.empty(block.observed.shape)
    if size == "exact" or not mixture.sampled:
        for rows, part in split_by_start(mixture, _QUADRATURE_VALUES):
            values[rows] = part.crps(block.observed[rows])
    else:
        for where, members in draw_hybrids(block, mixture, size, seed):
            values[where] = crps(members, block.observed[where])
    return variable(_FORECASTS, values, CRPS, block.units)


def scoring_attributes(predictor: Predictor, bin_width: float, size: Size) -> dict[str, object]:
    """How the forecasts were dressed and binned."""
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
