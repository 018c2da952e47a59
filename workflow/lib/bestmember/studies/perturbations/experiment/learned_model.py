"""A forecast model learned from a scalar series: Smith and Gilmour's Figs. 3, 5, 9 and 10.

Their series is a temperature in a rotating annulus of fluid, which is not public. Noisy readings of
Lorenz-63, or of a real laser, stand in for it.
"""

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
from bestmember.studies.perturbations.experiment.attractors import draw_attractor_states
from bestmember.util.seeds import stream

#: The length of the ensemble forecasts in the paper's Fig. 9.
ENSEMBLE_STEPS = 6
#: After those steps, the paper's ensembles span about this share of the range of its data.
PUBLISHED_SPAN = 0.25
#: The central share of an ensemble whose coverage measures its calibration.
NOMINAL_COVERAGE = 0.9
#: The paper's Fig. 10 is read only for cases in which some vector projects by more than this.
LARGE_PROJECTION = 0.8

# The paper's sizes in °C over its tolerance of 0.2 °C, which carries them to any other series.
_TWIN_MAGNITUDES = np.array([0.01, 0.1]) / 0.2
_ENSEMBLE_SPREAD = 0.075 / 0.2
_OPTIMISATION_STEPS = (2, 4, 8)
_MEMBERS, _ENSEMBLES = 128, 4
_TWIN_STEPS, _HISTORY = 16, 16
_START_SPACING = 8
_SCHEMES: tuple[Scheme, ...] = ("singular", "lyapunov", "bred")


def simulate_series(
    seed: int,
    replicates: int,
    *,
    length: int,
    interval: float,
    noise: float,
    stage: str = "perturbations.readings",
) -> States:
    """Simulate noisy readings of Lorenz-63's first variable, `(replicate, time)`.

    Parameters
    ----------
    seed, replicates
        The root seed, and the number of independent series.
    length, interval
        The number of readings in a series, and the time between them.
    noise
        The largest error of a reading. Errors are spread evenly within ±`noise`.
    stage
        The name of the random stream. Another name gives independent series.
    """
    system, series = Lorenz63(), []
    for replicate in range(replicates):
        rng = stream(seed, stage, replicate)
        truth = system.run(draw_attractor_states(system, 1, rng)[0], interval, length - 1)[:, 0]
        series.append(truth + rng.uniform(-noise, noise, length))
    return np.array(series)


