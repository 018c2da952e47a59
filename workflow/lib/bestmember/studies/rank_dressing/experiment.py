"""The synthetic ensemble system, and the variance and kurtosis of its dressed forecasts."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import comb

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive, variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.fit import fit_quietly
from bestmember.chain.predict import Predictor, split_by_start
from bestmember.dressing.mixtures import Mixture, Resampled
from bestmember.util.progress import track
from bestmember.util.seeds import stream

METHODS = ("best-member", "wang-bishop", "fortin-favre")
_DEGREES_OF_FREEDOM = 3
_POWERS = np.arange(5)


def synthetic_archive(
    cases: int,
    members: int,
    streams: Sequence[np.random.Generator],
    *,
    mean: float,
    half_width: float,
) -> xr.Dataset:
    """Section 8.1, with one replicate from each stream. A smaller ensemble is the first members."""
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
    case: str,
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
    """Figs. 1 and 2 for one `case`, and what Fortin and Favre's fit holds at the largest size.

    Every replicate's moments are those of the whole mixture. The first is also drawn, as in the
    paper, with `draws` errors for each member.
    """
    training, test = (
        synthetic_archive(
            cases,
            max(ensemble_sizes),
            [stream(seed, "rank_dressing", case, period, r) for r in range(replicates)],
            **dispersion,
        )
        for period, cases in (("training", training_cases), ("test", test_cases))
    )
    shape = (len(METHODS), len(ensemble_sizes), replicates)
    exact, drawn = np.empty((2, *shape)), np.empty((2, *shape[:2]))
    flagged = np.zeros(shape, np.int8)
    for k, size in enumerate(track(ensemble_sizes, "Dressing", len(ensemble_sizes))):
        for m, method in enumerate(METHODS):
            model = fit_quietly(
                training, method, members=size, match="total", rank_weights=rank_weights
            )
            first = partial(stream, seed, "rank_dressing", case, method, size)
            found = Predictor(test, model).map(partial(_moments, first, draws * size), "Dressing")
            exact[:, m, k] = variance_and_kurtosis(found["exact"].to_numpy().T)
            drawn[:, m, k] = variance_and_kurtosis(found["drawn"].to_numpy()[0])
            for flag in {"overdispersive", "unmatched"} & set(model):
                flagged[m, k] = model[flag].isel(lead=0)
    values = test["observed"].to_numpy()[..., 0]
    variance, kurtosis = variance_and_kurtosis((values ** _POWERS[:, None, None]).mean(-1))
    dims = ("system", "size", "replicate")
    return xr.Dataset(
        {
            "variance_ratio": variable(
                dims, exact[0] / variance, "forecast over observed variance"
            ),
            "excess_kurtosis": variable(
                dims, exact[1] - kurtosis, "forecast less observed kurtosis"
            ),
            "drawn_variance_ratio": variable(dims[:2], drawn[0] / variance[0], "the same, drawn"),
            "drawn_excess_kurtosis": variable(dims[:2], drawn[1] - kurtosis[0], "the same, drawn"),
            "flagged": variable(dims, flagged, "whether the variance could not be matched"),
            "observed_kurtosis": variable("replicate", kurtosis, "kurtosis of the observations"),
            **_by_rank(model.isel(lead=0, drop=True)),
        },
        {
            "system": ("system", list(METHODS), {"long_name": "dressing method"}),
            "size": variable("size", ensemble_sizes, "members of the dynamical ensemble"),
            "rank": variable("rank", 1 + np.arange(size), "rank in the largest ensemble"),
            "percentile": variable("percentile", [5, 25, 50, 75, 95], "percentile", "percent"),
        },
        {"mean": dispersion["mean"], "draws": draws},
    )


def _moments(
    first: Callable[[], np.random.Generator], size: int, block: Block, mixture: Mixture
) -> Fields:
    """Each replicate's exact moments, and the `first` one's from a sample of this size."""
    exact, drawn = np.full((2, block.count, len(_POWERS)), np.nan)
    for number, labels in enumerate(block.labels):
        own = mixture.points(slice(number, number + 1))
        exact[number] = exact_moments(own)
        if labels == ("0",):
            drawn[number] = _drawn_moments(own, size, first())
    dims = ("series", "power")
    return {"exact": xr.Variable(dims, exact), "drawn": xr.Variable(dims, drawn)}


def exact_moments(mixture: Mixture) -> np.ndarray:
    """The moments of order 0 to 4 about zero, over all forecasts of a complete one-lead archive."""
    assert isinstance(mixture, Resampled) and len(mixture.weights) == len(mixture.pool) == 1
    centres = mixture.centres[..., 0]
    weights, pools = (
        np.broadcast_to(a.ravel(), centres.shape[1]) for a in (mixture.weights, mixture.pool)
    )
    of_centre = _powers(centres, 0)
    of_error = _powers(mixture.errors.errors[:, 0], 1)[:, pools.astype(int)]
    terms = [
        sum(comb(p, j) * of_centre[p - j] * of_error[j] for j in range(p + 1)) for p in range(5)
    ]
    return np.average(terms, axis=1, weights=weights)


def variance_and_kurtosis(moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the moments of order 0 to 4 about zero."""
    _, first, second, third, fourth = moments
    variance = second - first**2
    return variance, (
        fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4
    ) / variance**2


def _powers(values: np.ndarray, axis: int) -> np.ndarray:
    present = ~np.isnan(values)
    power, values, sums = present.astype(float), np.where(present, values, 0), []
    for _ in _POWERS:
        sums.append(power.sum(axis))
        power *= values
    return np.array(sums) / sums[0]


def _drawn_moments(mixture: Mixture, size: int, rng: np.random.Generator) -> np.ndarray:
    sums = np.zeros(len(_POWERS))
    # Small chunks stay in the processor's cache.
    for _, part in split_by_start(mixture, 2 * size):
        x = part.sample(size, rng).ravel()
        square = x * x
        sums += (
            x.size,
            x.sum(),
            square.sum(),
            np.einsum("i,i", square, x),
            np.einsum("i,i", square, square),
        )
    return sums / sums[0]


def _by_rank(model: xr.Dataset) -> dict[str, xr.Variable]:
    first = model.isel(replicate=0)
    errors, best = first["error"].to_numpy(), first["best_rank"].to_numpy()
    percentiles = [
        np.percentile(own, [5, 25, 50, 75, 95])
        if len(own := errors[best == rank])
        else [np.nan] * 5
        for rank in range(model.sizes["rank"])
    ]
    return {
        "weight": model["weight"].variable,
        "frequency": model["frequency"].variable,
        "error": variable(
            ("rank", "percentile"), np.array(percentiles), "best member's error, replicate 0"
        ),
    }
