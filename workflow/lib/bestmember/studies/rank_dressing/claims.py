"""Every checkable statement of Fortin and Favre's sections 7 to 9.

The paper draws every ensemble size K, so each size is a cell. In this module `under` and `over` are
the results of `run_experiment` for the underdispersive and the overdispersive ensemble.
"""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, estimate, furthest, greatest, least, over_cells
from bestmember.claims.qualifiers import CHANGED_SETTINGS, mark_robustness
from bestmember.claims.verdicts import FORTIN_FAVRE, TOLERANCE, Claims

_KURTOSIS = 5
#: An error in kurtosis below this is "close".
_CLOSE = TOLERANCE * _KURTOSIS
_RIGHT_VARIANCE = (1 - TOLERANCE, 1 + TOLERANCE)
_BEST, _SCALED, _RANKED = "best-member", "wang-bishop", "fortin-favre"
_FIG_1, _FIG_2 = ("Fig. 1", "fig01_underdispersive"), ("Fig. 2", "fig02_overdispersive")
_RANKS, _TAILS = ("Section 7.1", "figS1_ranks"), ("Section 9", "figS2_tails")


def judge_claims(under: xr.Dataset, over: xr.Dataset, sweep: xr.Dataset) -> Claims:
    """Judge every statement, first on the underdispersive and then on the overdispersive ensemble.

    The printed half-width is impossible for the underdispersive ensemble. So the statements on it
    are not labelled "as published", and are judged again at each half-width of `sweep`, the result
    of `sweep_half_width`. A finding whose verdict changes with the width is not testable.
    """
    claims = _judge_underdispersive(under, over)
    others = {
        width: _judge_underdispersive(sweep.sel(half_width=width, drop=True), over).rows
        for width in sweep["half_width"].to_numpy().tolist()
    }
    for position, row in enumerate(claims.rows):
        row["data"] = CHANGED_SETTINGS
        if row["kind"] == "finding":
            flips = [
                f"half-width {width:g}: {rows[position]['verdict']}"
                for width, rows in others.items()
                if rows[position]["verdict"] != row["verdict"]
            ]
            mark_robustness(row, "; ".join(flips))
    _judge_overdispersive(claims, over)
    _check_observations(claims.about("Section 8.2"), under)
    return claims


def _judge_underdispersive(under: xr.Dataset, over: xr.Dataset) -> Claims:
    claims = Claims(FORTIN_FAVRE, "as published")
    _judge_ranks(claims.about(*_RANKS), under, "under")
    _judge_variance_under(claims.about(*_FIG_1), under)
    _judge_kurtosis_under(claims.about(*_FIG_1), under)
    _compare_kurtoses(claims.about(*_FIG_2), under, over)
    _judge_tails_under(claims.about(*_TAILS), under, over)
    _keep_superseded_under(claims.about(*_FIG_1), under, over)
    return claims


def _judge_overdispersive(claims: Claims, over: xr.Dataset) -> None:
    _judge_ranks(claims.about(*_RANKS), over, "over")
    _judge_moments_over(claims.about(*_FIG_2), over)
    claims.about(*_TAILS).above(
        "fortin_favre_tails_closer_over",
        "For an overdispersive ensemble, dressing by rank gives extremes a probability nearer the "
        "observed one than best-member dressing does (fall in the error of that probability)",
        _average_tails(_gain_in_tails(over, _BEST)),
        units="factors of 2",
    )
    _keep_superseded_over(claims.about(*_FIG_2), over)


def _check_observations(claims: Claims, under: xr.Dataset) -> None:
    claims.number(
        "observed_kurtosis",
        "The kurtosis of the synthetic observations",
        str(_KURTOSIS),
        estimate(under["observed_kurtosis"]),
        kind="check",
    )


