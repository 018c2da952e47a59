"""Figs. 5, 9 and 10, on the two series that stand in for the annulus."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate, greatest, least
from bestmember.claims.verdicts import SMITH_GILMOUR, TOLERANCE, Claims
from bestmember.studies.perturbations.experiment.learned_model import (
    COVERED,
    ENSEMBLE_STEPS,
    LARGE_PROJECTION,
)
from bestmember.verification.resampled import Resampler

#: Gives the mean over a dimension, along `replicate` or `resample`.
Mean = Callable[[xr.DataArray, str], xr.DataArray]

_STARTS_IN_A_BLOCK = 10
_FEWEST_CASES = 10  # for a range that means anything
_CALIBRATED_STEPS = 4


def series_claims(series: xr.Dataset, resampler: Resampler | None = None) -> Claims:
    """Every row: over replicates, or with a `resampler` for the one real series."""
    claims = Claims(SMITH_GILMOUR, "simulated stand-in", prefix="series_", finding_prefix="series_")
    if resampler:
        claims = replace(
            claims, data="real stand-in", prefix="laser_", place="Laser", figure_prefix="laser_"
        )

    def mean(values: xr.DataArray, dim: str) -> xr.DataArray:
        if resampler is None:
            return values.mean(dim)
        blocks = np.arange(values.sizes[dim]) // (_STARTS_IN_A_BLOCK if dim == "start" else 1)
        return resampler.means(values, blocks, over=dim)

    on_shadow = claims.about("Fig. 9", "fig09_shadow")
    _fitted_properties(on_shadow, series, mean)
    _linearity(claims.about("Fig. 5", "fig05_linear_fraction"), series, mean)
    _calibration(claims.about("Fig. 9"), series, mean)
    _shadows(on_shadow, series, mean)
    _projections(claims.about("Fig. 10", "fig10_dream_projections"), series, mean)
    return claims


def _fitted_properties(claims: Claims, series: xr.Dataset, mean: Mean) -> None:
    simulated, span = claims.data == "simulated stand-in", series["ensemble_span"]
    claims.number(
        "ensemble_span",
        "After 6 steps an ensemble spans about a quarter of the data's range "
        f"({'median' if simulated else 'mean'} share)",
        "0.25",
        estimate(span.median("start") if simulated else mean(span, "start")).of_mean(),
        approximate=True,
        kind="design" if simulated else "context",
    )
    if simulated:
        claims.below(
            "model_within_tolerance",
            "The model is good enough to shadow (its RMS one-step error over the tolerance)",
            estimate(series["one_step_error"] / series["tolerance"]),
            1,
            kind="design",
        )


def _linearity(claims: Claims, series: xr.Dataset, mean: Mean) -> None:
    shares = mean(series["linear"].astype(float), "start")
    small, large = (shares.isel(magnitude=i, drop=True).mean("optimisation") for i in (0, -1))
    claims.above(
        "small_twins_stay_linear",
        "Smaller twins stay linear for longer (difference in the share with Θ < 0.2 at step 4)",
        estimate((small - large).sel(lead=4)),
    )
    claims.below(
        "large_twins_nonlinear",
        "Twins of realistic size are mostly nonlinear by step 4 (the share with Θ < 0.2)",
        estimate(large.sel(lead=4)),
        0.5,
    )
    for id, size, share, step, low, high in (
        ("small_linear", "small", small, 4, 0.9, np.inf),
        ("large_linear", "large", large, 4, 0.1, 0.15),
        ("large_linear_step8", "large", large, 8, -np.inf, 0.05),
    ):
        statement = f"The share of the {size} twins with Θ < 0.2 at step {step}"
        claims.between(id, statement, estimate(share.sel(lead=step)), low, high, kind="context")
    claims.below(
        "optimisation_time_matters_little",
        "The optimisation time matters little (greatest gap between two of them in that share, at "
        "either size and any step)",
        greatest(shares - shares.rename(optimisation="other")),
        TOLERANCE,
    )


def _calibration(claims: Claims, series: xr.Dataset, mean: Mean) -> None:
    miss = abs(mean(series["covered"].astype(float), "start") - COVERED)
    early = miss["horizon"] <= _CALIBRATED_STEPS
    claims.above(
        "calibration_is_lost",
        "Unconstrained ensembles lose their calibration (error in the coverage of their central "
        "90% at steps 5 and 6, less that up to step 4)",
        estimate(miss.where(~early).mean("horizon") - miss.where(early).mean("horizon")),
    )
    claims.number(
        "calibrated_steps",
        "They keep it for about 4 steps (steps, of 6, before that coverage is first off by 15%)",
        str(_CALIBRATED_STEPS),
        estimate((miss <= TOLERANCE * COVERED).cumprod("horizon").sum("horizon")),
    )


def _shadows(claims: Claims, series: xr.Dataset, mean: Mean) -> None:
    steps = mean(series["shadow_steps"], "case")
    claims.above(
        "shadow_outlasts_ensembles",
        "Shadows last longer than the 6 steps in which ensembles spread out (mean steps)",
        estimate(steps),
        ENSEMBLE_STEPS,
    )
    claims.above(
        "shadow_outlasts_forecast",
        "The search improves on the run from the observation, where it starts (steps gained)",
        estimate(steps - mean(series["unadjusted_steps"], "case")),
        kind="check",
    )
    claims.number(
        "shadow_steps",
        "The mean shadowing time in steps; the paper's is that of one example",
        "26",
        estimate(steps),
    )


def _projections(claims: Claims, series: xr.Dataset, mean: Mean) -> None:
    projection = series["projection"]
    large = projection.where(projection.max("scheme") > LARGE_PROJECTION)
    bred = large.sel(scheme="bred", drop=True)
    found, cases = least(mean(bred - large.drop_sel(scheme="bred"), "case")), int(bred.count())
    claims.above(
        "bred_projects_best",
        "Where any leading vector projects by over 0.8 onto the dream perturbation, the bred one "
        f"does best (its lesser mean margin over the other two, in {cases} cases)",
        found if cases >= _FEWEST_CASES else replace(found, low=np.nan, high=np.nan),
    )
