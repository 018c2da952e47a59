"""Smooth random errors on a ring: analyses, and ensembles in plus and minus pairs about them."""

import numpy as np

from bestmember.dynamics.system import States
from bestmember.errors import InputError

# The shortest wave that the coarsest Model II, of 30 points, holds in both phases.
_SHORTEST_WAVE = 14


def smooth_errors(shape: tuple[int, ...], size: float, rng: np.random.Generator) -> States:
    """Draw smooth Gaussian random fields on a ring of grid points.

    Wavenumbers 1 to 14 share the variance equally. The draws do not depend on the number of points,
    so generators in the same state give the same fields at every resolution.

    Parameters
    ----------
    shape
        The shape of the result, `(..., points)`.
    size
        The standard deviation at each point.
    rng
        The source of the draws.

    Raises
    ------
    InputError
        If the ring has too few points to hold wavenumber 14.
    """
    *outer, points = shape
    if points <= 2 * _SHORTEST_WAVE:
        raise InputError(f"Smooth errors need a ring of more than {2 * _SHORTEST_WAVE} points.")
    waves = np.zeros((*outer, _SHORTEST_WAVE + 1), dtype=np.complex128)
    waves[..., 1:] = rng.standard_normal((*outer, 2 * _SHORTEST_WAVE)).view(np.complex128)
    return np.fft.irfft(waves * size / (2 * np.sqrt(_SHORTEST_WAVE)), points, norm="forward")


def paired_ensemble(
    analyses: States, members: int, size: float, rng: np.random.Generator
) -> States:
    """Build initial ensembles of an analysis and pairs of opposite, smooth random perturbations.

    Parameters
    ----------
    analyses
        The unperturbed states on a ring, `(..., points)`.
    members
        The size of an ensemble, which must be odd.
    size
        The perturbations' standard deviation at each point.
    rng
        The source of the perturbations.

    Returns
    -------
    ndarray
        The states, `(..., members, points)`. Member 0 is the analysis. Members 1 and 2, 3 and 4,
        and so on are twins, as in ECMWF's ensemble.

    Raises
    ------
    InputError
        If `members` is not a positive odd number.
    """
    if members < 1 or members % 2 == 0:
        raise InputError(f"A control and pairs make an odd number of members, not {members}.")
    *outer, points = analyses.shape
    errors = smooth_errors((*outer, members // 2, points), size, rng)
    starts = np.repeat(analyses[..., None, :], members, axis=-2)
    starts[..., 1::2, :] += errors
    starts[..., 2::2, :] -= errors
    return starts
