"""Every checkable statement of Roulston and Smith's section 4."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, over_replicates, over_resamples
from bestmember.claims.verdicts import (
    ROULSTON_SMITH,
    Claims,
    Data,
)
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.resampled import Resampler
from bestmember.verification.scores import gambling_return

_DAY = 24


def station_claims(
    training: xr.Dataset,
    diagnosis: xr.Dataset,
    models: dict[str, xr.Dataset],
    summary: xr.Dataset,
    *,
    data: Data,
    prefix: str,
    pitfall_lead: float,
    seed: int,
) -> Claims:
    """Ranges come from replicates if there are any, and else from the block bootstrap."""
    simulated = "replicate" in training.dims
    resampler = Resampler(summary.sizes["resample"], seed)
    blocks = blocks_of(training["init"].to_numpy(), summary.attrs["block_length"])

    def mean(values: xr.DataArray) -> xr.DataArray:
        values = values.rename(case="init") if "case" in values.dims else values
        found = values.mean("init") if simulated else resampler.means(values, blocks)
        return found.mean([dim for dim in found.dims if dim == "location"])

    def deviation(errors: xr.DataArray) -> xr.DataArray:
        return mean((errors - errors.mean("case")) ** 2) ** 0.5

    claims = Claims(ROULSTON_SMITH, data, prefix=prefix)
    if not simulated:
        claims.place = ", ".join(training["location"].to_numpy())
    estimate: Callable[[xr.DataArray], Estimate] = over_replicates if simulated else over_resamples
    spread = mean(training["forecast"].var("member", ddof=1)) ** 0.5
    error = deviation(models["best-member"]["error"])
    claims.above(
        "error_exceeds_spread_early",
        "At short leads the best member's error exceeds the spread (their ratio at day 1)",
        estimate(_at(error / spread, _DAY)),
        bound=1,
    )
    if "pitfall" not in models:
        return claims
    _best_members(claims, estimate, mean(diagnosis["false_best_member"]), error, spread)
    scores = summary["mean"]
    if not simulated:
        scores = xr.concat([scores.expand_dims("resample"), summary["resampled"]], "resample")
    _skill(claims, estimate, scores)
    lead = pitfall_lead
    claims.below(
        "pitfall_errors_smaller",
        "Best members found at day 4 alone have far smaller errors there (ratio of s.d.)",
        estimate(_at(deviation(models["pitfall"]["error"]) / error, lead)),
        bound=1,
    )
    _pitfall(claims, estimate, scores.sel(score="ignorance").mean("location"), lead)
    return claims


def _best_members(
    claims: Claims,
    estimate: Callable[[xr.DataArray], Estimate],
    false: xr.DataArray,
    error: xr.DataArray,
    spread: xr.DataArray,
) -> None:
    """Figs. 9 and 10."""
    claims.above(
        "fbm_falls",
        "The false-best-member fraction falls from day 1 to day 4",
        estimate(_at(false, _DAY) - _at(false, 4 * _DAY)),
    )
    claims.number(
        "fbm_plateau",
        "It settles at just over 0.2 (mean beyond 120 h)",
        "0.2",
        estimate(false.where(false["lead"] > 120).mean("lead")),
    )
    claims.above(
        "spread_grows_faster",
        "The spread grows faster than the best member's error (days 1 to 8)",
        estimate(_at(spread - error, 8 * _DAY) - _at(spread - error, _DAY)),
    )
    claims.number(
        "error_matches_spread_day8",
        "At day 8 the two are comparable (error over spread)",
        "1",
        estimate(_at(error / spread, 8 * _DAY)),
    )


def _skill(
    claims: Claims, estimate: Callable[[xr.DataArray], Estimate], scores: xr.DataArray
) -> None:
    """Fig. 12."""
    gain = scores.sel(system="best-guess") - scores.sel(system="best-member")
    late, early = (gain.where(part).mean("lead") for part in (gain.lead > 96, gain.lead <= 48))
    for score in ("ignorance", "quadratic"):
        claims.above(
            f"hybrid_beats_best_guess_{score}",
            f"Beyond day 4 the hybrid beats the dressed best guess at every station (least mean "
            f"gain in the {score} score)",
            estimate(late.sel(score=score).min("location")),
        )
    claims.above(
        "gain_smaller_early",
        "The gain is smaller in the first 48 h (bits beyond day 4, less bits up to 48 h)",
        estimate((late - early).sel(score="ignorance").mean("location")),
    )
    returns = xr.apply_ufunc(gambling_return, _at(gain.sel(score="ignorance"), 150))
    for name, published, value in (
        ("least", "15", returns.min("location")),
        ("greatest", "40", returns.max("location")),
    ):
        statement = f"The {name} gambling return among the stations near 150 h, in per cent"
        claims.number(f"gambling_{name}", statement, published, estimate(value))


def _pitfall(
    claims: Claims, estimate: Callable[[xr.DataArray], Estimate], bits: xr.DataArray, lead: float
) -> None:
    """Fig. 13."""
    bits = bits.isel(lead=bits["lead"] > 0)
    loss = bits.sel(system="pitfall") - bits.sel(system="best-member")
    differences = {
        "hurts_every_lead": ("costs skill at every lead (least loss in bits)", loss.min("lead")),
        "hurts_day4_most": (
            "costs most at day 4 (bits lost there, less the mean loss)",
            _at(loss, lead) - loss.mean("lead"),
        ),
        "loses_to_best_guess": (
            "leaves the hybrid behind the dressed best guess at day 4 (bits)",
            _at(bits.sel(system="pitfall") - bits.sel(system="best-guess"), lead),
        ),
    }
    for name, (statement, difference) in differences.items():
        claims.above(f"pitfall_{name}", f"That choice {statement}", estimate(difference))


def _at(values: xr.DataArray, hours: float) -> xr.DataArray:
    return values.isel(lead=int(np.abs(values["lead"].to_numpy() - hours).argmin()), drop=True)
