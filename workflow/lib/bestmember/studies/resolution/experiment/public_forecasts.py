"""The paper's corrected systems (sections 4 and 5), scored on public forecasts at stations."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from bestmember.archive.layout import valid_time
from bestmember.chain.contest import FEWEST_REPORTS
from bestmember.chain.event_forecasts import forecast_probability
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score
from bestmember.errors import InputError
from bestmember.studies.resolution.experiment.prediction_systems import Climate
from bestmember.studies.resolution.experiment.skill import COST_LOSS
from bestmember.verification.alignment import along, paired
from bestmember.verification.bootstrap import Resampler, blocks_of, ranged
from bestmember.verification.decisions import MEANINGS, decision_scores
from bestmember.verification.events import event_occurred

# Each prediction system's options for `fit`.
_ENSEMBLES: dict[str, dict] = {
    "raw": {"method": "raw"},
    "bias-corrected": {"method": "raw", "remove_bias": True},
    "gaussian": {"method": "gaussian"},
}
_ECMWF = {**_ENSEMBLES, "gaussian-best-guess": {"method": "gaussian-best-guess"}}
_WASHINGTON = {**_ENSEMBLES, "best-member": {"method": "best-member"}}

_RATIOS = sorted({*COST_LOSS, 0.01, 0.03, 0.07, 0.15, 0.2, *(np.arange(3, 10) / 10).tolist()})
_HARMONICS = 2
# Washington has four weeks to score, so its blocks cannot be as long as the stations'.
_ECMWF_BLOCK_DAYS, _WASHINGTON_BLOCK_DAYS = 10, 3


def fit_seasonal_climate(training: xr.Dataset, archive: xr.Dataset) -> Climate:
    """Fit one station's seasonal climate, and evaluate it at an archive's valid times.

    The mean, and the logarithm of the standard deviation, are sums of annual harmonics fitted to
    the observations in `training`. Less than a year of them raises `InputError`.
    """
    past = training.isel(lead=0)
    known = past["observed"].notnull().to_numpy()
    terms, observed = (
        _compute_harmonics(valid_time(past))[known],
        past["observed"].to_numpy()[known],
    )
    if np.ptp(past["init"].to_numpy()[known]) < np.timedelta64(360, "D"):
        raise InputError("A seasonal climatology needs a year or more in `ecmwf_training`.")
    mean = np.linalg.lstsq(terms, observed)[0]
    anomaly = observed - terms @ mean
    shape = np.linalg.lstsq(terms, np.log(np.abs(anomaly) + 0.1 * anomaly.std()))[0]
    scale = np.sqrt(np.mean((anomaly / np.exp(terms @ shape)) ** 2))
    times = valid_time(archive)
    wanted = _compute_harmonics(times)
    return Climate(times.copy(data=wanted @ mean), times.copy(data=scale * np.exp(wanted @ shape)))


def _compute_harmonics(times: xr.DataArray) -> np.ndarray:
    years = (times.to_numpy() - np.datetime64("2000-01-01")) / np.timedelta64(1, "D") / 365.25
    angles = 2 * np.pi * years[..., None] * np.arange(1, _HARMONICS + 1)
    return np.concatenate([np.ones_like(angles[..., :1]), np.cos(angles), np.sin(angles)], axis=-1)


def score_ecmwf(
    stations: Sequence[tuple[xr.Dataset, xr.Dataset]], resampler: Resampler
) -> xr.Dataset:
    """Score the raw and corrected ECMWF forecasts of warm and cold anomalies at some stations.

    Each item of `stations` is one station's training archive and validation archive. The scores are
    means over the two events, with the dimensions system, resample and `site`, which is a station
    at one lead. The attribute `cases` counts the forecasts at all stations.
    """
    sites, cases = {}, 0
    for periods in stations:
        station = periods[0]["location"].item()
        past, test = (period.squeeze("location", drop=True) for period in periods)
        climate = fit_seasonal_climate(past, test)
        frequency = fit_seasonal_climate(past, past).find_events(past["observed"]).mean("init")
        probabilities = {
            name: climate.predict_events(test, fit_quietly(past, **options))
            for name, options in _ECMWF.items()
        }
        scores = decision_scores(
            _keep_common_cases(probabilities),
            climate.find_events(test["observed"]),
            _RATIOS,
            blocks_of(test["init"].to_numpy(), _ECMWF_BLOCK_DAYS),
            resampler,
            climatology=frequency,
        ).mean("event", skipna=False)
        cases += test.sizes["init"]
        for lead in scores["lead"].to_numpy():
            sites[f"{station}, {lead:g} h"] = scores.sel(lead=lead, drop=True)
    joined = xr.concat(list(sites.values()), "site").assign_coords(site=list(sites))
    return joined.assign_attrs(cases=cases)


def score_washington(
    training: xr.Dataset, validation: xr.Dataset, resampler: Resampler
) -> xr.Dataset:
    """Score the raw and corrected Washington ensemble, by its forecasts of frost and by the CRPS.

    The event is frost because two months hold no climate from which to take anomalies. The scores
    pool all stations with enough reports to fit, and have the dimensions system and resample.
    """
    past, test = training.reset_coords(drop=True), validation.reset_coords(drop=True)
    reporting = past["observed"].count(["init", "lead"]) >= FEWEST_REPORTS
    past, test = (period.isel(location=reporting) for period in (past, test))
    # One lead cannot identify a best member, so it is found across the stations.
    models = {
        n: fit_quietly(past, across=("location",), **options) for n, options in _WASHINGTON.items()
    }
    frost = {name: forecast_probability(test, m, 0.0, below=True) for name, m in models.items()}
    blocks = blocks_of(test["init"].to_numpy(), _WASHINGTON_BLOCK_DAYS)
    scores = decision_scores(
        _keep_common_cases(frost),
        event_occurred(test["observed"], 0.0, below=True),
        _RATIOS,
        blocks,
        resampler,
        climatology=event_occurred(past["observed"], 0.0, below=True).mean("init"),
        pooled=("location",),
    )
    crps = _keep_common_cases(
        {name: score(test, m, size="exact", scores=["crps"])["crps"] for name, m in models.items()}
    )
    total, count = (
        resampler.means(s, blocks) for s in (crps.sum("location"), crps.count("location"))
    )
    scores["crps"] = total / count
    sizes = {"stations": test.sizes["location"], "cases": test.sizes["init"]}
    return scores.squeeze("lead", drop=True).assign_attrs(sizes)


def add_ranges(scores: xr.Dataset) -> xr.Dataset:
    """Return each score with its 95% range along `bound`, and its resamples beside it.

    The resamples of a score such as `brier_skill` are in the variable `resampled_brier_skill`.
    """
    meanings = {name: (text, "1") for name, text in MEANINGS.items()}
    meanings["crps"] = ("continuous ranked probability score", "degC")
    variables = {
        label: values.assign_attrs(long_name=text, units=units)
        for name, (text, units) in meanings.items()
        if name in scores
        for label, values in ((name, ranged(scores[name])), (f"resampled_{name}", scores[name]))
    }
    return xr.Dataset(variables, attrs=scores.attrs)


def _keep_common_cases(systems: Mapping[str, xr.DataArray]) -> xr.DataArray:
    return along("system", dict(zip(systems, paired(*systems.values()), strict=True)))
