"""The stations on which a choice is made for all of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.layout import VARIABLES
from bestmember.archive.series import Series, each_series, independent_dims

USUAL_SAMPLE = 8
_FEW_CASES = 100
_MOST_FORECASTS = 200_000
_MOST_STATIONS = 1000


def sampled_series(archive: xr.Dataset, across: Sequence[str]) -> list[Series]:
    """Evenly spaced series that have observations, with their starts in order.

    A few tell enough, unless each has few cases; then all do, as time and memory allow.
    """
    if dims := independent_dims(archive, across):
        sizes = {dim: archive.sizes[dim] for dim in (*dims, *across, "lead")}
        verified = archive["observed"].count("init").variable.set_dims(sizes)
        cases = verified.max([*across, "lead"]).to_numpy()
        usable = np.flatnonzero(cases >= min(1, cases.max()))
        size = USUAL_SAMPLE
        if np.median(cases.flat[usable]) < _FEW_CASES:
            each = archive.sizes["init"] * verified.size // cases.size
            size = int(np.clip(_MOST_FORECASTS // each, size, _MOST_STATIONS))
        chosen = usable[np.linspace(0, len(usable) - 1, min(size, len(usable))).astype(int)]
        places = zip(dims, np.unravel_index(chosen, cases.shape), strict=True)
        archive = archive.isel({dim: xr.Variable("sampled", at) for dim, at in places})
    order = np.argsort(archive["init"].to_numpy())
    return [series.cases(order) for series in each_series(archive, across)]


def side_by_side(sample: Sequence[Series]) -> Series:
    """One series whose space holds the points of all of these."""
    names = [name for name in (*VARIABLES, "lead") if getattr(sample[0], name) is not None]
    joined = {name: np.concatenate([getattr(one, name) for one in sample], -1) for name in names}
    return replace(sample[0], **joined)  # type: ignore[arg-type]
