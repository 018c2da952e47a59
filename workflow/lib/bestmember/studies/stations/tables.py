"""A bootstrap summary in brief: over all stations, as a short table and in plain words."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from bestmember.archive.areas import place_weights
from bestmember.archive.periods import thin
from bestmember.chain.rows import Row
from bestmember.util import averages
from bestmember.verification.scores import gambling_return

NAMES = {
    "best-guess": "dressed best guess",
    "best-member": "hybrid",
    "raw": "raw ensemble",
    "pitfall": "hybrid from one lead",
}


def pooled(summary: xr.Dataset, *kept: str) -> xr.Dataset:
    """Means over every station, and over leads unless they are `kept`, with their errors.

    A grid's points count for their areas.
    """
    dims = [dim for dim in summary["mean"].dims if dim not in ("score", "system", *kept)]
    means = (
        summary[["mean", "resampled"]]
        .weighted(summary["cases"] * place_weights(summary))
        .mean(dims)
    )
    error = means["resampled"].reduce(averages.variance, "resample") ** 0.5
    return means.assign(std_error=error, cases=summary["cases"].sum(dims))


def overview_rows(summary: xr.Dataset) -> Iterator[Row]:
    """Each system's scores at up to five leads."""
    positive = summary["lead"] > 0
    summary = summary.isel(lead=positive) if positive.any() else summary
    means = pooled(thin(summary, {"lead": 5}), "lead")
    for lead in means["lead"].to_numpy().tolist():
        for system in means["system"].to_numpy():
            one = means.sel(lead=lead, system=system)
            scores = one["mean"].sel(score=["ignorance", "quadratic", "crps", "floored"])
            yield {
                "lead": lead,
                "system": NAMES[system],
                **dict(zip(scores["score"].data.tolist(), scores.data.tolist(), strict=True)),
                "cases": int(one["cases"].max()),
            }


def conclusion(summary: xr.Dataset, best_guess: str) -> Iterator[str]:
    """Whether the hybrid beats the raw ensemble and the dressed best guess, and by how much."""
    means = pooled(summary)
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
            yield f"{line} No gambling return: {share} of cases rest on the probability floor."
        else:
            margin = f"{value:+.2f} bits" + (f" ± {error:.2f}" if np.isfinite(error) else "")
            yield f"{line} It gains {margin}, or {gambling_return(value):+.0f}% on each bet."
