"""The statements of Smith and Gilmour on operational ensembles: Figs. 6 to 8 and section 4.2."""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, estimate
from bestmember.claims.verdicts import SMITH_GILMOUR, Claims, Details, site_id
from bestmember.perturbations.twins import BUIZZA_CORRELATION, LINEAR_THETA

_SET_BY_SIZE = (
    "Θ grows in proportion to the twins' size. The paper does not give the size of the operational "
    "twins, so our choice of it decides the result."
)


def judge_atmosphere(atmosphere: xr.Dataset) -> Claims:
    """Judge the statements on operational ensembles by the result of `AtmosphereExperiment.run`."""
    claims = Claims(SMITH_GILMOUR, "simulated stand-in")
    singular = claims.about("Fig. 6", "fig06_singular_twins")
    bred = claims.about("Fig. 8", "fig08_bred_twins")
    conclusion = (
        "The weather centres' perturbations do not grow linearly for as long as their design "
        "assumes"
    )
    _judge_linearity(singular, atmosphere, "singular", {"conclusion": conclusion})
    _compare_one_forecast(singular, atmosphere)
    _judge_linearity(bred, atmosphere, "bred", {})
    _judge_breeding(bred, atmosphere)
    _judge_subspaces(claims.about("Section 4.2", "figS3_subspaces"), atmosphere)
    return claims


def judge_station_twins(twins: xr.Dataset) -> Claims:
    """Set ECMWF's real twins, as measured by `measure_station_twins`, beside the paper's Fig. 6."""
    claims = Claims(SMITH_GILMOUR, "real stand-in").about("Fig. 6", "fig06_station_twins")
    for site in twins["site"].to_numpy().tolist():
        here = twins.sel(site=site)
        at_site = claims.at(site, f"{site_id(site)}_").with_sample(int(here["starts"]), "forecasts")
        at_site.above(
            "twins_nonlinear",
            "ECMWF's twins, which start as mirror images, are soon far from opposite (Θ of 2 m "
            "temperature)",
            estimate(here["pooled"]),
            LINEAR_THETA,
            untestable="These members also have random perturbations of their physics, which would "
            "part the twins even if growth were linear.",
        )
        _add_mispaired_control(at_site, "twins", estimate(here["mispaired"] - here["pooled"]))
    return claims


def _add_mispaired_control(claims: Claims, prefix: str, margin: Estimate) -> None:
    claims.above(
        f"{prefix}_beat_mispaired",
        "Twins stay nearer to opposite than members from different pairs (difference in Θ)",
        margin,
        kind="extension",
    )


def _judge_linearity(claims: Claims, atmosphere: xr.Dataset, kind: str, details: Details) -> None:
    hours = atmosphere["optimisation_time"].item()
    theta, mispaired = (
        atmosphere[f"{kind}_{name}"].sel(lead=hours).median(["case", f"{kind}_twin"])
        for name in ("theta", "mispaired")
    )
    claims.above(
        f"{kind}_twins_nonlinear",
        f"Most {kind}-vector twins have stopped growing linearly by {hours} h (median Θ)",
        estimate(theta),
        bound=LINEAR_THETA,
        **Details({"untestable": _SET_BY_SIZE, **details}),
    )
    _add_mispaired_control(claims, f"{kind}_twins", estimate(mispaired - theta))


def _compare_one_forecast(claims: Claims, atmosphere: xr.Dataset) -> None:
    """Set our typical forecast beside the numbers of the one that the paper's Fig. 6 shows."""
    hours = atmosphere["optimisation_time"].item()
    theta = atmosphere["singular_theta"].sel(lead=hours)
    for word, published, values in (
        ("least", "0.5", theta.min("singular_twin")),
        ("greatest", "1", theta.max("singular_twin")),
    ):
        claims.number(
            f"singular_theta_{word}",
            f"At {hours} h, the nonlinearity Θ of singular-vector twins runs from 0.5 to over 1 "
            f"(the {word} among one forecast's twins)",
            published,
            estimate(values.mean("case")),
        )
    difference = atmosphere["singular_magnitude_difference"].sel(lead=hours)
    claims.above(
        "singular_magnitudes_differ",
        f"At {hours} h, the magnitudes of one pair of twins differ by over 20% (the greatest "
        "difference among one forecast's twins)",
        estimate(difference.max("singular_twin").mean("case")),
        0.2,
        units="share of their mean",
        kind="context",
    )
    crossed = atmosphere["singular_correlation"] < BUIZZA_CORRELATION
    first = xr.where(crossed, crossed["lead"], np.inf).min("lead").median(["case", "singular_twin"])
    claims.between(
        "correlation_crossing",
        "The twins' correlation falls below 0.7 between 36 and 84 h (median lead)",
        estimate(first.where(np.isfinite(first))),
        36,
        84,
        units="hours",
        kind="context",
    )


def _judge_breeding(claims: Claims, atmosphere: xr.Dataset) -> None:
    claims.between(
        "bred_theta_per_cycle",
        "Because growth is not linear, a bred vector is ambiguous by 10 to 15% in each 6-hour "
        "cycle (mean Θ at 6 h)",
        estimate(atmosphere["bred_theta"].sel(lead=6).mean(["case", "bred_twin"])),
        0.1,
        0.15,
        kind="context",
    )
    angle = atmosphere["rule_angle"].mean(["case", "bred_twin"])
    claims.about("Fig. 7", "fig07_twin_rules").above(
        "twin_rules_differ",
        "Breeding from one twin and breeding from the difference between both give different "
        "vectors once growth is nonlinear (the angle between them at the analysis error's size, "
        "less that at a thousandth of it)",
        estimate(angle.sel(amplitude=1, method="nearest") - angle.isel(amplitude=0)),
        units="degrees",
    )


def _judge_subspaces(claims: Claims, atmosphere: xr.Dataset) -> None:
    error = atmosphere["error"].mean("case")
    # The last subspace is the whole space. The two before it are ECMWF's old and new ones.
    (small, large), sizes = error["subspace"].data[-3:-1], error["size"].data
    gain = error.sel(subspace=small, drop=True) - error.sel(subspace=large, drop=True)
    claims.above(
        "larger_subspace_samples_better",
        f"A large ensemble is better if its perturbations combine {large} singular vectors than "
        f"if they combine {small} (gain in Cramér distance at {sizes[-1]} members, where sampling "
        "matters least)",
        estimate(gain.isel(size=-1)),
        units="units of Model II",
    )
    members = sizes[np.abs(sizes - (2 * large + 1)).argmin()]
    claims.above(
        "larger_subspace_beats_more_members",
        f"Even {members} members are better drawn from {large} singular vectors than from {small} "
        "(gain in Cramér distance)",
        estimate(gain.sel(size=members)),
        units="units of Model II",
        kind="extension",
    )
