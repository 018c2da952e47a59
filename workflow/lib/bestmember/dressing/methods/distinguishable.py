"""Groups of members, each dressed with its own errors and given its own weight.

The best guess is one group and the ensemble another, or with `groups` each model is one. A group
loses its bias and gets its own best members' errors. The weights minimise the training CRPS at each
lead. Roulston and Smith (2003) leave distinguishable members to future work.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.optimize import minimize

from bestmember import averages
from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing.error_archive import pools_of
from bestmember.dressing.groups import grouped
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, errors_of
from bestmember.seeds import stream
from bestmember.verification.scores import crps

USES_BEST_GUESS_ONLY = False

_DRAWS = 128


def fit(series: Series, options: Options) -> Fields:
    forecast, group = grouped(series, options)
    biases, errors, samples = [], [], []
    for number in range(group.max() + 1):
        members = forecast[:, group == number]
        biases.append(averages.mean(averages.mean(members, 1) - series.observed, 0))
        own = replace(series, forecast=members - biases[-1])
        errors.append(errors_of(own, best_members(own, options)))
        dressed = Resampled(centres=own.forecast, errors=pools_of(errors[-1:]))
        draws = max(_DRAWS, members.shape[1])
        samples.append(dressed.sample(draws, stream(0, "group weights", number)).astype("f4"))
    units = series.units
    return {
        "group_bias": described(("group", "space"), biases, "mean error of the group", units),
        "error": described(
            ("group", "case", "space"), errors, "verification minus the group's best member", units
        ),
        "weight": described(
            ("group", "space"), _weights(samples, series), "weight of the group; best guess last"
        ),
    }


def predict(fitted: Fitted, series: Series, options: Options) -> Resampled:
    forecast, group = grouped(series, options, len(fitted["weight"]))
    weights = np.maximum(fitted["weight"], 1e-300)[group] / np.bincount(group)[group, None]
    return Resampled(
        centres=forecast - fitted["group_bias"][group],
        weights=weights[None],
        pool=group[None, :, None],
        errors=pools_of(list(fitted["error"])),
    )


def _weights(samples: list[np.ndarray], series: Series) -> np.ndarray:
    """A blend's CRPS is `w.C - w.D.w / 2`, with C the groups' own and D their Cramér distances."""
    count = len(samples)
    own = np.stack([crps(sample, series.observed) for sample in samples])
    own += 0 * own.sum(0)  # only cases that every group forecast
    distance = np.zeros((count, count, len(series.lead)))
    for one, other in combinations(range(count), 2):
        pair = (samples[one], samples[other])
        share = pair[0].shape[-1] / (pair[0].shape[-1] + pair[1].shape[-1])
        blend = crps(np.concatenate(pair, -1), series.observed)
        gained = averages.mean(share * own[one] + (1 - share) * own[other] - blend, 0)
        distance[one, other] = distance[other, one] = gained / (share * (1 - share))
    weights, mean = np.full((count, len(series.lead)), 1 / count), averages.mean(own, 1)
    for lead in np.unique(series.lead):
        points = series.lead == lead
        c, d = averages.mean(mean[:, points], -1), averages.mean(distance[..., points], -1)
        if count > 1 and c.min() > 0:
            weights[:, points] = _best_blend(c / c.min(), d / c.min())[:, None]
    return weights


def _best_blend(own: np.ndarray, distance: np.ndarray) -> np.ndarray:
    found = minimize(
        lambda w: (w @ own - w @ distance @ w / 2, own - distance @ w),
        np.full(len(own), 1 / len(own)),
        jac=True,
        bounds=[(0, 1)] * len(own),
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        options={"ftol": 1e-10},
    )
    return np.maximum(found.x, 0)