@dataclass(frozen=True)
class SeriesExperiment:
    """The tests of linearity, calibration and shadowing for a model learned from a series.

    The fields are the root seed and the keys of `perturbations.series` or `perturbations.laser`,
    which `config/config.yaml` explains.
    """

    seed: int
    training: int
    delays: int
    centres: int
    tolerance: float
    shadows: int
    window: int

    def run(self, series: States) -> xr.Dataset:
        """Fit a radial-basis model to the first `training` readings, and test it on the rest.

        `series` is `(replicate, time)`. For each replicate the result holds which twins stay
        `linear`, which readings the ensembles `covered`, each shadow's length and the leading
        vectors' `projection` onto its dream perturbation, and one example. Raises `InputError` if
        the series is too short.
        """
        needed = self.training + _HISTORY + self.delays + self.window + self.shadows
        if series.shape[1] < needed:
            raise InputError(
                f"The series has {series.shape[1]} readings, and these settings need {needed}. "
                "Lower `training`, `window` or `shadows`."
            )
        results = xr.concat([self._run_replicate(*each) for each in enumerate(series)], "replicate")
        magnitudes = self.tolerance * _TWIN_MAGNITUDES
        return results.assign(tolerance=variable((), self.tolerance, "tolerance")).assign_coords(
            magnitude=variable("magnitude", magnitudes, "initial magnitude of the twins"),
            optimisation=variable("optimisation", _OPTIMISATION_STEPS, "optimisation time"),
            lead=variable("lead", np.arange(_TWIN_STEPS + 1), "lead time, in readings"),
            step=variable("step", np.arange(self.window + 1), "readings since the shadow's start"),
            horizon=variable("horizon", np.arange(ENSEMBLE_STEPS) + 1, "readings since a launch"),
            scheme=variable("scheme", _SCHEMES, "perturbation scheme"),
        )

    def _run_replicate(self, replicate: int, series: States) -> xr.Dataset:
        rng = stream(self.seed, "perturbations.series", replicate)
        training, test = np.split(series, [self.training])
        model = fit_radial_basis(training, rng, delays=self.delays, centres=self.centres)
        states = delay_states(test, self.delays)
        starts = choose_starts(states)
        return xr.Dataset(
            {
                "one_step_error": variable(
                    (), measure_step_error(model, test), "RMS one-step error"
                ),
                "linear": self._test_twins(model, states[starts]),
                **self._find_shadows(model, test, rng),
                **self._test_calibration(model, states, starts, rng),
            }
        )

    def _test_twins(self, model: RadialBasisModel, states: States) -> xr.Variable:
        leading = [singular_vectors(model, states, 1, n).vectors[:, 0] for n in _OPTIMISATION_STEPS]
        thetas = [
            run_twins(model, states, magnitude * np.stack(leading, 1), 1, _TWIN_STEPS).theta
            for magnitude in self.tolerance * _TWIN_MAGNITUDES
        ]
        linear = (np.array(thetas) < LINEAR_THETA).astype(np.int8)
        dims = ("magnitude", "start", "optimisation", "lead")
        return variable(dims, linear, f"whether Θ < {LINEAR_THETA}")

    def _test_calibration(
        self, model: RadialBasisModel, states: States, starts: np.ndarray, rng: np.random.Generator
    ) -> dict[str, xr.Variable]:
        members = forecast_ensembles(model, states[starts], self.tolerance, rng)[..., 1:]
        observed = states[starts[:, None] + 1 + np.arange(ENSEMBLE_STEPS), -1]
        low, high = np.quantile(
            members, [(1 - NOMINAL_COVERAGE) / 2, (1 + NOMINAL_COVERAGE) / 2], axis=1
        )
        covered = ((low <= observed) & (observed <= high)).astype(np.int8)
        span = measure_span(members, states)
        return {
            "covered": variable(("start", "horizon"), covered, "whether the central 90% holds it"),
            "ensemble_span": variable("start", span, "range at the last step, over the data's"),
        }

    def _find_shadows(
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
        median = int(np.argsort(steps, kind="stable")[len(steps) // 2])
        launches = states[starts[median] + ENSEMBLE_STEPS * np.arange(_ENSEMBLES)]
        members = forecast_ensembles(model, launches, self.tolerance, rng)
        example = windows[median]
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
            "chance_projection": variable(
                (), _expect_projection(self.delays), "mean for a random direction"
            ),
            "example_observed": variable("step", example.observations[:, -1], "readings"),
            "example_shadow": variable("step", example.run(shadows[median].start)[:, -1], "shadow"),
            "example_forecast": variable(
                "step", example.run(example.observations[0])[:, -1], "run from the observed state"
            ),
            "example_steps": variable((), steps[median], "the example's shadowing time"),
            "example_ensembles": variable(
                ("launch", "member", "ahead"), members, "ensembles launched end to end"
            ),
        }


def choose_starts(states: States) -> np.ndarray:
    """Choose evenly spaced indices of `states`, each followed by a whole ensemble forecast."""
    return np.arange(0, len(states) - ENSEMBLE_STEPS, _START_SPACING)


def measure_step_error(model: RadialBasisModel, readings: States) -> float:
    """Compute the RMS error of a model's forecasts, one step ahead, of a series `(time,)`."""
    states = delay_states(readings, model.dimension)
    error = model.run(states[:-1], 1, 1)[:, 1, -1] - readings[model.dimension :]
    return float(np.sqrt(np.mean(error**2)))


def forecast_ensembles(
    model: RadialBasisModel, states: States, tolerance: float, rng: np.random.Generator
) -> States:
    """Forecast an unconstrained ensemble from each of `states`, as in the paper's Fig. 9.

    The 128 members start with normal errors, whose size is in the paper's proportion to the
    shadows' `tolerance`. The result holds their readings, `(state, member, step)`, at steps 0 to 6.
    """
    noise = rng.standard_normal((len(states), _MEMBERS, model.dimension))
    starts = states[:, None] + tolerance * _ENSEMBLE_SPREAD * noise
    return model.run(starts, 1, ENSEMBLE_STEPS)[..., -1]


def measure_span(members: States, readings: States) -> States:
    """Divide each ensemble's range at its last step by the range of all the `readings`.

    `members` is `(state, member, step)`, and the result `(state,)`.
    """
    return np.ptp(members[..., -1], axis=1) / np.ptp(readings)


def _expect_projection(dimension: int) -> float:
    """Return the mean absolute cosine between a fixed direction and a random one."""
    return exp(lgamma(dimension / 2) - lgamma((dimension + 1) / 2)) / sqrt(pi)
