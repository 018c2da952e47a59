"""The stand-in for the paper's four stations: points on a ring of Lorenz's Model II."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive
from bestmember.dynamics.model2 import COARSEST
from bestmember.studies.weather import DAYS, Weather
from bestmember.util.progress import track
from bestmember.util.seeds import stream

_LEADS_A_DAY = 2


def simulate_stations(
    *,
    first_start: str,
    last_start: str,
    replicates: int,
    truth_points: int,
    best_guess_points: int,
    ensemble_points: int,
    forcing: float,
    members: int,
    analysis_error: float,
    model_error: float = 0.0,
    spread_fraction: float = 1.0,
    biases: Sequence[float],
    noises: Sequence[float],
    seed: int,
) -> xr.Dataset:
    """Simulate an archive of daily forecasts at stations, with leads every 12 hours to 10 days.

    The stations are evenly spaced on the ring. Each reads the truth plus its own bias and noise.

    Parameters
    ----------
    first_start, last_start
        The nominal dates of the first and the last forecast.
    replicates
        The number of independent repeats.
    truth_points, best_guess_points, ensemble_points
        The size of the ring for the truth, for the best guess and for the ensemble.
    forcing
        Model II's constant F.
    members
        The size of the ensemble: an unperturbed member, and pairs of opposite perturbations.
    analysis_error
        The standard deviation of the error in the initial states.
    model_error
        The standard deviation of a forecast model's fixed error in F, on a ring of 180 points.
    spread_fraction
        The size of the perturbations over that of the analysis error.
    biases, noises
        For each station, what it reads above the truth, and the standard deviation of its noise.
    seed
        The root seed.
    """
    init = np.arange(np.datetime64(first_start), np.datetime64(last_start) + 1).astype("M8[ns]")
    sites = tuple(COARSEST * i // len(biases) for i in range(len(biases)))
    steps = np.arange(1, _LEADS_A_DAY * DAYS + 1)
    valid = _LEADS_A_DAY * np.arange(len(init))[:, None] + steps
    forecast = np.empty((replicates, len(sites), len(init), members, len(steps)), np.float32)
    observed, best_guess = np.empty((2, *forecast[..., 0, :].shape), np.float32)
    for r in track(range(replicates), "Forecasting", replicates):
        atmosphere = (forcing, truth_points, analysis_error, seed)
        errors = (model_error, spread_fraction, r)
        weather = Weather(f"stations {r}", len(init), *atmosphere, sites, _LEADS_A_DAY, *errors)
        ensemble = weather.forecast_ensemble(ensemble_points, members)
        forecast[r] = ensemble["forecast"]
        best_guess[r] = weather.forecast_ensemble(best_guess_points, 1)["best_guess"]
        # One reading for each valid time, whichever forecast it verifies.
        noise = stream(seed, "station noise", r).standard_normal((len(sites), valid.max() + 1))
        station_errors = np.c_[biases] + np.c_[noises] * noise
        observed[r] = ensemble["observed"].to_numpy() + station_errors[:, valid]
    return make_archive(
        forecast,
        observed,
        best_guess,
        init=init,
        lead=24 * steps / _LEADS_A_DAY,
        replicate=np.arange(replicates),
        location=[f"Station {letter}" for letter in ascii_uppercase[: len(sites)]],
    ).assign_attrs(title="Simulated stand-in for station forecasts; the dates are nominal")
