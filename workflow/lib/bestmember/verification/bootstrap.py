"""The block bootstrap of mean scores (Roulston and Smith 2003, section 3)."""

from collections.abc import Mapping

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
    """The shortest block for which successive block means are correlated by less than 0.1.

    Time is the first axis. The autocorrelation is averaged over the series along the other axes.
    At least ten blocks are kept.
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
        within, between = (np.sum(pairs * correlation[np.abs(lags + gap)]) for gap in (0, length))
        if between < _WEAK_CORRELATION * within:
            return length
    return longest


def blocks_of(init: np.ndarray, length: float) -> np.ndarray:
    """Number each start by its block: of `length` days if they are dates, else `length` starts."""
    if init.dtype.kind == "M":
        position = (init - init.min()) / np.timedelta64(1, "D")
    else:
        position = np.argsort(np.argsort(init))
    return np.unique(position // length, return_inverse=True)[1]


def resample_means(
    values: xr.DataArray, blocks: np.ndarray, *, resamples: int, seed: int
) -> xr.DataArray:
    """Means over `init` of whole blocks drawn with replacement, along a new dimension `resample`.

    `blocks` numbers the starts from 0. The draws depend only on the seed and the number of blocks,
    so differences between series, or between calls, are paired. One block alone gives NaN.
    """
    values = values.transpose("init", ...)
    means = resampled(values.to_numpy().reshape(len(blocks), -1), blocks, resamples, seed)
    coords = {name: c for name, c in values.coords.items() if "init" not in c.dims}
    return xr.DataArray(
        means.reshape(resamples, *values.shape[1:]), coords, ("resample", *values.dims[1:])
    )


def resampled(series: np.ndarray, blocks: np.ndarray, resamples: int, seed: int) -> np.ndarray:
    """`resample_means` on a plain array, `(init, series)`."""
    count = int(blocks.max()) + 1
    sums, cases = np.zeros((2, count, series.shape[1]))
    for block in range(count):
        inside = series[blocks == block]
        sums[block], cases[block] = np.nansum(inside, 0), (~np.isnan(inside)).sum(0)
    drawn = stream(seed, "bootstrap").multinomial(count, np.full(count, 1 / count), resamples)
    times = drawn.astype(np.float64)
    with np.errstate(invalid="ignore"):
        # einsum, not BLAS, whose sums depend on the number of threads.
        means = np.einsum("rb,bs->rs", times, sums) / np.einsum("rb,bs->rs", times, cases)
    means[:, (cases > 0).sum(0) < 2] = np.nan
    return means


def mean_fields(mean: np.ndarray, drawn: np.ndarray, cases: np.ndarray) -> dict[str, xr.Variable]:
    """Means `(score, space)`, with their counts and the standard errors that resamples give."""
    fields = {"mean": mean, "std_error": np.sqrt(averages.variance(drawn, 0)), "cases": cases}
    return {name: variable(("score", "space"), v, _MEANINGS[name]) for name, v in fields.items()}


def bootstrap(
    systems: Mapping[str, xr.Dataset],
    *,
    resamples: int = 50,
    block: float | None = None,
    seed: int = 0,
) -> xr.Dataset:
    """Mean scores with their uncertainty, and each system's gain over the first.

    `systems` holds the results of `score` by name. Only cases that all of them scored are used.
    `block` is in days if starts are dates, else in starts; by default `block_length` chooses it.
    The result has the dimensions `system` and `score`; `resampled` gives the range of any function
    of the means.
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
    if is_grid(aligned[0]):  # whose means will need its latitudes
        summary = summary.assign_coords(aligned[0]["latitude"].coords)
    # One system's title or method would mislabel the summary of them all.
    shared = {
        name: value
        for name, value in aligned[0].attrs.items()
        if name != "title" and all(np.array_equal(value, s.attrs.get(name)) for s in aligned)
    }
    return _with_gains(summary).assign_attrs(shared, block_length=float(block))


def _with_gains(summary: xr.Dataset) -> xr.Dataset:
    def spread(drawn: xr.DataArray) -> xr.DataArray:
        axis = drawn.get_axis_num("resample")
        deviation = np.sqrt(averages.variance(drawn.to_numpy(), axis))
        return drawn.isel(resample=0).copy(data=deviation)

    gain = summary.isel(system=0, drop=True) - summary
    fields = {
        "mean": (summary["mean"], _MEANINGS["mean"]),
        "std_error": (spread(summary["resampled"]), _MEANINGS["std_error"]),
        "cases": (summary["cases"], _MEANINGS["cases"]),
        "resampled": (summary["resampled"], "mean score in each bootstrap resample"),
        "gain": (gain["mean"], "mean score of the first system minus that of this one"),
        "gain_std_error": (spread(gain["resampled"]), "paired standard error of the gain"),
    }
    result = xr.Dataset(
        {name: variable(f.dims, f, text) for name, (f, text) in fields.items()},  # type: ignore[arg-type]
        summary.coords,
    ).transpose("score", "system", ...)
    if "ignorance" in result["score"]:
        bits = result["gain"].sel(score="ignorance", drop=True)
        result["gambling_return"] = bits.copy(data=gambling_return(bits.data)).assign_attrs(
            long_name="return on each bet against the first system's odds", units="percent"
        )
    return result
