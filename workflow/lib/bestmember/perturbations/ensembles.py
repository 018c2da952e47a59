"""Initial ensembles about an analysis: unconstrained, constrained to a subspace, or in twins."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from bestmember.dynamics.system import States, System, whole_steps
from bestmember.errors import InputError
from bestmember.perturbations.breeding import TwinRule, bred_vectors
from bestmember.perturbations.vectors import lyapunov_vectors, nightmare_vectors, singular_vectors

Scheme = Literal["unconstrained", "singular", "nightmare", "lyapunov", "bred", "bred-difference"]
SCHEMES: tuple[Scheme, ...] = get_args(Scheme)
_TWIN_RULES: dict[str, TwinRule] = {"bred": "positive", "bred-difference": "difference"}


@dataclass(frozen=True)
class Subspaces:
    """How a system's constrained subspaces are found, so that schemes can be asked for by name."""

    system: System
    interval: float
    """The time between analyses, which is also the breeding cycle."""
    optimisation_time: float
    breeding_magnitude: float
    growth_threshold: float = 4.0

    def vectors(
        self, scheme: Scheme, analyses: States, count: int, rng: np.random.Generator
    ) -> States:
        """The scheme's leading unit vectors, `(..., count, dimension)`, at the last analysis.

        `analyses` is `(..., time, dimension)`. Lyapunov and bred vectors use all of that history,
        singular and nightmare vectors only its end. Only breeding draws from `rng`.
        """
        system, interval, now = self.system, self.interval, analyses[..., -1, :]
        if not 0 < count <= system.dimension:
            raise InputError(f"A subspace has 1 to {system.dimension} dimensions, not {count}.")
        samples = whole_steps(self.optimisation_time, interval)
        if scheme in _TWIN_RULES:
            first = rng.standard_normal((*now.shape[:-1], count, system.dimension))
            magnitude, rule = self.breeding_magnitude, _TWIN_RULES[scheme]
            return bred_vectors(system, analyses, interval, first, magnitude=magnitude, rule=rule)
        if scheme == "singular":
            found = singular_vectors(system, now, interval, samples)
        elif scheme == "nightmare":
            found = nightmare_vectors(system, now, interval, samples, self.growth_threshold)
        elif scheme == "lyapunov":
            found = lyapunov_vectors(system, analyses, interval)
        else:
            raise InputError(f"{scheme!r} names no subspace. Use one of {', '.join(SCHEMES[1:])}.")
        return found.vectors[..., :count, :]

    def perturbations(
        self, scheme: Scheme, analyses: States, draws: States, count: int, rng: np.random.Generator
    ) -> States:
        """`draws` of the analysis error, constrained as `scheme` says."""
        if scheme == "unconstrained":
            return draws
        return constrain(draws, self.vectors(scheme, analyses, count, rng))


def constrain(perturbations: States, vectors: States) -> States:
    """Project `(..., member, dimension)` onto the span of `vectors`, `(..., count, dimension)`.

    The vectors need not be orthogonal. Bred vectors that have collapsed onto each other span less.
    """
    return perturbations @ np.linalg.pinv(vectors, rtol=1e-10) @ vectors


def twins(control: States, perturbations: States) -> States:
    """The control, then each perturbation added and subtracted: `(..., 2 count + 1, dimension)`."""
    *cases, count, dimension = perturbations.shape
    departures = np.zeros((*cases, 2 * count + 1, dimension))
    departures[..., 1::2, :], departures[..., 2::2, :] = perturbations, -perturbations
    return control[..., None, :] + departures
