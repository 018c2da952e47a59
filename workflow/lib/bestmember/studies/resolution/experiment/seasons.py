"""Forecast one season with every system, verify them, and keep only what the study resamples."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr

from bestmember.studies.resolution.experiment.prediction_systems import (
    PAPER_CASES,
    SYSTEMS,
    TABLE_2,
    Climate,
    PredictionSystem,
    shorter,
)
from bestmember.studies.weather import Centre, Weather
from bestmember.verification.alignment import along
from bestmember.verification.correlation import anomaly_correlation, spread_correlation
from bestmember.verification.events import brier_score, reliability_table
from bestmember.verification.improvement import one_day_shorter
from bestmember.verification.resampled import in_blocks
from bestmember.verification.value import contingency_table

FitOn = Literal["separate", "scored"]

_VALUED = {*TABLE_2, "HEPS five"}
_REFERENCES = {"EPS", "HEPS", "HEPS-bias", "EPSG", "EPS control", "EPS mean"}
_TRIGGER_STEPS = 100
_STARTS_AT_ONCE = 100

# Each variable holds its own selection of systems, along the dimension named here.
_VARIABLES = {
    "brier": ("system", "Brier score over the region"),
    "brier_by_fit": ("corrected", "Brier score over the ring, with either way of fitting"),
    "correlation": ("ensemble", "anomaly correlation over the ring"),
    "hits": ("valued", "events in the block on which a user acts at this trigger"),
    "false_alarms": ("valued", "non-events in the block on which a user acts at this trigger"),
    "reliability": ("raw", "forecasts, summed probability and events in the block and bin"),
    "moments": ("raw", "second moments of spread and error, averaged over the ring"),
}


def periods_of(
    season: str, *, training_cases: int, test_cases: int, **atmosphere: Any
) -> tuple[Weather, Weather]:
    """A season's training and test runs. The other keywords go to `Weather`."""
    return (
        Weather(f"{season} training", training_cases, **atmosphere),
        Weather(f"{season} test", test_cases + 1, **atmosphere),
    )


def season_archives(
    season: str,
    *,
    eps_points: int,
    heps_points: int,
    members: int,
    centres: Sequence[Mapping[str, Any]],
    analysis_correlation: float,
    analysis_ratio: float,
    **runs: Any,
) -> Callable[[str], list[xr.Dataset]]:
    """What gives the training and test archives of EPS, HEPS or MCEPS, one ensemble at a time.

    The other keywords go to `periods_of`.
    """
    periods = periods_of(season, **runs)

    def archives(ensemble: str) -> list[xr.Dataset]:
        if ensemble == "MCEPS":
            models = [Centre(**centre) for centre in centres]
            return [p.multi_centre(models, analysis_correlation, analysis_ratio) for p in periods]
        points = eps_points if ensemble == "EPS" else heps_points
        return [period.ensemble(points, members) for period in periods]

    return archives


def verify_season(
    archives: Callable[[str], Sequence[xr.Dataset]],
    *,
    fit_on: FitOn,
    sector: int,
    block_days: int,
) -> xr.Dataset:
    """The scores of each case, and the contingency tables of each block of cases.

    `archives` gives an ensemble's training and test archives, so that one is held at a time. The
    last test start is no case: it supplies the shorter forecasts of the start before it.
    """
    found: dict[str, dict[str, xr.DataArray]] = defaultdict(dict)
    attrs: dict[str, object] = {"fit_on": fit_on, "block_days": block_days}
    for ensemble in ("EPS", "HEPS", "MCEPS"):
        training, test = archives(ensemble)
        attrs.setdefault("members", test.sizes["member"])
        verifier = _Verifier(training, test, fit_on, sector, block_days)
        for variable, system, values in verifier.results(ensemble):
            found[variable][system] = values
        del verifier, training, test
    return _gathered(found, attrs)


def verify_centres(
    training: xr.Dataset, test: xr.Dataset, fit_on: FitOn, block_days: int
) -> xr.Dataset:
    """What Brier skill and value need of `verify_season`, for one MCEPS alone."""
    verifier = _Verifier(training, test, fit_on, 1, block_days)
    found: dict[str, dict[str, xr.DataArray]] = defaultdict(dict)
    found["brier"]["climatology"] = verifier.brier(verifier.frequency)
    for name in ("MCEPS", "MCEPSG"):
        for variable, values in verifier.scores(
            verifier.probabilities(SYSTEMS[name], fit_on), True
        ):
            found[variable][name] = values
    return _gathered(found, {"block_days": block_days})


def _gathered(
    found: Mapping[str, Mapping[str, xr.DataArray]], attrs: dict[str, object]
) -> xr.Dataset:
    variables = {
        name: along(dim, found[name]).assign_attrs(long_name=meaning, units="1")
        for name, (dim, meaning) in _VARIABLES.items()
        if name in found
    }
    return xr.Dataset(variables, attrs=attrs)


