"""Every checkable statement of Fortin and Favre's sections 7 to 9.

The paper draws every ensemble size, so a row gives the size at which its statement is weakest.
"""

import xarray as xr

from bestmember.claims.estimates import estimate, furthest, greatest, least
from bestmember.claims.verdicts import FORTIN_FAVRE, TOLERANCE, Claims

_KURTOSIS = 5
#: An error in kurtosis below this is "close".
_CLOSE = TOLERANCE * _KURTOSIS


def conclusions(under: xr.Dataset, over: xr.Dataset) -> Claims:
    """Every row, in the paper's order."""
    claims = Claims(FORTIN_FAVRE, "as published")
    on_under = claims.about("Fig. 1", "fig01_underdispersive")
    on_over = claims.about("Fig. 2", "fig02_overdispersive")
    _extremes(claims.about("Section 7.1", "figS1_ranks"), under, "under")
    _extremes(claims.about("Section 7.1", "figS1_ranks"), over, "over")
    _observations(claims.about("Section 8.2"), under)
    _variance_when_under(on_under, under)
    _tails_when_under(on_under, under)
    _variance_when_over(on_over, over)
    _tails_when_over(on_over, over)
    _heavier_tails(on_over, under, over)
    return claims


def _extremes(claims: Claims, case: xr.Dataset, side: str) -> None:
    judge, word = (claims.above, "more") if side == "under" else (claims.below, "less")
    judge(
        f"extremes_best_{side}",
        f"An {side}dispersive ensemble's extremes are best {word} often than 1 in K (ratio, "
        f"K = {case.sizes['rank']})",
        estimate(case["frequency"].isel(rank=[0, -1]).mean("rank") * case.sizes["rank"]),
        1,
        finding="extremes_best_under",
    )


def _observations(claims: Claims, under: xr.Dataset) -> None:
    claims.number(
        "observed_kurtosis",
        "The kurtosis of the observations",
        str(_KURTOSIS),
        estimate(under["observed_kurtosis"]),
        kind="check",
    )


def _variance_when_under(claims: Claims, under: xr.Dataset) -> None:
    ratio = under["variance_ratio"]
    claims.below(
        "best_member_variance_ratio_under",
        "best-member leaves an underdispersive ensemble underdispersive (greatest ratio at any K)",
        greatest(ratio.sel(system="best-member")),
        1,
    )
    for method in ("wang-bishop", "fortin-favre"):
        claims.below(
            f"{method.replace('-', '_')}_variance_ratio_under",
            f"{method} gives it the observed variance (greatest relative error at any K)",
            furthest(ratio.sel(system=method), 1),
            TOLERANCE,
            # Scaled errors reach any variance; weights on the ranks need not.
            kind="check" if method == "wang-bishop" else "finding",
        )


def _tails_when_under(claims: Claims, under: xr.Dataset) -> None:
    best, scaled, ranked = _excess(under, "best-member", "wang-bishop", "fortin-favre")
    claims.above(
        "wang_bishop_excess_kurtosis",
        "wang-bishop makes the tails far too heavy (least excess kurtosis at any K)",
        least(scaled),
        _CLOSE,
    )
    claims.below(
        "fortin_favre_excess_kurtosis_under",
        "fortin-favre underestimates the kurtosis when underdispersive (greatest excess at any K)",
        greatest(ranked),
    )
    claims.below(
        "fortin_favre_kurtosis_close_under",
        "It does so only slightly (greatest error in kurtosis at any K)",
        furthest(ranked),
        _CLOSE,
        finding="fortin_favre_excess_kurtosis_under",
    )
    claims.above(
        "fortin_favre_improves_kurtosis",
        "Its kurtosis is still nearer the observed than best-member's (least margin at any K)",
        least(abs(best) - abs(ranked)),
    )


def _variance_when_over(claims: Claims, over: xr.Dataset) -> None:
    ratio = over["variance_ratio"]
    claims.above(
        "best_member_variance_ratio_over",
        "best-member leaves an overdispersive ensemble overdispersive (least ratio at any K)",
        least(ratio.sel(system="best-member")),
        1,
        kind="check",
    )
    claims.always(
        "wang_bishop_not_applicable_over",
        "The share of the overdispersive ensembles to which wang-bishop is not applicable",
        float(over["flagged"].sel(system="wang-bishop").mean()),
        kind="check",
    )
    ranked, smallest = ratio.sel(system="fortin-favre"), over["size"].item(0)
    for id, sizes, where in (
        ("variance_ratio_over", slice(1, None), f"at any K above {smallest}"),
        ("matches_smallest_over", slice(1), f"at K = {smallest}"),
    ):
        claims.below(
            f"fortin_favre_{id}",
            "fortin-favre gives an overdispersive ensemble the observed variance (greatest "
            f"relative error {where})",
            furthest(ranked.isel(size=sizes), 1),
            TOLERANCE,
            finding="fortin_favre_variance_ratio_over",
        )


def _tails_when_over(claims: Claims, over: xr.Dataset) -> None:
    best, ranked = _excess(over, "best-member", "fortin-favre")
    claims.below(
        "fortin_favre_kurtosis_close_over",
        "Its kurtosis stays close to the observed when overdispersive (greatest error at any K)",
        furthest(ranked),
        _CLOSE,
    )
    claims.about("Section 9", claims.figure).above(
        "fortin_favre_improves_kurtosis_over",
        "It is nearer the observed than best-member's there too (least margin at any K)",
        least(abs(best) - abs(ranked)),
    )


def _heavier_tails(claims: Claims, under: xr.Dataset, over: xr.Dataset) -> None:
    (scaled,), (ranked,) = _excess(under, "wang-bishop"), _excess(over, "fortin-favre")
    claims.above(
        "fortin_favre_over_beats_wang_bishop_under",
        "Its excess kurtosis when overdispersive is smaller than wang-bishop's when under (least "
        "margin at any K)",
        least(abs(scaled) - abs(ranked)),
    )


def _excess(case: xr.Dataset, *methods: str) -> list[xr.DataArray]:
    return [case["excess_kurtosis"].sel(system=method, drop=True) for method in methods]
