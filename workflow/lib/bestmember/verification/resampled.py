"""Means with their bootstrap resamples, so that any function of them gets a range.

Along `resample`, position 0 holds the estimate from the cases as they are.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from bestmember.verification.bootstrap import resample_means


@dataclass(frozen=True)
class Resampler:
    """Draws the same blocks for every array with as many of them, so differences are paired."""

    resamples: int
    seed: int

    def means(
        self, values: xr.DataArray, blocks: np.ndarray | None = None, *, over: str = "init"
    ) -> xr.DataArray:
        """The mean along `over`, then those of resampled `blocks`, by default of one entry each."""
        values = values.rename({over: "init"}).astype(float)
        blocks = np.arange(values.sizes["init"]) if blocks is None else blocks
        drawn = resample_means(values, blocks, resamples=self.resamples, seed=self.seed)
        return xr.concat([values.mean("init").expand_dims("resample"), drawn], "resample")


def in_blocks(values: xr.DataArray, blocks: np.ndarray) -> xr.DataArray:
    """The starts laid out by `block` and `place` within it, with NaN where a block is short."""
    sizes = np.bincount(blocks)
    place = np.arange(sizes.max())
    position = np.minimum((sizes.cumsum() - sizes)[:, None] + place, len(blocks) - 1)
    dims = ("block", "place")
    laid_out = values.isel(init=xr.Variable(dims, np.argsort(blocks, kind="stable")[position]))
    filled = xr.DataArray(place < sizes[:, None], dims=dims)
    return laid_out.drop_vars("init", errors="ignore").where(filled)


def ranged(values: xr.DataArray) -> xr.DataArray:
    """The `value` with the `low` and `high` ends of its 95% range, along `bound`.

    A quantity that is undefined in any resample gets no range.
    """
    values = values.transpose("resample", ...)
    bounds = [values.data[0], *np.quantile(values.data[1:], [0.025, 0.975], axis=0)]
    labelled = values.isel(resample=0).expand_dims(bound=np.array(["value", "low", "high"]))
    return labelled.copy(data=np.array(bounds))


def where_sound(quotient: xr.DataArray, denominator: xr.DataArray) -> xr.DataArray:
    """The quotient, or NaN unless the denominator is clearly positive: else it means nothing."""
    return quotient.where(ranged(denominator).sel(bound="low", drop=True) > 0)
