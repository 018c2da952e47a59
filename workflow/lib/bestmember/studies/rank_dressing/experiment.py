"""Fortin and Favre's synthetic ensemble, dressed by three methods at every ensemble size."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive, variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.fit import fit_quietly
from bestmember.chain.predict import Predictor
from bestmember.dressing.mixtures import Mixture
from bestmember.studies.rank_dressing.climate import (
    POWERS,
    compute_moments,
    compute_tail_probabilities,
    sample_moments,
    variance_and_kurtosis,
)
from bestmember.util.progress import track
from bestmember.util.seeds import stream

METHODS = ("best-member", "wang-bishop", "fortin-favre")
#: The shares of the observations, largest in magnitude, that we count as extreme.
TAILS = (0.01, 0.001)
_DEGREES_OF_FREEDOM = 3
_PERCENTILES = [5, 25, 50, 75, 95]


def simulate_archive(
    cases: int,
    members: int,
    streams: Sequence[np.random.Generator],
    *,
    mean: float,
    half_width: float,
) -> xr.Dataset:
    """Draw an archive of the paper's section 8.1, with one replicate from each random stream.

    In each case the observation is normal, with a variance drawn from a chi-square distribution.
    The members are normal too, with that variance times a factor that is uniform within
    `half_width` of `mean`. The first members of a large ensemble are those of a smaller one.
    """
    observed, forecast = (
        np.empty((len(streams), cases, 1)),
        np.empty((len(streams), cases, members, 1)),
    )
    for r, rng in enumerate(streams):
        variance = rng.chisquare(_DEGREES_OF_FREEDOM, cases)
        factor = rng.uniform(mean - half_width, mean + half_width, cases)
        observed[r, :, 0] = np.sqrt(variance) * rng.standard_normal(cases)
        forecast[r, ..., 0] = (np.sqrt(factor * variance) * rng.standard_normal((members, cases))).T
    labels = {"init": np.arange(cases), "lead": [1], "replicate": np.arange(len(streams))}
    return make_archive(forecast, observed, lead_units="1", **labels)  # type: ignore[arg-type]


def run_experiment(
    name: str,
    dispersion: Mapping[str, float],
    *,
    ensemble_sizes: Sequence[int],
    training_cases: int,
    test_cases: int,
    replicates: int,
    draws: int,
    rank_weights: str,
    seed: int,
) -> xr.Dataset:
    """Fit each method at each ensemble size, and compare its forecasts with the observations.

    Parameters
    ----------
    name
        "underdispersive" or "overdispersive". It picks the random streams.
    dispersion
        The `mean` and `half_width` of the members' variance over the observation's.
    ensemble_sizes, training_cases, test_cases, replicates, rank_weights, seed
        As in the `rank_dressing` section of the config.
    draws
        The errors drawn for each member in the first replicate, as the paper does; with 0, the
        drawn results are NaN. All other results are exact for the whole mixture.

    Returns
    -------
    xarray.Dataset
        Variance, kurtosis and tail probabilities against those of the observations, along `system`,
        `size` and `replicate`; and along `rank`, what dressing by rank fits at the largest size.
    """
    training, test = (
        simulate_archive(
            cases,
            max(ensemble_sizes),
            [stream(seed, "rank_dressing", name, period, r) for r in range(replicates)],
            **dispersion,
        )
        for period, cases in (("training", training_cases), ("test", test_cases))
    )
    shape = (len(METHODS), len(ensemble_sizes), replicates)
    exact, drawn = np.empty((2, *shape)), np.empty((2, *shape[:2]))
    tails, flagged = np.empty((*shape, len(TAILS))), np.zeros(shape, np.int8)
    for k, size in enumerate(track(ensemble_sizes, "Dressing", len(ensemble_sizes))):
        for m, method in enumerate(METHODS):
            model = fit_quietly(
                training, method, members=size, match="total", rank_weights=rank_weights
            )
            make_stream = partial(stream, seed, "rank_dressing", name, method, size)
            measure = partial(_measure_block, make_stream, draws * size)
            measured = Predictor(test, model).map(measure, "Dressing")
            exact[:, m, k] = variance_and_kurtosis(measured["exact"].to_numpy().T)
            drawn[:, m, k] = variance_and_kurtosis(measured["drawn"].to_numpy()[0])
            tails[m, k] = measured["tails"].to_numpy()
            for flag in {"overdispersive", "unmatched"} & set(model):
                flagged[m, k] = model[flag].isel(lead=0)
    values = test["observed"].to_numpy()[..., 0]
    variance, kurtosis = variance_and_kurtosis((values ** POWERS[:, None, None]).mean(-1))
    dims = ("system", "size", "replicate")
    return xr.Dataset(
        {
            "variance_ratio": variable(
                dims, exact[0] / variance, "forecast over observed variance"
            ),
            "excess_kurtosis": variable(
                dims, exact[1] - kurtosis, "forecast less observed kurtosis"
            ),
            "tail_ratio": variable(
                (*dims, "tail"), tails / TAILS, "forecast over observed probability of an extreme"
            ),
            "drawn_variance_ratio": variable(dims[:2], drawn[0] / variance[0], "the same, drawn"),
            "drawn_excess_kurtosis": variable(dims[:2], drawn[1] - kurtosis[0], "the same, drawn"),
            "flagged": variable(dims, flagged, "whether the variance could not be matched"),
            "observed_kurtosis": variable("replicate", kurtosis, "kurtosis of the observations"),
            **_describe_ranks(model.isel(lead=0, drop=True)),
        },
        {
            "system": ("system", list(METHODS), {"long_name": "dressing method"}),
            "size": variable("size", ensemble_sizes, "members of the dynamical ensemble"),
            "tail": variable("tail", list(TAILS), "share of the observations that are extreme"),
            "rank": variable("rank", 1 + np.arange(size), "rank in the largest ensemble"),
            "percentile": variable("percentile", _PERCENTILES, "percentile", "percent"),
        },
        {"mean": dispersion["mean"], "half_width": dispersion["half_width"], "draws": draws},
    )


def sweep_half_width(dispersion: Mapping[str, float], steps: int, **settings: Any) -> xr.Dataset:
    """Repeat the underdispersive experiment at other half-widths, along the dimension `half_width`.

    The widths are `steps` evenly spaced values from 0 to the mean, the largest that keeps variances
    positive, less the width of `dispersion` itself. Each uses the same random numbers. The other
    keywords go to `run_experiment`, and nothing is drawn.
    """
    every = np.linspace(0, dispersion["mean"], steps).tolist()
    widths = [width for width in every if not np.isclose(width, dispersion["half_width"])]
    results = [
        run_experiment("underdispersive", {**dispersion, "half_width": width}, draws=0, **settings)
        for width in widths
    ]
    sweep = xr.concat(results, "half_width", data_vars="all", combine_attrs="drop_conflicts")
    labels = variable("half_width", widths, "half-width of the members' variance factor")
    return sweep.drop_vars(["drawn_variance_ratio", "drawn_excess_kurtosis"]).assign_coords(
        half_width=labels
    )


def _measure_block(
    make_stream: Callable[[], np.random.Generator], size: int, block: Block, mixture: Mixture
) -> Fields:
    """Return each replicate's exact moments and tails, and the first one's sampled moments."""
    exact, drawn = np.full((2, block.count, len(POWERS)), np.nan)
    tails = np.empty((block.count, len(TAILS)))
    for number, labels in enumerate(block.labels):
        own = mixture.points(slice(number, number + 1))
        thresholds = np.quantile(np.abs(block.observed[:, number]), 1 - np.array(TAILS))
        exact[number] = compute_moments(own)
        tails[number] = compute_tail_probabilities(own, thresholds)
        if size and labels == ("0",):
            drawn[number] = sample_moments(own, size, make_stream())
    return {
        "exact": xr.Variable(("series", "power"), exact),
        "drawn": xr.Variable(("series", "power"), drawn),
        "tails": xr.Variable(("series", "tail"), tails),
    }


def _describe_ranks(model: xr.Dataset) -> dict[str, xr.Variable]:
    error, best = model["error"], model["best_rank"]
    first_errors, first_best = (each.isel(replicate=0).to_numpy() for each in (error, best))
    percentiles = np.full((model.sizes["rank"], len(_PERCENTILES)), np.nan)
    for rank in np.unique(first_best):
        percentiles[rank] = np.percentile(first_errors[first_best == rank], _PERCENTILES)
    is_outer = (best == 0) | (best == model.sizes["rank"] - 1)
    outer, inner = ((error**2).where(part).mean("case") ** 0.5 for part in (is_outer, ~is_outer))
    return {
        "weight": model["weight"].variable,
        "frequency": model["frequency"].variable,
        "error": variable(("rank", "percentile"), percentiles, "best member's error, replicate 0"),
        "outer_error_ratio": variable(
            "replicate", (outer / inner).to_numpy(), "RMS error of the outer over the inner ranks"
        ),
    }
