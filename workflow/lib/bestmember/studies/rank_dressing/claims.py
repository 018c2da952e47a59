"""Every checkable statement of Fortin and Favre's sections 7 to 9."""

import xarray as xr

from bestmember.claims.estimates import over_replicates
from bestmember.claims.verdicts import FORTIN_FAVRE, Claims


def conclusions(under: xr.Dataset, over: xr.Dataset) -> Claims:
    """The claims, at the largest ensemble size unless they say otherwise."""
    claims, at = Claims(FORTIN_FAVRE, "as published"), f"K = {under['size'].item(-1)}"
    kurtosis = over_replicates(under["observed_kurtosis"])
    claims.number("observed_kurtosis", "The kurtosis of the observations", "5", kurtosis)

    def of(case: xr.Dataset, method: str, variable: str) -> xr.DataArray:
        return case[variable].sel(system=method).isel(size=-1)

    for method, side, case in (
        ("wang-bishop", "under", under),
        ("fortin-favre", "under", under),
        ("fortin-favre", "over", over),
    ):
        claims.number(
            f"{method.replace('-', '_')}_variance_ratio_{side}",
            f"{method} gives an {side}dispersive ensemble the observed variance (ratio, {at})",
            "1.0",
            over_replicates(of(case, method, "variance_ratio")),
        )
    claims.number(
        "fortin_favre_matches_smallest_over",
        f"It can do so for the smallest overdispersive ensemble too (K = {over['size'].item(0)}; "
        "the share of fits in which some beta weights reach the variance)",
        "1.0",
        over_replicates(1 - over["flagged"].sel(system="fortin-favre").isel(size=0)),
    )
    for side, case, judge in (("under", under, claims.below), ("over", over, claims.above)):
        judge(
            f"best_member_variance_ratio_{side}",
            f"best-member leaves an {side}dispersive ensemble {side}dispersive (ratio, {at})",
            over_replicates(of(case, "best-member", "variance_ratio")),
            1,
        )
        extremes = case["frequency"].isel(rank=[0, -1]).mean("rank") * case.sizes["rank"]
        (claims.above if side == "under" else claims.below)(
            f"extremes_best_{side}",
            f"An {side}dispersive ensemble's extremes are best "
            f"{'more' if side == 'under' else 'less'} often than 1 in K (ratio, {at})",
            over_replicates(extremes),
            1,
        )
    best, scaled, ranked = (of(under, name, "excess_kurtosis") for name in under["system"].data)
    ranked_over = of(over, "fortin-favre", "excess_kurtosis")
    claims.above(
        "wang_bishop_excess_kurtosis",
        f"wang-bishop makes the tails far too heavy (forecast less observed kurtosis, {at})",
        over_replicates(scaled),
    )
    claims.below(
        "fortin_favre_excess_kurtosis_under",
        f"fortin-favre slightly underestimates the kurtosis (underdispersive, {at})",
        over_replicates(ranked),
    )
    claims.above(
        "fortin_favre_improves_kurtosis",
        f"Its kurtosis is still nearer the observed than best-member's (underdispersive, {at})",
        over_replicates(abs(best) - abs(ranked)),
    )
    claims.above(
        "fortin_favre_over_beats_wang_bishop_under",
        f"Its excess kurtosis when overdispersive is smaller than wang-bishop's when under ({at})",
        over_replicates(abs(scaled) - abs(ranked_over)),
    )
    claims.number(
        "wang_bishop_not_applicable_over",
        "The share of the overdispersive ensembles to which wang-bishop is not applicable",
        "1.00",
        over_replicates(over["flagged"].sel(system="wang-bishop").mean("size")),
    )
    return claims
