"""The checkable statements of Roulston and Smith's section 4, for any archive at stations.

Ranges come from replicates if the archive has any, and otherwise from a block bootstrap. Each
`_add` function is handed only the files that its rows rest on, which is how `bestmember trace`
knows them. Leads are in hours.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, estimate, greatest, least, over_cells
from bestmember.claims.verdicts import ROULSTON_SMITH, TOLERANCE, Claims, Data, Kind
from bestmember.twin.controls.claims import add_control_claims
from bestmember.twin.controls.experiment import (
    SCORE_UNITS,
    SCORE_WORDS,
    SCORES,
    gain_over,
    sample_means,
)
from bestmember.verification.bootstrap import Resampler, blocks_of
from bestmember.verification.scores import gambling_return

_DAY = 24
_BEYOND_DAY_4 = slice(4 * _DAY + 1e-6, None)


def judge_claims(
    *,
    training: xr.Dataset,
    diagnosis: xr.Dataset,
    hybrid: xr.Dataset,
    pitfall: xr.Dataset | None,
    escapes: xr.Dataset | None,
    summary: xr.Dataset,
    controls: xr.Dataset,
    data: Data,
    prefix: str,
    pitfall_lead: float,
    resamples: int,
    block: float,
    seed: int,
) -> Claims:
    """Judge each statement of the paper's section 4 against the results at one site.

    Parameters
    ----------
    training, diagnosis, summary, controls
        The site's data files of those names.
    hybrid, pitfall
        The fitted models whose best members were found on the whole trajectory, and at
        `pitfall_lead` alone. A site with too few leads has no `pitfall`, and gets only a few rows.
    escapes
        The result of `count_escapes`, or None at a site with too few leads.
    data
        The kind of stand-in that the site is.
    prefix
        The start of the ids at a real site. It is empty for the simulated stations.
    pitfall_lead
        The lead, in hours, at which the `pitfall` model's best members were found.
    resamples, block, seed
        The number of bootstrap resamples, their block length in days, and the root seed.
    """
    claims = Claims(
        ROULSTON_SMITH,
        data,
        prefix=prefix or "stations_",
        place=", ".join(training["location"].to_numpy()) if prefix else "",
        finding_prefix="stations_",
        figure_prefix=prefix,
    )
    on_training = claims.with_sample(training.sizes["init"], "training forecasts")
    on_tests = claims.with_sample(summary["cases"].max().item(), "test forecasts")
    means = _MeansOverForecasts(Resampler(resamples, seed), block)
    growth = on_training.about("Fig. 10", "fig10_error_growth")
    # The simulation is fitted to Fig. 10, so only real data can test that figure.
    kind: Kind = "design" if data == "simulated stand-in" else "finding"
    _add_early_error(growth, training, hybrid, means, kind)
    if pitfall is None or escapes is None:
        note = "One or two leads cannot identify a best member, so the hybrid is at a disadvantage."
        add_control_claims(on_tests, controls, slice(None), "over the first two days", note)
        return claims
    _add_error_growth(growth, training, hybrid, means, kind)
    if kind == "design":
        _add_best_guess(on_training.about("Section 4"), training, means)
    _add_false_best_members(
        on_training.about("Fig. 9", "fig09_false_best_members"), diagnosis, means
    )
    _add_escapes(on_tests.about("Fig. 11", "fig11_dressed_cases"), escapes, means)
    _add_late_skill(on_tests.about("Fig. 12", "fig12_skill"), summary)
    _add_early_skill(on_tests.about("Fig. 12", "fig12_skill"), summary)
    add_control_claims(on_tests, controls, _BEYOND_DAY_4, "beyond day 4")
    _add_pitfall_errors(on_training.about("Section 4"), hybrid, pitfall, means, pitfall_lead)
    _add_pitfall_skill(on_tests.about("Fig. 13", "fig13_pitfall"), summary, pitfall_lead)
    return claims


@dataclass(frozen=True)
class _MeansOverForecasts:
    """Means over all forecasts and stations, one for each `replicate` or bootstrap `resample`."""

    resampler: Resampler
    block: float

    def average(self, values: xr.DataArray) -> xr.DataArray:
        values = values.rename(case="init") if "case" in values.dims else values
        if "replicate" in values.dims:
            return values.mean("init").mean("location")
        blocks = blocks_of(values["init"].to_numpy(), self.block)
        return self.resampler.means(values, blocks).mean("location")

    def measure_error(self, model: xr.Dataset, hours: float) -> xr.DataArray:
        errors = _select_lead(model["error"], hours)
        return self.average((errors - errors.mean("case")) ** 2) ** 0.5

    def measure_spread(self, archive: xr.Dataset, hours: float) -> xr.DataArray:
        return self.average(_select_lead(archive["forecast"], hours).var("member", ddof=1)) ** 0.5


def _add_early_error(
    claims: Claims, training: xr.Dataset, hybrid: xr.Dataset, means: _MeansOverForecasts, kind: Kind
) -> None:
    claims.above(
        "error_exceeds_spread_early",
        "At short leads the best member's error exceeds the ensemble's spread (their ratio at "
        "day 1)",
        estimate(means.measure_error(hybrid, _DAY) / means.measure_spread(training, _DAY)),
        bound=1,
        kind=kind,
    )


def _add_error_growth(
    claims: Claims, training: xr.Dataset, hybrid: xr.Dataset, means: _MeansOverForecasts, kind: Kind
) -> None:
    error = {day: means.measure_error(hybrid, day * _DAY) for day in (1, 8)}
    spread = {day: means.measure_spread(training, day * _DAY) for day in (1, 8)}
    units = training["forecast"].attrs.get("units", "1")
    claims.above(
        "spread_grows_faster",
        "The spread grows faster than the best member's error (difference between their growths "
        "from day 1 to day 8)",
        estimate((spread[8] - spread[1]) - (error[8] - error[1])),
        kind=kind,
        units={"1": "model units", "degC": "°C"}.get(units, units),
    )
    claims.number(
        "error_matches_spread_day8",
        "At day 8 the best member's error is comparable to the spread (their ratio, which we take "
        "to be about 1)",
        "1",
        estimate(error[8] / spread[8]),
        approximate=True,
        words="comparable",
        kind="design" if kind == "design" else "context",
    )


def _add_best_guess(claims: Claims, training: xr.Dataset, means: _MeansOverForecasts) -> None:
    control, best_guess = (
        means.average(_select_lead(forecast - training["observed"], 5 * _DAY) ** 2) ** 0.5
        for forecast in (training["forecast"].isel(member=0), training["best_guess"])
    )
    claims.below(
        "best_guess_beats_control",
        "The best guess beats the ensemble's unperturbed member (ratio of their RMS errors at "
        "day 5)",
        estimate(best_guess / control),
        bound=1,
        words="higher resolution",
        kind="design",
    )


def _add_false_best_members(
    claims: Claims, diagnosis: xr.Dataset, means: _MeansOverForecasts
) -> None:
    fraction = means.average(diagnosis["false_best_member"])
    fall = _select_lead(fraction, _DAY) - _select_lead(fraction, 4 * _DAY)
    claims.above(
        "fbm_falls",
        "The fraction of false best members falls when members are compared over 4 days in place "
        "of 1",
        estimate(fall),
    )
    late = fraction.where(fraction["lead"] > 5 * _DAY)
    first, second = (late.where(half).mean("lead") for half in (late.lead <= 180, late.lead > 180))
    claims.between(
        "fbm_late_drift",
        "The fraction of false best members is steady once members are compared over more than "
        "120 h (its change from the shorter half of those lengths to the longer, as a share of "
        "its fall from 1 day to 4)",
        estimate((second - first) / abs(fall)),
        -TOLERANCE,
        TOLERANCE,
        words="appears to stabilise",
    )
    claims.between(
        "fbm_stabilises",
        "The relative change in the fraction of false best members as the compared trajectories "
        "grow beyond 120 h",
        estimate(second / first - 1),
        -TOLERANCE,
        TOLERANCE,
        words="appears to stabilise",
        superseded_by="fbm_late_drift",
    )
    claims.number(
        "fbm_plateau",
        "The fraction of false best members in trajectories longer than 120 h",
        "0.2",
        estimate(late.mean("lead")),
        note="The paper's fraction, at Heathrow, is a little above this number.",
    )


def _add_escapes(claims: Claims, escapes: xr.Dataset, means: _MeansOverForecasts) -> None:
    claims.above(
        "hybrid_catches_escapes",
        "Most observations that fall outside the raw ensemble fall inside the dressed (hybrid) "
        "ensemble (their share)",
        estimate(means.average(escapes["caught"]) / means.average(escapes["escaped"])),
        bound=0.5,
        kind="extension",
        note="The paper shows one such case, and gives no rate.",
    )


def _add_late_skill(claims: Claims, summary: xr.Dataset) -> None:
    gain = gain_over(summary, "best-guess")
    finding = "late_gain_ignorance"
    for score in SCORES:
        late = gain.sel(score=score, lead=_BEYOND_DAY_4)
        claims.above(
            f"late_gain_{score}",
            "Beyond day 4 the hybrid ensemble beats the dressed best guess at every station and "
            f"lead (gain in {SCORE_WORDS[score]})",
            _over_stations_and_leads(late),
            finding=finding,
            units=SCORE_UNITS[score],
            conclusion=(
                "At weather stations, the dressed (hybrid) ensemble beats a dressed single "
                "forecast beyond day 4"
            ),
        )
        claims.above(
            f"hybrid_beats_best_guess_{score}",
            f"The hybrid ensemble's least gain in {SCORE_WORDS[score]} over the dressed best "
            "guess, at any station and lead beyond day 4",
            least(late),
            finding=finding,
            units=SCORE_UNITS[score],
            superseded_by=f"late_gain_{score}",
        )
        if "replicate" not in summary.dims:
            continue  # The bootstrap's range in the rows above is itself the test of significance.
        hybrid = summary.sel(system="best-member", score=score, lead=_BEYOND_DAY_4)
        significance = hybrid["gain"] / hybrid["gain_std_error"]
        claims.above(
            f"late_gain_significant_{score}",
            "A single test period is enough to show that the hybrid ensemble beats the dressed "
            f"best guess, at every station and lead beyond day 4 (gain in {SCORE_WORDS[score]}, "
            "over its paired bootstrap standard error)",
            _over_stations_and_leads(significance),
            bound=2,
            words="statistically significant",
            finding=finding,
            units="standard errors",
        )
        claims.above(
            f"gain_significant_{score}",
            f"The hybrid ensemble's least gain in {SCORE_WORDS[score]} over the dressed best "
            "guess, at any station and lead beyond day 4, divided by its paired bootstrap "
            "standard error",
            least(significance),
            bound=2,
            words="statistically significant",
            finding=finding,
            units="standard errors",
            superseded_by=f"late_gain_significant_{score}",
        )
    returns = xr.apply_ufunc(gambling_return, _select_lead(gain.sel(score="ignorance"), 150))
    statement = (
        "What a gambler would earn on each bet by using the hybrid ensemble against the dressed "
        "best guess, about 150 h ahead, at the station where that is {}"
    )
    claims.number(
        "gambling_least",
        statement.format("least"),
        "15",
        estimate(returns.min("location")),
        units="%",
        note="The paper's number is for Tromsø.",
    )
    one_station = returns.sizes["location"] == 1
    claims.number(
        "gambling_greatest",
        statement.format("greatest"),
        "40",
        estimate(returns.max("location")),
        kind="restatement" if one_station else "context",
        finding="gambling_least" if one_station else "",
        units="%",
        note="The paper's number is for Heathrow, and is a lower bound.",
    )


def _add_early_skill(claims: Claims, summary: xr.Dataset) -> None:
    gain = gain_over(summary, "best-guess").sel(score="ignorance")
    late, early = (gain.sel(lead=leads).mean("lead") for leads in (_BEYOND_DAY_4, slice(2 * _DAY)))
    claims.above(
        "gain_smaller_early",
        "The hybrid ensemble gains less over the dressed best guess in the first 48 h than later "
        "(its gain in ignorance beyond day 4, less that up to 48 h)",
        _over_stations_and_leads(late - early),
        units="bits",
    )
    bits = sample_means(summary).sel(system="best-member", score="ignorance")
    # Leads that are a whole day apart verify at the same hour, so the daily cycle cancels.
    day_later = bits.assign_coords(lead=bits["lead"] - _DAY)
    claims.above(
        "skill_improves_early",
        "In the first two days, the hybrid ensemble sometimes scores better at a longer lead "
        "than at a shorter one (greatest fall in ignorance over 24 h within the first 48 h, at "
        "any station)",
        greatest((bits - day_later).sel(lead=slice(_DAY))),
        units="bits",
        untestable="The paper says only “sometimes”, which other stations cannot refute.",
    )


def _add_pitfall_errors(
    claims: Claims, hybrid: xr.Dataset, pitfall: xr.Dataset, means: _MeansOverForecasts, lead: float
) -> None:
    claims.below(
        "pitfall_errors_smaller",
        "Best members that are found at day 4 alone have smaller errors there than those found on "
        "the whole trajectory (ratio of their standard deviations)",
        estimate(means.measure_error(pitfall, lead) / means.measure_error(hybrid, lead)),
        bound=1 - TOLERANCE,
        words="much smaller",
        kind="check",
    )


def _add_pitfall_skill(claims: Claims, summary: xr.Dataset, lead: float) -> None:
    losses = gain_over(summary, "pitfall").sel(lead=slice(1e-6, None))
    pitfall = "Choosing best members by day 4 alone, and not by the whole forecast,"
    for score in SCORES:
        claims.above(
            f"pitfall_loss_{score}",
            f"{pitfall} costs skill at every lead (loss in {SCORE_WORDS[score]}, averaged over the "
            "stations)",
            _over_stations_and_leads(losses.sel(score=score).mean("location")),
            finding="pitfall_loss_ignorance",
            units=SCORE_UNITS[score],
            conclusion=(
                "Choosing best members by one lead alone, and not by the whole forecast, costs "
                "skill at every lead"
            ),
        )
    loss = losses.sel(score="ignorance")
    claims.above(
        "pitfall_hurts_every_lead",
        "The least loss in ignorance, at any lead, from finding best members at day 4 alone",
        least(loss.mean("location")),
        units="bits",
        superseded_by="pitfall_loss_ignorance",
    )
    claims.above(
        "pitfall_hurts_day4_most",
        f"{pitfall} costs most at day 4 (loss in ignorance there, less the mean over the leads)",
        _over_stations_and_leads(_select_lead(loss, lead) - loss.mean("lead")),
        units="bits",
    )
    behind = gain_over(summary, "pitfall", "best-guess").sel(score="ignorance")
    claims.above(
        "pitfall_loses_to_best_guess",
        f"{pitfall} leaves the hybrid ensemble behind the dressed best guess at day 4, at most "
        "stations (difference in ignorance at the median station)",
        estimate(_select_lead(behind, lead).median("location")),
        units="bits",
    )


def _over_stations_and_leads(values: xr.DataArray) -> Estimate:
    """Estimate the mean over cells, which are named as in "Station A, 12 h"."""
    names = {"location": "{location}", "lead": "{lead:g} h"}
    label = ", ".join(name for dim, name in names.items() if values.sizes.get(dim, 1) > 1)
    return over_cells(values, label=label) if label else estimate(values)


def _select_lead(values: xr.DataArray, hours: float) -> xr.DataArray:
    """Select the lead that is nearest to `hours`."""
    return values.isel(lead=int(np.abs(values["lead"].to_numpy() - hours).argmin()), drop=True)
