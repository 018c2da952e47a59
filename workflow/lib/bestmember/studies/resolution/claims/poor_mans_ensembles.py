"""HEPS against cheaper systems: sections 4 and 5.

The paper does not say how good the other centres' analyses are. So a range that concerns MCEPS
holds those of every guess in the sweep, and a verdict that turns on the guess is `unclear`.
"""

from collections.abc import Callable

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, estimate, least, spanning
from bestmember.claims.verdicts import Claims
from bestmember.studies.resolution.claims.margins import (
    FOUR_MEASURES,
    SENSITIVE_USERS,
    defined,
    in_winter,
    margin_of,
)
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS, TABLE_2
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, INDEX_DAYS, hours_gained

_EVERY_WAY = "by Brier skill or for any user"
_SWEPT = "the range spans the guesses at the other centres' analyses"


def multi_centre(claims: Claims, measures: xr.Dataset, sweep: xr.Dataset) -> None:
    claims = claims.about("Fig. 7", "fig07_multi_centre")
    claims.above(
        "heps_beats_mceps",
        f"Raw HEPS beats MCEPS for all users (least margin {_EVERY_WAY}, days 2 to 6; {_SWEPT})",
        _swept(
            measures, sweep, lambda m: least(margin_of(m, "HEPS", "MCEPS").sel(lead=CENTRE_DAYS))
        ),
    )
    tolerant = {"measure": [BRIER_SKILL, FOUR_MEASURES[-1]], "lead": slice(2, 5)}
    claims.above(
        "mceps_beats_eps",
        f"MCEPS beats EPS up to day 5 in Brier skill and at C/L = 0.25 (least margin; {_SWEPT})",
        _swept(measures, sweep, lambda m: least(margin_of(m, "MCEPS", "EPS").sel(tolerant))),
    )
    sensitive = {"measure": SENSITIVE_USERS, "lead": CENTRE_DAYS}
    claims.above(
        "eps_beats_mceps_when_sensitive",
        f"EPS has more value than MCEPS at smaller C/L (lesser mean of days 2 to 6; {_SWEPT})",
        _swept(
            measures,
            sweep,
            lambda m: least(margin_of(m, "EPS", "MCEPS").sel(sensitive).mean("lead")),
        ),
    )


def membership(claims: Claims, measures: xr.Dataset) -> None:
    value = in_winter(measures).drop_sel(measure=BRIER_SKILL).sel(lead=CENTRE_DAYS)
    claims.above(
        "heps_membership_adds_value",
        "More members add value (HEPS over its own first five, mean of users and of days 2 to 6)",
        estimate(margin_of(value, "HEPS", "HEPS five").mean(["measure", "lead"])),
        kind="check",
    )


def gaussian_control(claims: Claims, measures: xr.Dataset) -> None:
    winter = in_winter(measures)
    ahead = margin_of(winter, "HCG", "HEPS")
    claims.above(
        "hcg_beats_heps_early",
        f"HCG beats raw HEPS in the first two days (least margin {_EVERY_WAY})",
        least(ahead.sel(lead=slice(2))),
    )
    summed_up = claims.about("Section 7", claims.figure)
    summed_up.above(
        "hcg_beats_heps_to_day5",
        "The same, as the conclusions put it: up to day 5 (least margin in Brier skill)",
        least(ahead.sel(measure=BRIER_SKILL, lead=slice(5))),
        kind="restatement",
        finding="hcg_beats_heps_early",
    )
    summed_up.above(
        "heps_beats_hcg_late",
        "Raw HEPS beats HCG after day 5 (least margin in Brier skill)",
        least(-ahead.sel(measure=BRIER_SKILL, lead=slice(6, None))),
    )
    ahead = margin_of(winter, "HCG", "HEPS-bias")
    claims.above(
        "hcg_beats_bias_corrected_early",
        "HCG beats even HEPS-bias at day 2 for the smaller C/L (lesser margin in value)",
        least(ahead.sel(measure=SENSITIVE_USERS, lead=2)),
    )
    claims.above(
        "heps_bias_beats_hcg",
        f"From day 4, HEPS-bias beats HCG (least margin {_EVERY_WAY})",
        least(-ahead.sel(lead=slice(4, None))),
    )


