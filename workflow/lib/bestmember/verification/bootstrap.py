"""The uncertainty of mean scores, by the block bootstrap (Roulston and Smith 2003, section 3).

Forecasts that start close together have correlated errors. The starts are therefore grouped into
blocks of consecutive ones, and a *resample* draws as many whole blocks as there are, with
replacement. The scatter of the resamples' means measures the uncertainty of the mean.

`bootstrap` compares forecast systems in one call. For any other function of means, use
`Resampler.means`, compute the function for every resample, and pass the result to `ranged`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from bestmember.archive.areas import is_grid
from bestmember.archive.layout import variable
from bestmember.errors import InputError
from bestmember.util import averages
from bestmember.util.seeds import stream
from bestmember.verification.scores import gambling_return

_WEAK_CORRELATION = 0.1
_FEWEST_BLOCKS = 10
_MEANINGS = {
    "mean": "mean score, in the score's own units",
    "std_error": "bootstrap standard error of the mean score",
    "cases": "number of cases scored",
}


def block_length(values: np.ndarray) -> int:
    """Choose how many consecutive cases to put in each block of the bootstrap.

    Parameters
    ----------
    values
        Scores of shape `(time, ...)`, in order of time. NaN is allowed. The autocorrelation is
        averaged over the series along the other axes.

    Returns
    -------
    The shortest length at which the means of successive blocks are correlated by less than 0.1, but
    no more than a tenth of the cases, and at least 1.
    """
    series = values.reshape(len(values), -1)
    anomaly = np.nan_to_num(series - averages.mean(series, 0))
    anomaly = anomaly[:, anomaly.any(0)]
    longest = max(1, len(series) // _FEWEST_BLOCKS)
    if anomaly.size == 0 or longest == 1:
        return 1
    power = np.abs(np.fft.rfft(anomaly, 2 * len(series), axis=0)) ** 2
    correlation = np.fft.irfft((power / (anomaly**2).sum(0)).mean(1))
    for length in range(1, longest):
        lags = np.arange(1 - length, length)
        pairs = length - np.abs(lags)
        # The variance of a block's sum, and its covariance with the next block's sum.
        within, between = (np.sum(pairs * correlation[np.abs(lags + gap)]) for gap in (0, length))
        if between < _WEAK_CORRELATION * within:
            return length
    return longest


def blocks_of(init: np.ndarray, length: float) -> np.ndarray:
    """Assign each forecast start to a block of the bootstrap.

    Parameters
    ----------
    init
        The starts, of shape `(init,)`, in any order.
    length
        The length of a block: in days if the starts are dates, and otherwise in starts.

    Returns
    -------
    The number of each start's block, of shape `(init,)`. The numbers count from 0 without gaps.
    """
    if init.dtype.kind == "M":
        position = (init - init.min()) / np.timedelta64(1, "D")
    else:
        position = np.argsort(np.argsort(init))
    return np.unique(position // length, return_inverse=True)[1]


def resample_means(
    values: xr.DataArray, blocks: np.ndarray, *, resamples: int, seed: int
) -> xr.DataArray:
    """Compute the mean over `init` in each bootstrap resample of a labelled array.

    The draws depend only on the seed and the number of blocks. Differences between series, or
    between calls, are therefore paired.

    Parameters
    ----------
    values
        An array with the dimension `init`. Missing values are skipped.
    blocks
        The number of each start's block, counted from 0, as `blocks_of` gives it.
    resamples, seed
        How many resamples to draw, and the seed of the draws.

    Returns
    -------
    The means, with `resample` in place of `init`. A series that has values in fewer than two blocks
    gets NaN.
    """
    values = values.transpose("init", ...)
    means = resampled(values.to_numpy().reshape(len(blocks), -1), blocks, resamples, seed)
    coords = {name: c for name, c in values.coords.items() if "init" not in c.dims}
    return xr.DataArray(
        means.reshape(resamples, *values.shape[1:]), coords, ("resample", *values.dims[1:])
    )


def resampled(series: np.ndarray, blocks: np.ndarray, resamples: int, seed: int) -> np.ndarray:
    """Compute the mean of each column of a plain array in each bootstrap resample.

    Parameters
    ----------
    series
        The values, of shape `(init, series)`. Missing values are skipped.
    blocks
        The number of each start's block, counted from 0, as `blocks_of` gives it.
    resamples, seed
        How many resamples to draw, and the seed of the draws.

    Returns
    -------
    The means, of shape `(resample, series)`. A series that has values in fewer than two blocks gets
    NaN.
    """
    count = int(blocks.max()) + 1
    sums, cases = np.zeros((2, count, series.shape[1]))
    for block in range(count):
        inside = series[blocks == block]
        sums[block], cases[block] = np.nansum(inside, 0), (~np.isnan(inside)).sum(0)
    times_drawn = draw_blocks(count, resamples, seed)
    same_cases = (cases == cases[:, :1]).all()
    with np.errstate(invalid="ignore"):
        # A matrix product would use BLAS, whose rounding depends on the number of threads.
        means = np.einsum("rb,bs->rs", times_drawn, sums)
        means /= np.einsum("rb,bs->rs", times_drawn, cases[:, :1] if same_cases else cases)
    means[:, (cases > 0).sum(0) < 2] = np.nan
    return means


def draw_blocks(count: int, resamples: int, seed: int) -> np.ndarray:
    """Draw the resamples of `count` blocks, as how often each is drawn: `(resample, block)`."""
    drawn = stream(seed, "bootstrap").multinomial(count, np.full(count, 1 / count), resamples)
    return drawn.astype(np.float64)


def mean_fields(mean: np.ndarray, drawn: np.ndarray, cases: np.ndarray) -> dict[str, xr.Variable]:
    """Build the variables `mean`, `std_error` and `cases` that store mean scores.

    Parameters
    ----------
    mean, cases
        The mean scores, and the number of cases in each. Both have the shape `(score, space)`,
        where `space` runs over the points that were scored.
    drawn
        The means in each resample, of shape `(resample, score, space)`. Their standard deviation is
        the standard error.
    """
    fields = {"mean": mean, "std_error": np.sqrt(averages.variance(drawn, 0)), "cases": cases}
    return {name: variable(("score", "space"), v, _MEANINGS[name]) for name, v in fields.items()}


def bootstrap(
    systems: Mapping[str, xr.Dataset],
    *,
    resamples: int = 50,
    block: float | None = None,
    seed: int = 0,
) -> xr.Dataset:
    """Compare forecast systems by their mean scores, with paired bootstrap uncertainties.

    Parameters
    ----------
    systems
        The result of `bestmember.score` for each forecast system, by name. The first is the
        reference. Only cases that every system scored are used.
    resamples
        How many resamples to draw.
    block
        The length of a block: in days if the starts are dates, and otherwise in starts. By default,
        `block_length` chooses it from the autocorrelation of the first score.
    seed
        The seed of the draws.

    Returns
    -------
    A dataset along `score`, `system` and the scores' own dimensions other than `init`. It holds the
    `mean`, its `std_error`, the number of `cases`, and the `gain` (the reference's mean minus this
    system's) with its `gain_std_error`. `resampled` holds the mean in each resample. If ignorance
    was scored, `gambling_return` gives its gain as a return in per cent.

    Raises
    ------
    InputError
        If fewer than two resamples are asked for.

    References
    ----------
    Roulston and Smith (2003), section 3.
    """
    if resamples < 2:
        raise InputError(f"The bootstrap needs at least 2 resamples, not {resamples}.")
    aligned = xr.align(*systems.values(), join="inner", copy=False)
    names = [str(name) for name in aligned[0].data_vars if all(name in s for s in aligned)]
    # Systems that were fitted across different dimensions hold them in different orders.
    aligned = tuple(scores.transpose(*aligned[0][names[0]].dims) for scores in aligned)
    init = aligned[0]["init"].to_numpy()
    if block is None:
        in_order = np.argsort(init)
        block = max(
            block_length(s[names[0]].transpose("init", ...).to_numpy()[in_order]) for s in aligned
        )
        if init.dtype.kind == "M" and len(init) > 1:
            block *= np.median(np.diff(init[in_order]) / np.timedelta64(1, "D"))
    blocks = blocks_of(init, block)

    def summarise(name: str) -> xr.Dataset:
        scored = np.logical_and.reduce([s[name].notnull().to_numpy() for s in aligned])
        rows = []
        for scores in aligned:
            values = scores[name].where(scored).reset_coords(drop=True)
            drawn = resample_means(values, blocks, resamples=resamples, seed=seed)
            row = {"mean": values.mean("init"), "cases": values.count("init")}
            rows.append(xr.Dataset({**row, "resampled": drawn}))
        return xr.concat(rows, "system")

    summary = xr.concat([summarise(name) for name in names], "score").assign_coords(
        score=("score", names, {"long_name": "score"}),
        system=("system", list(systems), {"long_name": "forecast system"}),
    )
    # A later mean over a grid weights each point by its area, and needs the latitudes for that.
    if is_grid(aligned[0]):
        summary = summary.assign_coords(aligned[0]["latitude"].coords)
    # One system's title or method would mislabel the summary of them all.
    shared = {
        name: value
        for name, value in aligned[0].attrs.items()
        if name != "title"
        and all(name in s.attrs and np.array_equal(value, s.attrs[name]) for s in aligned)
    }
    return _add_gains(summary).assign_attrs(shared, block_length=float(block))


def _add_gains(summary: xr.Dataset) -> xr.Dataset:
    def standard_error(drawn: xr.DataArray) -> xr.DataArray:
        axis = drawn.get_axis_num("resample")
        deviation = np.sqrt(averages.variance(drawn.to_numpy(), axis))
        return drawn.isel(resample=0).copy(data=deviation)

    gain = summary.isel(system=0, drop=True) - summary
    fields = {
        "mean": (summary["mean"], _MEANINGS["mean"]),
        "std_error": (standard_error(summary["resampled"]), _MEANINGS["std_error"]),
        "cases": (summary["cases"], _MEANINGS["cases"]),
        "resampled": (summary["resampled"], "mean score in each bootstrap resample"),
        "gain": (gain["mean"], "mean score of the first system minus that of this one"),
        "gain_std_error": (standard_error(gain["resampled"]), "paired standard error of the gain"),
    }
    result = xr.Dataset(
        {name: variable(f.dims, f, text) for name, (f, text) in fields.items()},
        summary.coords,
    ).transpose("score", "system", ...)
    if "ignorance" in result["score"]:
        bits = result["gain"].sel(score="ignorance", drop=True)
        result["gambling_return"] = bits.copy(data=gambling_return(bits.data)).assign_attrs(
            long_name="return on each bet against the first system's odds", units="percent"
        )
    return result


@dataclass(frozen=True)
class Resampler:
    """The settings of a block bootstrap, for putting a range on any function of means.

    All arrays with the same number of blocks get the same draws, so their differences are paired.

    Attributes
    ----------
    resamples
        How many resamples to draw.
    seed
        The seed of the draws.
    """

    resamples: int
    seed: int

    def means(
        self, values: xr.DataArray, blocks: np.ndarray | None = None, *, over: str = "init"
    ) -> xr.DataArray:
        """Average an array over one dimension, first as it is and then in each resample.

        Parameters
        ----------
        values
            The array. Missing values are skipped.
        blocks
            The number of the block of each entry along `over`, counted from 0. By default, each
            entry is a block of its own.
        over
            The dimension to average over.

        Returns
        -------
        The means, with a dimension `resample` of length `resamples + 1` in place of `over`.
        Position 0 holds the mean of the original values, and the later positions those of the
        resamples.
        """
        values = values.rename({over: "init"}).astype(float)
        blocks = np.arange(values.sizes["init"]) if blocks is None else blocks
        drawn = resample_means(values, blocks, resamples=self.resamples, seed=self.seed)
        return xr.concat([values.mean("init").expand_dims("resample"), drawn], "resample")


def in_blocks(values: xr.DataArray, blocks: np.ndarray) -> xr.DataArray:
    """Reshape the dimension `init` into the bootstrap's blocks and the places within a block.

    Parameters
    ----------
    values
        An array with the dimension `init`.
    blocks
        The number of each start's block, counted from 0, as `blocks_of` gives it.

    Returns
    -------
    The array with the dimensions `block` and `place` for `init`. Short blocks are padded with NaN.
    """
    sizes = np.bincount(blocks)
    place = np.arange(sizes.max())
    position = np.minimum((sizes.cumsum() - sizes)[:, None] + place, len(blocks) - 1)
    dims = ("block", "place")
    laid_out = values.isel(init=xr.Variable(dims, np.argsort(blocks, kind="stable")[position]))
    filled = xr.DataArray(place < sizes[:, None], dims=dims)
    return laid_out.drop_vars("init", errors="ignore").where(filled)


def ranged(values: xr.DataArray) -> xr.DataArray:
    """Reduce bootstrap resamples to an estimate and its 95% range.

    Parameters
    ----------
    values
        An array along `resample`, with the estimate at position 0, as `Resampler.means` gives it.

    Returns
    -------
    The array with the dimension `bound` in place of `resample`. Its labels are `value` for the
    estimate, and `low` and `high` for the 2.5% and 97.5% quantiles of the resamples. Both ends are
    NaN if any resample is.
    """
    values = values.transpose("resample", ...)
    bounds = [values.data[0], *np.quantile(values.data[1:], [0.025, 0.975], axis=0)]
    labelled = values.isel(resample=0).expand_dims(bound=np.array(["value", "low", "high"]))
    return labelled.copy(data=np.array(bounds))


def where_sound(quotient: xr.DataArray, denominator: xr.DataArray) -> xr.DataArray:
    """Blank a quotient wherever its denominator may be zero or negative.

    Parameters
    ----------
    quotient
        The array to return, with NaN in those places.
    denominator
        The quotient's denominator along `resample`, as `Resampler.means` gives it. The quotient is
        kept only where the whole 95% range of the denominator lies above zero.
    """
    return quotient.where(ranged(denominator).sel(bound="low", drop=True) > 0)
