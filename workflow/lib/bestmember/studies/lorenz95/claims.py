"""The checkable statements of Roulston and Smith's sections 2 and 3 and of their appendix.

Each private function adds the rows of one figure or section. It is handed only the files that those
rows rest on, which is how `bestmember trace` knows them. The statements that any system can test
are in `twin/claims.py`.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.claims.estimates import (
    estimate,
    exactly,
    furthest,
    greatest,
    over_cells,
    over_replicates,
)
from bestmember.claims.verdicts import ROULSTON_SMITH, TOLERANCE, Claims
from bestmember.studies.lorenz95.published import (
    COMPARED_LEAD,
    GAIN_AT_COMPARED_LEAD,
    GAIN_PER_DOUBLING,
    PLATEAU_FRACTION,
    PLATEAU_LEAD,
)
from bestmember.twin.claims import (
    UNITS_OF_X,
    add_controls,
    add_doublings,
    add_error_by_size,
    add_error_ratio,
    add_false_best_members,
    add_gains,
    add_regimes,
    add_undressed,
    split_leads,
)
from bestmember.twin.controls.experiment import SCORE_UNITS, SCORE_WORDS, SCORES
from bestmember.verification.scores import gambling_return


def judge_claims(
    *,
    truth: xr.Dataset,
    closure: xr.Dataset,
    diagnosis: xr.Dataset,
    regimes: xr.Dataset,
    summary: xr.Dataset,
    perturbed: xr.Dataset,
    sizes: xr.Dataset,
    controls: xr.Dataset,
    appendix: xr.Dataset,
    observation_noise: float,
) -> Claims:
    """Judge each statement of the paper against the replicates, in the paper's order.

    Each dataset is the file of the same name in `results/lorenz95/data`. "The best guess" in a row
    is the one that the setting `lorenz95.best_guess` chooses, except in the rows whose ids end in
    `_perturbed`, where it is always the first ensemble member.
    """
    claims = Claims(ROULSTON_SMITH, "as published")
    add_error_by_size(claims.about("Section 2"), sizes)
    _add_closure(claims.about("Fig. 2", "figS2_short_samples"), closure)
    _add_scales(claims.about("Section 3"), truth, observation_noise)
    _add_false_best_members(claims.about("Fig. 4", "fig04_false_best_members"), diagnosis)
    _add_errors(claims.about("Fig. 5", "fig05_error_growth"), diagnosis)
    add_regimes(claims.about("Fig. 6", "fig06_dressed_cases"), regimes, COMPARED_LEAD)
    _add_skill_by_lead(claims.about("Fig. 7", "fig07_skill_by_lead"), summary)
    _add_skill_by_size(claims.about("Fig. 8", "fig08_skill_by_size"), summary)
    add_undressed(claims.about("Section 3", "fig08_skill_by_size"), summary, sizes, COMPARED_LEAD)
    _add_perturbed_reading(claims, summary, perturbed)
    add_controls(claims, controls, COMPARED_LEAD)
    _add_appendix(claims.about("Appendix", "figA1_identification"), appendix)
    return claims


def _add_closure(claims: Claims, closure: xr.Dataset) -> None:
    for name, role, published in (("alpha", "slope", "-0.1543"), ("beta", "intercept", "-0.1039")):
        claims.number(
            f"closure_{name}",
            f"The {role} of the line that replaces the fast variables in the forecast model, "
            "fitted here to the whole training period",
            published,
            estimate(closure[name]),
            finding="closure_alpha",
            units="per time unit" if name == "alpha" else f"{UNITS_OF_X} per time unit",
            untestable="The paper gives neither the size of its sample nor how its fast variables "
            "are joined, and a fit depends on both.",
        )


def _add_scales(claims: Claims, truth: xr.Dataset, noise: float) -> None:
    for name, measure, constant in (
        ("amplitude", "standard deviation", "b"),
        ("time_scale", "time scale", "c"),
    ):
        claims.number(
            f"{name}_ratio",
            f"The {measure} of the slow variables of Lorenz-95, divided by that of its fast ones",
            "10",
            estimate(truth[name].sel(scale="slow") / truth[name].sel(scale="fast")),
            kind="context",
            note=f"The paper's number is the constant {constant}, not a measurement.",
        )
    extent = truth["x"].max(("model_time", "variable")) - truth["x"].min(("model_time", "variable"))
    claims.number(
        "noise_percent_of_range",
        "The error of an observation, as a share of the range of the slow variables of Lorenz-95",
        "1",
        estimate(100 * noise / extent),
        approximate=True,
        kind="check",
        units="%",
    )


def _add_false_best_members(claims: Claims, diagnosis: xr.Dataset) -> None:
    fraction = diagnosis["false_fraction"].dropna("lead")
    lead = fraction["lead"]
    _, late = split_leads(fraction, PLATEAU_LEAD)
    plateau = late.mean("lead")
    add_false_best_members(claims, diagnosis, PLATEAU_LEAD)
    # "Until about 1.2" is two statements: the fall is over by then, and was not over much sooner.
    first = fraction.isel(lead=0, drop=True)
    last = fraction.sel(lead=PLATEAU_LEAD, method="nearest", drop=True)
    claims.above(
        "fbm_fall_ends",
        "The fraction of false best members has all but stopped falling once members are "
        "compared over 1.2 time units (share of the whole fall that is over by then)",
        estimate((first - last) / (first - plateau)),
        1 - TOLERANCE,
        words="falls until about 1.2",
    )
    sooner, _ = split_leads(fraction, (1 - TOLERANCE) * PLATEAU_LEAD)
    claims.above(
        "fbm_fall_lasts",
        "The fraction of false best members is still above its final level if members are "
        "compared over 1.0 time units or less",
        over_cells(sooner - plateau, label="length {lead:g}"),
        words="falls until about 1.2",
        finding="fbm_fall_ends",
    )
    claims.number(
        "fbm_levelling_lead",
        "The length of the compared trajectories at which the fraction of false best members "
        "first reaches its final level",
        f"{PLATEAU_LEAD:g}",
        over_replicates([_find_levelling_lead(lead.data, curve) for curve in fraction.data]),
        approximate=True,
        units="time units",
        superseded_by="fbm_fall_ends",
        note="A noisy curve that nears its level gradually first crosses that level late.",
    )
    claims.number(
        "fbm_plateau",
        "The fraction of false best members in trajectories longer than 1.2 time units",
        PLATEAU_FRACTION,
        estimate(plateau),
        approximate=True,
    )
    first_half, second_half = split_leads(late, (PLATEAU_LEAD + diagnosis["lead"].max().item()) / 2)
    claims.between(
        "fbm_plateau_drift",
        "The fraction of false best members stays level once members are compared over more than "
        "1.2 time units (change from the shorter half of those lengths to the longer)",
        estimate(second_half.mean("lead") - first_half.mean("lead")),
        -TOLERANCE * float(PLATEAU_FRACTION),
        TOLERANCE * float(PLATEAU_FRACTION),
        words="approximately constant",
        finding="fbm_plateau",
    )


def _add_errors(claims: Claims, diagnosis: xr.Dataset) -> None:
    errors = diagnosis.isel(variable=0, lead=diagnosis["lead"] > 0, missing_dims="ignore")
    best_member, best_guess = errors["best_member_error"], errors["best_guess_error"]
    add_error_ratio(claims, diagnosis)
    claims.below(
        "best_member_error_smaller",
        "The greatest ratio of the best member's error to the best guess's, at any lead",
        greatest(best_member / best_guess),
        1 - TOLERANCE,
        words="substantially smaller",
        superseded_by="best_member_error_ratio",
    )
    claims.below(
        "error_partition",
        "The squares of the spread and of the best member's error add up to the square of the "
        "best guess's error (greatest relative gap at any lead)",
        furthest((errors["spread"] ** 2 + best_member**2) ** 0.5 / best_guess, 1),
        TOLERANCE,
        kind="extension",
        note="The paper names the two parts and gives no formula. They need not add in quadrature, "
        "since the best member is selected for being near.",
    )


def _add_skill_by_lead(claims: Claims, summary: xr.Dataset) -> None:
    add_gains(claims, summary, COMPARED_LEAD)
    compared = summary.isel(system=-1).sel(lead=COMPARED_LEAD, method="nearest")
    bits = compared["gain"].sel(score="ignorance")
    claims.number(
        "ignorance_gain_lead2",
        "How much better the hybrid ensemble scores than the dressed best guess, two time units "
        "ahead (fall in ignorance)",
        GAIN_AT_COMPARED_LEAD,
        estimate(bits),
        units="bits",
        note="The gain depends on which forecast serves as the best guess, and on how far one "
        "experiment can stray, which grows if the forecasts start closer together.",
    )
    what = "the hybrid ensemble's gain over the dressed best guess, two time units ahead"
    _add_return(claims, "gain_lead2", what, bits, GAIN_AT_COMPARED_LEAD, "52")


def _add_skill_by_size(claims: Claims, summary: xr.Dataset) -> None:
    means = summary["mean"].sel(lead=COMPARED_LEAD, method="nearest")
    slopes = _fit_fall_per_doubling(means)
    for score in SCORES:
        add_doublings(claims, summary, COMPARED_LEAD, score)
        claims.above(
            f"size_improves_{score}",
            f"The gain in {SCORE_WORDS[score]} at lead 2 for each doubling of the ensemble, from "
            "a fitted line",
            estimate(slopes.sel(score=score)),
            finding="ignorance_per_doubling",
            units=SCORE_UNITS[score],
            superseded_by=f"each_doubling_improves_{score}",
        )
    bits = slopes.sel(score="ignorance")
    claims.number(
        "ignorance_per_doubling",
        "How much each doubling of the ensemble's size improves its score, two time units ahead "
        "(fall in ignorance)",
        GAIN_PER_DOUBLING,
        estimate(bits),
        approximate=True,
        units="bits",
        note="This is the slope of a fitted line. Fig. 8 shows how each doubling differs from it.",
    )
    _add_return(claims, "per_doubling", "doubling the ensemble", bits, GAIN_PER_DOUBLING, "7")


def _add_return(
    claims: Claims, id: str, what: str, bits: xr.DataArray, published_bits: str, published: str
) -> None:
    """Restate the row `ignorance_<id>` as a gambling return, and check the paper's arithmetic."""
    claims.number(
        f"gambling_{id}",
        f"What a gambler would earn on each bet from {what}",
        published,
        over_replicates(gambling_return(bits)),
        approximate=published_bits == GAIN_PER_DOUBLING,
        kind="restatement",
        finding=f"ignorance_{id}",
        units="%",
    )
    claims.about("Eq. 7").number(
        f"gambling_return_of_{published_bits.replace('.', '_')}_bits",
        f"What a gambler would earn on each bet from a gain of {published_bits} bits, by the "
        "paper's eq. 7",
        published,
        exactly(float(gambling_return(float(published_bits)))),
        kind="check",
        units="%",
    )


