"""Roulston and Smith's statements of direction, which a twin experiment on any system can test.

Each function `add_...` appends rows to the `Claims` that it is given. A dataset is the file of the
same name in the experiment's folder `data`, and `lead` is the lead at which scores are compared.
"""

from itertools import pairwise

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate, over_cells
from bestmember.claims.verdicts import ROULSTON_SMITH, TOLERANCE, Claims
from bestmember.twin.controls.claims import add_control_claims
from bestmember.twin.controls.experiment import SCORE_UNITS, SCORE_WORDS, SCORES

UNITS_OF_X = "units of X"


def judge_directions(
    name: str,
    lead: float,
    *,
    diagnosis: xr.Dataset,
    regimes: xr.Dataset,
    summary: xr.Dataset,
    sizes: xr.Dataset,
    controls: xr.Dataset,
) -> Claims:
    """Judge Roulston and Smith's qualitative statements on the system `name`.

    These say that one quantity exceeds another, as that the hybrid beats the best guess. Each
    claim's id starts with `name`. The paper says nothing of that system, so no claim counts toward
    its replication. The datasets are the experiment's files of the same names.
    """
    claims = Claims(ROULSTON_SMITH, "simulated stand-in", counted=False).at(name, f"{name}_")
    add_error_by_size(claims.about("Section 2"), sizes)
    add_false_best_members(claims.about("Fig. 4", "fig04_false_best_members"), diagnosis)
    add_error_ratio(claims.about("Fig. 5", "fig05_error_growth"), diagnosis)
    add_regimes(claims.about("Fig. 6", "fig06_dressed_cases"), regimes, lead)
    add_gains(claims.about("Fig. 7", "fig07_skill_by_lead"), summary, lead)
    for score in SCORES:
        add_doublings(claims.about("Fig. 8", "fig08_skill_by_size"), summary, lead, score)
    add_undressed(claims.about("Section 3", "fig08_skill_by_size"), summary, sizes, lead)
    add_controls(claims, controls, lead)
    return claims


def add_error_by_size(claims: Claims, sizes: xr.Dataset) -> None:
    """Add the claim that the best member's error falls as the ensemble grows."""
    errors = sizes["best_member_error"].isel(lead=sizes["lead"] > 0).mean("lead")
    claims.above(
        "best_member_error_falls_with_size",
        "The best member's error falls as the ensemble grows (fall in its standard deviation for "
        "each doubling, averaged over the leads)",
        over_cells(_fall_per_doubling(errors, "size")),
        units=UNITS_OF_X,
    )


