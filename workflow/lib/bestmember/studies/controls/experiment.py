"""The two forecasts that a hybrid must beat: its own mean with static errors, and climatology."""

from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.fitting import fit_quietly
from bestmember.chain.hybrids import dress_into_bins
from bestmember.chain.scoring import score, score_bins
from bestmember.verification.bootstrap import bootstrap

SCORES = ["ignorance", "quadratic"]


def compare_controls(
    training: xr.Dataset,
    validation: xr.Dataset,
    best_guess: xr.Dataset,
    hybrid: xr.Dataset,
    *,
    fitting: dict[str, Any],
    floor: float | None,
    resamples: int,
    block: float | None,
    **dressing: Any,
) -> xr.Dataset:
    """A `bootstrap` summary of the controls, beside the scores of the `best_guess` and `hybrid`.

    `fitting` goes to `fit`, and the other keywords to `score`.
    """

    def scores(model: xr.Dataset) -> xr.Dataset:
        if floor is None:
            return score(validation, model, scores=SCORES, **dressing)
        return score_bins(dress_into_bins(validation, model, **dressing), floor=floor)

    training = past = training.isel(variable=0, missing_dims="ignore")
    if "replicate" in training.dims:  # A simulation's dates are nominal, and have no seasons.
        past = training.assign_coords(init=np.arange(training.sizes["init"], dtype=float))
    systems = {
        "best-guess": best_guess[SCORES],
        "ensemble-mean": scores(fit_quietly(training, "ensemble-mean", **fitting)),
        "best-member": hybrid,
        "climatology": scores(
            fit_quietly(past, "climatology", lower_bound=fitting.get("lower_bound"))
        ),
    }
    return bootstrap(systems, resamples=resamples, block=block, seed=dressing["seed"])


def score_runs(summary: xr.Dataset) -> xr.DataArray:
    """A summary's mean scores along `replicate` if it has any, and else along `resample`."""
    if "replicate" in summary.dims:
        return summary["mean"]
    return xr.concat([summary["mean"].expand_dims("resample"), summary["resampled"]], "resample")


def gain_over(summary: xr.Dataset, rival: str, system: str = "best-member") -> xr.DataArray:
    """By how much the `system` scores lower than its `rival`, in each of `score_runs`."""
    scores = score_runs(summary)
    return scores.sel(system=rival, drop=True) - scores.sel(system=system, drop=True)
