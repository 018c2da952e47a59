"""The claims of sections 3 and 6, on the finer ensemble (HEPS) against the coarser one (EPS).

Each function appends rows to `claims`, from the `measures` that `summarise_for_claims` returns.
"""

import xarray as xr

from bestmember.claims.estimates import estimate, greatest, least, over_cells
from bestmember.claims.verdicts import Claims
from bestmember.studies.resolution.claims.margins import (
    BY_DAY,
    BY_MEASURE_AND_DAY,
    BY_SEASON_AND_DAY,
    EARLY_DAYS,
    LATE_DAYS,
    add_margin_claim,
    compute_margin,
    estimate_weakest,
    select_winter,
)
from bestmember.studies.resolution.experiment.prediction_systems import name_shorter
from bestmember.studies.resolution.experiment.skill import (
    BRIER_SKILL,
    COST_LOSS,
    INDEX_DAYS,
    VALUE_DAY,
    compute_gain_hours,
    compute_index,
    name_value,
)
from bestmember.verification.bootstrap import where_sound

_CONTROLS = ("HEPS control", "EPS control")
_MEANS = ("HEPS mean", "EPS mean")
_DAY_5 = slice(5, 5)
_FLATTENING = (
    "Gains are in hours, as in the paper. They grow partly because a day makes ever less "
    "difference to the skill."
)
_NO_SEASONS = (
    "The stand-in has no seasons. Its summer and winter differ only in a forcing that we chose."
)


def add_design_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the properties of the paper's data to which the stand-in is fitted."""
    brier = measures["brier"]
    claims.about("Fig. 4", "fig04_improvement").number(
        "control_gain_day5",
        "At day 5 in summer, a single forecast keeps its Brier skill about 5 hours longer on the "
        "finer grid than on the coarser",
        "5",
        estimate(compute_gain_hours(brier.sel(season="summer"), *_CONTROLS, days=_DAY_5)),
        approximate=True,
        kind="design",
        units="hours",
    )
    claims.about("Section 6", "fig04_improvement").between(
        "control_gain_hours",
        "A single forecast keeps its Brier skill 3 to 12 hours longer on the finer grid than on "
        "the coarser (days 5 to 7)",
        estimate(compute_gain_hours(brier, *_CONTROLS).mean("season")),
        3,
        12,
        kind="design",
        units="hours",
    )
    claims.about("Section 5").above(
        "models_are_biased",
        "The forecast models on the coarser and the finer grid both have a mean error (the "
        "lesser share of the ensemble mean's squared error at day 1 that the bias of another "
        "period predicts)",
        least(compute_bias_share(measures)),
        kind="design",
        note="A share near 0 means that the stand-in has this property in name only.",
    )
    variance, error = (
        measures["moments"].sel(season="winter", moment=name)
        for name in ("variance", "squared error")
    )
    claims.about("Section 5").below(
        "spread_too_small",
        "The coarser and the finer ensemble both have too little spread (greatest ratio to the "
        "mean's error on any day)",
        greatest((variance / error) ** 0.5),
        1,
        kind="design",
    )


def compute_bias_share(measures: xr.Dataset) -> xr.DataArray:
    """Return the share of the ensemble mean's squared error at day 1 in winter that is bias.

    The bias is that of the training period. The result has the dimensions `resample` and `raw`,
    which names EPS and HEPS.
    """
    moments = measures["moments"].sel(season="winter", lead=1)
    return moments.sel(moment="error times bias") / moments.sel(moment="squared error")


