"""The claims of sections 4 and 5, on the finer ensemble (HEPS) against cheaper or corrected ones.

Each function appends rows to `claims`, from the `measures` that `summarise_for_claims` returns. The
paper does not say how good the other centres' analyses are. A statement on the multi-centre
ensemble (MCEPS) is therefore judged under every guess in `sweep`, the result of `sweep_centres`,
and is not testable if its verdict turns on the guess.
"""

import math
from collections.abc import Callable, Iterator
from typing import Unpack

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, estimate, over_cells, spanning
from bestmember.claims.rule import TOLERANCE, judge_bounds
from bestmember.claims.verdicts import Claims, Details
from bestmember.studies.resolution.claims.higher_resolution import compute_bias_share
from bestmember.studies.resolution.claims.margins import (
    BY_DAY,
    BY_MEASURE_AND_DAY,
    EARLY_DAYS,
    FOUR_MEASURES,
    LATE_DAYS,
    SENSITIVE_USERS,
    add_margin_claim,
    compute_margin,
    compute_margins,
    estimate_weakest,
    select_strongest_rival,
    select_winter,
)
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS, TABLE_2
from bestmember.studies.resolution.experiment.skill import (
    BRIER_SKILL,
    INDEX_DAYS,
    compute_gain_hours,
)

#: Computes the margins in a statement's cells from the winter's four measures of every system.
_Margins = Callable[[xr.DataArray], xr.DataArray]


def add_multi_centre_claims(claims: Claims, measures: xr.Dataset, sweep: xr.Dataset) -> None:
    """Add the statements that rank five centres' forecasts against the two ensembles (Fig. 7)."""
    claims, guesses = claims.about("Fig. 7", "figS7_centres"), list(_apply_guesses(measures, sweep))
    _add_swept_claim(
        claims,
        "heps_beats_mceps",
        "On days 2 to 6 the finer ensemble (HEPS) beats five single forecasts from three centres "
        "(MCEPS), in Brier skill and for every user",
        guesses,
        lambda winter: compute_margin(winter, "HEPS", "MCEPS").sel(lead=CENTRE_DAYS),
        conclusion="The finer ensemble beats an ensemble of several centres' single forecasts",
    )
    tolerant = {"measure": [BRIER_SKILL, FOUR_MEASURES[-1]], "lead": slice(2, 5)}
    _add_swept_claim(
        claims,
        "mceps_beats_eps",
        "Up to day 5 five single forecasts from three centres beat the coarser ensemble in Brier "
        "skill, and for a user whose protection costs 25% of the loss",
        guesses,
        lambda winter: compute_margin(winter, "MCEPS", "EPS").sel(tolerant),
    )

    def compare_for_sensitive_users(winter: xr.DataArray) -> xr.DataArray:
        return compute_margin(winter, "EPS", "MCEPS").sel(measure=SENSITIVE_USERS, lead=CENTRE_DAYS)

    _add_swept_claim(
        claims,
        "eps_beats_mceps_when_sensitive",
        "The coarser ensemble is worth more than five single forecasts from three centres to "
        "users whose protection costs 5% or 10% of the loss",
        guesses,
        compare_for_sensitive_users,
        weakest_among=lambda winter: compare_for_sensitive_users(winter).mean("lead"),
    )
    value = select_winter(measures).drop_sel(measure=BRIER_SKILL).sel(lead=CENTRE_DAYS)
    claims.about("Section 7").above(
        "heps_membership_adds_value",
        "More members add value: the finer ensemble is worth more than its own first five members "
        "(mean of three users and of days 2 to 6)",
        estimate(compute_margin(value, "HEPS", "HEPS five").mean(["measure", "lead"])),
        kind="extension",
    )


