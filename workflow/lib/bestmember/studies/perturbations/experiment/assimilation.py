"""Variational assimilation against ι-shadowing, with and without model error (section 5)."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.perturbations.shadowing import assimilate, find_shadow
from bestmember.perturbations.window import Window
from bestmember.studies.perturbations.experiment.attractors import draw_attractor_states
from bestmember.util.seeds import stream

_INTERVAL = 0.1


def compare_assimilation(
    seed: int,
    replicates: int,
    *,
    cases: int,
    steps: int,
    noise: float,
    tolerance: float,
    imperfect_r: float,
) -> xr.Dataset:
    """Fit a shadow and a variational trajectory to the same noisy windows of Lorenz-63.

    Each window is fitted with a perfect forecast model and with an imperfect one.

    Parameters
    ----------
    seed, replicates
        The root seed, and the number of independent repeats.
    cases, steps
        The number of windows in a replicate, and of intervals of 0.1 time units in a window.
    noise
        The largest observational error. Errors are spread evenly within ±`noise`.
    tolerance
        How far a shadow may stray from an observation, in any variable.
    imperfect_r
        The parameter r of the imperfect forecast model. The truth has 28.

    Returns
    -------
    xarray.Dataset
        For each `(fit, model, replicate, case)`, the last step within the tolerance, and at each
        `step` the trajectory's distance from the truth and from the observations.
    """
    system = Lorenz63()
    forecast_models = {"perfect": system, "imperfect": Lorenz63(r=imperfect_r)}
    truth = np.empty((replicates, cases, steps + 1, 3))
    observed = np.empty_like(truth)
    for replicate in range(replicates):
        rng = stream(seed, "perturbations.assimilation", replicate)
        truth[replicate] = system.run(draw_attractor_states(system, cases, rng), _INTERVAL, steps)
        observed[replicate] = truth[replicate] + rng.uniform(-noise, noise, truth.shape[1:])

    fitted = np.empty((2, len(forecast_models), *truth.shape))
    within = np.empty(fitted.shape[:-2], dtype=int)
    for model, forecast_model in enumerate(forecast_models.values()):
        for case in np.ndindex(replicates, cases):
            window = Window(forecast_model, observed[case], _INTERVAL, tolerance)
            for fit, start in enumerate((find_shadow(window).start, assimilate(window))):
                fitted[fit, model, *case] = window.run(start)
                within[fit, model, *case] = window.shadowing_steps(start)

    error = np.sqrt(np.mean((fitted - truth) ** 2, axis=-1))
    largest_error = np.abs(fitted - truth).max(axis=(-2, -1))
    dims = ("fit", "model", "replicate", "case")
    return xr.Dataset(
        {
            "steps_within": variable(dims, within, "last step within the tolerance; -1 if none"),
            "error": variable((*dims, "step"), error, "RMS distance from the truth"),
            "largest_error": variable(
                dims, largest_error, "largest error of any variable and step"
            ),
            "misfit": variable(
                (*dims, "step"), np.abs(fitted - observed).max(-1), "largest misfit to observations"
            ),
            "noise": variable((), noise, "largest observational error"),
            "tolerance": variable((), tolerance, "observational tolerance"),
        },
        {
            "fit": variable("fit", ["shadow", "variational"], "way of fitting a trajectory"),
            "model": variable("model", list(forecast_models), "model"),
            "step": variable("step", np.arange(steps + 1), "observation"),
        },
    )


def error_while_shadowed(assimilation: xr.Dataset) -> xr.DataArray:
    """Compute each fit's RMS distance from the truth over the steps that the shadow covers.

    Neither way of fitting minimises this distance, so it favours neither. The argument is the
    result of `compare_assimilation`, and the result is `(fit, model, replicate, case)`.
    """
    stretch = assimilation["step"] <= assimilation["steps_within"].sel(fit="shadow", drop=True)
    return (assimilation["error"] ** 2).where(stretch).mean("step") ** 0.5
