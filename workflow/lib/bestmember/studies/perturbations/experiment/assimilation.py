"""Variational assimilation against ι-shadowing, with and without model error (section 5)."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.system import States
from bestmember.perturbations.shadowing import assimilate, find_shadow
from bestmember.perturbations.window import Window
from bestmember.studies.perturbations.experiment.attractors import on_attractor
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
    """Fit both ways to windows of Lorenz-63 observed with errors spread evenly within ±`noise`."""
    system = Lorenz63()
    models = {"perfect": system, "imperfect": Lorenz63(r=imperfect_r)}
    truth = np.empty((replicates, cases, steps + 1, 3))
    observed = np.empty_like(truth)
    for replicate in range(replicates):
        rng = stream(seed, "perturbations.assimilation", replicate)
        truth[replicate] = system.run(on_attractor(system, cases, rng), _INTERVAL, steps)
        observed[replicate] = truth[replicate] + rng.uniform(-noise, noise, truth.shape[1:])

    fitted = np.empty((2, len(models), *truth.shape))
    within = np.empty(fitted.shape[:-2], dtype=int)
    for which, model in enumerate(models.values()):
        for case in np.ndindex(replicates, cases):
            window = Window(model, observed[case], _INTERVAL, tolerance)
            for fit, start in enumerate((find_shadow(window).start, assimilate(window))):
                fitted[fit, which, *case] = window.run(start)
                within[fit, which, *case] = window.shadowing_steps(start)

    def distance(paths: States) -> States:
        return np.sqrt(np.mean((paths - truth) ** 2, axis=-1))

    dims = ("fit", "model", "replicate", "case")
    return xr.Dataset(
        {
            "steps_within": variable(dims, within, "last step within the tolerance; -1 if none"),
            "error": variable((*dims, "step"), distance(fitted), "RMS distance from the truth"),
            "misfit": variable(
                (*dims, "step"), np.abs(fitted - observed).max(-1), "largest misfit to observations"
            ),
            "tolerance": variable((), tolerance, "observational tolerance"),
        },
        {
            "fit": variable("fit", ["shadow", "variational"], "way of fitting a trajectory"),
            "model": variable("model", list(models), "model"),
            "step": variable("step", np.arange(steps + 1), "observation"),
        },
    )


def error_while_shadowed(assimilation: xr.Dataset) -> xr.DataArray:
    """Each fit's RMS error over the stretch that the shadow covers. Neither method minimises it."""
    stretch = assimilation["step"] <= assimilation["steps_within"].sel(fit="shadow", drop=True)
    return (assimilation["error"] ** 2).where(stretch).mean("step") ** 0.5
