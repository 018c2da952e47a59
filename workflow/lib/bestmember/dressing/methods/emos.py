"""Ensemble model output statistics: a normal distribution regressed on the mean and the spread.

Its four parameters minimise the training CRPS at each lead (Gneiting et al. 2005).
"""

import numpy as np

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options
from bestmember.dressing.regression import Problem, Terms, place_and_width


def fit(block: Block, options: Options) -> Fields:
    """Fit a, b, c and d of N(a + b × mean, c² + d² × variance) at each point, by least CRPS.

    The mean and variance are the ensemble's. This is the method of Gneiting et al. (2005).
    """
    problem = Problem.of(block)
    return problem.fields(problem.minimise(_crps, (0.7, 0.7)))


def predict(fitted: Fitted, block: Block, options: Options) -> Gaussian:
    """Return the normal distribution that the fitted regression gives for each ensemble."""
    centre, width = place_and_width(fitted, block)
    return Gaussian(centres=centre, scale=width)


def _crps(miss: np.ndarray, width: np.ndarray) -> Terms:
    from scipy.special import erf  # slow to import, and only a fit needs it

    z = miss / width
    density = np.exp(-0.5 * z * z) * np.sqrt(2 / np.pi)
    by_miss, by_width = erf(z * np.sqrt(0.5)), density - 1 / np.sqrt(np.pi)
    root = np.sqrt(density / width)
    return miss * by_miss + width * by_width, (by_miss, by_width), (root, -z * root)


METHOD = Method(fit=fit, predict=predict, independent_leads=True)
