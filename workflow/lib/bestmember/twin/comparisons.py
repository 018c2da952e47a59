"""Forecasts to set beside the study's own: a perturbed best guess, and undressed ensembles."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.chain.fit import fit_quietly
from bestmember.twin.controls.experiment import SCORES, score_with_floor


def score_perturbed_best_guess(
    training: xr.Dataset, validation: xr.Dataset, **scoring: Any
) -> xr.Dataset:
    """Dress and score the first ensemble member as if it were the best guess.

    That member starts from the analysis plus a perturbation, so this is the dressed best guess of
    the setting `best_guess: perturbed`. The keywords go to `score_with_floor`.

    Returns
    -------
    xr.Dataset
        `mean(score, replicate, lead)`, the mean scores over the validation forecasts, and
        `rms_error(replicate, lead)`, the member's error over the training forecasts.
    """
    training, validation = map(_use_first_member, (training, validation))
    scores = score_with_floor(validation, fit_quietly(training, "best-guess"), **scoring)
    means = scores[SCORES].mean("init").to_dataarray("score").reset_coords(drop=True)
    errors = training["best_guess"].astype(np.float64) - training["observed"]
    rms = (errors**2).mean("init") ** 0.5
    return xr.Dataset(
        {
            "mean": variable(means.dims, means, "mean score, in the score's own units"),
            "rms_error": variable(rms.dims, rms, "root mean square error of the first member"),
        },
        means.coords,
    )


def measure_sizes(
    validation: xr.Dataset, models: Mapping[int, xr.Dataset], lead: float, **scoring: Any
) -> xr.Dataset:
    """Score the undressed ensemble of each size at one lead, and measure its best member's error.

    `models` maps each ensemble size to its `best-member` model; size 1 is the best guess. The
    keywords go to `score_with_floor`.

    Returns
    -------
    xr.Dataset
        `undressed(score, size, replicate)`, the mean scores over the validation forecasts at
        `lead`, and `best_member_error(size, replicate, lead)`, the standard deviation of the errors
        that each model holds.
    """
    at_lead = validation.sel(lead=[lead], method="nearest").load()
    single = at_lead.isel(member=[0])
    single["forecast"] = single["forecast"].copy(data=single["best_guess"].data[..., None, :])
    undressed, errors = [], []
    for size, model in models.items():
        archive = single if size == 1 else at_lead.isel(member=slice(size))
        undressed.append(score_with_floor(archive, None, **scoring).mean(["init", "lead"]))
        scored = model["error"].isel(variable=0, missing_dims="ignore")
        errors.append(scored.std("case", ddof=1).reset_coords(drop=True))
    means = xr.concat(undressed, "size")[SCORES].to_dataarray("score").reset_coords(drop=True)
    error = xr.concat(errors, "size")
    return xr.Dataset(
        {
            "undressed": variable(means.dims, means, "mean score of the undressed ensemble"),
            "best_member_error": variable(error.dims, error, "s.d. of the best member's error"),
        },
        {**means.coords, **error.coords, "size": variable("size", list(models), "ensemble size")},
    )


def fit_sizes(training: xr.Dataset, sizes: Iterable[int], **search: Any) -> dict[int, xr.Dataset]:
    """Fit the models for `measure_sizes`, in an experiment that dresses by some other method.

    The keywords go to `fit`.
    """
    return {
        size: fit_quietly(
            training, "best-member" if size > 1 else "best-guess", members=size, **search
        )
        for size in sizes
    }


def _use_first_member(archive: xr.Dataset) -> xr.Dataset:
    archive = archive.isel(member=[0]).isel(variable=0, missing_dims="ignore").load()
    return archive.assign(best_guess=archive["forecast"].isel(member=0, drop=True))
