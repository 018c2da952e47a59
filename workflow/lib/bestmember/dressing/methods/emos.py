"""Ensemble model output statistics: a normal distribution regressed on the mean and the spread.

Its four parameters minimise the training CRPS at each lead (Gneiting et al. 2005).
"""

import numpy as np
from scipy.special import erf

from bestmember.archive.series import Fields, Series
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options
from bestmember.dressing.regression import Problem, place_and_width

USES_BEST_GUESS_ONLY = False


def fit(series: Series, options: Options) -> Fields:
    problem = Problem.of(series)
    return problem.fields(problem.minimise(_crps, (0.7, 0.7, 0)))


def predict(fitted: Fitted, series: Series, options: Options) -> Gaussian:
    centre, width = place_and_width(fitted, series)
    return Gaussian(centres=centre, scale=width)


def _crps(miss: np.ndarray, width: np.ndarray, stretch: np.ndarray) -> tuple[np.ndarray, ...]:
    z = miss / width / np.sqrt(2)
    by_miss, by_width = erf(z), (np.sqrt(2) * np.exp(-(z**2)) - 1) / np.sqrt(np.pi)
    return miss * by_miss + width * by_width, by_miss, by_width, np.zeros(1)
