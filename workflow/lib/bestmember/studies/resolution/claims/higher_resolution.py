"""HEPS against EPS: sections 3 and 6, and the properties to which the stand-in is fitted."""

import xarray as xr

from bestmember.claims.estimates import estimate, greatest, least
from bestmember.claims.verdicts import Claims
from bestmember.studies.resolution.claims.margins import defined, in_winter, margin_of
from bestmember.studies.resolution.experiment.skill import (
    BRIER_SKILL,
    COST_LOSS,
    INDEX_DAYS,
    VALUE_DAY,
    hours_gained,
    improvement,
    value_at,
)

_CONTROLS = ("HEPS control", "EPS control")


def design(claims: Claims, measures: xr.Dataset) -> None:
    brier = measures["brier"]
    claims.about("Fig. 4", "fig04_improvement").number(
        "control_gain_day5",
        "The control gains about 5 hours at day 5 in summer (Brier skill)",
        "5",
        estimate(hours_gained(brier.sel(season="summer"), *_CONTROLS, days=slice(5, 5))),
        approximate=True,
        kind="design",
    )
    claims.about("Section 6", "fig04_improvement").between(
        "control_gain_hours",
        "Single forecasts gain 3 to 12 hours (the control's Brier skill, days 5 to 7)",
        estimate(hours_gained(brier, *_CONTROLS).mean("season")),
        3,
        12,
        kind="design",
    )
    variance, error, carried = (
        measures["moments"].sel(season="winter", moment=name)
        for name in ("variance", "squared error", "error times bias")
    )
    claims.about("Section 5").above(
        "models_are_biased",
        "Both models have systematic errors (the share of the mean's squared error at day 1 that "
        "another run's bias predicts)",
        least((carried / error).sel(lead=1)),
        kind="design",
    )
    claims.about("Section 5").below(
        "spread_too_small",
        "Both ensembles have too little spread (greatest ratio to the mean's error on any day)",
        greatest((variance / error) ** 0.5),
        1,
        kind="design",
    )


def correlations(claims: Claims, measures: xr.Dataset) -> None:
    gain = margin_of(measures["correlation"].rename(ensemble="system"), "HEPS", "EPS")
    for part, name in (("control", "control"), ("mean", "ensemble mean")):
        claims.above(
            f"heps_{part}_correlates_better",
            f"HEPS's {name} has the higher anomaly correlation (least gain, in either season and "
            "on any day from 2)",
            least(gain.sel(quantity=part, lead=INDEX_DAYS)),
            kind="design" if part == "control" else "finding",
        )
    claims.below(
        "heps_spread_larger",
        "HEPS has the larger spread: its members correlate less with their control (mean "
        "difference over all days, in the season where it is greater)",
        greatest(gain.sel(quantity="spread").mean("lead")),
    )


def brier_skill(claims: Claims, measures: xr.Dataset) -> None:
    gain = margin_of(measures["brier"], "HEPS", "EPS")
    stated = [
        gain.sel(season="winter", drop=True),
        gain.sel(season="summer", lead=slice(3, 9), drop=True),
    ]
    claims.about("Fig. 2", "fig02_brier_skill_ring").above(
        "heps_beats_eps",
        "HEPS has the higher Brier skill (least gain on any day in winter, or days 3 to 9 in "
        "summer)",
        least(xr.concat(stated, "lead")),
    )
    ring, sector = (
        measures["detected"].isel(contest=measures["contest"].str.endswith(f"and EPS, {region}"))
        for region in ("ring", "sector")
    )
    claims.about("Fig. 2", "figS2_detection").above(
        "rank_test_detects_gain",
        "The rank test finds that gain in a sample of the paper's size (share of samples, days 3 "
        "to 9); the ring is far smaller than a hemisphere",
        estimate(ring.sel(lead=slice(3, 9)).mean(["contest", "lead"])),
        0.5,
        kind="context",
    )
    claims.about("Fig. 3", "fig03_brier_skill_sector").above(
        "sector_less_significant",
        "It finds the gain less often in a small region (share over the ring, less the sector's)",
        estimate(ring.mean(["contest", "lead"]) - sector.mean(["contest", "lead"])),
        kind="context",
    )