def add_gaussian_control_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on one forecast with a normal distribution of errors (HCG, Fig. 8)."""
    claims, winter = claims.about("Fig. 8", "fig08_gaussian_control"), select_winter(measures)
    summed_up, no_bias = claims.about("Section 7", claims.figure), _explain_missing_bias(measures)
    ahead = compute_margin(winter, "HCG", "HEPS")
    add_margin_claim(
        claims,
        "hcg_beats_heps_early",
        "On days 1 and 2, one forecast with a normal distribution of past errors (HCG) beats the "
        "whole uncorrected ensemble",
        ahead.sel(lead=slice(2)),
        BY_MEASURE_AND_DAY,
        untestable=no_bias,
    )
    add_margin_claim(
        summed_up,
        "hcg_beats_heps_to_day5",
        "Up to day 5, one forecast with a normal distribution of past errors has higher Brier "
        "skill than the uncorrected ensemble",
        ahead.sel(measure=BRIER_SKILL, lead=slice(5)),
        BY_DAY,
        kind="restatement",
        finding="hcg_beats_heps_early",
        note=no_bias,
    )
    add_margin_claim(
        summed_up,
        "heps_beats_hcg_late",
        "After day 5, the uncorrected ensemble has higher Brier skill than one forecast with a "
        "normal distribution of past errors",
        -ahead.sel(measure=BRIER_SKILL, lead=slice(6, None)),
        BY_DAY,
    )
    ahead = compute_margin(winter, "HCG", "HEPS-bias")
    add_margin_claim(
        claims,
        "hcg_beats_bias_corrected_early",
        "On days 2 and 3, one forecast with a normal distribution of past errors is worth more "
        "than even the bias-corrected ensemble, to users whose protection costs 5% or 10% of the "
        "loss",
        ahead.sel(measure=SENSITIVE_USERS, lead=slice(2, 3)),
        BY_MEASURE_AND_DAY,
        weakest=estimate_weakest(ahead.sel(measure=SENSITIVE_USERS, lead=2)),
        note="The paper reports this as a small exception, which its conclusions leave out.",
    )
    add_margin_claim(
        claims,
        "heps_bias_beats_hcg",
        "From day 4, the bias-corrected ensemble beats one forecast with a normal distribution of "
        "past errors",
        -ahead.sel(lead=slice(4, None)),
        BY_MEASURE_AND_DAY,
    )


def add_bias_correction_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on removing the mean error (Fig. 8), and our test of it on other cases."""
    claims, no_bias = claims.about("Fig. 8", "figS3_fitting"), _explain_missing_bias(measures)
    winter = measures.sel(season="winter")
    gain = winter["by_fit"].sel(corrected="HEPS-bias") - winter["brier"].sel(system="HEPS")
    scored, separate = (gain.sel(fit=fit, drop=True) for fit in ("scored", "separate"))
    add_margin_claim(
        claims,
        "heps_bias_correction_helps",
        "Removing the mean error of the 39 scored cases raises the finer ensemble's Brier skill",
        scored.sel(lead=INDEX_DAYS),
        BY_DAY,
        untestable=no_bias,
    )
    raw = winter["brier"].sel(system=["HEPS", "HEPS(d-1)"]).reset_coords(drop=True)
    corrected = (raw.sel(system="HEPS", drop=True) + scored).reset_coords(drop=True)
    terms = xr.concat([raw, corrected.expand_dims(system=["HEPS-bias"])], "system")
    early, late = (
        compute_gain_hours(terms, "HEPS-bias", "HEPS", days) for days in (EARLY_DAYS, LATE_DAYS)
    )
    claims.above(
        "bias_correction_grows",
        "The finer ensemble's gain from removing its mean error grows with lead (days 8 to 10, "
        "less days 2 to 4)",
        estimate(late - early),
        units="hours",
        untestable=no_bias,
    )
    claims = claims.about("Section 5", "figS3_fitting")
    claims.above(
        "bias_correction_out_of_sample",
        "Removing a mean error that was measured on other cases than the scored ones raises the "
        "finer ensemble's Brier skill (mean of all days)",
        estimate(separate.mean("lead")),
        kind="extension",
    )
    claims.above(
        "scored_fit_is_upper_bound",
        "Fitting the mean error on the scored cases overstates its benefit (Brier skill that this "
        "adds, mean of all days)",
        estimate((scored - separate).mean("lead")),
        kind="check",
    )


