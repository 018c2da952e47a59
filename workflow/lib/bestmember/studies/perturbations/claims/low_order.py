"""The statements of Smith and Gilmour's sections 2, 4.1 and 5, in two systems of three variables.

The paper names Lorenz-63 and the Moore-Spiegel system but gives no settings, so these experiments
count as stand-ins.
"""

import numpy as np
import xarray as xr

from bestmember.claims.estimates import (
    estimate,
    exactly,
    greatest,
    least,
    over_cells,
    over_replicates,
)
from bestmember.claims.verdicts import SMITH_GILMOUR, Claims
from bestmember.perturbations.twins import BUIZZA_CORRELATION, twin_statistics
from bestmember.studies.perturbations.experiment.assimilation import error_while_shadowed
from bestmember.studies.perturbations.experiment.perfect import (
    detection_rate,
    growth_error,
    relative_error,
)
from bestmember.studies.perturbations.labels import SCHEME_LABELS, SYSTEM_LABELS

_ERROR_UNITS = "times one perfect member's error"


def judge_low_order(spectra: xr.Dataset, perfect: xr.Dataset, fits: xr.Dataset) -> Claims:
    """Judge the statements on Lyapunov vectors, perfect ensembles and variational assimilation.

    The arguments are the results of `estimate_spectra`, `PerfectEnsembleExperiment.run` and
    `compare_assimilation`.
    """
    claims = Claims(SMITH_GILMOUR, "simulated stand-in")
    _judge_lyapunov_growth(claims.about("Section 2.2"), spectra)
    _check_threshold(Claims(SMITH_GILMOUR, "as published", claims.rows).about("Section 3"))
    _judge_pairs(claims.about("Section 2.2", "figS2_pairs"), perfect)
    _judge_detection(claims.about("Section 2.2"), perfect)
    _judge_accountability(claims.about("Section 4.1", "figS1_accountability"), perfect)
    _judge_assimilation(claims.about("Section 5", "figS4_assimilation"), fits)
    return claims


def _judge_lyapunov_growth(claims: Claims, spectra: xr.Dataset) -> None:
    exponents = spectra["exponent"].sel(system="lorenz63")
    for id, quantity, known, values in (
        ("leading_exponent", "leading Lyapunov exponent", "0.906", exponents.sel(rank=1)),
        ("exponent_sum", "sum of Lyapunov exponents, -41/3", "-13.67", exponents.sum("rank")),
    ):
        claims.number(
            f"lorenz63_{id}",
            f"Lorenz-63 has its known {quantity} (a value that is not from this paper)",
            known,
            estimate(values),
            kind="check",
            units="per time unit",
        )
    claims.below(
        "lyapunov_vector_can_shrink",
        "A perturbation along the first Lyapunov vector can shrink for a long time (its least "
        f"growth over any {float(spectra['span'].max()):g} time units)",
        over_cells(_label(spectra["least_growth"])),
        units="doublings",
        kind="extension",
        note="The paper says that this may happen for arbitrarily long, which no finite experiment "
        "can confirm or refute. This is an example, at a length that we chose.",
    )


def _check_threshold(claims: Claims) -> None:
    opposite = [-BUIZZA_CORRELATION, np.sqrt(1 - BUIZZA_CORRELATION**2)]
    claims.above(
        "theta_at_correlation_0_7",
        "Twins that just pass Buizza's test of linear growth, a correlation of 0.7, are in fact "
        "far from linear (Θ if they are equally long)",
        exactly(float(twin_statistics([1.0, 0.0], opposite).theta)),
        bound=0.75,
        kind="check",
    )


def _judge_pairs(claims: Claims, perfect: xr.Dataset) -> None:
    error = growth_error(perfect)
    excess = _select_constrained(error) - error.sel(scheme="perfect", drop=True)
    excess = excess.sel(system="moore-spiegel", drop=True)
    statement = (
        "In Moore-Spiegel, a perfect ensemble of two follows the growth of the true spread "
        "better than any pair that is perturbed along chosen directions"
    )
    claims.above(
        "perfect_pairs_follow_spread_best",
        statement,
        # At lead 0 nothing has grown, so every error is zero.
        over_cells(_label(excess.sel(lead=excess["lead"] > 0)), label="{scheme} at lead {lead:g}"),
        units="doublings",
    )
    claims.above(
        "perfect_pairs_beat_constrained",
        f"{statement} (least margin)",
        least(excess.mean("lead")),
        units="doublings",
        superseded_by="perfect_pairs_follow_spread_best",
    )
    overall = error.mean("lead")
    contrast = overall.sel(system="moore-spiegel") - overall.sel(system="lorenz63")
    claims.above(
        "all_pairs_do_better_in_lorenz63",
        "In Lorenz-63, an ensemble of two follows the growth of the true spread relatively well, "
        "however its members are chosen (its error in Moore-Spiegel, less that in Lorenz-63)",
        over_cells(_label(contrast)),
        units="doublings",
        words="relatively well",
    )