def _judge_ranks(claims: Claims, results: xr.Dataset, side: str) -> None:
    judge, word = (claims.above, "more") if side == "under" else (claims.below, "less")
    size = results.sizes["rank"]
    judge(
        f"extremes_best_{side}",
        f"The highest and lowest members of an {side}dispersive ensemble are the best {word} "
        f"often than the average member (ratio of their frequencies, with {size} members)",
        estimate(results["frequency"].isel(rank=[0, -1]).mean("rank") * size),
        1,
    )
    claims.above(
        f"errors_depend_on_rank_{side}",
        f"In an {side}dispersive ensemble the best member's error depends on its rank (RMS error "
        f"at the two outer ranks over that at the others, with {size} members)",
        estimate(results["outer_error_ratio"]),
        1,
        words="depends on rank",
        kind="check",
        note="The paper proves this: only the outer ranks can have unbounded errors.",
    )


def _judge_variance_under(claims: Claims, under: xr.Dataset) -> None:
    ratio = under["variance_ratio"]
    claims.about("Section 1", claims.figure).below(
        "best_member_too_narrow_under",
        "Best-member dressing leaves an underdispersive ensemble too narrow (forecast over "
        "observed variance)",
        _average_sizes(ratio.sel(system=_BEST)),
        1,
    )
    claims.below(
        "wang_bishop_variance_ratio_under",
        "Wang and Bishop's scaling of the dressing errors gives an underdispersive ensemble the "
        "observed variance (greatest relative error at any ensemble size)",
        furthest(ratio.sel(system=_SCALED), 1),
        TOLERANCE,
        words="reliable",
        kind="check",  # Scaled errors can reach any variance. Weights on the ranks need not.
    )
    claims.between(
        "fortin_favre_matches_variance_under",
        "Dressing by rank gives an underdispersive ensemble the observed variance (forecast over "
        "observed)",
        _average_sizes(ratio.sel(system=_RANKED)),
        *_RIGHT_VARIANCE,
        words="reliable",
        conclusion="Dressing by rank gives the right variance to an ensemble that is too narrow",
    )


def _judge_kurtosis_under(claims: Claims, under: xr.Dataset) -> None:
    scaled, ranked = _select_kurtosis(under, _SCALED, _RANKED)
    claims.above(
        "wang_bishop_kurtosis_too_large",
        "Wang and Bishop's scaling of the dressing errors makes the tails far too heavy "
        "(forecast less observed kurtosis)",
        _average_sizes(scaled),
        _CLOSE,
        each=0,
        words="much larger",
        conclusion="Scaling the errors to get the right variance makes the tails far too heavy",
    )
    claims.below(
        "fortin_favre_kurtosis_too_small_under",
        "Dressing by rank gives an underdispersive ensemble too little kurtosis (forecast less "
        "observed)",
        _average_sizes(ranked),
    )
    claims.between(
        "fortin_favre_kurtosis_near_under",
        "Dressing by rank leaves only a slight error in the kurtosis of an underdispersive "
        "ensemble (forecast less observed)",
        _average_sizes(ranked),
        -_CLOSE,
        _CLOSE,
        words="slight",
    )
    claims.above(
        "fortin_favre_kurtosis_beats_best_member",
        "For an underdispersive ensemble, dressing by rank comes nearer the observed kurtosis than "
        "best-member dressing (fall in the absolute error)",
        _average_sizes(_gain_in_kurtosis(under)),
    )


def _compare_kurtoses(claims: Claims, under: xr.Dataset, over: xr.Dataset) -> None:
    claims.above(
        "fortin_favre_kurtosis_rises_less",
        "Dressing an overdispersive ensemble by rank raises the kurtosis far less than Wang and "
        "Bishop's scaling does for an underdispersive one (difference of the absolute errors)",
        _average_sizes(_margin_over_scaling(under, over)),
        _CLOSE,
        each=0,
        words="much less",
    )


