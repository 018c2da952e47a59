"""Every checkable statement of Smith and Gilmour, and the values that check the methods."""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, exactly, over_replicates, over_resamples
from bestmember.claims.verdicts import (
    SMITH_GILMOUR,
    Claims,
    site_id,
)
from bestmember.perturbations.twins import BUIZZA_CORRELATION, LINEAR_THETA, twin_statistics
from bestmember.studies.perturbations.experiment.assimilation import error_while_shadowed
from bestmember.studies.perturbations.experiment.attractors import SYSTEM_TITLES
from bestmember.studies.perturbations.experiment.perfect import (
    detection_rate,
    growth_error,
    relative_error,
)
from bestmember.verification.resampled import Resampler

_STARTS_IN_A_BLOCK = 10
_LARGE_PROJECTION = 0.8
_FEWEST_CASES = 10  # for a range that means anything


def conclusions(
    *,
    spectra: xr.Dataset,
    perfect: xr.Dataset,
    assimilation: xr.Dataset,
    atmosphere: xr.Dataset,
    series: xr.Dataset,
) -> list[dict[str, object]]:
    """The rows that need no download."""
    parts = (
        low_order_claims(spectra, perfect, assimilation),
        atmosphere_claims(atmosphere),
        series_claims(series),
    )
    return [row for part in parts for row in part.rows]


def real_conclusions(
    laser: xr.Dataset, twins: xr.Dataset, resampler: Resampler
) -> list[dict[str, object]]:
    """The rows on the laser and on ECMWF's twins."""
    return series_claims(laser, resampler).rows + twin_claims(twins).rows


def low_order_claims(spectra: xr.Dataset, perfect: xr.Dataset, fits: xr.Dataset) -> Claims:
    """What needs only the paper's own low-order systems, or arithmetic."""
    claims = Claims(SMITH_GILMOUR, "as published")
    exponents = spectra["exponent"].sel(system="lorenz63")
    for id, what, published, value in (
        ("leading_exponent", "leading Lyapunov exponent", "0.906", exponents.sel(rank=1)),
        ("exponent_sum", "exponents' sum, -41/3", "-13.67", exponents.sum("rank")),
    ):
        statement = f"Lorenz-63's {what} (a check on the methods; not from this paper)"
        claims.number(f"lorenz63_{id}", statement, published, over_replicates(value))
    opposite = [-BUIZZA_CORRELATION, np.sqrt(1 - BUIZZA_CORRELATION**2)]
    claims.above(
        "theta_at_correlation_0_7",
        "Θ of equally long twins whose correlation is 0.7",
        exactly(float(twin_statistics([1.0, 0.0], opposite).theta)),
        bound=0.75,
    )
    for system, name in SYSTEM_TITLES.items():
        _accountability(claims, perfect.sel(system=system), system.replace("-", "_"), name)
    pairs = growth_error(perfect).sel(system="moore-spiegel").mean("lead")
    claims.above(
        "perfect_pairs_beat_constrained",
        "In Moore-Spiegel, perfect pairs follow the true spread better than every constrained pair "
        "(least margin, in doublings)",
        over_replicates(_constrained(pairs).min("scheme") - pairs.sel(scheme="perfect")),
    )
    detected = detection_rate(perfect)
    claims.above(
        "nightmare_detects_growth",
        "In some cases nightmare pairs detect rapid growth better than perfect pairs (gain in the "
        "share detected, in the system where it is larger)",
        over_replicates(
            (detected.sel(scheme="nightmare") - detected.sel(scheme="perfect")).max("system")
        ),
    )
    _assimilation(claims, fits)
    return claims


def atmosphere_claims(atmosphere: xr.Dataset) -> Claims:
    """Figs. 6 to 8 and section 4.2, on Model II."""
    claims = Claims(SMITH_GILMOUR, "simulated stand-in")
    hours = atmosphere["optimisation_time"].item()
    for kind in ("singular", "bred"):
        theta = atmosphere[f"{kind}_theta"].sel(lead=hours).median(["case", f"{kind}_twin"])
        claims.above(
            f"{kind}_twins_nonlinear",
            f"Most {kind}-vector twins are nonlinear at {hours} h (median Θ)",
            over_replicates(theta),
            bound=LINEAR_THETA,
        )
    claims.number(
        "bred_theta_per_cycle",
        "Breeding is ambiguous by 10 to 15% in each 6-hour cycle (mean Θ at 6 h)",
        "0.1",
        over_replicates(atmosphere["bred_theta"].sel(lead=6).mean(["case", "bred_twin"])),
    )
    angle = atmosphere["rule_angle"].mean(["case", "bred_twin"])
    claims.above(
        "twin_rules_differ",
        "The two twin rules breed different vectors once growth is nonlinear (degrees apart at the "
        "analysis error's size, less those at a thousandth of it)",
        over_replicates(angle.sel(amplitude=1, method="nearest") - angle.isel(amplitude=0)),
    )
    error = atmosphere["error"].mean("case")
    (small, large), size = error["subspace"].data[-3:-1], error["size"].data
    members = size[np.abs(size - (2 * large + 1)).argmin()]
    claims.above(
        "larger_subspace_beats_more_members",
        f"{members} members are better drawn from {large} singular vectors than from {small} "
        "(gain in Cramér distance)",
        over_replicates(
            error.sel(subspace=small, size=members) - error.sel(subspace=large, size=members)
        ),
    )
    return claims


