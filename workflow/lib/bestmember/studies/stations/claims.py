"""Every checkable statement of Roulston and Smith's section 4.

Ranges come from replicates if there are any, and else from the block bootstrap.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate, least
from bestmember.claims.verdicts import ROULSTON_SMITH, TOLERANCE, Claims, Data, Kind
from bestmember.studies.controls.claims import split_of_the_gain
from bestmember.studies.controls.experiment import SCORES, gain_over
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.resampled import Resampler
from bestmember.verification.scores import gambling_return

_DAY = 24
_BEYOND_DAY_4 = slice(4 * _DAY + 1e-6, None)


def station_claims(
    *,
    training: xr.Dataset,
    diagnosis: xr.Dataset,
    hybrid: xr.Dataset,
    pitfall: xr.Dataset | None,
    summary: xr.Dataset,
    controls: xr.Dataset,
    data: Data,
    prefix: str,
    pitfall_lead: float,
    resamples: int,
    block: float,
    seed: int,
) -> Claims:
    """One site's rows. `hybrid` and `pitfall` are models; a site of few leads has no `pitfall`."""
    claims = Claims(
        ROULSTON_SMITH,
        data,
        prefix=prefix or "stations_",
        place=", ".join(training["location"].to_numpy()) if prefix else "",
        finding_prefix="stations_",
        figure_prefix=prefix,
    )
    means = _Means(Resampler(resamples, seed), block)
    growth = claims.about("Fig. 10", "fig10_error_growth")
    # The simulation is fitted to Fig. 10, so only real data can test it.
    fitted: Kind = "design" if data == "simulated stand-in" else "finding"
    _early_error(growth, training, hybrid, means, fitted)
    if pitfall is None:
        # Such best members are mostly false, and the paper expects little gain so early.
        split_of_the_gain(claims, controls, slice(None), "over the first two days", "context")
        return claims
    _error_growth(growth, training, hybrid, means, fitted)
    if fitted == "design":
        _best_guess(claims.about("Section 4"), training, means)
    _false_best_members(claims.about("Fig. 9", "fig09_false_best_members"), diagnosis, means)
    _skill(claims.about("Fig. 12", "fig12_skill"), summary)
    split_of_the_gain(claims, controls, _BEYOND_DAY_4, "beyond day 4")
    _pitfall_errors(claims.about("Section 4"), hybrid, pitfall, means, pitfall_lead)
    _pitfall_skill(claims.about("Fig. 13", "fig13_pitfall"), summary, pitfall_lead)
    return claims


@dataclass(frozen=True)
class _Means:
    """Means over the training forecasts and the stations, along `replicate` or `resample`."""

    resampler: Resampler
    block: float

    def of(self, values: xr.DataArray) -> xr.DataArray:
        values = values.rename(case="init") if "case" in values.dims else values
        if "replicate" in values.dims:
            return values.mean("init").mean("location")
        blocks = blocks_of(values["init"].to_numpy(), self.block)
        return self.resampler.means(values, blocks).mean("location")

    def error(self, model: xr.Dataset, hours: float) -> xr.DataArray:
        errors = _at(model["error"], hours)
        return self.of((errors - errors.mean("case")) ** 2) ** 0.5

    def spread(self, archive: xr.Dataset, hours: float) -> xr.DataArray:
        return self.of(_at(archive["forecast"], hours).var("member", ddof=1)) ** 0.5


def _early_error(
    claims: Claims, training: xr.Dataset, hybrid: xr.Dataset, means: _Means, kind: Kind
) -> None:
    claims.above(
        "error_exceeds_spread_early",
        "At short leads the best member's error exceeds the spread (their ratio at day 1)",
        estimate(means.error(hybrid, _DAY) / means.spread(training, _DAY)),
        bound=1,
        kind=kind,
    )


def _error_growth(
    claims: Claims, training: xr.Dataset, hybrid: xr.Dataset, means: _Means, kind: Kind
) -> None:
    error, spread = (
        {day: size(source, day * _DAY) for day in (1, 8)}
        for size, source in ((means.error, hybrid), (means.spread, training))
    )
    claims.above(
        "spread_grows_faster",
        "The spread grows faster than the best member's error (days 1 to 8)",
        estimate((spread[8] - spread[1]) - (error[8] - error[1])),
        kind=kind,
    )
    claims.number(
        "error_matches_spread_day8",
        "At day 8 the two are comparable (error over spread)",
        "1",
        estimate(error[8] / spread[8]),
        approximate=True,
        kind="design" if kind == "design" else "context",
    )


