"""The fits that choose `model_error` and `spread_fraction` from properties that the papers state.

Each fit simulates weather of its own, which no study scores, and never reads the config's value of
the key that it fits. Both return a row for each value tried, as `search_grid` describes.
"""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.diagnose import diagnose
from bestmember.chain.rows import Row
from bestmember.claims.estimates import Estimate, estimate
from bestmember.studies.resolution.experiment.prediction_systems import Climate
from bestmember.studies.stations.experiment.simulation import simulate_stations
from bestmember.studies.weather import Weather
from bestmember.util.seeds import stream
from bestmember.verification.bootstrap import Resampler
from bestmember.verification.events import brier_score
from bestmember.verification.improvement import one_day_shorter, relative_improvement

# The whole range that the config allows each key, in the steps that docs/method.md declares.
_MODEL_ERRORS = [step / 10 for step in range(16)]
_SPREAD_FRACTIONS = [step / 20 for step in range(1, 41)]


def search_grid(
    key: str,
    grid: Sequence[float],
    measure: Callable[[float], Estimate],
    quantity: str,
    target: float,
    *,
    rising: bool,
) -> list[Row]:
    """Find by bisection the value of a setting at which a quantity comes nearest its target.

    Parameters
    ----------
    key
        The setting's dotted key in the config.
    grid
        The values to choose from, in increasing order.
    measure
        Gives the quantity at one value of the setting.
    quantity, target
        The quantity in words, and the value that it should have.
    rising
        Whether the quantity rises or falls along the grid.

    Returns
    -------
    list of dict
        One row for each value tried, in increasing order, with the quantity and its 95% range
        there. The column `chosen` is "yes" in the row that is nearest the target.
    """
    tried: dict[float, Estimate] = {}

    def overshoot(value: float) -> float:
        if value not in tried:
            tried[value] = measure(value)
        return tried[value].value - target if rising else target - tried[value].value

    crossing = bisect_left(grid, 0.0, key=overshoot)
    neighbours = grid[max(crossing - 1, 0) : crossing + 1]
    chosen = min(neighbours, key=lambda value: abs(overshoot(value)))
    return [
        {
            "key": key,
            "value": value,
            "quantity": quantity,
            "target": target,
            "measured": found.value,
            "low": found.low,
            "high": found.high,
            "chosen": "yes" if value == chosen else "no",
        }
        for value, found in sorted(tried.items())
    ]


def fit_model_error(
    *, eps_points: int, heps_points: int, cases: int, resamples: int, block_days: int, **summer: Any
) -> list[Row]:
    """Find the `model_error` at which the finer model's control gains 5 hours at day 5.

    Buizza, Richardson and Palmer (section 3.3) give that gain for the Brier score in summer.

    Parameters
    ----------
    eps_points, heps_points
        The numbers of points of the coarser and of the finer model.
    cases
        How many daily forecasts are scored.
    resamples, block_days
        The number of bootstrap resamples, and the length of their blocks.
    **summer
        The `forcing`, `truth_points`, `analysis_error` and `seed` of `Weather`.
    """
    resampler, blocks = Resampler(resamples, summer["seed"]), np.arange(cases) // block_days

    def measure_gain(model_error: float) -> Estimate:
        # The last start only supplies the shorter forecast of the start before it.
        weather = Weather("summer fit", cases + 1, model_error=model_error, **summer)
        eps, heps = (_score_control(weather, points) for points in (eps_points, heps_points))
        means = (
            resampler.means(scores.sel(lead=5, drop=True).isel(init=slice(-1)), blocks)
            for scores in (heps, eps, one_day_shorter(eps, day=1))
        )
        return estimate(24 * relative_improvement(*means))

    quantity = "hours that the finer control gains at day 5"
    return search_grid(
        "resolution.model_error", _MODEL_ERRORS, measure_gain, quantity, 5, rising=True
    )


def _score_control(weather: Weather, points: int) -> xr.DataArray:
    archive = weather.forecast_ensemble(points, 1)
    climate = Climate.from_archive(archive)
    probability, occurred = (climate.find_events(archive[v]) for v in ("best_guess", "observed"))
    return brier_score(probability, occurred, over=("event", "location"))


def fit_spread_fraction(
    *, training: Sequence[str], search: Mapping[str, Any], seed: int, **stations: Any
) -> list[Row]:
    """Find the `spread_fraction` at which the spread equals the best member's error at day 8.

    Roulston and Smith (Fig. 10) find the two comparable there.

    Parameters
    ----------
    training
        The first and last date of the period, which set the number of forecasts.
    search
        The options with which best members are found, as `diagnose` takes them.
    seed
        The root seed, from which the fit draws a seed of its own.
    **stations
        The other keywords of `simulate_stations`.
    """
    own_seed = int(stream(seed, "fit of spread_fraction").integers(2**32))
    period: dict[str, Any] = {"first_start": training[0], "last_start": training[1]}

    def measure_ratio(fraction: float) -> Estimate:
        archive = simulate_stations(spread_fraction=fraction, seed=own_seed, **period, **stations)
        sizes = diagnose(archive, **search)[["best_member_error", "spread"]]
        squares = (sizes.sel(lead=8 * 24) ** 2).mean("location")
        return estimate((squares["best_member_error"] / squares["spread"]) ** 0.5).of_mean()

    quantity = "the best member's error over the spread at day 8"
    return search_grid(
        "stations.spread_fraction", _SPREAD_FRACTIONS, measure_ratio, quantity, 1, rising=False
    )
