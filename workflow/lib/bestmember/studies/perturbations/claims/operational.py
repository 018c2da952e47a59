"""Figs. 6 to 8 and section 4.2: operational ensembles, in Model II and at ECMWF's stations."""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate
from bestmember.claims.verdicts import SMITH_GILMOUR, Claims, site_id
from bestmember.perturbations.twins import BUIZZA_CORRELATION, LINEAR_THETA

_CONTROL = "keep some of their symmetry (Θ of mispaired members, less their own)"


def atmosphere_claims(atmosphere: xr.Dataset) -> Claims:
    """Every row on Model II."""
    claims = Claims(SMITH_GILMOUR, "simulated stand-in")
    singular = claims.about("Fig. 6", "fig06_singular_twins")
    bred = claims.about("Fig. 8", "fig08_bred_twins")
    _nonlinear(singular, atmosphere, "singular")
    _one_forecast(singular, atmosphere)
    _nonlinear(bred, atmosphere, "bred")
    _breeding(bred, atmosphere)
    _subspaces(claims.about("Section 4.2", "figS3_subspaces"), atmosphere)
    return claims


def station_claims(twins: xr.Dataset) -> Claims:
    """Stochastic physics also parts real twins, so their Θ cannot judge the paper's finding."""
    claims = Claims(SMITH_GILMOUR, "real stand-in").about("Fig. 6", "fig06_station_twins")
    for site in twins["site"].to_numpy().tolist():
        here, theta = claims.at(site, f"{site_id(site)}_"), twins["pooled"].sel(site=site)
        here.above(
            "twins_nonlinear",
            "ECMWF's twins are not opposite (Θ of 2 m temperature)",
            estimate(theta),
            LINEAR_THETA,
            kind="check",
        )
        margin = estimate(twins["mispaired"].sel(site=site) - theta)
        here.above("twins_beat_mispaired", f"They {_CONTROL}", margin, kind="check")
    return claims


def _nonlinear(claims: Claims, atmosphere: xr.Dataset, kind: str) -> None:
    hours = atmosphere["optimisation_time"].item()
    theta, mispaired = (
        atmosphere[f"{kind}_{name}"].sel(lead=hours).median(["case", f"{kind}_twin"])
        for name in ("theta", "mispaired")
    )
    claims.above(
        f"{kind}_twins_nonlinear",
        f"Most {kind}-vector twins are nonlinear at {hours} h (median Θ)",
        estimate(theta),
        bound=LINEAR_THETA,
    )
    margin = estimate(mispaired - theta)
    claims.above(f"{kind}_twins_beat_mispaired", f"They {_CONTROL}", margin, kind="check")


def _one_forecast(claims: Claims, atmosphere: xr.Dataset) -> None:
    """The paper's numbers are those of a single ECMWF forecast."""
    theta = atmosphere["singular_theta"].sel(lead=atmosphere["optimisation_time"].item())
    for word, published, values in (
        ("least", "0.5", theta.min("singular_twin")),
        ("greatest", "1", theta.max("singular_twin")),
    ):
        claims.number(
            f"singular_theta_{word}",
            f"Θ then runs from 0.5 to over 1 (the {word} among one forecast's twins)",
            published,
            estimate(values.mean("case")),
        )
    crossed = atmosphere["singular_correlation"] < BUIZZA_CORRELATION
    hours = xr.where(crossed, crossed["lead"], np.inf).min("lead").median(["case", "singular_twin"])
    claims.between(
        "correlation_crossing",
        "The twins' correlation falls below 0.7 between 36 and 84 h (median hour)",
        estimate(hours.where(np.isfinite(hours))),
        36,
        84,
        kind="context",
    )


def _breeding(claims: Claims, atmosphere: xr.Dataset) -> None:
    claims.between(
        "bred_theta_per_cycle",
        "Breeding is ambiguous by 10 to 15% in each 6-hour cycle (mean Θ at 6 h)",
        estimate(atmosphere["bred_theta"].sel(lead=6).mean(["case", "bred_twin"])),
        0.1,
        0.15,
        kind="context",
    )
    angle = atmosphere["rule_angle"].mean(["case", "bred_twin"])
    claims.about("Fig. 7", "fig07_twin_rules").above(
        "twin_rules_differ",
        "The two twin rules breed different vectors once growth is nonlinear (degrees apart at the "
        "analysis error's size, less those at a thousandth of it)",
        estimate(angle.sel(amplitude=1, method="nearest") - angle.isel(amplitude=0)),
    )


def _subspaces(claims: Claims, atmosphere: xr.Dataset) -> None:
    error = atmosphere["error"].mean("case")
    (small, large), size = error["subspace"].data[-3:-1], error["size"].data
    members = size[np.abs(size - (2 * large + 1)).argmin()]
    claims.above(
        "larger_subspace_beats_more_members",
        f"{members} members are better drawn from {large} singular vectors than from {small} "
        "(gain in Cramér distance)",
        estimate(error.sel(subspace=small, size=members) - error.sel(subspace=large, size=members)),
    )
