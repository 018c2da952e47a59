"""Everything that the figures show, with 95% ranges along `bound`."""

import numpy as np
import xarray as xr

from bestmember.studies.resolution.experiment.centres import centre_margins
from bestmember.studies.resolution.experiment.detection import detected, gain_in_samples, rmw_values
from bestmember.studies.resolution.experiment.prediction_systems import shorter
from bestmember.studies.resolution.experiment.skill import (
    VALUE_DAY,
    Skill,
    hours_gained,
    improvement,
)
from bestmember.verification.alignment import along, ratio
from bestmember.verification.resampled import ranged
from bestmember.verification.value import roc_area

COMPARED = ["EPS", "HEPS", shorter("EPS")]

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


def summarise(skill: Skill, sweep: xr.Dataset) -> xr.Dataset:
    """The ranges of every measure, and the paper's test on samples of its size."""
    cases = skill.cases
    ratios = np.geomspace(0.01, 0.9, 40).tolist()
    improvements = {f"{a} over {b}": improvement(skill.measures, a, b) for a, b in _COMPARISONS}
    areas = {name: roc_area(skill.table(name)).mean("event") for name in COMPARED}
    totals = skill.means("reliability").sel(lead=VALUE_DAY, drop=True)
    reliability = ratio(totals.drop_sel(total="cases"), totals.sel(total="cases", drop=True))
    optimism = skill.by_fit.sel(fit="scored", drop=True) - skill.by_fit.sel(
        fit="separate", drop=True
    )

    heps = skill.brier.sel(system="HEPS", drop=True)

    def compared(values: xr.DataArray) -> xr.DataArray:
        return values.sel(system=COMPARED).rename(system="compared")

    resampled = {
        "correlation": (compared(skill.correlation), "mean anomaly correlation"),
        "brier_skill": (compared(skill.by_event.drop_sel(event="both")), "Brier skill score"),
        "skill": (skill.brier, "Brier skill score over the ring, both events together"),
        "skill_over_heps": (skill.brier - heps, "that skill less raw HEPS's"),
        "bias_gain": (
            skill.by_fit.sel(corrected="HEPS-bias", drop=True) - heps,
            "Brier skill that bias correction adds to HEPS",
        ),
        "value": (
            compared(skill.value_curves(COMPARED, VALUE_DAY, ratios)),
            f"potential economic value at day {VALUE_DAY}",
        ),
        "improvement": (along("comparison", improvements), "relative improvement index"),
        "product_improvement": (_by_product(skill), "relative improvement index of HEPS over EPS"),
        "perfect_fraction": (
            skill.perfect_fraction.rename(system="raw"),
            "Brier skill as a fraction of a perfect ensemble's",
        ),
        "gain_ratio": (skill.gain_ratio(), "actual over expected gain in Brier skill"),
        "roc_area": (along("compared", areas), "area under the ROC, mean of both events"),
        "reliability": (reliability, f"mean probability and observed frequency at day {VALUE_DAY}"),
        "optimism": (optimism, "Brier skill added by fitting on the scored cases"),
        "detected": (
            detected(cases["brier"], skill.resampler),
            "fraction of samples of the paper's size in which the test finds a difference",
        ),
    }
    gain = "gain of HEPS over EPS in Brier skill, days 5 to 7"
    fields = {
        **{name: (ranged(values), text, "1") for name, (values, text) in resampled.items()},
        "gain": (ranged(hours_gained(skill.brier)), gain, "hours"),
        "centre_margin": (centre_margins(skill, sweep), "margin in Brier skill, days 2 to 6", "1"),
        "sample_gain": (gain_in_samples(cases["brier"]), f"{gain}, in one sample", "hours"),
        "brier_rmw": (rmw_values(cases["brier"]), "Mann-Whitney p of Brier scores", "percent"),
        "correlation_rmw": (
            rmw_values(cases["correlation"].rename(ensemble="system")),
            "Mann-Whitney p of anomaly correlations",
            "percent",
        ),
    }
    variables = {n: f.assign_attrs(long_name=text, units=u) for n, (f, text, u) in fields.items()}
    return xr.Dataset(variables, attrs={**cases.attrs, "value_day": VALUE_DAY})


def _by_product(skill: Skill) -> xr.DataArray:
    """Fig. 4: the index for each thing that is made from the ensemble."""
    found = {}
    for part, label in (("control", "Control"), ("mean", "Ensemble mean")):
        correlation = skill.correlation.sel(quantity=part, drop=True)
        found[f"{label}: ACC"] = improvement(correlation, "HEPS", "EPS")
        found[f"{label}: BSS"] = improvement(skill.brier, f"HEPS {part}", f"EPS {part}")
    found["Ensemble: BSS"] = improvement(skill.brier, "HEPS", "EPS")
    return along("product", found)