def _judge_tails_under(claims: Claims, under: xr.Dataset, over: xr.Dataset) -> None:
    claims.above(
        "wang_bishop_overestimates_extremes",
        "Wang and Bishop's scaling of the dressing errors makes extremes too likely (forecast "
        "over observed probability of the largest 1% and 0.1% of the observations)",
        _average_tails(under["tail_ratio"].sel(system=_SCALED)),
        1,
    )
    gains = [
        _gain_in_tails(under, rival).assign_coords(rival=name)
        for rival, name in ((_BEST, "best-member dressing"), (_SCALED, "scaling"))
    ]
    claims.above(
        "fortin_favre_tails_closer_under",
        "For an underdispersive ensemble, dressing by rank gives extremes a probability nearer "
        "the observed one than best-member dressing or Wang and Bishop's scaling does (fall in "
        "the error of that probability)",
        over_cells(*gains, label="K = {size} for the {tail:.1%} tail against {rival}"),
        units="factors of 2",
        conclusion="Dressing by rank gives extremes more nearly the right probability",
    )
    claims.above(
        "fortin_favre_tails_gain_more_under",
        "Dressing by rank improves the probability of extremes more for an underdispersive "
        "ensemble than for an overdispersive one (its gains over best-member dressing, the one "
        "rival that applies to both)",
        estimate(
            (_gain_in_tails(under, _BEST) - _gain_in_tails(over, _BEST)).mean(["size", "tail"])
        ),
        units="factors of 2",
    )
    gain_under, gain_over = (_gain_in_kurtosis(results) for results in (under, over))
    claims.about("Section 9", "fig02_overdispersive").above(
        "fortin_favre_kurtosis_gain_more_under",
        "Dressing by rank improves the kurtosis, by which the paper measures the tails, more for "
        "an underdispersive ensemble than for an overdispersive one",
        estimate((gain_under - gain_over).mean("size")),
        kind="restatement",
        finding="fortin_favre_tails_gain_more_under",
    )


def _judge_moments_over(claims: Claims, over: xr.Dataset) -> None:
    ratio = over["variance_ratio"]
    claims.above(
        "best_member_variance_ratio_over",
        "Best-member dressing leaves an overdispersive ensemble too wide (least ratio of "
        "forecast to observed variance at any ensemble size)",
        least(ratio.sel(system=_BEST)),
        1,
        kind="check",
    )
    flagged = over["flagged"].sel(system=_SCALED)
    claims.with_sample(flagged.size, "fits").always(
        "wang_bishop_not_applicable_over",
        "The share of the overdispersive ensembles to which Wang and Bishop's scaling of the "
        "dressing errors cannot be applied",
        float(flagged.mean()),
        kind="check",
    )
    claims.between(
        "fortin_favre_matches_variance_over",
        "Dressing by rank gives an overdispersive ensemble the observed variance (forecast over "
        "observed)",
        _average_sizes(ratio.sel(system=_RANKED)),
        *_RIGHT_VARIANCE,
        words="reliable",
        conclusion="Dressing by rank gives the right variance to an ensemble that is too wide",
    )
    claims.between(
        "fortin_favre_kurtosis_near_over",
        "Dressing by rank keeps an overdispersive ensemble's kurtosis close to the observed "
        "(forecast less observed)",
        _average_sizes(*_select_kurtosis(over, _RANKED)),
        -_CLOSE,
        _CLOSE,
        words="close",
    )


