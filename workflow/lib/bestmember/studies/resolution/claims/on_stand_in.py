"""The paper's results, tested on the simulated stand-in."""

import xarray as xr

from bestmember.claims.verdicts import BUIZZA_RICHARDSON_PALMER, Claims
from bestmember.studies.resolution.claims import higher_resolution, poor_mans_ensembles


def judge_on_stand_in(measures: xr.Dataset, sweep: xr.Dataset) -> Claims:
    """Judge every statement of the paper on the stand-in, in the paper's order.

    Parameters
    ----------
    measures
        The resampled measures of both seasons, from `summarise_for_claims`.
    sweep
        Those of the multi-centre ensemble under other guesses, from `sweep_centres`.
    """
    claims = Claims(BUIZZA_RICHARDSON_PALMER, "simulated stand-in")
    claims = claims.with_sample(measures.attrs["cases"], "forecasts a season")
    higher_resolution.add_design_claims(claims, measures)
    higher_resolution.add_correlation_claims(claims, measures)
    higher_resolution.add_skill_claims(claims, measures)
    higher_resolution.add_gain_claims(claims, measures)
    higher_resolution.add_value_claims(claims, measures)
    poor_mans_ensembles.add_multi_centre_claims(claims, measures, sweep)
    poor_mans_ensembles.add_gaussian_control_claims(claims, measures)
    poor_mans_ensembles.add_bias_correction_claims(claims, measures)
    poor_mans_ensembles.add_gaussian_form_claims(claims, measures, sweep)
    higher_resolution.add_corrected_gain_claims(claims, measures)
    higher_resolution.add_perfect_ensemble_claims(claims, measures)
    return claims
