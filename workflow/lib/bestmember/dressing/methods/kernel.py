"""Affine kernel dressing: a normal kernel on each member of a shifted and stretched ensemble.

Its five parameters minimise the training ignorance at each lead (Bröcker and Smith 2008).
"""

import numpy as np

from bestmember import averages
from bestmember.archive.series import Fields, Series
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options
from bestmember.dressing.regression import Problem, place_and_width

USES_BEST_GUESS_ONLY = False


def fit(series: Series, options: Options) -> Fields:
    problem = Problem.of(series)
    # Members first, so that sums over them add whole arrays.
    offsets = np.moveaxis(_offsets(series) / np.sqrt(problem.usual["spread"]), 1, 0).copy()
    absent = np.where(np.isnan(offsets) & (problem.share > 0), np.inf, 0)
    offsets, work = np.nan_to_num(offsets), np.empty_like(offsets)

    def ignorance(
        miss: np.ndarray, width: np.ndarray, stretch: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        z = (miss - stretch * offsets) / width
        np.add(np.square(z, out=work), absent, out=work)
        nearest = work.min(0)
        np.exp(np.multiply(np.subtract(work, nearest, out=work), -0.5, out=work), out=work)
        total = work.sum(0)
        np.multiply(work, z, out=work)
        by_width = 1 - np.einsum("kcp,kcp->cp", work, z) / total
        by_stretch = -np.einsum("kcp,kcp->cp", work, offsets) / total
        value = nearest / 2 + np.log(width / total)
        return value, work.sum(0) / total / width, by_width / width, by_stretch / width

    return problem.fields(problem.minimise(ignorance, (0.5, 0.4, 0.7)))


def predict(fitted: Fitted, series: Series, options: Options) -> Gaussian:
    centre, width = place_and_width(fitted, series)
    return Gaussian(centres=centre + fitted["stretch"] * _offsets(series), scale=width)


def _offsets(series: Series) -> np.ndarray:
    return series.forecast - averages.mean(series.forecast, 1)[:, None]