def series_claims(series: xr.Dataset, resampler: Resampler | None = None) -> Claims:
    """Figs. 5, 9 and 10: over replicates, or with a `resampler` for the one real series."""
    claims = Claims(SMITH_GILMOUR, "simulated stand-in", prefix="series_")
    if resampler:
        claims = Claims(SMITH_GILMOUR, "real stand-in", prefix="laser_", place="Laser")

    def mean(values: xr.DataArray, dim: str, block: int = 1) -> Estimate:
        if resampler is None:
            return over_replicates(values.mean(dim))
        blocks = np.arange(values.sizes[dim]) // block
        return over_resamples(resampler.means(values, blocks, over=dim))

    linear = series["linear"].sel(lead=4).astype(float)
    small, large = (linear.isel(magnitude=i).mean("optimisation") for i in (0, -1))
    claims.above(
        "small_twins_stay_linear",
        "Smaller twins stay linear for longer (difference in the share with Θ < 0.2 at step 4)",
        mean(small - large, "start", _STARTS_IN_A_BLOCK),
    )
    for name, published, share in (("small", "0.9", small), ("large", "0.1", large)):
        statement = f"The share of the {name} twins with Θ < 0.2 at step 4"
        claims.number(
            f"{name}_linear", statement, published, mean(share, "start", _STARTS_IN_A_BLOCK)
        )
    claims.above(
        "shadow_outlasts_forecast",
        "A shadow stays within the tolerance for longer than the run from the observation (steps)",
        mean(series["shadow_steps"] - series["unadjusted_steps"], "case"),
    )
    claims.number(
        "shadow_steps",
        "The mean shadowing time, in steps",
        "26",
        mean(series["shadow_steps"], "case"),
    )
    projection = series["projection"]
    large = projection.where(projection.max("scheme") > _LARGE_PROJECTION)
    margin = large.sel(scheme="bred") - large.drop_sel(scheme="bred").max("scheme")
    found, cases = mean(margin, "case"), int(margin.count())
    claims.above(
        "bred_projects_best",
        "Where any leading vector projects by over 0.8 onto the dream perturbation, the bred one "
        f"does best (its margin over the better of the other two, in {cases} cases)",
        found if cases >= _FEWEST_CASES else Estimate(found.value, np.nan, np.nan),
    )
    return claims


def twin_claims(twins: xr.Dataset) -> Claims:
    """Section 3's finding on ECMWF's ensemble, at stations."""
    claims = Claims(SMITH_GILMOUR, "real stand-in")
    for site, theta in zip(twins["site"].data, twins["pooled"], strict=True):
        name = site_id(site)
        statement = f"{site}: ECMWF's twins are not linear (Θ of 2 m temperature)"
        claims.above(f"{name}_twins_nonlinear", statement, over_resamples(theta), LINEAR_THETA)
    return claims


def _constrained(values: xr.DataArray) -> xr.DataArray:
    return values.drop_sel(scheme=["perfect", "unconstrained"])


def _accountability(claims: Claims, perfect: xr.Dataset, id: str, name: str) -> None:
    relative = relative_error(perfect)
    sizes = relative["size"].to_numpy()[:4]
    accountable = np.log(relative.sel(scheme="perfect", size=sizes).transpose("size", ...))
    claims.number(
        f"{id}_perfect_accountable",
        f"{name}: a perfect ensemble's error is sampling uncertainty alone (its power of N)",
        "-1.0",
        over_replicates(np.polyfit(np.log(sizes), accountable, 1)[0]),
    )
    excess = (relative - relative.sel(scheme="perfect", drop=True)).isel(size=-1)
    for kind, value in (
        ("constrained", _constrained(excess).min("scheme")),
        ("unconstrained", excess.sel(scheme="unconstrained")),
    ):
        claims.above(
            f"{id}_{kind}_not_accountable",
            f"{name}: {kind} ensembles level off above it (least excess at the largest size, as a "
            "share of one member's error)",
            over_replicates(value),
        )


def _assimilation(claims: Claims, fits: xr.Dataset) -> None:
    whole = (fits["steps_within"] == fits["step"].max()).sel(model="perfect").mean("case")
    for fit, what in (("shadow", "longest shadow"), ("variational", "variational fit")):
        claims.number(
            f"perfect_model_{fit}",
            f"The share of windows in which a perfect Lorenz-63's {what} shadows every observation",
            "1.0",
            over_replicates(whole.sel(fit=fit)),
        )
    error = error_while_shadowed(fits).sel(model="imperfect")
    claims.above(
        "variational_spoils_shadow",
        "With an imperfect model, variational assimilation spoils the stretch that can be shadowed "
        "(its RMS error from the truth there, less the shadow's)",
        over_replicates((error.sel(fit="variational") - error.sel(fit="shadow")).mean("case")),
    )