def _add_perturbed_reading(claims: Claims, summary: xr.Dataset, perturbed: xr.Dataset) -> None:
    means, single = (data["mean"].sel(score="ignorance") for data in (summary, perturbed))
    gain = single - means.isel(system=-1, drop=True)
    reading = "If the best guess is perturbed like any member"
    note = "This reading is ours: the paper's glossary has the best guess start from the analysis."
    by_lead = claims.about("Fig. 7", "fig07_skill_by_lead")
    by_lead.above(
        "hybrid_beats_best_guess_perturbed",
        f"{reading}, the hybrid ensemble still beats the dressed best guess (gain in ignorance, "
        "averaged over the leads)",
        over_cells(gain.isel(lead=gain["lead"] > 0)),
        kind="extension",
        units="bits",
        note=note,
    )
    by_lead.number(
        "ignorance_gain_lead2_perturbed",
        f"{reading}: how much better the hybrid ensemble scores than the dressed best guess, two "
        "time units ahead (fall in ignorance)",
        GAIN_AT_COMPARED_LEAD,
        estimate(gain.sel(lead=COMPARED_LEAD, method="nearest")),
        kind="extension",
        units="bits",
        note=note,
    )
    by_size = means.where(means["system"] > 1, single).sel(lead=COMPARED_LEAD, method="nearest")
    claims.about("Fig. 8", "fig08_skill_by_size").number(
        "ignorance_per_doubling_perturbed",
        f"{reading}: how much each doubling of the ensemble's size improves its score, two time "
        "units ahead (fall in ignorance)",
        GAIN_PER_DOUBLING,
        estimate(_fit_fall_per_doubling(by_size)),
        approximate=True,
        kind="extension",
        units="bits",
        note=note,
    )