def add_gaussian_form_claims(claims: Claims, measures: xr.Dataset, sweep: xr.Dataset) -> None:
    """Add the statements on replacing an ensemble's members by a normal distribution (Fig. 9)."""
    add_margin_claim(
        claims.about("Fig. 9", "fig09_gaussian_ensembles"),
        "gaussian_form_helps",
        "A normal distribution fitted to the finer ensemble (HEPSG) beats its bias-corrected "
        "members on every day from 2",
        compute_margin(select_winter(measures), "HEPSG", "HEPS-bias").sel(lead=INDEX_DAYS),
        BY_MEASURE_AND_DAY,
    )
    claims, guesses = claims.about("Fig. 9", "figS7_centres"), list(_apply_guesses(measures, sweep))
    _add_swept_claim(
        claims,
        "hepsg_beats_mcepsg",
        "With a normal distribution fitted to each, the finer ensemble still beats five single "
        "forecasts from three centres (HEPSG against MCEPSG)",
        guesses,
        lambda winter: compute_margin(winter, "HEPSG", "MCEPSG").sel(lead=CENTRE_DAYS),
    )

    def compare_gains(winter: xr.DataArray) -> xr.DataArray:
        small, large = (compute_margin(winter, f"{name}G", name) for name in ("MCEPS", "HEPS"))
        return (small - large).sel(lead=CENTRE_DAYS)

    mean, reason = _judge_under_guesses(guesses, compare_gains)
    claims.about("Section 5").above(
        "mceps_gains_more_from_gaussian",
        "Replacing the members by a corrected normal distribution helps an ensemble of five "
        "forecasts more than one of 51",
        mean,
        untestable=reason,
        note="The paper expects this, and does not measure it.",
    )

    def compare_with_all(winter: xr.DataArray) -> xr.DataArray:
        margins = compute_margins(winter, "HEPSG", [name for name in TABLE_2 if name != "HEPSG"])
        multi_centre = margins["system"].str.startswith("MC")
        return margins.where(~multi_centre | (margins["lead"] <= CENTRE_DAYS.stop))

    _add_swept_claim(
        claims.about("Section 7", "figS3_fitting"),
        "hepsg_beats_all",
        "A normal distribution fitted to the finer ensemble beats the best of the paper's seven "
        "other ways to make a probability forecast on every day from 2",
        guesses,
        lambda winter: select_strongest_rival(compare_with_all(winter)).sel(lead=INDEX_DAYS),
        weakest_among=lambda winter: compare_with_all(winter).sel(measure=BRIER_SKILL),
        conclusion="A normal distribution fitted to the finer ensemble beats every other system",
    )


def _explain_missing_bias(measures: xr.Dataset) -> str:
    """Say why statements that rest on a substantial bias cannot be tested, or "" if they can."""
    share = float(compute_bias_share(measures).sel(raw="HEPS").isel(resample=0))
    if share > TOLERANCE:
        return ""
    return (
        f"The paper's result rests on a substantial bias, and the stand-in's is {share:.1%} of its "
        "squared error at day 1."
    )


def _apply_guesses(measures: xr.Dataset, sweep: xr.Dataset) -> Iterator[xr.DataArray]:
    """Yield the winter's four measures under the config's guess, and then under each swept one."""
    usual = select_winter(measures).reset_coords(drop=True)
    yield usual
    swept = sweep["measures"].sel(measure=FOUR_MEASURES)
    swept = swept.transpose("analysis_ratio", "analysis_correlation", ...)
    unchanged = usual.drop_sel(system=swept["system"].data)
    for guess in np.ndindex(swept.shape[:2]):
        yield xr.concat([unchanged, swept[guess].reset_coords(drop=True)], "system", join="outer")


def _judge_under_guesses(guesses: list[xr.DataArray], margins: _Margins) -> tuple[Estimate, str]:
    """Return the mean margin under the config's guess, and why it cannot be tested, if so."""
    means = [over_cells(margins(winter), label=BY_MEASURE_AND_DAY) for winter in guesses]
    usual, *swept = (judge_bounds(m, (0, math.inf), paper_sized=False).verdict for m in means)
    if set(swept) == {usual}:
        return means[0], ""
    return means[0], (
        "The verdict turns on the errors of the other centres' analyses, which the paper does not "
        f"give. Of {len(swept)} guesses at them, {swept.count('agrees')} agree with the paper and "
        f"{swept.count('differs')} differ."
    )


def _add_swept_claim(
    claims: Claims,
    id: str,
    statement: str,
    guesses: list[xr.DataArray],
    margins: _Margins,
    weakest_among: _Margins | None = None,
    **details: Unpack[Details],
) -> None:
    """Add a statement on MCEPS, whose weakest cell gets a range that spans all the guesses."""
    details["untestable"] = _judge_under_guesses(guesses, margins)[1]
    weakest = spanning(*(estimate_weakest((weakest_among or margins)(one)) for one in guesses))
    usual = margins(guesses[0])
    add_margin_claim(claims, id, statement, usual, BY_MEASURE_AND_DAY, weakest=weakest, **details)
