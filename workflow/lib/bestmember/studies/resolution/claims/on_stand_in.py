"""The conclusions of section 7, tested on the stand-in."""

import xarray as xr

from bestmember.claims.estimates import estimate
from bestmember.claims.verdicts import BUIZZA_RICHARDSON_PALMER, Claims
from bestmember.studies.resolution.experiment.prediction_systems import TABLE_2
from bestmember.studies.resolution.experiment.skill import (
    BRIER_SKILL,
    COST_LOSS,
    GAIN_DAYS,
    Skill,
    hours_gained,
    value_at,
)

# The paper has forecasts from the other centres for these days only.
_CENTRE_DAYS = slice(1, 6)


def conclusions(skill: Skill) -> Claims:
    """One row or more for each conclusion, in the paper's order."""
    claims = Claims(BUIZZA_RICHARDSON_PALMER, "simulated stand-in")
    _resolution(claims, skill)
    _poor_mans_ensembles(claims, skill)
    _explanations(claims, skill)
    return claims


def margin_of(measure: xr.DataArray, system: str, *rivals: str) -> xr.DataArray:
    """A system's margin over the best of its rivals."""
    return measure.sel(system=system, drop=True) - measure.sel(system=list(rivals)).max("system")


def _value(skill: Skill) -> xr.DataArray:
    return skill.measures.drop_sel(measure=BRIER_SKILL).mean("measure", skipna=False)


def _resolution(claims: Claims, skill: Skill) -> None:
    """The first paragraph, on both seasons."""
    claims.above(
        "heps_beats_eps",
        "HEPS gives a better forecast distribution than EPS (its least gain in Brier skill, over "
        "both seasons and all days)",
        estimate(margin_of(skill.brier, "HEPS", "EPS").min(["season", "lead"])),
    )
    claims.number(
        "heps_gain_hours",
        "HEPS gains about 12 hours of predictability (24 h times RI of Brier skill, days 5 to 7)",
        "12",
        estimate(hours_gained(skill.brier).mean("season")),
    )
    claims.number(
        "heps_shift_hours",
        "The same gain, as the hours by which the curve of Brier skill is shifted, days 5 to 7",
        "12",
        estimate(skill.shift_in_hours.mean("season", skipna=False)),
    )
    claims.above(
        "heps_value_gain",
        "Economic value supports the improvement (hours gained in the four users' mean value, days "
        "5 to 7)",
        estimate(hours_gained(_value(skill)).mean("season")),
    )
    hours = hours_gained(skill.measures).mean("season", skipna=False)
    low, high = (hours.sel(measure=value_at(share)) for share in (COST_LOSS[0], COST_LOSS[-1]))
    claims.above(
        "heps_low_cost_loss_gains_most",
        "Users with low cost-loss ratios benefit most (hours gained at C/L = 0.02 less those at "
        "0.25, days 5 to 7)",
        estimate(low - high),
    )


def _poor_mans_ensembles(claims: Claims, skill: Skill) -> None:
    """The second and third paragraphs, on winter."""
    brier = skill.brier.sel(season="winter")
    value = _value(skill).sel(season="winter", lead=_CENTRE_DAYS)
    over_hcg = margin_of(brier, "HEPS", "HCG")
    margin = margin_of(brier, "HEPSG", *(name for name in TABLE_2 if name != "HEPSG"))
    differences = {
        "heps_beats_mceps": (
            "Raw HEPS has more value than MCEPS (four users, mean of days 1 to 6)",
            margin_of(value, "HEPS", "MCEPS").mean("lead"),
        ),
        "heps_membership_adds_value": (
            "The larger membership is one reason (value of HEPS over its own first five members, "
            "days 1 to 6)",
            margin_of(value, "HEPS", "HEPS five").mean("lead"),
        ),
        "hcg_beats_heps_early": (
            "HCG is better than raw HEPS up to day 5 (Brier skill, mean of days 1 to 5)",
            -over_hcg.sel(lead=slice(1, 5)).mean("lead"),
        ),
        "heps_beats_hcg_late": (
            "Raw HEPS is better than HCG after day 5 (Brier skill, mean of days 6 to 10)",
            over_hcg.sel(lead=slice(6, None)).mean("lead"),
        ),
        "heps_bias_correction_helps": (
            "HCG's advantage comes from bias correction, which also helps HEPS (Brier skill of "
            "HEPS-bias over HEPS, mean of all days)",
            margin_of(brier, "HEPS-bias", "HEPS").mean("lead"),
        ),
        "heps_bias_beats_hcg": (
            "HEPS-bias is better than HCG at every step (its least gain in Brier skill)",
            margin_of(brier, "HEPS-bias", "HCG").min("lead"),
        ),
        "hepsg_beats_all": (
            "HEPSG is better than every other system at every step (its least margin in Brier "
            "skill)",
            margin.min("lead"),
        ),
        "hepsg_beats_mcepsg": (
            "HEPSG is better than MCEPSG (Brier skill, mean of days 1 to 6)",
            margin_of(brier, "HEPSG", "MCEPSG").sel(lead=_CENTRE_DAYS).mean("lead"),
        ),
    }
    for name, (statement, difference) in differences.items():
        claims.above(name, statement, estimate(difference))
    fits = skill.by_fit.sel(season="winter", corrected="HEPS-bias").mean("lead")
    claims.above(
        "scored_fit_is_upper_bound",
        "Corrections fitted on the 39 scored cases give an upper bound (section 5; Brier skill "
        "that this adds to HEPS-bias, mean of all days)",
        estimate(fits.sel(fit="scored") - fits.sel(fit="separate")),
    )


def _explanations(claims: Claims, skill: Skill) -> None:
    """The last paragraph."""
    systems = ["HEPS", "EPS", "EPS(d-1)"]
    controls = skill.brier.sel(system=["HEPS control", "EPS control", "EPS control(d-1)"])
    ahead = hours_gained(skill.brier) - hours_gained(controls.assign_coords(system=systems))
    claims.above(
        "probabilities_gain_most",
        "Probability forecasts gain more than single forecasts (hours gained in Brier skill by the "
        "ensemble less those by the control, days 5 to 7)",
        estimate(ahead.mean("season")),
    )
    claims.above(
        "heps_gain_exceeds_expected",
        "The ensemble gains more than its better control explains (the ratio I of eq. 5, winter, "
        "days 5 to 7)",
        estimate(skill.gain_ratio(GAIN_DAYS).sel(season="winter")),
        bound=1,
    )
    winter = skill.brier.sel(season="winter").mean("lead")
    claims.above(
        "hepsg_beats_epsg",
        "The gain is not a reflection of mean bias or level of spread (Brier skill of HEPSG over "
        "EPSG, mean of all days)",
        estimate(margin_of(winter, "HEPSG", "EPSG")),
    )
    claims.above(
        "heps_spread_varies_better",
        "HEPS better represents the daily variation of uncertainty (Brier skill that a varying "
        "width adds to HEPSG, less what it adds to EPSG)",
        estimate(
            margin_of(winter, "HEPSG", "HEPSG fixed") - margin_of(winter, "EPSG", "EPSG fixed")
        ),
    )
