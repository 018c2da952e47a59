"""Two further rivals for a hybrid ensemble: its own mean dressed with errors, and climatology."""

from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.dress import dress_into_bins
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score, score_bins

#: Roulston and Smith's two scores. They call the second the ranked probability score.
SCORES = ["ignorance", "quadratic"]
SCORE_WORDS = {"ignorance": "ignorance", "quadratic": "the quadratic score"}
SCORE_UNITS = {"ignorance": "bits", "quadratic": ""}


def score_with_floor(
    archive: xr.Dataset, model: xr.Dataset | None, *, floor: float | None, **dressing: Any
) -> xr.Dataset:
    """Score each forecast by ignorance and the quadratic score, with a chosen least probability.

    Parameters
    ----------
    archive
        The forecasts, with their verifications.
    model
        The fitted dressing, or None for the undressed ensemble.
    floor
        The least probability that ignorance counts. None leaves the one that `score` uses.
    **dressing
        `bin_width`, `size` and `seed`, as for `score`.
    """
    if floor is None:
        return score(archive, model, scores=SCORES, **dressing)
    return score_bins(dress_into_bins(archive, model, **dressing), floor=floor)[SCORES]


def score_controls(
    training: xr.Dataset, validation: xr.Dataset, *, fitting: dict[str, Any], **scoring: Any
) -> dict[str, xr.Dataset]:
    """Fit the dressed ensemble mean and climatology, and return each one's scores by its name.

    Parameters
    ----------
    training, validation
        The archives on which the two are fitted, and on which they are scored.
    fitting
        Keywords for `fit`.
    **scoring
        Keywords for `score_with_floor`.
    """
    training = past = training.isel(variable=0, missing_dims="ignore")
    if "replicate" in training.dims:  # A simulation's dates are nominal, and have no seasons.
        past = training.assign_coords(init=np.arange(training.sizes["init"], dtype=float))
    models = {
        "ensemble-mean": fit_quietly(training, "ensemble-mean", **fitting),
        "climatology": fit_quietly(past, "climatology", lower_bound=fitting.get("lower_bound")),
    }
    return {name: score_with_floor(validation, model, **scoring) for name, model in models.items()}


def sample_means(summary: xr.Dataset) -> xr.DataArray:
    """Return the mean scores in a result of `bootstrap`, with the samples that give their range.

    The samples lie along `replicate` if the summary has replicates. Otherwise they lie along
    `resample`, whose first entry is the mean itself.
    """
    if "replicate" in summary.dims:
        return summary["mean"]
    return xr.concat([summary["mean"].expand_dims("resample"), summary["resampled"]], "resample")


def gain_over(summary: xr.Dataset, rival: str, system: str = "best-member") -> xr.DataArray:
    """Return the mean score of `rival` less that of `system`, which is positive if `system` wins.

    Parameters
    ----------
    summary
        A result of `bootstrap`. The gain is given for each of its replicates or resamples.
    rival, system
        The names of two of its forecast systems.
    """
    scores = sample_means(summary)
    return scores.sel(system=rival, drop=True) - scores.sel(system=system, drop=True)