def add_correlation_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on anomaly correlation and spread (Fig. 1)."""
    claims = claims.about("Fig. 1", "fig01_anomaly_correlation")
    gain = compute_margin(measures["correlation"].rename(ensemble="system"), "HEPS", "EPS")
    for part, name in (("control", "unperturbed forecast"), ("mean", "mean")):
        add_margin_claim(
            claims,
            f"heps_{part}_correlates_better",
            f"From day 2, the finer ensemble's {name} has a higher anomaly correlation with the "
            "truth than the coarser ensemble's",
            gain.sel(quantity=part, lead=INDEX_DAYS),
            BY_SEASON_AND_DAY,
            kind="design" if part == "control" else "finding",
        )
    closeness = gain.sel(quantity="spread")
    statement = (
        "The finer ensemble has more spread than the coarser one: its members correlate less "
        "with their control"
    )
    claims.below(
        "heps_spread_larger_mean",
        statement,
        over_cells(closeness, label=BY_SEASON_AND_DAY),
        finding="heps_spread_larger",
    )
    claims.below(
        "heps_spread_larger",
        f"{statement} (mean of all days, in the season that is least in the paper's favour)",
        greatest(closeness.mean("lead")),
        superseded_by="heps_spread_larger_mean",
    )
    claims.above(
        "heps_spread_larger_in_summer",
        "The finer ensemble's extra spread is greater in summer than in winter",
        over_cells(_subtract_summer(closeness), label=BY_DAY),
        untestable=_NO_SEASONS,
    )


def add_skill_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on the skill of probabilities, and on its significance (Figs. 2 and 3)."""
    claims = claims.about("Fig. 2", "fig02_brier_skill_ring")
    gain = compute_margin(measures["brier"], "HEPS", "EPS")
    weakest_among = [
        gain.sel(season="winter", drop=True),
        gain.sel(season="summer", lead=slice(3, 9), drop=True),
    ]
    add_margin_claim(
        claims,
        "heps_beats_eps",
        "The finer ensemble (HEPS) has higher Brier skill than the coarser one (EPS)",
        gain,
        BY_SEASON_AND_DAY,
        weakest=least(xr.concat(weakest_among, "lead")),
        conclusion="Higher resolution improves an ensemble's probability forecasts",
        note="The finer model is built to have the smaller error, so this is an easy test.",
    )
    claims.above(
        "heps_gains_more_in_winter",
        "The finer ensemble gains slightly more Brier skill over the coarser one in winter than "
        "in summer",
        over_cells(_subtract_summer(gain), label=BY_DAY),
        untestable=_NO_SEASONS,
    )
    area = compute_margin(measures["roc_area"].rename(ensemble="system"), "HEPS", "EPS")
    claims.about("Section 3.2", "figS4_other_scores").above(
        "heps_beats_eps_roc_area",
        "The finer ensemble also beats the coarser one by another score, the ROC area",
        over_cells(area, label=BY_SEASON_AND_DAY),
    )
    ring, sector = (
        measures["detected"].isel(contest=measures["contest"].str.endswith(f"and EPS, {region}"))
        for region in ("ring", "sector")
    )
    too_small = "The ring holds far fewer independent points than a hemisphere."
    claims.about("Fig. 2", "figS2_detection").above(
        "rank_test_detects_gain",
        "A test of significance detects the finer ensemble's gain over the coarser one in a "
        "sample of the paper's size (share of samples, days 3 to 9)",
        estimate(ring.sel(lead=slice(3, 9)).mean(["contest", "lead"])),
        0.5,
        words="significant",
        kind="context",
        note=too_small,
    )
    claims.about("Fig. 3", "fig03_brier_skill_sector").above(
        "sector_less_significant",
        "A test of significance detects the finer ensemble's gain less often in a small region "
        "than in the whole domain (difference between the shares of samples)",
        estimate(ring.mean(["contest", "lead"]) - sector.mean(["contest", "lead"])),
        kind="context",
        note=too_small,
    )


