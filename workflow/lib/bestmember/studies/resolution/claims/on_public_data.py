"""The paper's conclusions about corrected forecasts, tested on public data."""

import xarray as xr

from bestmember.claims.estimates import estimate
from bestmember.claims.verdicts import BUIZZA_RICHARDSON_PALMER, Claims, site_id
from bestmember.studies.resolution.claims.on_stand_in import margin_of
from bestmember.studies.resolution.experiment.skill import COST_LOSS

# Each claim's statement, the system that the paper expects to win, and its rivals.
_ECMWF = {
    "hcg_beats_raw": (
        "At short leads a Gaussian single forecast is better than the raw ensemble",
        "gaussian-best-guess",
        ["raw"],
    ),
    "bias_corrected_beats_hcg": (
        "The bias-corrected ensemble is better than the Gaussian single forecast",
        "bias-corrected",
        ["gaussian-best-guess"],
    ),
    "gaussian_beats_all": (
        "The Gaussian ensemble is better than every other system",
        "gaussian",
        ["raw", "bias-corrected", "gaussian-best-guess"],
    ),
}
_WASHINGTON = {
    "bias_correction_helps": (
        "Bias correction improves a multi-centre ensemble",
        "bias-corrected",
        ["raw"],
    ),
    "gaussian_helps": (
        "A small multi-centre ensemble gains from a Gaussian form",
        "gaussian",
        ["bias-corrected"],
    ),
}


def real_conclusions(ecmwf: xr.Dataset, washington: xr.Dataset) -> Claims:
    """Each conclusion by Brier skill and by value, at each station and lead."""
    claims = Claims(BUIZZA_RICHARDSON_PALMER, "real stand-in")
    places = [(site, ecmwf.sel(site=site), _ECMWF) for site in ecmwf["site"].to_numpy()]
    for place, scores, conclusions in [*places, ("Washington", washington, _WASHINGTON)]:
        measures = {
            "skill": ("Brier skill", scores["brier_skill"]),
            "value": (
                "four users' mean value",
                scores["potential_value"].sel(cost_loss=list(COST_LOSS)).mean("cost_loss"),
            ),
        }
        prefix = site_id(place)
        for name, (statement, winner, rivals) in conclusions.items():
            for suffix, (words, measure) in measures.items():
                margin = estimate(margin_of(measure, winner, *rivals))
                claims.above(f"{prefix}_{name}_{suffix}", f"{statement} ({place}; {words})", margin)
    return claims
