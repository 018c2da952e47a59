"""Check that thresholds and bins suit the forecasts' stations and the size of their values."""

import numpy as np
import xarray as xr

from bestmember.archive.scales import Extent, sample_values
from bestmember.errors import InputError, warn
from bestmember.util.labels import NO_MATCH, match_labels, spell_label
from bestmember.util.text import format_list
from bestmember.verification.events import Level


def align_threshold(threshold: Level, archive: xr.Dataset, own: str | None = None) -> Level:
    """Check a threshold, and put an array of thresholds in the order of an archive's labels.

    The threshold is a number, or an array along the archive's dimensions, such as `location`. It
    may also have one dimension that the archive lacks, whose name is `own`.

    Raises
    ------
    InputError
        If a threshold is infinite, varies along another dimension, or lacks one of the labels.
    """
    if not isinstance(threshold, xr.DataArray):
        if np.ndim(threshold) or not np.isfinite(threshold):
            raise InputError(
                "The threshold must be a finite number, or a DataArray along the archive's "
                f"dimensions, not {threshold}."
            )
        return threshold
    dims = [dim for dim in archive["forecast"].dims if dim != "member"]
    for dim in (dim for dim in threshold.dims if dim != own):
        if dim not in dims:
            raise InputError(
                f"A threshold can vary along {format_list(dims)}, but not along `{dim}`."
            )
        if dim not in threshold.indexes or dim not in archive.indexes:
            if threshold.sizes[dim] != archive.sizes[dim]:
                raise InputError(f"Label the thresholds' `{dim}`, or give one for each.")
            continue
        wanted = archive[dim].to_numpy()
        positions = match_labels(wanted, threshold[dim].to_numpy(), str(dim))
        if len(lacking := wanted[positions == NO_MATCH]):
            labels = format_list(map(spell_label, lacking), 5)
            raise InputError(f"There is no threshold for the {dim} {labels}.")
        threshold = threshold.isel({dim: positions}).assign_coords({dim: wanted})
    if np.isinf(threshold).any() or threshold.isnull().all():
        raise InputError("Thresholds must be finite numbers, or NaN where a case has none.")
    return threshold.reset_coords(drop=True).compute()


def check_thresholds(levels: np.ndarray, archive: xr.Dataset, model: xr.Dataset | None) -> None:
    """Warn of any threshold that is far from all forecasts, as one in another unit is.

    The range of the model's training forecasts is used if there is one, and else the archive's.
    """
    if model is not None and "forecast_range" in model.attrs:
        extent: Extent | None = Extent(*model.attrs["forecast_range"])
    else:
        extent = Extent.of(sample_values(archive["forecast"].variable))
    if extent and (
        far := [f"{x:g}" for x in np.unique(levels[~np.isnan(levels)]) if extent.is_far_from(x)]
    ):
        units = archive["forecast"].attrs.get("units", "1")
        warn(
            f"The threshold {format_list(far, 3)} is far from the forecasts, which run {extent}"
            f"{'' if units == '1' else f' {units}'}. Give it in their unit, or give --to-units."
        )


def check_bins(archive: xr.Dataset, width: float) -> None:
    """Warn if one bin of this width spans an archive's values, so that all forecasts look right."""
    samples = [sample_values(archive[name].variable) for name in ("forecast", "observed")]
    if (extent := Extent.of(np.concatenate(samples))) and extent.fits_one_bin(width):
        warn(
            f"The values run {extent}, so bins of width {width:g} cannot tell them apart, and only "
            "the CRPS means anything. Give a smaller --bin-width, or another unit with --to-units."
        )
