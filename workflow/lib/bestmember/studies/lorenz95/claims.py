"""Every checkable statement of Roulston and Smith's section 3 and appendix."""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate, exactly, furthest, greatest, over_replicates
from bestmember.claims.verdicts import ROULSTON_SMITH, TOLERANCE, Claims
from bestmember.studies.controls.claims import split_of_the_gain
from bestmember.studies.controls.experiment import SCORES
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
    controls: xr.Dataset,
    appendix: xr.Dataset,
    observation_noise: float,
) -> Claims:
    """Every row, in the paper's order."""
    claims = Claims(ROULSTON_SMITH, "as published")
    _closure(claims.about("Fig. 2", "figS2_short_samples"), closure)
    _system(claims.about("Section 3"), truth, observation_noise)
    _false_best_members(claims.about("Fig. 4", "fig04_false_best_members"), diagnosis)
    _errors(claims.about("Fig. 5", "fig05_error_growth"), diagnosis)
    _regimes(claims.about("Fig. 6", "fig06_dressed_cases"), regimes)
    _skill(claims.about("Fig. 7", "fig07_skill_by_lead"), summary)
    _size(claims.about("Fig. 8", "fig08_skill_by_size"), summary)
    at_lead = slice(COMPARED_LEAD - 1e-6, COMPARED_LEAD + 1e-6)
    split_of_the_gain(claims, controls, at_lead, f"at lead {COMPARED_LEAD:g}")
    _appendix(claims.about("Appendix", "figA1_identification"), appendix)
    return claims


def _closure(claims: Claims, closure: xr.Dataset) -> None:
    for name, published in (("alpha", "-0.1543"), ("beta", "-0.1039")):
        claims.number(
            f"closure_{name}",
            f"The closure's {name}, fitted to the whole training period",
            published,
            estimate(closure[name]),
            finding="closure_alpha",
        )


def _system(claims: Claims, truth: xr.Dataset, noise: float) -> None:
    for name, what, constant in (
        ("amplitude", "standard deviation", "b"),
        ("time_scale", "time scale", "c"),
    ):
        claims.number(
            f"{name}_ratio",
            f"The slow variables' {what} over the fast variables'; the paper's number is the "
            f"constant {constant}, not a measurement",
            "10",
            estimate(truth[name].sel(scale="slow") / truth[name].sel(scale="fast")),
            kind="context",
        )
    extent = truth["x"].max(("model_time", "variable")) - truth["x"].min(("model_time", "variable"))
    claims.number(
        "noise_percent_of_range",
        "The observational error as a percentage of the range of X",
        "1",
        estimate(100 * noise / extent),
        approximate=True,
        kind="check",
    )


def _false_best_members(claims: Claims, diagnosis: xr.Dataset) -> None:
    fraction = diagnosis["false_fraction"].dropna("lead")
    early, late = (fraction.where(beyond) for beyond in _split(fraction["lead"], PLATEAU_LEAD))
    claims.above(
        "fbm_falls",
        "False best members are commoner up to lead 1.2 than beyond it",
        estimate(early.mean("lead") - late.mean("lead")),
    )
    claims.number(
        "fbm_levelling_lead",
        "The lead at which the false-best-member fraction first reaches its final level",
        "1.2",
        over_replicates([_levelling_lead(fraction["lead"].data, curve) for curve in fraction.data]),
        approximate=True,
    )
    claims.number(
        "fbm_plateau",
        "The mean false-best-member fraction beyond lead 1.2",
        "0.07",
        estimate(late.mean("lead")),
        approximate=True,
    )
    middle = (PLATEAU_LEAD + float(diagnosis["lead"].max())) / 2
    first, second = (late.where(half).mean("lead") for half in _split(late["lead"], middle))
    claims.between(
        "fbm_plateau_drift",
        "That fraction is roughly constant: its change from the plateau's first half to its second",
        estimate(second - first),
        -TOLERANCE * 0.07,
        TOLERANCE * 0.07,
        finding="fbm_plateau",
    )


def _errors(claims: Claims, diagnosis: xr.Dataset) -> None:
    errors = diagnosis.isel(variable=0, lead=diagnosis["lead"] > 0, missing_dims="ignore")
    best_member, best_guess = errors["best_member_error"], errors["best_guess_error"]
    claims.below(
        "best_member_error_smaller",
        "The best member's error is well below the best guess's at each lead (greatest ratio)",
        greatest(best_member / best_guess),
        1 - TOLERANCE,
    )
    claims.below(
        "error_partition",
        "Spread and best-member error, added in quadrature, make up the best guess's error "
        "(greatest relative gap at any lead)",
        furthest((errors["spread"] ** 2 + best_member**2) ** 0.5 / best_guess, 1),
        TOLERANCE,
    )


