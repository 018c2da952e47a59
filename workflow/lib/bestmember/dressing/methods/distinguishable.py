"""Dress each group of members with its own errors, and give it its own weight.

The best guess is one group and the ensemble another, or with `groups` each forecast model is one. A
group loses its bias and gets its own best members' errors. The weights minimise the training CRPS
at each lead. Roulston and Smith (2003) leave distinguishable members to future work.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.error_archive import build_pools
from bestmember.dressing.groups import group_members
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, member_errors
from bestmember.util import averages
from bestmember.util.missing import mask_missing
from bestmember.util.seeds import stream
from bestmember.verification.scores import crps

_DRAWS = 128
_MOST_MOVES = 2000
_ENOUGH = 1e-7  # of the best group's CRPS: a difference in slope that is not worth a move


def fit(block: Block, options: Options) -> Fields:
    """Store each group's bias, its best members' errors, and the weight that minimises the CRPS."""
    forecast, group = group_members(block, options)
    biases, errors, samples = [], [], []
    for number in range(group.max() + 1):
        members = forecast[:, group == number]
        biases.append(averages.mean(averages.mean(members, 1) - block.observed, 0))
        own = replace(block, forecast=members - biases[-1])
        errors.append(member_errors(own, best_members(own, options)))
        dressed = Resampled(centres=own.forecast, errors=build_pools(errors[-1:], block.count))
        draws = max(_DRAWS, members.shape[1])
        samples.append(dressed.sample(draws, stream(0, "group weights", number)).astype("f4"))
    units = block.units
    return {
        "group_bias": variable(("group", "space"), biases, "mean error of the group", units),
        "error": variable(
            ("group", "case", "space"), errors, "verification minus the group's best member", units
        ),
        "weight": variable(
            ("group", "space"), _weights(samples, block), "weight of the group; best guess last"
        ),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Dress each member, less its group's bias, with its group's errors and share of weight."""
    forecast, group = group_members(block, options, len(fitted["weight"]))
    weights = np.maximum(fitted["weight"], 1e-300)[group] / np.bincount(group)[group, None]
    return Resampled(
        centres=forecast - fitted["group_bias"][group],
        weights=weights[None],
        pool=group[None, :, None],
        errors=build_pools(fitted["error"], block.count),
    )


def _weights(samples: list[np.ndarray], block: Block) -> np.ndarray:
    """Find the weights `(group, space)` that minimise the CRPS of a blend of the groups' samples.

    That CRPS is `w.C - w.D.w / 2`, with C the groups' own CRPS and D their Cramér distances.
    """
    count = len(samples)
    own = np.stack([crps(sample, block.observed) for sample in samples])
    own = mask_missing(own, own.sum(0))  # only cases that every group forecast
    distance = np.zeros((count, count, len(block.lead)))
    for one, other in combinations(range(count), 2):
        pair = (samples[one], samples[other])
        share = pair[0].shape[-1] / (pair[0].shape[-1] + pair[1].shape[-1])
        blend = crps(np.concatenate(pair, -1), block.observed)
        gained = averages.mean(share * own[one] + (1 - share) * own[other] - blend, 0)
        distance[one, other] = distance[other, one] = gained / (share * (1 - share))
    mean, distance = (
        averages.mean(block.by_lead(values), -2).reshape(*values.shape[:-1], -1).T
        for values in (averages.mean(own, 1), distance)
    )
    least = np.where(mean.min(1) > 0, mean.min(1), np.nan)[:, None]
    weights = _best_blends(mean / least, distance / least[..., None])
    return block.repeat_over_places(weights.T.reshape(count, block.count, -1))


def _best_blends(own: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """Find the weights `(fit, group)` that minimise `w.own - w.distance.w / 2` and sum to 1.

    Each move takes weight from the group that harms most to the one that helps most, as far as that
    pays. With two groups the first move is the answer. Weights stay equal where the scores are NaN.
    """
    weights = np.full(own.shape, 1 / own.shape[1])
    fits = np.flatnonzero(~np.isnan(own.sum(1)))
    for _ in range(_MOST_MOVES):
        slope = own[fits] - np.einsum("fgh,fh->fg", distance[fits], weights[fits])
        givers = np.where(weights[fits] > 0, slope, -np.inf)
        gap = givers.max(1) - slope.min(1)
        pays = gap > _ENOUGH
        if not pays.any():
            break
        fits, giver, taker = fits[pays], givers.argmax(1)[pays], slope.argmin(1)[pays]
        best = gap[pays] / np.maximum(2 * distance[fits, giver, taker], 1e-100)
        moved = np.minimum(best, weights[fits, giver])
        weights[fits, giver] -= moved
        weights[fits, taker] += moved
    return weights


METHOD = Method(
    fit=fit, predict=predict, uses_options=["omega", "search_leads", "groups"], needs_groups=True
)
