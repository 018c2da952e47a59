"""The two forecasts that a hybrid must beat: its own mean with static errors, and climatology."""

from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.dress import dress_into_bins
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score, score_bins

SCORES = ["ignorance", "quadratic"]


def score_controls(
    training: xr.Dataset,
    validation: xr.Dataset,
    *,
    fitting: dict[str, Any],
    floor: float | None,
    **dressing: Any,
) -> dict[str, xr.Dataset]:
    """The scores of each control. `fitting` goes to `fit`, and the other keywords to `score`."""

    def scores(model: xr.Dataset) -> xr.Dataset:
        if floor is None:
            return score(validation, model, scores=SCORES, **dressing)
        return score_bins(dress_into_bins(validation, model, **dressing), floor=floor)[SCORES]

    training = past = training.isel(variable=0, missing_dims="ignore")
    if "replicate" in training.dims:  # A simulation's dates are nominal, and have no seasons.
        past = training.assign_coords(init=np.arange(training.sizes["init"], dtype=float))
    return {
        "ensemble-mean": scores(fit_quietly(training, "ensemble-mean", **fitting)),
        "climatology": scores(
            fit_quietly(past, "climatology", lower_bound=fitting.get("lower_bound"))
        ),
    }


def score_runs(summary: xr.Dataset) -> xr.DataArray:
    """A summary's mean scores along `replicate` if it has any, and else along `resample`."""
    if "replicate" in summary.dims:
        return summary["mean"]
    return xr.concat([summary["mean"].expand_dims("resample"), summary["resampled"]], "resample")


def gain_over(summary: xr.Dataset, rival: str, system: str = "best-member") -> xr.DataArray:
    """By how much the `system` scores lower than its `rival`, in each of `score_runs`."""
    scores = score_runs(summary)
    return scores.sel(system=rival, drop=True) - scores.sel(system=system, drop=True)
