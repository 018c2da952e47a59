"""Affine kernel dressing: a normal kernel on each member of a shifted and stretched ensemble.

Its five parameters minimise the training ignorance at each lead (Bröcker and Smith 2008).
"""

import numpy as np

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options
from bestmember.dressing.regression import Problem, Terms, place_and_width
from bestmember.util import averages


def fit(block: Block, options: Options) -> Fields:
    """Fit the kernels' shift, slope, stretch and width at each point, by least ignorance."""
    problem = Problem.of(block)
    # Members before cases, so that sums over them add whole rows.
    offsets = (_offsets(block) / np.sqrt(problem.usual["spread"])).T.copy()
    absent = np.where(np.isnan(offsets) & (problem.share[:, None] > 0), np.inf, 0)
    data = np.nan_to_num(offsets), absent
    # The ignorance has several minima. Short steps keep to the one near the ensemble as it is.
    return problem.fields(problem.minimise(_ignorance, (0.5, 0.4, 0.7), *data, longest_step=0.1))


def predict(fitted: Fitted, block: Block, options: Options) -> Gaussian:
    """Put a normal kernel on each member x, at intercept + slope × mean + stretch × (x − mean)."""
    centre, width = place_and_width(fitted, block)
    return Gaussian(centres=centre + fitted["stretch"] * _offsets(block), scale=width)


def _offsets(block: Block) -> np.ndarray:
    return block.forecast - averages.mean(block.forecast, 1)[:, None]


def _ignorance(
    miss: np.ndarray,
    width: np.ndarray,
    stretch: np.ndarray,
    offsets: np.ndarray,
    absent: np.ndarray,
) -> Terms:
    z = (miss[:, None] - stretch[:, None] * offsets) / width[:, None]
    work = z * z + absent
    nearest = work.min(1)
    np.exp(np.multiply(np.subtract(work, nearest[:, None], out=work), -0.5, out=work), out=work)
    total = work.sum(1)
    work *= z
    by_width = 1 - np.einsum("pkc,pkc->pc", work, z) / total
    by_stretch = -np.einsum("pkc,pkc->pc", work, offsets) / total
    slopes = work.sum(1) / total / width, by_width / width, by_stretch / width
    # For a log likelihood, the slopes' outer product estimates the curvature (Berndt et al. 1974).
    return nearest / 2 + np.log(width / total), slopes, slopes


METHOD = Method(fit=fit, predict=predict)