class _Verifier:
    """The systems that are made from one ensemble."""

    def __init__(
        self, training: xr.Dataset, test: xr.Dataset, fit_on: FitOn, sector: int, block_days: int
    ) -> None:
        self.training, self.test = training, test
        self.fit_on, self.sector, self.block_days = fit_on, sector, block_days
        past = training["observed"].isel(lead=0, drop=True)
        self.climate = Climate.from_archive(training)
        self.frequency = self.climate.occurred(past).mean(["location", "init"])
        self.occurred = self.climate.occurred(test["observed"]).isel(init=slice(-1))
        steps = max(_TRIGGER_STEPS, test.sizes["member"])
        self.triggers = (np.arange(steps + 1) / steps).round(12)

    def results(self, ensemble: str) -> Iterator[tuple[str, str, xr.DataArray]]:
        """Each variable's values for each system, as (variable, system, values)."""
        for name, system in SYSTEMS.items():
            if system.ensemble != ensemble:
                continue
            both = name in TABLE_2 and system.fitted
            fits: tuple[FitOn, ...] = ("separate", "scored") if both else (self.fit_on,)
            by_fit = {fit_on: self.probabilities(system, fit_on) for fit_on in fits}
            if both:
                briers = {f: self.brier(p).sel(region="ring", drop=True) for f, p in by_fit.items()}
                yield "brier_by_fit", name, along("fit", briers)
            versions = {name: by_fit[self.fit_on]}
            if name in _REFERENCES:
                versions[shorter(name)] = one_day_shorter(versions[name], day=1)
            for label, probability in versions.items():
                for variable, values in self.scores(probability, name in _VALUED):
                    yield variable, label, values
            if name in ("EPS", "HEPS"):
                yield "reliability", name, self._reliability(versions[name])
        if ensemble == "MCEPS":
            return
        yield "moments", ensemble, self._moments()
        correlation = self._correlation()
        yield "correlation", ensemble, correlation.isel(init=slice(-1))
        if ensemble == "EPS":
            earlier = one_day_shorter(correlation, day=1)
            yield "correlation", shorter(ensemble), earlier.isel(init=slice(-1))
            yield "brier", "climatology", self.brier(self.frequency)

    def scores(self, probability: xr.DataArray, valued: bool) -> Iterator[tuple[str, xr.DataArray]]:
        """The Brier scores, and the contingency tables of a system that is `valued`."""
        yield "brier", self.brier(probability)
        if valued:
            yield from ((str(name), counts) for name, counts in self._table(probability).items())

    def probabilities(self, system: PredictionSystem, fit_on: FitOn) -> xr.DataArray:
        def predict(training: xr.Dataset, test: xr.Dataset) -> xr.DataArray:
            model = system.model(training)
            return self.climate.probabilities(system.forecasts(test), model)

        if fit_on == "separate" or not system.fitted:
            return predict(self.training, self.test)
        # The paper's way, at the paper's size: on a long archive it would make no difference.
        starts = np.arange(self.test.sizes["init"])
        runs = np.array_split(starts, max(1, len(starts) // PAPER_CASES["centres"]))
        samples = (self.test.isel(init=slice(run[0], run[-1] + 1)) for run in runs)
        return xr.concat([predict(sample, sample) for sample in samples], "init")

    def brier(self, probability: xr.DataArray) -> xr.DataArray:
        each = brier_score(probability, self.occurred, over=())
        regions = {"ring": each, "sector": each.isel(location=slice(self.sector))}
        means = {name: scores.mean("location", skipna=False) for name, scores in regions.items()}
        return along("region", means).transpose("region", "event", "init", "lead").astype("f4")

    def _in_blocks(self, probability: xr.DataArray) -> list[xr.DataArray]:
        blocks = np.arange(self.occurred.sizes["init"]) // self.block_days
        return [in_blocks(a, blocks) for a in (probability.isel(init=slice(-1)), self.occurred)]

    def _table(self, probability: xr.DataArray) -> xr.Dataset:
        table = contingency_table(
            *self._in_blocks(probability), triggers=self.triggers, over=("location", "place")
        )
        return table.astype(np.min_scalar_type(self.block_days * self.test.sizes["location"]))

    def _reliability(self, probability: xr.DataArray) -> xr.DataArray:
        table = reliability_table(
            *self._in_blocks(probability), over=("event", "location", "place")
        )
        sums = {
            name: (table[name] * table["cases"]).fillna(0) for name in ("probability", "frequency")
        }
        return along("total", {"cases": table["cases"], **sums}).astype("f4")

    def _moments(self) -> xr.DataArray:
        past, error = (
            a["forecast"].mean("member") - a["observed"] for a in (self.training, self.test)
        )
        moments = {
            "variance": self.test["forecast"].var("member", ddof=1),
            "squared error": error**2,
            "error times bias": error * past.mean("init"),
        }
        return along("moment", moments).mean("location").isel(init=slice(-1)).astype("f4")

    def _correlation(self) -> xr.DataArray:
        def of(part: xr.Dataset) -> xr.DataArray:
            forecast, observed, usual = part["forecast"], part["observed"], self.climate.mean
            quantities = {
                "control": anomaly_correlation(part["best_guess"], observed, usual),
                "spread": spread_correlation(forecast, usual),
                "mean": anomaly_correlation(forecast.mean("member"), observed, usual),
            }
            return along("quantity", quantities).astype("f4")

        firsts = range(0, self.test.sizes["init"], _STARTS_AT_ONCE)
        parts = (self.test.isel(init=slice(first, first + _STARTS_AT_ONCE)) for first in firsts)
        return xr.concat([of(part) for part in parts], "init")
