"""The paper's conclusions about corrected forecasts, tested on public data.

Unlike the paper's, these corrections are fitted on earlier cases than they are scored on.
"""

import xarray as xr

from bestmember.claims.estimates import Estimate, least
from bestmember.claims.verdicts import BUIZZA_RICHARDSON_PALMER, Claims, site_id
from bestmember.studies.resolution.claims.margins import margin_of
from bestmember.studies.resolution.experiment.skill import COST_LOSS

_MEASURES = {"skill": "Brier skill", "value": "least margin in value among three users"}
_HCG = "gaussian-best-guess"


def real_conclusions(ecmwf: xr.Dataset, washington: xr.Dataset) -> Claims:
    """Each conclusion by Brier skill and by value, at each station and lead."""
    claims = Claims(BUIZZA_RICHARDSON_PALMER, "real stand-in", finding_prefix="")
    for site in ecmwf["site"].to_numpy().tolist():
        _at_a_station(claims.at(site, f"{site_id(site)}_"), ecmwf, site)
    _in_washington(claims.at("Washington", "washington_"), washington)
    return claims


def _at_a_station(claims: Claims, ecmwf: xr.Dataset, site: str) -> None:
    scores, figure = ecmwf.sel(site=site), "figS5_ecmwf_corrected"
    for measure, words in _MEASURES.items():
        claims.about("Fig. 8", figure).above(
            f"hcg_beats_raw_{measure}",
            f"At short leads a Gaussian single forecast beats the raw ensemble ({words})",
            _margin(scores, measure, _HCG, "raw"),
            finding="hcg_beats_heps_early",
        )
        claims.about("Section 7", figure).above(
            f"bias_corrected_beats_hcg_{measure}",
            f"The bias-corrected ensemble beats the Gaussian single forecast ({words}); section 5 "
            "makes an exception of these leads",
            _margin(scores, measure, "bias-corrected", _HCG),
            kind="context",
        )
        claims.about("Fig. 9", figure).above(
            f"gaussian_helps_{measure}",
            f"The bias-corrected ensemble gains from a Gaussian form ({words})",
            _margin(scores, measure, "gaussian", "bias-corrected"),
            finding="gaussian_form_helps",
        )
        claims.about("Section 7", figure).above(
            f"gaussian_beats_all_{measure}",
            f"In sum, the Gaussian ensemble beats every other system ({words})",
            _margin(scores, measure, "gaussian", "raw", "bias-corrected", _HCG),
            kind="restatement",
            finding="gaussian_form_helps",
        )
    value = scores["resampled_potential_value"].sel(cost_loss=list(COST_LOSS[1:3]))
    claims.about("Fig. 8", figure).above(
        "hcg_beats_bias_corrected_value",
        "At short leads the Gaussian single forecast beats even the bias-corrected ensemble for "
        "the smaller C/L (lesser margin in value)",
        least(margin_of(value, _HCG, "bias-corrected")),
        finding="hcg_beats_bias_corrected_early",
    )


def _in_washington(claims: Claims, washington: xr.Dataset) -> None:
    figure = "figS6_washington_corrected"
    for measure, words in _MEASURES.items():
        claims.about("Fig. 8", figure).above(
            f"bias_correction_helps_{measure}",
            f"Bias correction improves a multi-centre ensemble ({words})",
            _margin(washington, measure, "bias-corrected", "raw"),
            finding="heps_bias_correction_helps",
        )
        claims.about("Fig. 9", figure).above(
            f"gaussian_helps_{measure}",
            f"A small multi-centre ensemble gains from a Gaussian form ({words})",
            _margin(washington, measure, "gaussian", "bias-corrected"),
            finding="gaussian_form_helps",
        )


def _margin(scores: xr.Dataset, measure: str, system: str, *rivals: str) -> Estimate:
    value = scores["resampled_potential_value"].sel(cost_loss=list(COST_LOSS[1:]))
    values = scores["resampled_brier_skill"] if measure == "skill" else value
    return least(margin_of(values, system, *rivals))
