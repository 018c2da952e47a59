"""Add ensemble copula coupling to `emos`: its quantiles, in the raw members' order at each point.

This is the reference for scores of whole trajectories (Schefzik, Thorarinsdottir and Gneiting
2013). At the ensemble's own size it is their ECC-Q. At a larger one, several hybrid members share
the rank of each raw member.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from bestmember.blocks.block import Block
from bestmember.dressing.methods import Fitted, Method, emos
from bestmember.dressing.mixtures import PER_CASE, Gaussian
from bestmember.dressing.options import Options
from bestmember.dressing.regression import place_and_width


def predict(fitted: Fitted, block: Block, options: Options) -> Gaussian:
    """Return the normal distributions of `emos`, to be sampled in the raw members' order."""
    centre, width = place_and_width(fitted, block)
    return CoupledGaussian(centres=centre, scale=width, template=block.forecast)


@dataclass(frozen=True, kw_only=True)
class CoupledGaussian(Gaussian):
    """One normal distribution at each point, sampled in the order of the members of `template`."""

    template: np.ndarray = field(metadata=PER_CASE)

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        members = self.template.shape[1]
        parents = self.template.transpose(0, 2, 1)[..., np.arange(size) * members // size]
        chance = rng.random(parents.shape)
        # Ties are broken by chance, and a missing member takes the place of any other.
        donors = (chance * (~np.isnan(parents)).sum(-1, keepdims=True)).astype(np.intp)
        parents = np.where(
            np.isnan(parents), np.take_along_axis(np.sort(parents), donors, -1), parents
        )
        ranks = np.lexsort((chance * size % 1, parents)).argsort(-1)
        noise = ndtri((np.arange(size) + 0.5) / size)[ranks]
        return self.centres[:, 0, :, None] + self.scale[:, 0, :, None] * noise


METHOD = Method(fit=emos.fit, predict=predict)
