"""Every checkable statement of Roulston and Smith's section 3 and appendix."""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import exactly, over_replicates
from bestmember.claims.verdicts import ROULSTON_SMITH, Claims
from bestmember.verification.scores import gambling_return

#: The lead at which the paper compares its scores.
COMPARED_LEAD = 2.0
#: The lead beyond which it finds the false-best-member fraction level.
PLATEAU_LEAD = 1.2


def conclusions(
    *,
    truth: xr.Dataset,
    closure: xr.Dataset,
    diagnosis: xr.Dataset,
    regimes: xr.Dataset,
    summary: xr.Dataset,
    appendix: xr.Dataset,
    observation_noise: float,
) -> Claims:
    """Every row, in the paper's order."""
    claims = Claims(ROULSTON_SMITH, "as published")
    _system(claims, truth, closure, observation_noise)
    _best_members(claims, diagnosis)
    _regimes(claims, regimes)
    _skill(claims, summary)
    _appendix(claims, appendix)
    return claims


def _system(claims: Claims, truth: xr.Dataset, closure: xr.Dataset, noise: float) -> None:
    """The system, the closure and the size of the observational error."""
    for name, published in (("alpha", "-0.1543"), ("beta", "-0.1039")):
        claims.number(
            f"closure_{name}",
            f"The fitted closure's {name}",
            published,
            over_replicates(closure[name]),
        )
    for name, what in (("amplitude", "standard deviation"), ("time_scale", "time scale")):
        ratio = truth[name].sel(scale="slow") / truth[name].sel(scale="fast")
        statement = f"The slow variables' {what} over the fast variables'"
        claims.number(f"{name}_ratio", statement, "10", over_replicates(ratio))
    extent = truth["x"].max(("model_time", "variable")) - truth["x"].min(("model_time", "variable"))
    claims.number(
        "noise_percent_of_range",
        "The observational error as a percentage of the range of X",
        "1",
        over_replicates(100 * noise / extent),
    )


def _best_members(claims: Claims, diagnosis: xr.Dataset) -> None:
    """Figs. 4 and 5."""
    fraction = diagnosis["false_fraction"].dropna("lead")
    early, late = (fraction.where(beyond) for beyond in _split(fraction["lead"], PLATEAU_LEAD))
    claims.above(
        "fbm_falls",
        "False best members are commoner up to lead 1.2 than beyond it",
        over_replicates(early.mean("lead") - late.mean("lead")),
    )
    claims.number(
        "fbm_levelling_lead",
        "The lead at which the false-best-member fraction first reaches its final level",
        "1.2",
        over_replicates([_levelling_lead(fraction["lead"].data, curve) for curve in fraction.data]),
    )
    claims.number(
        "fbm_plateau",
        "The mean false-best-member fraction beyond lead 1.2",
        "0.07",
        over_replicates(late.mean("lead")),
    )
    middle = (PLATEAU_LEAD + float(diagnosis["lead"].max())) / 2
    first, second = (late.where(half).mean("lead") for half in _split(late["lead"], middle))
    claims.number(
        "fbm_plateau_drift",
        "That fraction is constant: its change from the plateau's first half to its second",
        "0.00",
        over_replicates(second - first),
    )
    if "variable" in diagnosis.dims:
        diagnosis = diagnosis.isel(variable=0)
    errors = diagnosis.isel(lead=diagnosis["lead"] > 0)
    claims.below(
        "best_member_error_smaller",
        "The best member's error over the best guess's, at the lead where that is largest",
        over_replicates((errors["best_member_error"] / errors["best_guess_error"]).max("lead")),
        bound=1,
    )
    parts = (errors["spread"] ** 2 + errors["best_member_error"] ** 2) ** 0.5 / errors[
        "best_guess_error"
    ]
    claims.number(
        "error_partition",
        "Spread and best-member error, added in quadrature, over the best guess's error "
        "(mean over leads)",
        "1.0",
        over_replicates(parts.mean("lead")),
    )


