"""The paper's statements about corrected forecasts, tested on public data.

Unlike the paper's, these corrections are fitted on earlier cases than they are scored on. Each
statement is judged once for each archive, on the mean over its sites and measures.
"""

from dataclasses import dataclass

import xarray as xr

from bestmember.claims.estimates import least, over_cells
from bestmember.claims.verdicts import BUIZZA_RICHARDSON_PALMER, Claims, Details, site_id
from bestmember.studies.resolution.claims.margins import (
    FOUR_MEASURES,
    SENSITIVE_USERS,
    compute_margins,
    select_strongest_rival,
)
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, COST_LOSS, name_value
from bestmember.verification.alignment import along

_HCG = "gaussian-best-guess"
_DRESSED_SINGLE = "one forecast with a normal distribution of past errors"


@dataclass(frozen=True)
class _Contest:
    """The statement that `system` beats all of its `rivals`, by each of the `measures`."""

    id: str
    source: str
    statement: str
    system: str
    rivals: tuple[str, ...]
    details: Details
    measures: tuple[str, ...] = tuple(FOUR_MEASURES)


_BIAS_CORRECTION = _Contest(
    "bias_correction_helps",
    "Fig. 8",
    "Removing the mean error improves the ensemble",
    "bias-corrected",
    ("raw",),
    {"finding": "heps_bias_correction_helps"},
)
_GAUSSIAN_FORM = _Contest(
    "gaussian_helps",
    "Fig. 9",
    "A normal distribution fitted to the ensemble beats its bias-corrected members",
    "gaussian",
    ("bias-corrected",),
    {"finding": "gaussian_form_helps"},
)
_AT_ECMWF_STATIONS = (
    _Contest(
        "hcg_beats_raw",
        "Fig. 8",
        f"At short leads, {_DRESSED_SINGLE} beats the whole uncorrected ensemble",
        _HCG,
        ("raw",),
        {"finding": "hcg_beats_heps_early"},
    ),
    _Contest(
        "hcg_beats_bias_corrected",
        "Fig. 8",
        f"At short leads, {_DRESSED_SINGLE} is worth more than even the bias-corrected ensemble, "
        "to users whose protection costs 5% or 10% of the loss",
        _HCG,
        ("bias-corrected",),
        {
            "finding": "hcg_beats_bias_corrected_early",
            "note": "The single forecast here has a finer grid than the ensemble; the paper's had "
            "the same.",
        },
        tuple(SENSITIVE_USERS),
    ),
    _Contest(
        "bias_corrected_beats_hcg",
        "Section 7",
        f"The bias-corrected ensemble beats {_DRESSED_SINGLE}",
        "bias-corrected",
        (_HCG,),
        {"kind": "context", "note": "Section 5 makes an exception of leads as short as these."},
    ),
    _GAUSSIAN_FORM,
    _Contest(
        "gaussian_beats_all",
        "Section 7",
        "A normal distribution fitted to the ensemble beats the best of the other ways to make a "
        "probability forecast",
        "gaussian",
        ("raw", "bias-corrected", _HCG),
        {"finding": "hepsg_beats_all"},
    ),
)


def judge_on_public_data(ecmwf: xr.Dataset, washington: xr.Dataset) -> Claims:
    """Judge the statements that public forecasts can test, by Brier skill and by value.

    Parameters
    ----------
    ecmwf, washington
        The results of `score_ecmwf` and `score_washington`, after `add_ranges`.
    """
    claims = Claims(BUIZZA_RICHARDSON_PALMER, "real stand-in", finding_prefix="")
    at_stations = claims.about("", "figS5_ecmwf_corrected")
    at_stations = at_stations.with_sample(ecmwf.attrs["cases"], "forecasts")
    for contest in (_BIAS_CORRECTION, *_AT_ECMWF_STATIONS):
        _add_contest(at_stations.at("Magdeburg and Sylt", "ecmwf_"), contest, ecmwf)
    for site in ecmwf["site"].to_numpy().tolist():
        for contest in _AT_ECMWF_STATIONS:
            scores = ecmwf.sel(site=site)
            _add_superseded(at_stations.at(site, ""), contest, scores, site_id(site), "ecmwf")

    in_washington = claims.at("Washington", "washington_").about("", "figS6_washington_corrected")
    in_washington = in_washington.with_sample(washington.attrs["cases"], "days")
    for contest in (_BIAS_CORRECTION, _GAUSSIAN_FORM):
        _add_contest(in_washington, contest, washington)
        _add_superseded(in_washington.at("Washington", ""), contest, washington, "washington")
    return claims


def _add_contest(claims: Claims, contest: _Contest, scores: xr.Dataset) -> None:
    margins = select_strongest_rival(_compute_contest_margins(contest, scores))
    label = "{site} ({measure})" if "site" in margins.dims else "{measure}"
    claims.about(contest.source, claims.figure).above(
        contest.id, contest.statement, over_cells(margins, label=label), **contest.details
    )


def _add_superseded(
    claims: Claims, contest: _Contest, scores: xr.Dataset, site: str, archive: str = ""
) -> None:
    """Add one site's uncounted rows: its weakest margins in Brier skill and in value.

    Their ids start with `site`. The id of the row that replaces them starts with `archive`, if that
    differs.
    """
    margins = _compute_contest_margins(contest, scores)
    is_skill = (margins["measure"] == BRIER_SKILL).to_numpy()
    parts = {"skill": (is_skill, "Brier skill"), "value": (~is_skill, "value")}
    for suffix, (selected, words) in parts.items():
        if selected.any():
            claims.about(contest.source, claims.figure).above(
                f"{site}_{contest.id}_{suffix}",
                f"{contest.statement} (the weakest margin in {words})",
                least(margins.isel(measure=selected)),
                finding=contest.details.get("finding", contest.id),
                superseded_by=f"{archive or site}_{contest.id}",
            )


def _compute_contest_margins(contest: _Contest, scores: xr.Dataset) -> xr.DataArray:
    value = scores["resampled_potential_value"]
    by_user = {name_value(share): value.sel(cost_loss=share, drop=True) for share in COST_LOSS}
    measures = along("measure", {BRIER_SKILL: scores["resampled_brier_skill"], **by_user})
    chosen = measures.sel(measure=list(contest.measures))
    return compute_margins(chosen, contest.system, list(contest.rivals))
