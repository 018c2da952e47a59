"""The station study's scores in brief: pooled over stations, as a short table and in words."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from bestmember.archive.areas import place_weights
from bestmember.archive.periods import thin
from bestmember.chain.rows import Row
from bestmember.util import averages
from bestmember.verification.scores import gambling_return

_SYSTEM_NAMES = {
    "best-guess": "dressed best guess",
    "best-member": "hybrid",
    "raw": "raw ensemble",
    "pitfall": "hybrid from one lead",
}


def pool_scores(summary: xr.Dataset, *kept: str) -> xr.Dataset:
    """Average a result of `bootstrap` over all dimensions but `score`, `system` and those `kept`.

    Each mean is weighted by its number of cases, and on a grid also by the area of its point. The
    result has `mean`, `resampled`, `std_error` and `cases`.
    """
    dims = [dim for dim in summary["mean"].dims if dim not in ("score", "system", *kept)]
    means = (
        summary[["mean", "resampled"]]
        .weighted(summary["cases"] * place_weights(summary))
        .mean(dims)
    )
    error = means["resampled"].reduce(averages.variance, "resample") ** 0.5
    return means.assign(std_error=error, cases=summary["cases"].sum(dims))


def tabulate_overview(summary: xr.Dataset) -> Iterator[Row]:
    """Yield each forecast system's mean scores over all stations, at up to five leads."""
    positive = summary["lead"] > 0
    summary = summary.isel(lead=positive) if positive.any() else summary
    means = pool_scores(thin(summary, {"lead": 5}), "lead")
    for lead in means["lead"].to_numpy().tolist():
        for system in means["system"].to_numpy():
            one = means.sel(lead=lead, system=system)
            scores = one["mean"].sel(score=["ignorance", "quadratic", "crps", "floored"])
            yield {
                "lead": lead,
                "system": _SYSTEM_NAMES[system],
                **dict(zip(scores["score"].data.tolist(), scores.data.tolist(), strict=True)),
                "cases": int(one["cases"].max()),
            }


def conclusion(summary: xr.Dataset, best_guess: str) -> Iterator[str]:
    """Say whether the hybrid beats the raw ensemble and the dressed best guess, line by line.

    A difference counts if it exceeds two bootstrap standard errors. It is measured by ignorance,
    or by the CRPS if a forecast gave almost no probability to something that happened.

    Parameters
    ----------
    summary
        The result of `bootstrap` for the systems `raw`, `best-guess` and `best-member`.
    best_guess
        What to call the single forecast, such as "best guess" or "first member".
    """
    means = pool_scores(summary)
    yield f"The paper's study, on {int(means['cases'].max()):,} cases at all leads and stations:"
    for rival, name in (("raw", "the raw ensemble"), ("best-guess", f"the dressed {best_guess}")):
        pair = means["mean"].sel(system=["best-member", rival])
        crps, floored = pair.sel(score="crps").to_numpy(), float(pair.sel(score="floored").max())
        # Where an outcome was all but ruled out, ignorance measures the floor, not the forecast.
        gain = means.sel(system=rival) - means.sel(system="best-member")
        gain = gain.sel(score="crps" if floored else "ignorance")
        value = float(gain["mean"])
        error = float(averages.variance(gain["resampled"].data, 0) ** 0.5)
        verdict = "is not clearly different from"
        if abs(value) > 2 * error:
            verdict = "beats" if value > 0 else "loses to"
        line = (
            f"- The best-member hybrid {verdict} {name}: CRPS {crps[0]:.3g} against {crps[1]:.3g}."
        )
        if floored:
            share = f"{100 * floored:.2g}%" if floored < 0.99 else "all"
            yield (
                f"{line} No gambling return is given, because in {share} of the cases one of the "
                "two gave almost no probability to what happened."
            )
        else:
            margin = f"{value:+.2f} bits" + (f" ± {error:.2f}" if np.isfinite(error) else "")
            yield f"{line} It gains {margin}, or {gambling_return(value):+.0f}% on each bet."
