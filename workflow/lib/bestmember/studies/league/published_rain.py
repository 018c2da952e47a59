"""The scores that Jordan, Krüger and Lerch give for Innsbruck's rain in the scoringRules article.

As in that article, amounts are replaced by their square roots, ensembles with no spread are left
out, and the training and test periods are split by the valid date.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from bestmember.archive.layout import valid_time
from bestmember.chain.fit import fit_quietly
from bestmember.chain.rows import Row
from bestmember.chain.score import score
from bestmember.dressing.calibrating.logistic import Outcomes, maximise_likelihood

_PUBLISHED = {"raw": 1.321, "censored logistic regression": 0.875}
_TRAINED_BEFORE, _TESTED_FROM = np.datetime64("2004-12-01"), np.datetime64("2005-01-01")


def tabulate_rain_scores(innsbruck: xr.Dataset) -> Iterator[Row]:
    """Yield our CRPS, in square roots of mm, for the article's two forecasts and `calibrated`."""
    roots = (innsbruck**0.5).squeeze("location", drop=True)
    spread = roots["forecast"].max(["member", "lead"]) > roots["forecast"].min(["member", "lead"])
    roots = roots.isel(init=spread)
    valid = valid_time(roots).to_numpy().ravel()
    training, test = (
        roots.isel(init=valid < _TRAINED_BEFORE),
        roots.isel(init=valid >= _TESTED_FROM),
    )
    calibrated = fit_quietly(training, "calibrated", lower_bound=0)
    scores: dict[str, xr.DataArray | np.ndarray] = {
        "raw": score(test, scores=["crps"])["crps"],
        "censored logistic regression": _censored_logistic_crps(training, test),
        "calibrated": score(test, calibrated, size="exact", scores=["crps"])["crps"],
    }
    for name, crps in scores.items():
        ours = {"crps": float(crps.mean()), "cases": crps.size}
        yield {"forecast": name, "published": _PUBLISHED.get(name), **ours}


def _censored_logistic_crps(training: xr.Dataset, test: xr.Dataset) -> np.ndarray:
    """Fit a logistic distribution that is censored at 0, and return its CRPS in each test case.

    Its location is linear in the ensemble's mean, and its log scale in the log of the spread.
    """
    location_terms, scale_terms, observed = _make_predictors(training)
    flat = np.zeros((1, 4))
    fitted = maximise_likelihood(
        location_terms[None],
        scale_terms[None],
        Outcomes(observed[None], -(observed[None] == 0).astype(int)),
        start=np.array([[0.0, 1, 0, 0]]),
        prior=flat,
        precision=flat,
    )[0]
    location_terms, scale_terms, observed = _make_predictors(test)
    location, scale = location_terms @ fitted[:2], np.exp(scale_terms @ fitted[2:])
    z, zero = (observed - location) / scale, -location / scale
    # The logistic's own CRPS, less the integral of its squared distribution function below zero.
    censored = np.logaddexp(0, zero) - 1 / (1 + np.exp(-zero))
    return scale * (z + 2 * np.logaddexp(0, -z) - 1 - censored)


def _make_predictors(archive: xr.Dataset) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    members = archive["forecast"].to_numpy()[..., 0]
    ones = np.ones(len(members))
    location_terms = np.column_stack([ones, members.mean(1)])
    scale_terms = np.column_stack([ones, np.log(members.std(1, ddof=1))])
    return location_terms, scale_terms, archive["observed"].to_numpy()[:, 0]
