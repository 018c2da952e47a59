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
    """The settings for finding a system's singular, nightmare, Lyapunov and bred vectors by name.

    A *scheme* is a way to choose an ensemble's initial perturbations, and `SCHEMES` lists them. All
    but `unconstrained` confine the perturbations to the subspace that a few such vectors span.

    Parameters
    ----------
    system
        The dynamical system.
    interval
        The time between analyses, which is also the length of a breeding cycle.
    optimisation_time
        The time over which singular vectors grow most. It is a whole number of intervals.
    breeding_magnitude
        The Euclidean length to which bred vectors are rescaled in each cycle.
    growth_threshold
        The factor of growth at which the optimisation of nightmare vectors ends early.
    """

    system: System
    interval: float
    optimisation_time: float
    breeding_magnitude: float
    growth_threshold: float = 4.0

    def vectors(
        self, scheme: Scheme, analyses: States, count: int, rng: np.random.Generator
    ) -> States:
        """Find a scheme's leading unit vectors at the last of a sequence of analyses.

        Parameters
        ----------
        scheme
            Any of `SCHEMES` but `unconstrained`.
        analyses
            The analyses, `(..., time, dimension)`, oldest first. Lyapunov and bred vectors use all
            of them, and singular and nightmare vectors only the last.
        count
            The number of vectors.
        rng
            Draws the directions from which breeding starts. The other schemes do not use it.

        Returns
        -------
        ndarray
            The vectors, `(..., count, dimension)`.

        Raises
        ------
        InputError
            If the scheme has no subspace, or `count` is not from 1 to the system's dimension.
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
        """Project random perturbations onto a scheme's leading vectors, without rescaling them.

        Parameters
        ----------
        scheme
            One of `SCHEMES`. With `unconstrained` the draws are returned as they are.
        analyses
            The analyses, `(..., time, dimension)`. The vectors are found at the last.
        draws
            Draws of the analysis error, `(..., member, dimension)`. The result has this shape.
        count
            The number of vectors that span the subspace.
        rng
            Draws the directions from which breeding starts.
        """
        if scheme == "unconstrained":
            return draws
        return constrain(draws, self.vectors(scheme, analyses, count, rng))


def constrain(perturbations: States, vectors: States) -> States:
    """Project perturbations orthogonally onto the subspace that some vectors span.

    Parameters
    ----------
    perturbations
        The perturbations, `(..., member, dimension)`. The result has this shape.
    vectors
        The vectors, `(..., count, dimension)`. They need not be orthogonal or independent: bred
        vectors that have collapsed onto each other simply span a smaller subspace.
    """
    return perturbations @ np.linalg.pinv(vectors, rtol=1e-10) @ vectors


def twins(control: States, perturbations: States) -> States:
    """Build an initial ensemble from a control and pairs of equal and opposite perturbations.

    Parameters
    ----------
    control
        The unperturbed state, `(..., dimension)`.
    perturbations
        One perturbation for each pair of twins, `(..., count, dimension)`.

    Returns
    -------
    ndarray
        The states, `(..., 2 count + 1, dimension)`: the control, then the control plus and minus
        the first perturbation, and so on.
    """
    *cases, count, dimension = perturbations.shape
    departures = np.zeros((*cases, 2 * count + 1, dimension))
    departures[..., 1::2, :], departures[..., 2::2, :] = perturbations, -perturbations
    return control[..., None, :] + departures