def add_false_best_members(
    claims: Claims, diagnosis: xr.Dataset, length: float | None = None
) -> None:
    """Add the claim that false best members are commoner in short trajectories than in long ones.

    A short one is at most `length` long, which by default is the median of the lengths.
    """
    fraction = diagnosis["false_fraction"].dropna("lead")
    length = length or fraction["lead"].item((fraction.sizes["lead"] - 1) // 2)
    early, late = split_leads(fraction, length)
    claims.above(
        "fbm_falls",
        f"False best members are commoner in trajectories up to {length:g} time units long than in "
        "longer ones (difference between their fractions)",
        estimate(early.mean("lead") - late.mean("lead")),
    )


def add_error_ratio(claims: Claims, diagnosis: xr.Dataset) -> None:
    """Add the claim that the best member's error is well below the best guess's."""
    errors = diagnosis.isel(variable=0, lead=diagnosis["lead"] > 0, missing_dims="ignore")
    claims.below(
        "best_member_error_ratio",
        "The best member's error is well below the error of the single best guess, at each lead "
        "(their ratio)",
        over_cells(errors["best_member_error"] / errors["best_guess_error"]),
        1 - TOLERANCE,
        each=1,
        words="substantially smaller",
    )


def add_regimes(claims: Claims, regimes: xr.Dataset, lead: float) -> None:
    """Add the claims that the hybrid's width adapts to the state, and the best guess's does not."""
    calm, wild = (regimes.sel(regime=name) for name in ("predictable", "unpredictable"))
    claims.above(
        "best_guess_too_wide",
        "In the most predictable quarter of cases, the dressed best guess is too wide (its "
        f"standard deviation less its RMS error, at lead {lead:g})",
        estimate(calm["best_guess_width"] - calm["best_guess_error"]),
        units=UNITS_OF_X,
    )
    claims.above(
        "best_guess_too_narrow",
        "In the least predictable quarter of cases, the dressed best guess is too narrow (its RMS "
        f"error less its standard deviation, at lead {lead:g})",
        estimate(wild["best_guess_error"] - wild["best_guess_width"]),
        finding="best_guess_too_wide",
        units=UNITS_OF_X,
    )
    claims.above(
        "hybrid_tighter",
        "In the most predictable quarter of cases, the hybrid ensemble is tighter than the dressed "
        f"best guess (difference between their standard deviations, at lead {lead:g})",
        estimate(calm["best_guess_width"] - calm["hybrid_width"]),
        units=UNITS_OF_X,
    )


def add_gains(claims: Claims, summary: xr.Dataset, lead: float) -> None:
    """Add the claims that the hybrid ensemble beats the dressed best guess, and significantly."""
    # The summary's systems are the ensemble sizes, and its gains are those over size 1.
    largest = summary.isel(system=-1, lead=summary["lead"] > 0)
    compared = largest.sel(lead=lead, method="nearest")
    for score in SCORES:
        claims.above(
            f"hybrid_beats_best_guess_{score}",
            f"The hybrid ensemble beats the dressed best guess (gain in {SCORE_WORDS[score]}, "
            "averaged over the leads)",
            over_cells(largest["gain"].sel(score=score)),
            finding="hybrid_beats_best_guess_ignorance",
            units=SCORE_UNITS[score],
            conclusion="The dressed (hybrid) ensemble beats a dressed single forecast",
        )
        claims.above(
            f"gain_significant_{score}",
            "A single experiment is enough to show that the hybrid ensemble beats the dressed "
            f"best guess (gain in {SCORE_WORDS[score]} at lead {lead:g}, over its paired "
            "bootstrap standard error)",
            estimate((compared["gain"] / compared["gain_std_error"]).sel(score=score)),
            bound=2,
            words="statistically significant",
            finding="hybrid_beats_best_guess_ignorance",
            units="standard errors",
        )


def add_doublings(claims: Claims, summary: xr.Dataset, lead: float, score: str) -> None:
    """Add the claim that each larger ensemble beats the one before, at `lead`.

    `score` is "ignorance" or "quadratic". `summary` holds the mean scores for each ensemble size.
    """
    means = summary["mean"].sel(lead=lead, method="nearest")
    claims.above(
        f"each_doubling_improves_{score}",
        "Doubling the number of forecasts improves the skill, even when dressing gives every "
        f"ensemble the same number of members (gain in {SCORE_WORDS[score]} for each doubling, at "
        f"lead {lead:g})",
        over_cells(_fall_per_doubling(means.sel(score=score), "system")),
        finding="each_doubling_improves_ignorance",
        units=SCORE_UNITS[score],
        conclusion=(
            "More forecasts give more skill, even when dressing makes all ensembles equally large"
        ),
    )


def add_undressed(claims: Claims, summary: xr.Dataset, sizes: xr.Dataset, lead: float) -> None:
    """Add the claim that comparing undressed ensembles is biased against the smaller ones.

    `summary` holds each ensemble size's scores when dressed, and `sizes` those when undressed. The
    quadratic score is compared, at `lead`.
    """
    # Undressed ignorance is infinite but for our floor on probabilities, so it is only drawn.
    dressed = summary["mean"].sel(score="quadratic").sel(lead=lead, method="nearest")
    handicap = sizes["undressed"].sel(score="quadratic") - dressed.rename(system="size")
    claims.above(
        "undressed_comparison_biased",
        "Comparing undressed ensembles is biased against the smaller ones (how much further each "
        f"falls behind the largest when undressed, in the quadratic score at lead {lead:g})",
        over_cells(handicap.isel(size=slice(-1)) - handicap.isel(size=-1, drop=True)),
    )


def add_controls(claims: Claims, controls: xr.Dataset, lead: float) -> None:
    """Add our own claims, which ask where the hybrid ensemble's gain at `lead` comes from."""
    add_control_claims(
        claims, controls, slice(lead * (1 - 1e-6), lead * (1 + 1e-6)), f"at lead {lead:g}"
    )


def split_leads(values: xr.DataArray, at: float) -> tuple[xr.DataArray, xr.DataArray]:
    """Return the values up to the lead `at`, and those beyond it, each with NaN at other leads."""
    beyond = values["lead"] > at + 1e-9
    return values.where(~beyond), values.where(beyond)


def _fall_per_doubling(values: xr.DataArray, dim: str) -> xr.DataArray:
    """Return the fall from each ensemble size along `dim` to the next, for each doubling."""
    falls = -values.diff(dim) / xr.DataArray(np.log2(values[dim])).diff(dim)
    steps = [f"{small} to {large} members" for small, large in pairwise(values[dim].data)]
    return falls.assign_coords({dim: steps})
