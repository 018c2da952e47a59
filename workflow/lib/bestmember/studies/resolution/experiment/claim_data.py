"""Everything that the claims rest on, with its bootstrap resamples along `resample`."""

import xarray as xr

from bestmember.studies.resolution.experiment.detection import detected
from bestmember.studies.resolution.experiment.skill import INDEX_DAYS, Skill, stored


def resampled_measures(skill: Skill) -> xr.Dataset:
    """Each variable has its own selection of systems, along a dimension of its own."""
    return stored(
        {
            "brier": (skill.brier, "Brier skill over the ring, both events together"),
            "measures": (skill.measures.rename(system="valued"), "Brier skill and value"),
            "by_fit": (skill.by_fit, "Brier skill, with either way of fitting"),
            "correlation": (skill.correlation.rename(system="ensemble"), "anomaly correlation"),
            "moments": (skill.means("moments"), "second moments of spread and error"),
            "shift": (skill.shift_in_hours, "hours between the curves of HEPS and EPS"),
            "perfect_fraction": (
                skill.perfect_fraction.rename(system="raw"),
                "Brier skill as a fraction of a perfect ensemble's",
            ),
            "gain_ratio": (skill.gain_ratio(INDEX_DAYS), "the ratio I of eq. 5, days 2 to 10"),
            "detected": (
                detected(skill.cases["brier"], skill.resampler),
                "fraction of samples of the paper's size in which the test finds a difference",
            ),
        }
    ).assign_attrs(fit_on=skill.cases.fit_on)
