"""The two summaries of both seasons' scores: one for the claims, and one for the figures."""

import numpy as np
import xarray as xr

from bestmember.studies.resolution.experiment.centres import compute_centre_margins
from bestmember.studies.resolution.experiment.detection import (
    apply_rank_test,
    compute_sample_gains,
    count_detections,
)
from bestmember.studies.resolution.experiment.skill import (
    COMPARED,
    INDEX_DAYS,
    VALUE_DAY,
    Skill,
    compute_gain_hours,
    compute_index,
    pack_resamples,
)
from bestmember.verification.alignment import along, ratio
from bestmember.verification.bootstrap import ranged

# Figs. 6 to 10: each system, and the reference that it is measured against.
_COMPARISONS = [
    ("HEPS", "EPS"),
    ("MCEPS", "EPS"),
    ("HEPS-bias", "HEPS"),
    ("HCG", "HEPS"),
    ("HEPSG", "HEPS-bias"),
    ("MCEPSG", "HEPS-bias"),
    ("HEPSG", "EPSG"),
]


def summarise_for_claims(skill: Skill) -> xr.Dataset:
    """Gather the measures that the claims rest on, with their resamples along `resample`.

    Variables cover different prediction systems, so each selection has a dimension of its own name.
    The attribute `cases` is the number of scored forecasts in each season.
    """
    fields = {
        "brier": (skill.brier, "Brier skill over the ring, both events together"),
        "measures": (skill.measures.rename(system="valued"), "Brier skill and value"),
        "by_fit": (skill.brier_by_fit, "Brier skill, with either way of fitting"),
        "correlation": (skill.correlation.rename(system="ensemble"), "anomaly correlation"),
        "roc_area": (skill.roc_area.rename(system="ensemble"), "area under the ROC"),
        "moments": (skill.resample("moments"), "second moments of spread and error"),
        "shift": (skill.shift_in_hours, "hours between the curves of HEPS and EPS"),
        "perfect_fraction": (
            skill.perfect_fraction.rename(system="raw"),
            "Brier skill as a fraction of a perfect ensemble's",
        ),
        "gain_ratio": (skill.compute_gain_ratio(INDEX_DAYS), "the ratio I of eq. 5, days 2 to 10"),
        "detected": (
            count_detections(skill.cases["brier"], skill.resampler),
            "fraction of samples of the paper's size in which the test finds a difference",
        ),
    }
    sizes = skill.cases.sizes
    return pack_resamples(fields).assign_attrs(fit_on=skill.cases.fit_on, cases=sizes["init"])


def summarise_for_figures(skill: Skill, sweep: xr.Dataset) -> xr.Dataset:
    """Gather what the figures show, with 95% ranges along `bound` in place of the resamples.

    `sweep` is the result of `sweep_centres`. Each variable describes itself in `long_name`.
    """
    cases = skill.cases
    ratios = np.geomspace(0.01, 0.9, 40).tolist()
    improvements = {f"{a} over {b}": compute_index(skill.measures, a, b) for a, b in _COMPARISONS}
    margins = {
        f"{a} over {b}": skill.measures.sel(system=a, drop=True)
        - skill.measures.sel(system=b, drop=True)
        for a, b in _COMPARISONS
    }
    totals = skill.resample("reliability").sel(lead=VALUE_DAY, drop=True)
    reliability = ratio(totals.drop_sel(total="cases"), totals.sel(total="cases", drop=True))
    optimism = skill.brier_by_fit.sel(fit="scored", drop=True) - skill.brier_by_fit.sel(
        fit="separate", drop=True
    )
    heps = skill.brier.sel(system="HEPS", drop=True)

    def select_compared(values: xr.DataArray) -> xr.DataArray:
        return values.sel(system=COMPARED).rename(system="compared")

    resampled = {
        "correlation": (select_compared(skill.correlation), "mean anomaly correlation"),
        "brier_skill": (
            select_compared(skill.brier_by_event.drop_sel(event="both")),
            "Brier skill score",
        ),
        "skill": (skill.brier, "Brier skill score over the ring, both events together"),
        "skill_over_heps": (skill.brier - heps, "that skill less raw HEPS's"),
        "bias_gain": (
            skill.brier_by_fit.sel(corrected="HEPS-bias", drop=True) - heps,
            "Brier skill that bias correction adds to HEPS",
        ),
        "value": (
            select_compared(skill.compute_value_curves(COMPARED, VALUE_DAY, ratios)),
            f"potential economic value at day {VALUE_DAY}",
        ),
        "improvement": (along("comparison", improvements), "relative improvement index"),
        "margin": (along("comparison", margins), "difference in Brier skill or in value"),
        "product_improvement": (
            _compute_product_indices(skill),
            "relative improvement index of HEPS over EPS",
        ),
        "perfect_fraction": (
            skill.perfect_fraction.rename(system="raw"),
            "Brier skill as a fraction of a perfect ensemble's",
        ),
        "gain_ratio": (skill.compute_gain_ratio(), "actual over expected gain in Brier skill"),
        "roc_area": (select_compared(skill.roc_area), "area under the ROC, mean of both events"),
        "reliability": (reliability, f"mean probability and observed frequency at day {VALUE_DAY}"),
        "optimism": (optimism, "Brier skill added by fitting on the scored cases"),
        "detected": (
            count_detections(cases["brier"], skill.resampler),
            "fraction of samples of the paper's size in which the test finds a difference",
        ),
    }
    gain = "gain of HEPS over EPS in Brier skill, days 5 to 7"
    fields = {
        **{name: (ranged(values), text, "1") for name, (values, text) in resampled.items()},
        "gain": (ranged(compute_gain_hours(skill.brier)), gain, "hours"),
        "centre_margin": (
            compute_centre_margins(skill, sweep),
            "margin in Brier skill, days 2 to 6",
            "1",
        ),
        "sample_gain": (compute_sample_gains(cases["brier"]), f"{gain}, in one sample", "hours"),
        "brier_rmw": (apply_rank_test(cases["brier"]), "Mann-Whitney p of Brier scores", "percent"),
        "correlation_rmw": (
            apply_rank_test(cases["correlation"].rename(ensemble="system")),
            "Mann-Whitney p of anomaly correlations",
            "percent",
        ),
    }
    variables = {n: f.assign_attrs(long_name=text, units=u) for n, (f, text, u) in fields.items()}
    return xr.Dataset(variables, attrs={**cases.attrs, "value_day": VALUE_DAY})


def _compute_product_indices(skill: Skill) -> xr.DataArray:
    """Return the index of Fig. 4 for the control, the ensemble mean and the probabilities."""
    found = {}
    for part, label in (("control", "Control"), ("mean", "Ensemble mean")):
        correlation = skill.correlation.sel(quantity=part, drop=True)
        found[f"{label}: ACC"] = compute_index(correlation, "HEPS", "EPS")
        found[f"{label}: BSS"] = compute_index(skill.brier, f"HEPS {part}", f"EPS {part}")
    found["Ensemble: BSS"] = compute_index(skill.brier, "HEPS", "EPS")
    return along("product", found)
