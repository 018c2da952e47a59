"""The paper's results, tested on the stand-in."""

import xarray as xr

from bestmember.claims.verdicts import BUIZZA_RICHARDSON_PALMER, Claims
from bestmember.studies.resolution.claims import higher_resolution, poor_mans_ensembles


def conclusions(measures: xr.Dataset, sweep: xr.Dataset) -> Claims:
    """Every row, in the paper's order, from `resampled_measures` and `sweep_centres`."""
    claims = Claims(BUIZZA_RICHARDSON_PALMER, "simulated stand-in")
    higher_resolution.design(claims, measures)
    higher_resolution.correlations(claims.about("Fig. 1", "fig01_anomaly_correlation"), measures)
    higher_resolution.brier_skill(claims, measures)
    higher_resolution.gain_in_hours(claims.about("Fig. 4", "fig04_improvement"), measures)
    higher_resolution.value(claims, measures)
    poor_mans_ensembles.multi_centre(claims, measures, sweep)
    poor_mans_ensembles.membership(claims.about("Section 7"), measures)
    poor_mans_ensembles.gaussian_control(claims.about("Fig. 8", "fig08_gaussian_control"), measures)
    poor_mans_ensembles.bias_correction(claims, measures)
    poor_mans_ensembles.gaussian_form(claims.about("Fig. 9", "fig09_gaussian_ensembles"), measures)
    poor_mans_ensembles.gaussian_centres(claims, measures, sweep)
    higher_resolution.explanations(claims, measures)
    return claims