def bias_correction(claims: Claims, measures: xr.Dataset) -> None:
    """By the paper's own design, which fits on the 39 cases that it scores, and by a fair one."""
    winter = measures.sel(season="winter")
    gain = winter["by_fit"].sel(corrected="HEPS-bias") - winter["brier"].sel(system="HEPS")
    scored, separate = (gain.sel(fit=fit, drop=True) for fit in ("scored", "separate"))
    claims = claims.about("Fig. 8", "figS3_fitting")
    claims.above(
        "heps_bias_correction_helps",
        "Removing the bias of the 39 scored cases improves HEPS (least gain in Brier skill on any "
        "day from 2)",
        least(scored.sel(lead=INDEX_DAYS)),
    )
    raw = winter["brier"].sel(system=["HEPS", "HEPS(d-1)"]).reset_coords(drop=True)
    corrected = (raw.sel(system="HEPS", drop=True) + scored).reset_coords(drop=True)
    terms = xr.concat([raw, corrected.expand_dims(system=["HEPS-bias"])], "system")
    early, late = (
        hours_gained(terms, "HEPS-bias", "HEPS", days) for days in (slice(2, 4), slice(8, 10))
    )
    claims.above(
        "bias_correction_grows",
        "That gain grows through the forecast (hours at days 8 to 10, less those at days 2 to 4)",
        estimate(late - early),
    )
    claims = claims.about("Section 5", "figS3_fitting")
    claims.above(
        "bias_correction_out_of_sample",
        "What is left of it when the bias comes from other cases (Brier skill, mean of all days)",
        estimate(separate.mean("lead")),
        kind="check",
    )
    claims.above(
        "scored_fit_is_upper_bound",
        "The rest is overfitting (Brier skill that fitting on the scored cases adds, mean of all "
        "days)",
        estimate((scored - separate).mean("lead")),
        kind="check",
    )


def gaussian_form(claims: Claims, measures: xr.Dataset) -> None:
    claims.above(
        "gaussian_form_helps",
        f"A Gaussian form helps throughout (least margin of HEPSG over HEPS-bias {_EVERY_WAY}, on "
        "any day from 2)",
        least(margin_of(in_winter(measures), "HEPSG", "HEPS-bias").sel(lead=INDEX_DAYS)),
    )


def gaussian_centres(claims: Claims, measures: xr.Dataset, sweep: xr.Dataset) -> None:
    claims.about("Fig. 9", "figS7_centres").above(
        "hepsg_beats_mcepsg",
        f"HEPSG beats MCEPSG (least margin {_EVERY_WAY}, days 2 to 6; {_SWEPT})",
        _swept(
            measures, sweep, lambda m: least(margin_of(m, "HEPSG", "MCEPSG").sel(lead=CENTRE_DAYS))
        ),
    )

    def over_all(winter: xr.DataArray) -> Estimate:
        rivals = (name for name in TABLE_2 if name != "HEPSG")
        margins = margin_of(winter.sel(measure=BRIER_SKILL), "HEPSG", *rivals)
        kept = ~margins["system"].str.startswith("MC") | (margins["lead"] <= CENTRE_DAYS.stop)
        return least(defined(margins.where(kept)))

    claims.about("Section 7", "figS3_fitting").above(
        "hepsg_beats_all",
        f"In sum, HEPSG beats every other system at every step (least margin in Brier skill; "
        f"{_SWEPT})",
        _swept(measures, sweep, over_all),
        kind="restatement",
        finding="gaussian_form_helps",
    )


def _swept(
    measures: xr.Dataset, sweep: xr.Dataset, of: Callable[[xr.DataArray], Estimate]
) -> Estimate:
    """The estimate `of` the winter's measures, with a range that holds it for every guess."""
    usual = in_winter(measures).reset_coords(drop=True)
    guesses = sweep["measures"].sel(measure=FOUR_MEASURES)
    guesses = guesses.transpose("analysis_ratio", "analysis_correlation", ...)
    own = usual.drop_sel(system=guesses["system"].data)
    others = (
        of(xr.concat([own, guesses[cell].reset_coords(drop=True)], "system", join="outer"))
        for cell in np.ndindex(guesses.shape[:2])
    )
    return spanning(of(usual), *others)