def add_gain_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on the hours that probabilities and single forecasts gain (Fig. 4)."""
    claims, brier = claims.about("Fig. 4", "fig04_improvement"), measures["brier"]
    claims.number(
        "heps_gain_hours",
        "The finer ensemble keeps its skill about 12 hours longer than the coarser one (Brier "
        "skill, days 5 to 7)",
        "12",
        estimate(compute_gain_hours(brier).mean("season")),
        units="hours",
    )
    claims.number(
        "heps_shift_hours",
        "The finer ensemble keeps its skill about 12 hours longer than the coarser one, measured "
        "as the shift between the two curves of Brier skill on days 5 to 7",
        "12",
        estimate(measures["shift"].mean("season", skipna=False)),
        kind="restatement",
        finding="heps_gain_hours",
        units="hours",
    )
    index = compute_index(brier, "HEPS", "EPS")
    over_control, over_mean = (
        24 * (index - compute_index(brier, *pair)).sel(lead=INDEX_DAYS)
        for pair in (_CONTROLS, _MEANS)
    )
    add_margin_claim(
        claims,
        "probabilities_gain_most",
        "Probability forecasts gain more from higher resolution than the single forecast does",
        over_control,
        BY_SEASON_AND_DAY,
        units="hours",
        conclusion="Probability forecasts gain more from resolution than single forecasts do",
    )
    claims.above(
        "probabilities_gain_more_than_mean",
        "Probability forecasts gain more from higher resolution than the ensemble mean does",
        over_cells(over_mean, label=BY_SEASON_AND_DAY),
        units="hours",
    )
    mean, control = (
        compute_gain_hours(brier.sel(season="summer"), *pair, days=_DAY_5)
        for pair in (_MEANS, _CONTROLS)
    )
    claims.above(
        "mean_gains_more_than_control",
        "At day 5 in summer, the ensemble mean gains more from higher resolution than the single "
        "forecast does",
        estimate(mean - control),
        units="hours",
    )
    early, late = (
        compute_gain_hours(brier, days=days) - compute_gain_hours(brier, *_CONTROLS, days=days)
        for days in (EARLY_DAYS, LATE_DAYS)
    )
    claims.about("Section 6", claims.figure).above(
        "probabilities_pull_ahead",
        "The longer the lead, the more probability forecasts gain from higher resolution beyond "
        "what the single forecast gains (days 8 to 10, less days 2 to 4)",
        estimate((late - early).mean("season")),
        units="hours",
        note=_FLATTENING,
    )


def add_value_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on economic value (Figs. 5 and 6)."""
    values = measures["measures"].rename(valued="system").drop_sel(measure=BRIER_SKILL)
    pair = values.sel(system=["HEPS", "EPS"], lead=VALUE_DAY)
    gain = compute_margin(pair, "HEPS", "EPS")
    either_has_value = pair.isel(resample=0).max("system") > 0
    add_margin_claim(
        claims.about("Fig. 5", "fig05_value"),
        "heps_value_gain",
        "At day 6 the finer ensemble is worth more than the coarser one, whatever a user pays for "
        "protection",
        gain,
        "{season} ({measure})",
        weakest=estimate_weakest(gain.where(either_has_value)),
    )
    claims = claims.about("Fig. 6", "fig06_value_improvement")
    index = compute_index(values, "HEPS", "EPS").sel(lead=slice(4, None))
    lowest, *others = map(name_value, COST_LOSS)
    ahead = 24 * (index.sel(measure=lowest, drop=True) - index.sel(measure=others))
    without_value = (
        "From day 4 the coarser ensemble has too little value to this user for a gain to be "
        "measured in hours."
    )
    claims.above(
        "heps_lowest_cost_loss_gains_most",
        "From day 4, the user whose protection costs 2% of the loss gains more from higher "
        "resolution than those who pay more",
        over_cells(ahead, label=BY_SEASON_AND_DAY + " (against {measure})"),
        finding="heps_low_cost_loss_gains_most",
        units="hours",
        untestable="" if ahead.isel(resample=0).notnull().any() else without_value,
    )
    two_lowest = index.sel(measure=[lowest, others[0]])
    highest = index.sel(measure=others[-1], drop=True)
    claims.above(
        "heps_low_cost_loss_gains_most",
        "From day 4, users whose protection costs 2% or 5% of the loss gain more from higher "
        "resolution than one who pays 25%",
        estimate(24 * (two_lowest - highest).mean(["measure", "season", "lead"])),
        units="hours",
        superseded_by="heps_lowest_cost_loss_gains_most",
    )