def _regimes(claims: Claims, widths: xr.Dataset) -> None:
    """Over all cases rather than the paper's two."""
    calm, wild = (widths.sel(regime=name) for name in ("predictable", "unpredictable"))
    claims.above(
        "best_guess_too_wide",
        "In the quarter with least spread, the dressed best guess is wider than its error (lead 2)",
        estimate(calm["best_guess_width"] - calm["best_guess_error"]),
    )
    claims.above(
        "best_guess_too_narrow",
        "In the quarter with most spread, it is narrower than its error (lead 2)",
        estimate(wild["best_guess_error"] - wild["best_guess_width"]),
        finding="best_guess_too_wide",
    )
    claims.above(
        "hybrid_tighter",
        "In the quarter with least spread, the hybrid is tighter than the dressed best guess "
        "(lead 2)",
        estimate(calm["best_guess_width"] - calm["hybrid_width"]),
    )


def _skill(claims: Claims, summary: xr.Dataset) -> None:
    """The systems are the ensemble sizes, from 1 up."""
    largest = summary.isel(system=-1, lead=summary["lead"] > 0)
    compared = largest.sel(lead=COMPARED_LEAD, method="nearest")
    for score in SCORES:
        claims.above(
            f"hybrid_beats_best_guess_{score}",
            f"The hybrid's {score} score is lower than the dressed best guess's (mean over leads)",
            estimate(largest["gain"].sel(score=score).mean("lead")),
            finding="hybrid_beats_best_guess_ignorance",
        )
        claims.above(
            f"gain_significant_{score}",
            f"The gain in the {score} score at lead 2, in paired bootstrap standard errors",
            estimate((compared["gain"] / compared["gain_std_error"]).sel(score=score)),
            bound=2,
            finding="hybrid_beats_best_guess_ignorance",
        )
    what = "of the hybrid over the dressed best guess at lead 2"
    bits = compared["gain"].sel(score="ignorance")
    _bits_and_return(claims, "gain_lead2", what, bits, "0.6", "52", approximate=False)


def _size(claims: Claims, summary: xr.Dataset) -> None:
    means = summary["mean"].sel(lead=COMPARED_LEAD, method="nearest")
    doublings = np.log2(means["system"]) - np.log2(means["system"]).mean()
    drop = -(means * doublings).sum("system") / (doublings**2).sum()
    for score in SCORES:
        claims.above(
            f"size_improves_{score}",
            f"The {score} score at lead 2 falls with ensemble size (drop per doubling)",
            estimate(drop.sel(score=score)),
            kind="restatement" if score == "ignorance" else "finding",
            finding="ignorance_per_doubling",
        )
    what, bits = "for each doubling of the ensemble", drop.sel(score="ignorance")
    _bits_and_return(claims, "per_doubling", what, bits, "0.1", "7", approximate=True)


def _bits_and_return(
    claims: Claims,
    id: str,
    what: str,
    bits: xr.DataArray,
    published_bits: str,
    published_return: str,
    *,
    approximate: bool,
) -> None:
    claims.number(
        f"ignorance_{id}",
        f"The gain in bits {what}",
        published_bits,
        estimate(bits),
        approximate=approximate,
    )
    claims.number(
        f"gambling_{id}",
        f"The gambling return in per cent {what}",
        published_return,
        over_replicates(gambling_return(bits)),
        approximate=approximate,
        kind="restatement",
        finding=f"ignorance_{id}",
    )
    claims.about("Eq. 7").number(
        f"gambling_return_of_{published_bits.replace('.', '_')}_bits",
        f"Eq. 7 for {published_bits} bits, in per cent",
        published_return,
        exactly(float(gambling_return(float(published_bits)))),
        kind="check",
    )


def _appendix(claims: Claims, chances: xr.Dataset) -> None:
    """Eq. A5, and what the paper reads from eq. A6, tested on the Monte Carlo."""
    for id, dim, sign, cause in (
        ("rises_with_dimension", "dimensions", 1, "rises with the number of variables"),
        ("rises_with_spread", "ratio", 1, "rises with Omega / sigma"),
        ("falls_with_size", "size", -1, "falls with the ensemble's size"),
    ):
        change = sign * (chances["found"].isel({dim: -1}) - chances["found"].isel({dim: 0}))
        claims.above(
            f"identification_{id}",
            f"The chance of finding the true best member {cause}",
            estimate(change.mean([d for d in change.dims if d != "replicate"])),
            finding="identification_rises_with_dimension",
        )
    large = chances.isel(size=-1)
    claims.below(
        "eq_a5_approximates",
        "Eq. A5 is near the mean probability that eq. A2 gives the true best member (greatest "
        f"gap, N = {large['size'].item()})",
        furthest(large["eq_a5"] - large["eq_a2"]),
        TOLERANCE,
    )


def _split(lead: xr.DataArray, at: float) -> tuple[xr.DataArray, xr.DataArray]:
    beyond = lead > at + 1e-9
    return ~beyond, beyond


def _levelling_lead(lead: np.ndarray, curve: np.ndarray) -> float:
    """The first lead at which the curve is down to the mean of its second half."""
    return float(lead[np.argmax(curve <= curve[len(curve) // 2 :].mean())])
