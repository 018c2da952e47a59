"""A model learned from a scalar series, in the place of the annulus: Figs. 3, 5, 9 and 10."""

from dataclasses import dataclass
from math import exp, lgamma, pi, sqrt

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.radial_basis import RadialBasisModel, delay_states, fit_radial_basis
from bestmember.dynamics.system import States
from bestmember.errors import InputError
from bestmember.perturbations.ensembles import Scheme, Subspaces
from bestmember.perturbations.shadowing import find_shadow
from bestmember.perturbations.twins import LINEAR_THETA, run_twins
from bestmember.perturbations.vectors import singular_vectors
from bestmember.perturbations.window import delay_window
from bestmember.studies.perturbations.experiment.attractors import on_attractor
from bestmember.util.seeds import stream

ENSEMBLE_STEPS = 6
#: The central share of an ensemble whose coverage measures its calibration.
COVERED = 0.9
#: Fig. 10 heeds only cases in which some vector projects by more than this.
LARGE_PROJECTION = 0.8

# The paper's sizes in °C over its tolerance of 0.2 °C, which carries them to any other series.
_TWIN_MAGNITUDES = np.array([0.01, 0.1]) / 0.2
_ENSEMBLE_SPREAD = 0.075 / 0.2
_OPTIMISATION_STEPS = (2, 4, 8)
_MEMBERS, _ENSEMBLES = 128, 4
_TWIN_STEPS, _HISTORY = 16, 16
_START_SPACING = 8
_SCHEMES: tuple[Scheme, ...] = ("singular", "lyapunov", "bred")


def simulated_series(
    seed: int, replicates: int, *, length: int, interval: float, noise: float
) -> States:
    """Readings of Lorenz-63's x, with errors spread evenly within ±`noise`: `(replicate, time)`."""
    system, series = Lorenz63(), []
    for replicate in range(replicates):
        rng = stream(seed, "perturbations.readings", replicate)
        truth = system.run(on_attractor(system, 1, rng)[0], interval, length - 1)[:, 0]
        series.append(truth + rng.uniform(-noise, noise, length))
    return np.array(series)


