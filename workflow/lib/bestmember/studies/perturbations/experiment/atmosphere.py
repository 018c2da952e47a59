"""Twins and subspaces in Lorenz's Model II, which stands in for the weather centres' forecasts."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.model2 import DAY, ModelII
from bestmember.dynamics.system import States
from bestmember.perturbations.accountability import distribution_error
from bestmember.perturbations.breeding import bred_vectors
from bestmember.perturbations.ensembles import constrain, twins
from bestmember.perturbations.smooth import smooth_errors
from bestmember.perturbations.twins import DESCRIPTIONS, run_twins, twin_departures, twin_statistics
from bestmember.perturbations.vectors import singular_vectors
from bestmember.util.seeds import stream

CYCLE_HOURS = 6
_CYCLE = DAY * CYCLE_HOURS / 24
_DAYS_BETWEEN_CASES = 20
# Multiples of the analysis error, from linear growth to saturation.
_AMPLITUDES = 10.0 ** np.arange(-3, 1, 0.5)


@dataclass(frozen=True)
class AtmosphereExperiment:
    """The experiment behind Smith and Gilmour's Figs. 6 to 8 and section 4.2, on Model II.

    The fields are the root seed, the number of replicates, and the keys of
    `perturbations.atmosphere`, which `config/config.yaml` explains.
    """

    seed: int
    replicates: int
    cases: int
    points: int
    analysis_error: float
    optimisation_hours: int
    forecast_hours: int
    breeding_hours: int
    singular_twins: int
    bred_twins: int
    subspace_dimensions: list[int]
    sizes: list[int]
    reference_size: int

    def run(self) -> xr.Dataset:
        """Forecast twins along singular and bred vectors, and ensembles in nested subspaces.

        For each replicate and case, the result holds the twins' statistics by lead, Θ and the angle
        between the two rules of breeding by `amplitude`, and each ensemble's Cramér distance from
        the true distribution (`error`) by `subspace` and `size`.
        """
        results = xr.concat(map(self._run_replicate, range(self.replicates)), "replicate")
        hours = CYCLE_HOURS * np.arange(self.forecast_hours // CYCLE_HOURS + 1)
        return results.assign_coords(
            lead=variable("lead", hours, "lead time", "hours"),
            amplitude=variable("amplitude", _AMPLITUDES, "amplitude over the analysis error"),
            subspace=variable("subspace", self._dimensions, "dimension of the subspace"),
            size=variable("size", self.sizes, "ensemble size, with the control"),
            optimisation_time=variable((), self.optimisation_hours, "optimisation time", "hours"),
        )

    @property
    def _dimensions(self) -> list[int]:
        return sorted({*self.subspace_dimensions, self.points})

    def _run_replicate(self, replicate: int) -> xr.Dataset:
        rng = stream(self.seed, "perturbations.atmosphere", replicate)
        system = ModelII(self.points)
        starts = system.daily_truth(_DAYS_BETWEEN_CASES * (self.cases - 1), rng)
        past = system.run(starts[::_DAYS_BETWEEN_CASES], _CYCLE, self.breeding_hours // CYCLE_HOURS)
        analyses = past + smooth_errors(past.shape, self.analysis_error, rng)
        now = analyses[:, -1]
        singular = singular_vectors(system, now, self.optimisation_hours / 24 * DAY, 1).vectors
        first = smooth_errors((self.cases, self.bred_twins, self.points), 1, rng)
        # Twins are as large as the analysis error, in the root mean square over the ring.
        length = self.analysis_error * np.sqrt(self.points)
        samples = self.forecast_hours // CYCLE_HOURS

        def compare_rules(amplitude: float) -> States:
            a, b = (
                bred_vectors(
                    system, analyses, _CYCLE, first, magnitude=amplitude * length, rule=rule
                )
                for rule in ("positive", "difference")
            )
            return np.abs(np.sum(a * b, axis=-1))

        bred = bred_vectors(system, analyses, _CYCLE, first, magnitude=length, rule="difference")
        variables = {}
        for kind, vectors in (("singular", singular[:, : self.singular_twins]), ("bred", bred)):
            dims = ("case", f"{kind}_twin", "lead")
            plus, minus = twin_departures(system, now, length * vectors, _CYCLE, samples)
            for name, values in twin_statistics(plus, minus)._asdict().items():
                variables[f"{kind}_{name}"] = variable(dims, values, DESCRIPTIONS[name])
            mispaired = twin_statistics(plus, np.roll(minus, 1, axis=1)).theta
            variables[f"{kind}_mispaired"] = variable(dims, mispaired, "Θ with another's twin")
        scaled = length * _AMPLITUDES[:, None] * singular[:, :1]
        variables["theta_by_amplitude"] = variable(
            ("case", "amplitude", "lead"),
            run_twins(system, now, scaled, _CYCLE, samples).theta,
            "Θ of twins along the first singular vector",
        )
        variables["rule_angle"] = variable(
            ("amplitude", "case", "bred_twin"),
            np.degrees(np.arccos(np.minimum([compare_rules(a) for a in _AMPLITUDES], 1))),
            "angle between the vectors that methods a and b breed",
            "degree",
        )
        return xr.Dataset(variables | self._measure_subspaces(system, now, singular, rng))

    def _measure_subspaces(
        self, system: ModelII, now: States, singular: States, rng: np.random.Generator
    ) -> dict[str, xr.Variable]:
        """Compare ensembles in nested subspaces with a large one that is unconstrained."""

        def draw(count: int) -> States:
            return smooth_errors((self.cases, count, self.points), self.analysis_error, rng)

        def forecast(starts: States) -> States:
            # Thirty points resolve the waves; more would only repeat them.
            ends = system.run(starts, self.optimisation_hours / 24 * DAY, 1)
            return ends[:, :, 1, :: system.smoothing].swapaxes(1, 2)

        reference = forecast(now[:, None] + draw(self.reference_size))
        draws = draw(max(self.sizes) // 2)
        errors = []
        for dimension in self._dimensions:
            members = forecast(twins(now, constrain(draws, singular[:, :dimension])))
            errors.append([distribution_error(members[..., :n], reference) for n in self.sizes])
        name = "Cramér distance from the true distribution, averaged over the ring"
        return {"error": variable(("subspace", "size", "case"), np.mean(errors, axis=-1), name)}