def _judge_detection(claims: Claims, perfect: xr.Dataset) -> None:
    rate = detection_rate(perfect)
    nightmare = rate.sel(scheme="nightmare", drop=True)
    # The paper claims only some cases, so the better system decides and not the mean of both.
    claims.above(
        "nightmare_detects_growth",
        "In some cases nightmare vectors detect rapid growth better than a perfect ensemble of two "
        "(gain in the system where it is larger)",
        greatest(nightmare - rate.sel(scheme="perfect", drop=True)),
        units="share of cases",
        note="The paper cites this result from Smith, Ziehmann and Fraedrich (1997).",
    )
    claims.above(
        "nightmare_beats_singular",
        "Nightmare vectors detect rapid growth better than singular vectors do",
        over_cells(_label(nightmare - rate.sel(scheme="singular", drop=True))),
        units="share of cases",
        kind="extension",
    )


def _judge_accountability(claims: Claims, perfect: xr.Dataset) -> None:
    error = relative_error(perfect)
    largest = error.isel(size=-1, drop=True)
    excess = largest - largest.sel(scheme="perfect", drop=True)
    excesses = {
        "constrained": _select_constrained(excess),
        "unconstrained": excess.sel(scheme="unconstrained", drop=True),
    }
    measure = f"error above a perfect ensemble's, at {int(error['size'][-1])} members"
    claims.above(
        "constrained_not_accountable",
        "Ensembles that are perturbed only along chosen directions have more error than their "
        f"finite size explains ({measure})",
        over_cells(_label(excesses["constrained"])),
        units=_ERROR_UNITS,
        conclusion=(
            "An ensemble that starts in states which the system never visits stays wrong, "
            "however large it is"
        ),
    )
    claims.above(
        "unconstrained_not_accountable",
        "Ensembles that are perturbed at random in all directions have more error than their "
        f"finite size explains ({measure})",
        over_cells(_label(excesses["unconstrained"])),
        units=_ERROR_UNITS,
    )
    sizes = error["size"].to_numpy()[:4]
    for system, name in SYSTEM_LABELS.items():
        prefix = system.replace("-", "_")
        own = error.sel(system=system, scheme="perfect", size=sizes).transpose("size", ...)
        claims.number(
            f"{prefix}_perfect_accountable",
            f"{name}: a perfect ensemble's error falls as 1/N, as sampling alone would make it "
            "(its power of the size N)",
            "-1",
            over_replicates(np.polyfit(np.log(sizes), np.log(own), 1)[0]).of_mean(),
            approximate=True,
            kind="check",
            words="accountable",
        )
        for kind, values in excesses.items():
            claims.above(
                f"{prefix}_{kind}_not_accountable",
                f"{name}: {kind} ensembles have more error than their finite size explains (least "
                f"{measure})",
                least(values.sel(system=system)),
                units=_ERROR_UNITS,
                finding=f"lorenz63_{kind}_not_accountable",
                superseded_by=f"{kind}_not_accountable",
            )


def _judge_assimilation(claims: Claims, fits: xr.Dataset) -> None:
    perfect = fits.sel(model="perfect")
    shadows_all = perfect["steps_within"] == fits["step"].max()
    by_window = claims.with_sample(shadows_all.sel(fit="shadow").size, "windows")
    by_window.always(
        "perfect_model_shadow",
        "With a perfect model, our search finds a forecast that stays close to every observation "
        "in the period (a shadow), as the truth itself does",
        float(shadows_all.sel(fit="shadow").mean()),
        units="share of windows",
        kind="check",
    )
    by_window.always(
        "perfect_model_variational",
        "With a perfect model, variational assimilation gives a forecast that stays close to "
        "every observation in the period (a shadow)",
        float(shadows_all.sel(fit="variational").mean()),
        units="share of windows",
        untestable="The share turns on how far the tolerance exceeds the noise, which the paper "
        "does not say. Least squares does not bound the worst misfit to a noisy observation.",
    )
    claims.below(
        "variational_stays_near_truth",
        "With a perfect model, the fit from variational assimilation stays within the "
        "observational uncertainty of the truth (its largest error in a window, less the largest "
        "error of an observation)",
        estimate((perfect["largest_error"].sel(fit="variational") - fits["noise"]).mean("case")),
        units="units of Lorenz-63",
    )
    error = error_while_shadowed(fits).sel(model="imperfect")
    claims.above(
        "variational_spoils_shadow",
        "With an imperfect model, variational assimilation strays from the truth even in the "
        "stretch that another forecast, the shadow, can follow (its RMS error there, less the "
        "shadow's)",
        estimate((error.sel(fit="variational") - error.sel(fit="shadow")).mean("case")),
        units="units of Lorenz-63",
        conclusion=(
            "With an imperfect model, variational assimilation misses observations that the "
            "model could have followed"
        ),
    )


def _select_constrained(values: xr.DataArray) -> xr.DataArray:
    return values.drop_sel(scheme=["perfect", "unconstrained"])


def _label(values: xr.DataArray) -> xr.DataArray:
    """Give the systems and schemes the names by which a reader should see the cells."""
    for dim, labels in (("system", SYSTEM_LABELS), ("scheme", SCHEME_LABELS)):
        if dim in values.dims:
            values = values.assign_coords({dim: [labels[name] for name in values[dim].data]})
    return values