def _keep_superseded_under(claims: Claims, under: xr.Dataset, over: xr.Dataset) -> None:
    """Add the rows with which earlier releases judged each statement at its weakest size."""
    ratio = under["variance_ratio"]
    scaled, ranked = _select_kurtosis(under, _SCALED, _RANKED)
    claims.below(
        "best_member_variance_ratio_under",
        "The greatest ratio of forecast to observed variance when an underdispersive ensemble is "
        "dressed with its best members' errors",
        greatest(ratio.sel(system=_BEST)),
        1,
        superseded_by="best_member_too_narrow_under",
    )
    claims.below(
        "fortin_favre_variance_ratio_under",
        "Dressing by rank's greatest relative error in variance, for an underdispersive ensemble",
        furthest(ratio.sel(system=_RANKED), 1),
        TOLERANCE,
        words="reliable",
        superseded_by="fortin_favre_matches_variance_under",
    )
    claims.above(
        "wang_bishop_excess_kurtosis",
        "The least excess kurtosis that Wang and Bishop's scaling of the dressing errors leaves "
        "at any ensemble size",
        least(scaled),
        _CLOSE,
        words="much larger",
        superseded_by="wang_bishop_kurtosis_too_large",
    )
    claims.below(
        "fortin_favre_excess_kurtosis_under",
        "Dressing by rank's greatest excess kurtosis at any size of an underdispersive ensemble",
        greatest(ranked),
        superseded_by="fortin_favre_kurtosis_too_small_under",
    )
    claims.below(
        "fortin_favre_kurtosis_close_under",
        "Dressing by rank's greatest error in kurtosis at any size of an underdispersive ensemble",
        furthest(ranked),
        _CLOSE,
        words="slight",
        superseded_by="fortin_favre_kurtosis_near_under",
    )
    claims.above(
        "fortin_favre_improves_kurtosis",
        "Dressing by rank's least margin in kurtosis over best-member dressing, for an "
        "underdispersive ensemble",
        least(_gain_in_kurtosis(under)),
        superseded_by="fortin_favre_kurtosis_beats_best_member",
    )
    claims.about(*_FIG_2).above(
        "fortin_favre_over_beats_wang_bishop_under",
        "The least margin in kurtosis of an overdispersive ensemble dressed by rank, over an "
        "underdispersive one with Wang and Bishop's scaling",
        least(_margin_over_scaling(under, over)),
        superseded_by="fortin_favre_kurtosis_rises_less",
    )


def _keep_superseded_over(claims: Claims, over: xr.Dataset) -> None:
    """Add the rows with which earlier releases judged each statement at its weakest size."""
    ratio, smallest = over["variance_ratio"].sel(system=_RANKED), over["size"].item(0)
    for id, sizes, where in (
        ("variance_ratio_over", slice(1, None), f"at any ensemble size above {smallest}"),
        ("matches_smallest_over", slice(1), f"at K = {smallest}"),
    ):
        claims.below(
            f"fortin_favre_{id}",
            f"Dressing by rank's greatest relative error in variance {where}, for an "
            "overdispersive ensemble",
            furthest(ratio.isel(size=sizes), 1),
            TOLERANCE,
            words="reliable",
            superseded_by="fortin_favre_matches_variance_over",
        )
    (ranked,) = _select_kurtosis(over, _RANKED)
    claims.below(
        "fortin_favre_kurtosis_close_over",
        "Dressing by rank's greatest error in kurtosis at any size of an overdispersive ensemble",
        furthest(ranked),
        _CLOSE,
        words="close",
        superseded_by="fortin_favre_kurtosis_near_over",
    )
    claims.about("Section 9", claims.figure).above(
        "fortin_favre_improves_kurtosis_over",
        "Dressing by rank's least margin in kurtosis over best-member dressing, for an "
        "overdispersive ensemble",
        least(_gain_in_kurtosis(over)),
        words="not stated",
        superseded_by="fortin_favre_tails_closer_over",
        note="Section 9 speaks of tail probabilities, and not of kurtosis.",
    )


def _select_kurtosis(results: xr.Dataset, *methods: str) -> list[xr.DataArray]:
    return [results["excess_kurtosis"].sel(system=method, drop=True) for method in methods]


def _gain_in_kurtosis(results: xr.Dataset) -> xr.DataArray:
    best, ranked = _select_kurtosis(results, _BEST, _RANKED)
    return abs(best) - abs(ranked)


def _margin_over_scaling(under: xr.Dataset, over: xr.Dataset) -> xr.DataArray:
    (scaled,), (ranked,) = _select_kurtosis(under, _SCALED), _select_kurtosis(over, _RANKED)
    return abs(scaled) - abs(ranked)


def _gain_in_tails(results: xr.Dataset, rival: str) -> xr.DataArray:
    """Return by how many factors of 2 dressing by rank is nearer the observed tail than a rival."""
    error = abs(xr.apply_ufunc(np.log2, results["tail_ratio"]))
    return error.sel(system=rival, drop=True) - error.sel(system=_RANKED, drop=True)


def _average_sizes(values: xr.DataArray) -> Estimate:
    return over_cells(values, label="K = {size}")


def _average_tails(values: xr.DataArray) -> Estimate:
    return over_cells(values, label="K = {size} for the {tail:.1%} tail")