def _best_guess(claims: Claims, training: xr.Dataset, means: _Means) -> None:
    control, best_guess = (
        means.of(_at(forecast - training["observed"], 5 * _DAY) ** 2) ** 0.5
        for forecast in (training["forecast"].isel(member=0), training["best_guess"])
    )
    claims.below(
        "best_guess_beats_control",
        "The best guess, of higher resolution, beats the control (ratio of RMS errors at day 5)",
        estimate(best_guess / control),
        bound=1,
        kind="design",
    )


def _false_best_members(claims: Claims, diagnosis: xr.Dataset, means: _Means) -> None:
    false = means.of(diagnosis["false_best_member"])
    claims.above(
        "fbm_falls",
        "The false-best-member fraction falls from day 1 to day 4",
        estimate(_at(false, _DAY) - _at(false, 4 * _DAY)),
    )
    late = false.where(false["lead"] > 5 * _DAY)
    first, second = (late.where(half).mean("lead") for half in (late.lead <= 180, late.lead > 180))
    claims.between(
        "fbm_stabilises",
        "Beyond 120 h it is steady (relative change between the halves of that stretch)",
        estimate(second / first - 1),
        -TOLERANCE,
        TOLERANCE,
    )
    claims.number(
        "fbm_plateau",
        "It settles at just over 0.2 (mean beyond 120 h)",
        "0.2",
        estimate(late.mean("lead")),
    )


def _skill(claims: Claims, summary: xr.Dataset) -> None:
    gain = gain_over(summary, "best-guess")
    late, early = gain.sel(lead=_BEYOND_DAY_4), gain.sel(lead=slice(2 * _DAY))
    for score in SCORES:
        claims.above(
            f"hybrid_beats_best_guess_{score}",
            "The hybrid beats the dressed best guess at every station and lead beyond day 4 (least "
            f"gain in the {score} score)",
            least(late.sel(score=score)),
            finding="hybrid_beats_best_guess_ignorance",
        )
        if "replicate" in summary.dims:  # Elsewhere the range above is this very test.
            hybrid = summary.sel(system="best-member", score=score, lead=_BEYOND_DAY_4)
            claims.above(
                f"gain_significant_{score}",
                f"One test period shows this everywhere (least gain in the {score} score, in "
                "paired standard errors)",
                least(hybrid["gain"] / hybrid["gain_std_error"]),
                bound=2,
                finding="hybrid_beats_best_guess_ignorance",
            )
    claims.above(
        "gain_smaller_early",
        "The gain is smaller in the first 48 h (bits beyond day 4, less bits up to 48 h)",
        estimate((late.mean("lead") - early.mean("lead")).sel(score="ignorance").mean("location")),
    )
    returns = xr.apply_ufunc(gambling_return, _at(gain.sel(score="ignorance"), 150))
    statement = "The {} gambling return among the stations near 150 h, in per cent"
    claims.number(
        "gambling_least", statement.format("least"), "15", estimate(returns.min("location"))
    )
    alone = returns.sizes["location"] == 1
    claims.number(
        "gambling_greatest",
        statement.format("greatest"),
        "40",
        estimate(returns.max("location")),
        kind="restatement" if alone else "context",
        finding="gambling_least" if alone else "",
    )


def _pitfall_errors(
    claims: Claims, hybrid: xr.Dataset, pitfall: xr.Dataset, means: _Means, lead: float
) -> None:
    claims.below(
        "pitfall_errors_smaller",
        "Best members found at day 4 alone have smaller errors there (ratio of s.d.)",
        estimate(means.error(pitfall, lead) / means.error(hybrid, lead)),
        bound=1,
        kind="check",
    )


def _pitfall_skill(claims: Claims, summary: xr.Dataset, lead: float) -> None:
    loss, behind = (
        gain_over(summary, "pitfall", rival).sel(score="ignorance", lead=slice(1e-6, None))
        for rival in ("best-member", "best-guess")
    )
    loss = loss.mean("location")
    claims.above(
        "pitfall_hurts_every_lead",
        "That choice costs skill at every lead (least loss in bits)",
        least(loss),
    )
    claims.above(
        "pitfall_hurts_day4_most",
        "The loss is especially large at day 4 (bits lost there, less the mean loss)",
        estimate(_at(loss, lead) - loss.mean("lead")),
    )
    claims.above(
        "pitfall_loses_to_best_guess",
        "At most stations it leaves the hybrid behind the dressed best guess at day 4 (bits, at "
        "the median station)",
        estimate(_at(behind, lead).median("location")),
    )


def _at(values: xr.DataArray, hours: float) -> xr.DataArray:
    return values.isel(lead=int(np.abs(values["lead"].to_numpy() - hours).argmin()), drop=True)