def _add_appendix(claims: Claims, chances: xr.Dataset) -> None:
    claims = replace(claims, paper_sized=False)  # The appendix reasons, and has no experiment.
    for id, dim, sign, effect in (
        ("rises_with_dimension", "dimensions", 1, "rises with the number of variables compared"),
        (
            "rises_with_spread",
            "ratio",
            1,
            "rises with the ratio of the ensemble's spread to the best member's error",
        ),
        ("falls_with_size", "size", -1, "falls as the ensemble grows"),
    ):
        first, last = (chances["found"].isel({dim: end}, drop=True) for end in (0, -1))
        claims.above(
            f"identification_{id}",
            f"The chance of identifying the true best member {effect} (change across Fig. A1)",
            over_cells(sign * (last - first)),
            finding="identification_rises_with_dimension",
        )
    large = chances.isel(size=-1)
    claims.below(
        "eq_a5_approximates",
        "The paper's approximation (eq. A5) is close to its full formula (eq. A2) for the chance "
        f"of identifying the true best member (greatest gap, for {large['size'].item()} members)",
        furthest(large["eq_a5"] - large["eq_a2"]),
        TOLERANCE,
        kind="extension",
        note="The paper reads only trends from eq. A5, and claims no accuracy. Its eq. A3 puts a "
        "wrong member at a squared distance of Ω² + σ², where 2Ω² + σ² is expected.",
    )


def _fit_fall_per_doubling(means: xr.DataArray) -> xr.DataArray:
    """Return the least-squares fall for each doubling of the ensemble size, which is `system`."""
    doublings = np.log2(means["system"]) - np.log2(means["system"]).mean()
    return -(means * doublings).sum("system") / (doublings**2).sum()


def _find_levelling_lead(lead: np.ndarray, curve: np.ndarray) -> float:
    """Return the first lead at which the curve is down to the mean of its second half."""
    return float(lead[np.argmax(curve <= curve[len(curve) // 2 :].mean())])