def add_corrected_gain_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements on the gain that is left once bias and spread are corrected (Fig. 10)."""
    claims, winter = claims.about("Fig. 10", "fig10_corrected_resolution"), select_winter(measures)
    add_margin_claim(
        claims,
        "hepsg_beats_epsg",
        "The finer ensemble is still the better once the bias and mean spread of both are "
        "corrected (HEPSG against EPSG)",
        compute_margin(winter, "HEPSG", "EPSG").sel(lead=INDEX_DAYS),
        BY_MEASURE_AND_DAY,
    )
    daily_loss = compute_margin(winter, name_shorter("EPSG"), "EPSG")
    early, late = (
        where_sound(
            compute_gain_hours(winter, "HEPSG", "EPSG", days),
            daily_loss.sel(lead=days).mean("lead"),
        )
        for days in (EARLY_DAYS, LATE_DAYS)
    )
    claims.above(
        "hepsg_gain_grows",
        "With the bias and spread of both corrected, the finer ensemble's gain over the coarser "
        "one grows with lead (days 8 to 10, less days 2 to 4)",
        over_cells(late - early),
        units="hours",
        note=_FLATTENING,
    )
    brier = measures["brier"].sel(season="winter")
    heps, eps = (
        compute_margin(brier, name, f"{name} fixed").mean("lead") for name in ("HEPSG", "EPSG")
    )
    claims.about("Section 6").above(
        "heps_spread_varies_better",
        "The finer ensemble better represents how uncertainty varies from day to day (Brier skill "
        "that a varying width adds to it, less what it adds to the coarser one)",
        estimate(heps - eps),
        note="The paper infers this from Figs. 10 to 12. The direct test is ours.",
    )


def add_perfect_ensemble_claims(claims: Claims, measures: xr.Dataset) -> None:
    """Add the statements that set both ensembles against a perfect one (Figs. 11 and 12)."""
    claims, winter = (
        claims.about("Fig. 11", "fig11_fraction_of_perfect"),
        measures.sel(season="winter"),
    )
    nearer = compute_margin(winter["perfect_fraction"].rename(raw="system"), "HEPS", "EPS")
    add_margin_claim(
        claims,
        "heps_nearer_perfect",
        "The finer ensemble comes closer than the coarser one to the Brier skill that an "
        "ensemble with exactly the right spread would have",
        nearer,
        BY_DAY,
    )
    early, late = (nearer.sel(lead=days).mean("lead") for days in (EARLY_DAYS, LATE_DAYS))
    claims.above(
        "heps_nearer_perfect_grows",
        "The longer the lead, the more the finer ensemble outdoes the coarser one in its share "
        "of the Brier skill that exactly the right spread would give (days 8 to 10, less days 2 "
        "to 4)",
        estimate(late - early),
    )
    claims, ratio = claims.about("Fig. 12", "fig12_gain_ratio"), estimate(winter["gain_ratio"])
    claims.above(
        "heps_gain_exceeds_control",
        "The finer ensemble gains more Brier skill over the coarser one than the improvement of "
        "its single forecast explains (their ratio, days 2 to 10)",
        ratio,
        1,
        finding="heps_gain_exceeds_expected",
    )
    claims.between(
        "heps_gain_exceeds_expected",
        "The finer ensemble gains two to three times as much over the coarser one as the "
        "improvement of its single forecast explains (days 2 to 10)",
        ratio,
        2,
        3,
        kind="context",
    )


def _subtract_summer(values: xr.DataArray) -> xr.DataArray:
    return values.sel(season="winter", drop=True) - values.sel(season="summer", drop=True)
