"""Perfect ensembles against the other kinds (Smith and Gilmour, sections 2.2 and 4.1).

The forecast model is the true system, and the only observational error is quantisation. Each
variable is measured in its climatological standard deviation, so that one cell width and one norm
suit both Lorenz-63 and the Moore-Spiegel system.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.rescaled import Rescaled
from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.perturbations.accountability import distribution_error, single_member_error, spread
from bestmember.perturbations.analogues import perfect_ensembles, quantise
from bestmember.perturbations.breeding import unit
from bestmember.perturbations.ensembles import SCHEMES, Subspaces, twins
from bestmember.studies.perturbations.experiment.attractors import (
    INTERVAL,
    SYSTEMS,
    draw_attractor_states,
)
from bestmember.util.seeds import stream

_EXPLORERS = 2048
_STAGE = "perturbations.perfect"


@dataclass(frozen=True)
class PerfectEnsembleExperiment:
    """The comparison of ensembles of analogues with those of every perturbation scheme.

    The fields are the root seed, the number of replicates, and the keys of `perturbations.perfect`,
    which `config/config.yaml` explains.
    """

    seed: int
    replicates: int
    cases: int
    cell: float
    largest_size: int
    reference_size: int
    search_time: float
    subspace_dimension: int
    optimisation_time: float
    history_time: float
    growth_threshold: float

    def run(self) -> xr.Dataset:
        """Measure each scheme's ensembles and pairs against a large, separate perfect ensemble.

        For each system, replicate and case, the result holds the Cramér distance (`error`) by
        scheme and size, and the growth of each scheme's pair and of the true spread by lead. A case
        with too few analogues is NaN. Raises `InputError` if a replicate has fewer than two other
        cases.
        """
        systems = xr.concat([self._run_system(name) for name in SYSTEMS], "system")
        return systems.assign_coords(system=variable("system", list(SYSTEMS), "system"))

    def _run_system(self, name: str) -> xr.Dataset:
        explorers = draw_attractor_states(
            SYSTEMS[name], _EXPLORERS, stream(self.seed, _STAGE, name)
        )
        scale = explorers.std(axis=0)
        system = Rescaled(SYSTEMS[name], scale)
        streams = [stream(self.seed, _STAGE, name, each) for each in range(self.replicates)]
        starts = (
            np.stack([draw_attractor_states(SYSTEMS[name], self.cases, rng) for rng in streams])
            / scale
        )
        past = system.run(starts, INTERVAL, whole_steps(self.history_time, INTERVAL))
        analyses = quantise(past, self.cell)
        analogues = perfect_ensembles(
            system,
            analyses[:, :, -1].reshape(-1, 3),
            self.cell,
            self.largest_size + self.reference_size,
            explorers=explorers / scale,
            interval=INTERVAL,
            samples=max(1, round(self.search_time / INTERVAL / _EXPLORERS)),
        ).reshape(self.replicates, self.cases, -1, 3)
        # A point drawn evenly from a cell lies this far from its centre, in the mean square.
        radius = self.cell / 2
        subspaces = Subspaces(
            system, INTERVAL, self.optimisation_time, radius, self.growth_threshold
        )
        parts = zip(analyses, analogues, streams, strict=True)
        return xr.concat([self._run_replicate(subspaces, *part) for part in parts], "replicate")

    def _run_replicate(
        self, subspaces: Subspaces, analyses: States, analogues: States, rng: np.random.Generator
    ) -> xr.Dataset:
        complete = np.isfinite(analogues).all(axis=(1, 2))
        if complete.sum() < 2:
            raise InputError(
                "The search found too few analogues. Raise perturbations.perfect.search_time or "
                ".cell, or lower .largest_size and .reference_size."
            )
        analyses, analogues = analyses[complete], analogues[complete]
        perfect, reference = np.split(analogues, [self.largest_size], axis=1)
        now = analyses[:, -1]
        draws = rng.uniform(-self.cell / 2, self.cell / 2, perfect.shape)
        ensembles, pairs = [perfect], [perfect[:, :2]]
        for scheme in SCHEMES:
            offsets = subspaces.perturbations(scheme, analyses, draws, self.subspace_dimension, rng)
            ensembles.append(now[:, None] + offsets)
            leading = unit(subspaces.perturbations(scheme, analyses, draws[:, :1], 1, rng))
            pairs.append(twins(now, subspaces.breeding_magnitude * leading)[:, 1:])
        result = self._measure(subspaces, np.stack(ensembles), np.stack(pairs), reference)
        cases = variable("case", np.arange(self.cases), "case")
        return result.assign_coords(case=cases[complete]).reindex(case=cases)

    def _measure(
        self, subspaces: Subspaces, ensembles: States, pairs: States, reference: States
    ) -> xr.Dataset:
        run, samples = subspaces.system.run, whole_steps(self.optimisation_time, INTERVAL)
        truth = run(reference, INTERVAL, samples)
        evolved = run(ensembles, self.optimisation_time, 1)[..., 1, :]
        sizes = 2 ** np.arange(self.largest_size.bit_length())

        true = truth[:, :, -1].swapaxes(1, 2)

        def measure_error(members: States) -> States:
            each = [distribution_error(one.swapaxes(1, 2), true) for one in members]
            return np.sum(each, axis=-1)

        def measure_growth(paths: States) -> States:
            return spread(paths) / spread(paths[..., :1, :])

        errors = np.stack([measure_error(evolved[:, :, :size]) for size in sizes], axis=-1)
        by_case = ("scheme", "case")
        return xr.Dataset(
            {
                "error": variable((*by_case, "size"), errors, "Cramér distance from the truth"),
                "one_member_error": variable(
                    "case", single_member_error(true).sum(-1), "that of one perfect member"
                ),
                "pair_growth": variable(
                    (*by_case, "lead"),
                    measure_growth(run(pairs, INTERVAL, samples)),
                    "growth of a pair",
                ),
                "true_growth": variable(
                    ("case", "lead"), measure_growth(truth), "growth of true spread"
                ),
            },
            {
                "scheme": variable("scheme", ["perfect", *SCHEMES], "perturbation scheme"),
                "size": variable("size", sizes, "ensemble size"),
                "lead": variable("lead", INTERVAL * np.arange(samples + 1), "lead time"),
            },
        )


def relative_error(perfect: xr.Dataset) -> xr.DataArray:
    """Average each ensemble's Cramér distance over cases, relative to one perfect member's.

    Dividing case by case keeps a few fast-spreading cases from dominating. The argument is the
    result of `PerfectEnsembleExperiment.run`, and the result is by system, replicate, scheme and
    size.
    """
    return (perfect["error"] / perfect["one_member_error"]).mean("case")


def growth_error(perfect: xr.Dataset) -> xr.DataArray:
    """Average over cases the doublings by which a pair's growth misses the true spread's.

    The argument is the result of `PerfectEnsembleExperiment.run`. The result is the mean of
    |log₂(pair's growth / true growth)|, by system, replicate, scheme and lead.
    """
    doublings = xr.ufuncs.log2(perfect["pair_growth"] / perfect["true_growth"])
    return abs(doublings).mean("case")


def detection_rate(perfect: xr.Dataset, fastest: float = 0.1) -> xr.DataArray:
    """Compute the share of the fastest-spreading cases that each scheme's pair picks out.

    Cases are ranked by their peak growth, once for the true spread and once for the pair, and the
    top share `fastest` of each ranking is flag_fastest. `perfect` is the result of
    `PerfectEnsembleExperiment.run`, and the result is by system, replicate and scheme.
    """

    def flag_fastest(growth: xr.DataArray) -> xr.DataArray:
        peak = growth.max("lead", skipna=False)
        return peak >= peak.quantile(1 - fastest, "case").drop_vars("quantile")

    true = flag_fastest(perfect["true_growth"])
    return (flag_fastest(perfect["pair_growth"]) & true).sum("case") / true.sum("case")
