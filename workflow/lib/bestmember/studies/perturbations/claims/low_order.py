"""Sections 2, 4.1 and 5. The paper names the systems and gives no settings: they are stand-ins."""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate, exactly, greatest, least, over_replicates
from bestmember.claims.verdicts import SMITH_GILMOUR, Claims
from bestmember.perturbations.twins import BUIZZA_CORRELATION, twin_statistics
from bestmember.studies.perturbations.experiment.assimilation import error_while_shadowed
from bestmember.studies.perturbations.experiment.attractors import SYSTEM_TITLES
from bestmember.studies.perturbations.experiment.perfect import (
    detection_rate,
    growth_error,
    relative_error,
)


def low_order_claims(spectra: xr.Dataset, perfect: xr.Dataset, fits: xr.Dataset) -> Claims:
    """Every row on Lorenz-63 and the Moore-Spiegel system."""
    claims = Claims(SMITH_GILMOUR, "simulated stand-in")
    _exponents(claims.about("Section 2.2"), spectra)
    _buizzas_threshold(Claims(SMITH_GILMOUR, "as published", claims.rows).about("Section 3"))
    _pairs(claims.about("Section 2.2", "figS2_pairs"), perfect)
    for system in SYSTEM_TITLES:
        _accountability(claims.about("Section 4.1", "figS1_accountability"), perfect, system)
    _assimilation(claims.about("Section 5", "figS4_assimilation"), fits)
    return claims


def _exponents(claims: Claims, spectra: xr.Dataset) -> None:
    exponents = spectra["exponent"].sel(system="lorenz63")
    for id, what, published, value in (
        ("leading_exponent", "leading Lyapunov exponent", "0.906", exponents.sel(rank=1)),
        ("exponent_sum", "exponents' sum, -41/3", "-13.67", exponents.sum("rank")),
    ):
        statement = f"Lorenz-63's {what} (not from this paper)"
        claims.number(f"lorenz63_{id}", statement, published, estimate(value), kind="check")


def _buizzas_threshold(claims: Claims) -> None:
    opposite = [-BUIZZA_CORRELATION, np.sqrt(1 - BUIZZA_CORRELATION**2)]
    claims.above(
        "theta_at_correlation_0_7",
        "Θ of equally long twins whose correlation is 0.7",
        exactly(float(twin_statistics([1.0, 0.0], opposite).theta)),
        bound=0.75,
        kind="check",
    )


def _pairs(claims: Claims, perfect: xr.Dataset) -> None:
    error = growth_error(perfect).sel(system="moore-spiegel").mean("lead")
    claims.above(
        "perfect_pairs_beat_constrained",
        "In Moore-Spiegel, perfect pairs follow the true spread better than every constrained pair "
        "(least margin, in doublings)",
        least(_constrained(error) - error.sel(scheme="perfect", drop=True)),
    )
    detected = detection_rate(perfect)
    claims.about(claims.source).above(
        "nightmare_detects_growth",
        "In some cases nightmare pairs detect rapid growth better than perfect pairs (gain in the "
        "share detected, in the system where it is larger)",
        greatest(detected.sel(scheme="nightmare") - detected.sel(scheme="perfect")),
    )


def _accountability(claims: Claims, perfect: xr.Dataset, system: str) -> None:
    id, name = system.replace("-", "_"), SYSTEM_TITLES[system]
    relative = relative_error(perfect.sel(system=system))
    sizes = relative["size"].to_numpy()[:4]
    accountable = np.log(relative.sel(scheme="perfect", size=sizes).transpose("size", ...))
    claims.number(
        f"{id}_perfect_accountable",
        f"{name}: a perfect ensemble's error is sampling uncertainty alone (its power of N)",
        "-1",
        over_replicates(np.polyfit(np.log(sizes), accountable, 1)[0]).of_mean(),
        approximate=True,
        kind="check",
    )
    excess = (relative - relative.sel(scheme="perfect", drop=True)).isel(size=-1)
    for kind, value in (
        ("constrained", _constrained(excess)),
        ("unconstrained", excess.sel(scheme="unconstrained")),
    ):
        claims.above(
            f"{id}_{kind}_not_accountable",
            f"{name}: {kind} ensembles level off above it (least excess at the largest size, as a "
            "share of one member's error)",
            least(value),
            finding=f"lorenz63_{kind}_not_accountable",
        )


def _assimilation(claims: Claims, fits: xr.Dataset) -> None:
    whole = (fits["steps_within"] == fits["step"].max()).sel(model="perfect")
    for fit, what in (("shadow", "longest shadow"), ("variational", "variational fit")):
        claims.always(
            f"perfect_model_{fit}",
            f"A perfect Lorenz-63's {what} shadows every observation (share of windows)",
            float(whole.sel(fit=fit).mean()),
            # The truth itself is a shadow, so that one only tests the search.
            kind="check" if fit == "shadow" else "finding",
        )
    error = error_while_shadowed(fits).sel(model="imperfect")
    claims.above(
        "variational_spoils_shadow",
        "With an imperfect model, variational assimilation spoils the stretch that can be shadowed "
        "(its RMS error from the truth there, less the shadow's)",
        estimate((error.sel(fit="variational") - error.sel(fit="shadow")).mean("case")),
    )


def _constrained(values: xr.DataArray) -> xr.DataArray:
    return values.drop_sel(scheme=["perfect", "unconstrained"])