def _regimes(claims: Claims, widths: xr.Dataset) -> None:
    """Fig. 6, over all cases rather than two."""
    calm, wild = (widths.sel(regime=name) for name in ("predictable", "unpredictable"))
    for id, statement, difference in (
        (
            "best_guess_too_wide",
            "In the quarter with least spread, the dressed best guess is wider than its error",
            calm["best_guess_width"] - calm["best_guess_error"],
        ),
        (
            "best_guess_too_narrow",
            "In the quarter with most spread, the dressed best guess is narrower than its error",
            wild["best_guess_error"] - wild["best_guess_width"],
        ),
        (
            "hybrid_tighter",
            "In the quarter with least spread, the hybrid is tighter than the dressed best guess",
            calm["best_guess_width"] - calm["hybrid_width"],
        ),
    ):
        claims.above(id, f"{statement} (lead 2)", over_replicates(difference))


def _skill(claims: Claims, summary: xr.Dataset) -> None:
    """Figs. 7 and 8. The systems are the ensemble sizes, from 1 up."""
    largest = summary.isel(system=-1, lead=summary["lead"] > 0)
    compared = summary.sel(lead=COMPARED_LEAD, method="nearest")
    doublings = np.log2(summary["system"].to_numpy())
    drop = {}
    for score in ("ignorance", "quadratic"):
        of_score = compared.sel(score=score)
        drop[score] = -np.polyfit(doublings, of_score["mean"].transpose("system", ...), 1)[0]
        claims.above(
            f"hybrid_beats_best_guess_{score}",
            f"The hybrid's {score} score is lower than the dressed best guess's (mean over leads)",
            over_replicates(largest["gain"].sel(score=score).mean("lead")),
        )
        claims.above(
            f"gain_significant_{score}",
            f"The gain in the {score} score at lead 2, in paired bootstrap standard errors",
            over_replicates((of_score["gain"] / of_score["gain_std_error"]).isel(system=-1)),
            bound=2,
        )
        claims.above(
            f"size_improves_{score}",
            f"The {score} score at lead 2 falls with ensemble size (drop per doubling)",
            over_replicates(drop[score]),
        )
    gain = compared["gain"].sel(score="ignorance").isel(system=-1)
    for id, what, bits, published_bits, published_return in (
        ("gain_lead2", "of the hybrid over the dressed best guess at lead 2", gain, "0.6", "52"),
        ("per_doubling", "for each doubling of the ensemble", drop["ignorance"], "0.1", "7"),
    ):
        claims.number(
            f"ignorance_{id}", f"The gain in bits {what}", published_bits, over_replicates(bits)
        )
        claims.number(
            f"gambling_{id}",
            f"The gambling return in per cent {what}",
            published_return,
            over_replicates(gambling_return(bits)),
        )
        claims.number(
            f"gambling_return_of_{published_bits.replace('.', '_')}_bits",
            f"Eq. 7 for {published_bits} bits, in per cent",
            published_return,
            exactly(float(gambling_return(float(published_bits)))),
        )


def _appendix(claims: Claims, chances: xr.Dataset) -> None:
    """What the paper reads from eq. A6, tested on the Monte Carlo."""
    for id, dim, sign, cause in (
        ("rises_with_dimension", "dimensions", 1, "rises with the number of variables"),
        ("rises_with_spread", "ratio", 1, "rises with Omega / sigma"),
        ("falls_with_size", "size", -1, "falls with the ensemble's size"),
    ):
        change = sign * (chances["found"].isel({dim: -1}) - chances["found"].isel({dim: 0}))
        claims.above(
            f"identification_{id}",
            f"The chance of finding the true best member {cause}",
            over_replicates(change.mean([d for d in change.dims if d != "replicate"])),
        )


def _split(lead: xr.DataArray, at: float) -> tuple[xr.DataArray, xr.DataArray]:
    beyond = lead > at + 1e-9
    return ~beyond, beyond


def _levelling_lead(lead: np.ndarray, curve: np.ndarray) -> float:
    """The first lead at which the curve is down to the mean of its second half."""
    return float(lead[np.argmax(curve <= curve[len(curve) // 2 :].mean())])