def gain_in_hours(claims: Claims, measures: xr.Dataset) -> None:
    brier = measures["brier"]
    claims.number(
        "heps_gain_hours",
        "HEPS gains about 12 hours of predictability (24 h times RI of Brier skill, days 5 to 7)",
        "12",
        estimate(hours_gained(brier).mean("season")),
    )
    claims.number(
        "heps_shift_hours",
        "The same gain, as the hours by which the curve of Brier skill is shifted, days 5 to 7",
        "12",
        estimate(measures["shift"].mean("season", skipna=False)),
        kind="restatement",
        finding="heps_gain_hours",
    )
    ahead = 24 * (improvement(brier, "HEPS", "EPS") - improvement(brier, *_CONTROLS))
    claims.above(
        "probabilities_gain_most",
        "Probability forecasts always gain more than the control (least lead in hours, in either "
        "season and on any day that Fig. 4 can draw)",
        least(defined(ahead.sel(lead=INDEX_DAYS))),
    )
    early, late = (
        hours_gained(brier, days=days) - hours_gained(brier, *_CONTROLS, days=days)
        for days in (slice(2, 4), slice(8, 10))
    )
    claims.about("Section 6", claims.figure).above(
        "probabilities_pull_ahead",
        "That lead grows through the forecast (hours at days 8 to 10, less those at days 2 to 4)",
        estimate((late - early).mean("season")),
    )


def value(claims: Claims, measures: xr.Dataset) -> None:
    values = measures["measures"].rename(valued="system").drop_sel(measure=BRIER_SKILL)
    pair = values.sel(system=["HEPS", "EPS"], lead=VALUE_DAY)
    # Where neither is of any use they tie at zero, which says nothing about resolution.
    useful = pair.isel(resample=0).max("system") > 0
    claims.about("Fig. 5", "fig05_value").above(
        "heps_value_gain",
        "HEPS has more value to all users (least gain at day 6 in either season, among those of "
        "four users to whom either has value)",
        least(defined(margin_of(pair, "HEPS", "EPS").where(useful))),
    )
    index = improvement(values, "HEPS", "EPS").sel(lead=slice(4, None))
    low = index.sel(measure=[value_at(share) for share in COST_LOSS[:2]])
    high = index.sel(measure=value_at(COST_LOSS[-1]), drop=True)
    claims.about("Fig. 6", "fig06_value_improvement").above(
        "heps_low_cost_loss_gains_most",
        "Users with low cost-loss ratios benefit most (hours gained at C/L = 0.02 and 0.05 less "
        "those at 0.25, on the days from 4 that Fig. 6 can draw)",
        estimate(24 * (low - high).mean(["measure", "season", "lead"])),
    )


def explanations(claims: Claims, measures: xr.Dataset) -> None:
    winter = measures.sel(season="winter")
    claims.about("Fig. 10", "fig10_corrected_resolution").above(
        "hepsg_beats_epsg",
        "The gain remains once bias and mean spread are corrected (least margin of HEPSG over "
        "EPSG, by Brier skill or for any user, on any day from 2)",
        least(margin_of(in_winter(measures), "HEPSG", "EPSG").sel(lead=INDEX_DAYS)),
    )
    nearer = margin_of(winter["perfect_fraction"].rename(raw="system"), "HEPS", "EPS")
    claims.about("Fig. 11", "fig11_fraction_of_perfect").above(
        "heps_nearer_perfect",
        "HEPS comes nearer a perfect ensemble's Brier skill than EPS (least gain in that fraction "
        "on any day that Fig. 11 can draw)",
        least(nearer.dropna("lead")),
    )
    claims.about("Fig. 12", "fig12_gain_ratio").between(
        "heps_gain_exceeds_expected",
        "The ensemble gains two to three times what its better control explains (the ratio I of "
        "eq. 5, over days 2 to 10)",
        estimate(winter["gain_ratio"]),
        2,
        3,
    )
    heps, eps = (
        margin_of(winter["brier"], name, f"{name} fixed").mean(["lead", "system"])
        for name in ("HEPSG", "EPSG")
    )
    claims.about("Section 6").above(
        "heps_spread_varies_better",
        "HEPS better represents the daily variation of uncertainty (Brier skill that a varying "
        "width adds to HEPSG, less what it adds to EPSG)",
        estimate(heps - eps),
    )
