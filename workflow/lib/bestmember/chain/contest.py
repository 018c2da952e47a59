"""A fair contest: each method fitted on the same training forecasts and scored on later ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from bestmember import averages
from bestmember.archive.layout import described, further_dims
from bestmember.archive.periods import thinned
from bestmember.archive.series import Fields, Series, independent_dims
from bestmember.chain.fitting import fit_quietly
from bestmember.chain.hybrids import draws_for
from bestmember.chain.predicting import Predictor
from bestmember.chain.scoring import score
from bestmember.dressing.mixtures import Mixture
from bestmember.progress import track
from bestmember.verification import calibration
from bestmember.verification.alignment import along, ratio
from bestmember.verification.bins import just_above, just_below
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.multivariate import energy_score, variogram_score
from bestmember.verification.resampled import Resampler, ranged

REFERENCE = "emos"
_DRAWS = 128  # for the spread, and the scores of trajectories
FEWEST_REPORTS = 15
_SCORES = ("crps", "ignorance", "energy", "variogram")


def contest(
    training: xr.Dataset,
    validation: xr.Dataset,
    *,
    methods: Sequence[str],
    most_leads: int,
    most_series: int,
    bin_width: float,
    block: float,
    resamples: int,
    seed: int,
    **options: Any,
) -> xr.Dataset:
    """Each method's mean scores, its paired gain over `emos`, and its calibration.

    The other keywords go to `fit`. Every method but `raw` has its bias removed, unless there is a
    lower bound: a shift would take every dry day off it.
    """
    training, validation = _entrants(training, validation, most_leads, most_series, options)
    if "best_guess" not in training:
        methods = [name for name in methods if not name.endswith("best-guess")]
        methods = [name for name in methods if name != "distinguishable" or options.get("groups")]
    found: dict[str, xr.Dataset] = {}
    attrs = {}
    for name in track(methods, "Comparing methods", len(methods)):
        remove_bias = name != "raw" and options.get("lower_bound") is None
        model = fit_quietly(training, name, remove_bias=remove_bias, **options)
        if name == "auto":
            attrs = {"auto_picked": model.attrs["method"], "auto_reason": model.attrs["reason"]}
        same = found.get(model.attrs["method"])
        found[name] = same or _cases(validation, model, bin_width, seed)
    cases = xr.concat(list(found.values()), "system").assign_coords(system=list(found))
    cases = cases.where(cases.notnull().all("system"))
    blocks, resampler = blocks_of(validation["init"].to_numpy(), block), Resampler(resamples, seed)
    means = along("score", {name: _mean(cases[name], blocks, resampler) for name in _SCORES})
    gain = 100 * (1 - ratio(means, means.sel(system=REFERENCE, drop=True)))
    raw = validation["forecast"].transpose(..., "member")
    ranks = calibration.rank_histogram(raw, validation["observed"].broadcast_like(raw[..., 0]))
    return xr.Dataset(
        {
            "mean": ranged(means).assign_attrs(long_name="mean score, in its units", units="1"),
            "gain": ranged(gain).assign_attrs(long_name="gain over emos", units="percent"),
            "ranks": described("rank", ranks, "rank histogram of the raw ensemble"),
            **_calibration(cases),
        },
        attrs={**attrs, "cases": int(cases["crps"].isel(system=0).count())},
    )


def _entrants(
    training: xr.Dataset, validation: xr.Dataset, leads: int, series: int, options: dict[str, Any]
) -> tuple[xr.Dataset, xr.Dataset]:
    """The leads and stations on which the contest is held."""
    across = options.get("across", ())
    first = {d: 0 for d in further_dims(training) if d == "replicate" or d not in validation.dims}
    most = {dim: series for dim in independent_dims(training, across) if dim not in first}
    later = training["lead"] > 0 if (training["lead"] > 0).any() else slice(None)
    training, validation = (
        thinned(a.isel({**first, "lead": later}, missing_dims="ignore"), {**most, "lead": leads})
        .reset_coords(drop=True)
        .load()
        for a in (training, validation)
    )
    # A station that hardly reported in training would decide the contest by its accidents.
    reports = training["observed"].count("init")
    enough = reports >= min(FEWEST_REPORTS, int(reports.max()))
    return training, validation.assign(observed=validation["observed"].where(enough))


def _cases(archive: xr.Dataset, model: xr.Dataset, bin_width: float, seed: int) -> xr.Dataset:
    leads = archive.sizes["lead"]

    def measure(series: Series, mixture: Mixture) -> Fields:
        observed, dims = series.observed, ("init", "space")
        members = series.forecast.transpose(0, 2, 1)
        if mixture.sampled:
            members = mixture.sample(_DRAWS, draws_for(series, seed))
        limits = np.stack([just_below(observed), just_above(observed)], -1)
        below, through = np.moveaxis(mixture.below(limits) + 0 * observed[..., None], -1, 0)
        spread, error = calibration.spread_and_error(members[..., None, :], observed[..., None], -1)
        values = {"below": below, "through": through, "variance": spread**2, "squared": error**2}
        paths = members.reshape(len(members), -1, leads, members.shape[-1]).swapaxes(-1, -2)
        for name, rule in (("energy", energy_score), ("variogram", variogram_score)):
            values[name] = np.full(observed.shape, np.nan)
            if leads > 1:
                values[name][:, ::leads] = rule(paths, observed.reshape(len(paths), -1, leads))
        return {name: xr.Variable(dims, value) for name, value in values.items()}

    scores = score(archive, model, bin_width=bin_width, size="exact", scores=["ignorance", "crps"])
    return (
        Predictor(archive, model).map(measure, "Diagnosing").assign(scores[["ignorance", "crps"]])
    )


def _mean(values: xr.DataArray, blocks: np.ndarray, resampler: Resampler) -> xr.DataArray:
    others = [dim for dim in values.dims if dim not in ("system", "init")]
    total, count = values.sum(others, min_count=1), values.count(others)
    return ratio(resampler.means(total, blocks), resampler.means(count.where(count > 0), blocks))


def _calibration(cases: xr.Dataset) -> dict[str, xr.Variable]:
    pits = list(zip(cases["below"].to_numpy(), cases["through"].to_numpy(), strict=True))
    spread, error = (
        averages.mean(cases[name].to_numpy().reshape(len(pits), -1), 1)
        for name in ("variance", "squared")
    )
    histograms = [calibration.pit_histogram(*pit) for pit in pits]
    covered = [calibration.coverage(*pit) for pit in pits]
    relative = np.sqrt(spread / np.where(error > 0, error, np.nan))
    return {
        "pit": described(("system", "decile"), histograms, "share of cases in the PIT's decile"),
        "coverage": described("system", covered, "share of cases in the central 80% interval"),
        "spread_over_error": described("system", relative, "spread over RMS error of the mean"),
    }