@dataclass(frozen=True)
class SeriesExperiment:
    """The settings are those of `perturbations.series` or `.laser` in the config."""

    seed: int
    training: int
    delays: int
    centres: int
    tolerance: float
    shadows: int
    window: int

    def run(self, series: States) -> xr.Dataset:
        """Learn from the first `training` readings of each row, and test on the rest alone."""
        needed = self.training + _HISTORY + self.delays + self.window + self.shadows
        if series.shape[1] < needed:
            raise InputError(
                f"The series has {series.shape[1]} readings, and these settings need {needed}. "
                "Lower `training`, `window` or `shadows`."
            )
        results = xr.concat([self._replicate(*each) for each in enumerate(series)], "replicate")
        magnitudes = self.tolerance * _TWIN_MAGNITUDES
        return results.assign(tolerance=variable((), self.tolerance, "tolerance")).assign_coords(
            magnitude=variable("magnitude", magnitudes, "initial magnitude of the twins"),
            optimisation=variable("optimisation", _OPTIMISATION_STEPS, "optimisation time"),
            lead=variable("lead", np.arange(_TWIN_STEPS + 1), "lead time, in readings"),
            step=variable("step", np.arange(self.window + 1), "readings since the shadow's start"),
            horizon=variable("horizon", np.arange(ENSEMBLE_STEPS) + 1, "readings since a launch"),
            scheme=variable("scheme", _SCHEMES, "perturbation scheme"),
        )

    def _replicate(self, replicate: int, series: States) -> xr.Dataset:
        rng = stream(self.seed, "perturbations.series", replicate)
        training, test = np.split(series, [self.training])
        model = fit_radial_basis(training, rng, delays=self.delays, centres=self.centres)
        states = delay_states(test, self.delays)
        error = model.run(states[:-1], 1, 1)[:, 1, -1] - test[self.delays :]
        starts = np.arange(0, len(states) - ENSEMBLE_STEPS, _START_SPACING)
        return xr.Dataset(
            {
                "one_step_error": variable((), np.sqrt(np.mean(error**2)), "RMS one-step error"),
                "linear": self._linear(model, states[starts]),
                **self._shadows(model, test, rng),
                **self._calibration(model, states, starts, rng),
            }
        )

    def _linear(self, model: RadialBasisModel, states: States) -> xr.Variable:
        leading = [singular_vectors(model, states, 1, n).vectors[:, 0] for n in _OPTIMISATION_STEPS]
        thetas = [
            run_twins(model, states, magnitude * np.stack(leading, 1), 1, _TWIN_STEPS).theta
            for magnitude in self.tolerance * _TWIN_MAGNITUDES
        ]
        linear = (np.array(thetas) < LINEAR_THETA).astype(np.int8)
        dims = ("magnitude", "start", "optimisation", "lead")
        return variable(dims, linear, f"whether Θ < {LINEAR_THETA}")

    def _ensembles(
        self, model: RadialBasisModel, states: States, rng: np.random.Generator
    ) -> States:
        """Unconstrained ensembles about these states, as readings `(state, member, step)`."""
        noise = rng.standard_normal((len(states), _MEMBERS, self.delays))
        starts = states[:, None] + self.tolerance * _ENSEMBLE_SPREAD * noise
        return model.run(starts, 1, ENSEMBLE_STEPS)[..., -1]

    def _calibration(
        self, model: RadialBasisModel, states: States, starts: np.ndarray, rng: np.random.Generator
    ) -> dict[str, xr.Variable]:
        members = self._ensembles(model, states[starts], rng)[..., 1:]
        observed = states[starts[:, None] + 1 + np.arange(ENSEMBLE_STEPS), -1]
        low, high = np.quantile(members, [(1 - COVERED) / 2, (1 + COVERED) / 2], axis=1)
        covered = ((low <= observed) & (observed <= high)).astype(np.int8)
        span = np.ptp(members[..., -1], axis=1) / np.ptp(states)
        return {
            "covered": variable(("start", "horizon"), covered, "whether the central 90% holds it"),
            "ensemble_span": variable("start", span, "range at the last step, over the data's"),
        }

    def _shadows(
        self, model: RadialBasisModel, test: States, rng: np.random.Generator
    ) -> dict[str, xr.Variable]:
        span, states = self.delays + self.window, delay_states(test, self.delays)
        starts = np.linspace(_HISTORY, len(test) - span, self.shadows).astype(int)
        windows = [delay_window(model, test[at : at + span], self.tolerance) for at in starts]
        shadows = [find_shadow(window) for window in windows]
        steps = np.array([shadow.steps for shadow in shadows])
        unadjusted = [window.shadowing_steps(window.observations[0]) for window in windows]

        subspaces = Subspaces(
            model, 1, _OPTIMISATION_STEPS[1], self.tolerance * _TWIN_MAGNITUDES[1]
        )
        histories = states[starts[:, None] + np.arange(-_HISTORY, 1)]
        leading = np.array([subspaces.vectors(name, histories, 1, rng)[:, 0] for name in _SCHEMES])
        projections = np.abs(np.sum(leading * [shadow.dream for shadow in shadows], axis=-1))

        at_shadow = np.array([shadow.start for shadow in shadows])
        optimal = singular_vectors(model, at_shadow, 1, _OPTIMISATION_STEPS[1]).vectors[:, 0]
        overlap = np.abs(np.sum(optimal * leading[_SCHEMES.index("singular")], axis=-1))

        # Fig. 9 shows the shadow of median length, not the best.
        shown = int(np.argsort(steps, kind="stable")[len(steps) // 2])
        launches = states[starts[shown] + ENSEMBLE_STEPS * np.arange(_ENSEMBLES)]
        members = self._ensembles(model, launches, rng)
        example = windows[shown]
        return {
            "shadow_steps": variable("case", steps, "shadowing time, in readings"),
            "unadjusted_steps": variable("case", unadjusted, "the same from the observed state"),
            "projection": variable(("scheme", "case"), projections, "projection onto the dream"),
            "singular_angle": variable(
                "case",
                np.degrees(np.arccos(np.minimum(overlap, 1))),
                "angle between the first singular vectors at the observed state and at the shadow",
                "degree",
            ),
            "chance_projection": variable((), _chance(self.delays), "mean for a random direction"),
            "example_observed": variable("step", example.observations[:, -1], "readings"),
            "example_shadow": variable("step", example.run(shadows[shown].start)[:, -1], "shadow"),
            "example_forecast": variable(
                "step", example.run(example.observations[0])[:, -1], "run from the observed state"
            ),
            "example_steps": variable((), steps[shown], "the example's shadowing time"),
            "example_ensembles": variable(
                ("launch", "member", "ahead"), members, "ensembles launched end to end"
            ),
        }


def _chance(dimension: int) -> float:
    """The mean absolute cosine between a fixed direction and a random one."""
    return exp(lgamma(dimension / 2) - lgamma((dimension + 1) / 2)) / sqrt(pi)
