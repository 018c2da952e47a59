"""The forecasts of one season by every prediction system, reduced to their scores."""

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
    name_shorter,
)
from bestmember.studies.weather import Centre, Weather
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import in_blocks
from bestmember.verification.correlation import anomaly_correlation, spread_correlation
from bestmember.verification.events import brier_score, reliability_table
from bestmember.verification.improvement import one_day_shorter
from bestmember.verification.value import contingency_table

#: Whether biases and variances are fitted on a separate period or on the cases that are scored.
FitOn = Literal["separate", "scored"]

# The systems whose economic value is needed, and those that others are measured against.
_WITH_VALUE = {*TABLE_2, "HEPS five"}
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


def make_periods(
    season: str, *, training_cases: int, test_cases: int, **weather: Any
) -> tuple[Weather, Weather]:
    """Return a season's training period and its independent test period, as two `Weather`s.

    The test period has one start more than `test_cases`. Further keywords go to `Weather`.
    """
    return (
        Weather(f"{season} training", training_cases, **weather),
        Weather(f"{season} test", test_cases + 1, **weather),
    )


def prepare_archives(
    season: str,
    *,
    eps_points: int,
    heps_points: int,
    members: int,
    centres: Sequence[Mapping[str, Any]],
    analysis_correlation: float,
    analysis_ratio: float,
    **weather: Any,
) -> Callable[[str], list[xr.Dataset]]:
    """Return a function that forecasts a season with the ensemble "EPS", "HEPS" or "MCEPS".

    That function returns the ensemble's training archive and its test archive. The keywords are
    keys of the config's `resolution` section, and any further ones go to `make_periods`.
    """
    periods = make_periods(season, **weather)

    def forecast(ensemble: str) -> list[xr.Dataset]:
        if ensemble == "MCEPS":
            models = [Centre(**centre) for centre in centres]
            return [
                p.forecast_multi_centre(models, analysis_correlation, analysis_ratio)
                for p in periods
            ]
        points = eps_points if ensemble == "EPS" else heps_points
        return [period.forecast_ensemble(points, members) for period in periods]

    return forecast


def verify_season(
    forecast: Callable[[str], Sequence[xr.Dataset]],
    *,
    fit_on: FitOn,
    sector: int,
    block_days: int,
) -> xr.Dataset:
    """Score every prediction system on one season's test period.

    The last test start is not scored: it only supplies the shorter forecasts for the start before
    it.

    Parameters
    ----------
    forecast
        Gives an ensemble's training and test archives from its name, so that only one ensemble is
        in memory at a time.
    fit_on
        Whether corrections are fitted on the training period, or on each 39 scored cases.
    sector
        How many points of the ring stand for Europe.
    block_days
        The length of a bootstrap block.

    Returns
    -------
    xarray.Dataset
        Brier scores, correlations and moments for each start (`init`) and lead, and contingency and
        reliability tables for each `block` of starts. Each variable describes itself in
        `long_name`.
    """
    found: dict[str, dict[str, xr.DataArray]] = defaultdict(dict)
    attrs: dict[str, object] = {"fit_on": fit_on, "block_days": block_days}
    for ensemble in ("EPS", "HEPS", "MCEPS"):
        training, test = forecast(ensemble)
        attrs.setdefault("members", test.sizes["member"])
        verifier = _Verifier(training, test, fit_on, sector, block_days)
        for variable, system, values in verifier.verify(ensemble):
            found[variable][system] = values
        del verifier, training, test
    return _gather_variables(found, attrs)


def verify_centres(
    training: xr.Dataset, test: xr.Dataset, fit_on: FitOn, block_days: int
) -> xr.Dataset:
    """Score MCEPS and MCEPSG alone, from the training and test archives of the five forecasts.

    The result holds `brier`, `hits` and `false_alarms`, laid out as by `verify_season`.
    """
    verifier = _Verifier(training, test, fit_on, 1, block_days)
    found: dict[str, dict[str, xr.DataArray]] = defaultdict(dict)
    found["brier"]["climatology"] = verifier.compute_brier(verifier.frequency)
    for name in ("MCEPS", "MCEPSG"):
        probability = verifier.predict(SYSTEMS[name], fit_on)
        for variable, values in verifier.score(probability, with_value=True):
            found[variable][name] = values
    return _gather_variables(found, {"block_days": block_days})


def _gather_variables(
    found: Mapping[str, Mapping[str, xr.DataArray]], attrs: dict[str, object]
) -> xr.Dataset:
    variables = {
        name: along(dim, found[name]).assign_attrs(long_name=meaning, units="1")
        for name, (dim, meaning) in _VARIABLES.items()
        if name in found
    }
    return xr.Dataset(variables, attrs=attrs)


class _Verifier:
    """The scores of the prediction systems that are made from one ensemble."""

    def __init__(
        self, training: xr.Dataset, test: xr.Dataset, fit_on: FitOn, sector: int, block_days: int
    ) -> None:
        self.training, self.test = training, test
        self.fit_on, self.sector, self.block_days = fit_on, sector, block_days
        past = training["observed"].isel(lead=0, drop=True)
        self.climate = Climate.from_archive(training)
        self.frequency = self.climate.find_events(past).mean(["location", "init"])
        self.occurred = self.climate.find_events(test["observed"]).isel(init=slice(-1))
        steps = max(_TRIGGER_STEPS, test.sizes["member"])
        self.triggers = (np.arange(steps + 1) / steps).round(12)

    def verify(self, ensemble: str) -> Iterator[tuple[str, str, xr.DataArray]]:
        """Yield (variable, system, values) for every prediction system made from the ensemble."""
        for name, system in SYSTEMS.items():
            if system.ensemble != ensemble:
                continue
            both = name in TABLE_2 and system.needs_fit
            fits: tuple[FitOn, ...] = ("separate", "scored") if both else (self.fit_on,)
            by_fit = {fit_on: self.predict(system, fit_on) for fit_on in fits}
            if both:
                briers = {
                    f: self.compute_brier(p).sel(region="ring", drop=True)
                    for f, p in by_fit.items()
                }
                yield "brier_by_fit", name, along("fit", briers)
            versions = {name: by_fit[self.fit_on]}
            if name in _REFERENCES:
                versions[name_shorter(name)] = one_day_shorter(versions[name], day=1)
            for label, probability in versions.items():
                for variable, values in self.score(probability, with_value=name in _WITH_VALUE):
                    yield variable, label, values
            if name in ("EPS", "HEPS"):
                yield "reliability", name, self._tabulate_reliability(versions[name])
        if ensemble == "MCEPS":
            return
        yield "moments", ensemble, self._compute_moments()
        correlation = self._correlate()
        yield "correlation", ensemble, correlation.isel(init=slice(-1))
        if ensemble == "EPS":
            earlier = one_day_shorter(correlation, day=1)
            yield "correlation", name_shorter(ensemble), earlier.isel(init=slice(-1))
            yield "brier", "climatology", self.compute_brier(self.frequency)

    def score(
        self, probability: xr.DataArray, *, with_value: bool
    ) -> Iterator[tuple[str, xr.DataArray]]:
        """Yield (variable, values): the Brier scores, and if asked the contingency tables."""
        yield "brier", self.compute_brier(probability)
        if with_value:
            yield from (
                (str(name), counts) for name, counts in self._count_outcomes(probability).items()
            )

    def predict(self, system: PredictionSystem, fit_on: FitOn) -> xr.DataArray:
        """Return a prediction system's probabilities of both events in the test period."""

        def fit_and_predict(training: xr.Dataset, test: xr.Dataset) -> xr.DataArray:
            model = system.fit(training)
            return self.climate.predict_events(system.select_members(test), model)

        if fit_on == "separate" or not system.needs_fit:
            return fit_and_predict(self.training, self.test)
        # The paper fits on the 39 cases that it scores. A longer fit would hide its overfitting.
        starts = np.arange(self.test.sizes["init"])
        groups = np.array_split(starts, max(1, len(starts) // PAPER_CASES["centres"]))
        samples = (self.test.isel(init=slice(group[0], group[-1] + 1)) for group in groups)
        return xr.concat([fit_and_predict(sample, sample) for sample in samples], "init")

    def compute_brier(self, probability: xr.DataArray) -> xr.DataArray:
        """Return the mean Brier score over each region, as (region, event, init, lead)."""
        each = brier_score(probability, self.occurred, over=())
        regions = {"ring": each, "sector": each.isel(location=slice(self.sector))}
        means = {name: scores.mean("location", skipna=False) for name, scores in regions.items()}
        return along("region", means).transpose("region", "event", "init", "lead").astype("f4")

    def _split_blocks(self, probability: xr.DataArray) -> list[xr.DataArray]:
        blocks = np.arange(self.occurred.sizes["init"]) // self.block_days
        return [in_blocks(a, blocks) for a in (probability.isel(init=slice(-1)), self.occurred)]

    def _count_outcomes(self, probability: xr.DataArray) -> xr.Dataset:
        table = contingency_table(
            *self._split_blocks(probability), triggers=self.triggers, over=("location", "place")
        )
        return table.astype(np.min_scalar_type(self.block_days * self.test.sizes["location"]))

    def _tabulate_reliability(self, probability: xr.DataArray) -> xr.DataArray:
        table = reliability_table(
            *self._split_blocks(probability), over=("event", "location", "place")
        )
        sums = {
            name: (table[name] * table["cases"]).fillna(0) for name in ("probability", "frequency")
        }
        return along("total", {"cases": table["cases"], **sums}).astype("f4")

    def _compute_moments(self) -> xr.DataArray:
        past, error = (
            a["forecast"].mean("member") - a["observed"] for a in (self.training, self.test)
        )
        moments = {
            "variance": self.test["forecast"].var("member", ddof=1),
            "squared error": error**2,
            "error times bias": error * past.mean("init"),
        }
        return along("moment", moments).mean("location").isel(init=slice(-1)).astype("f4")

    def _correlate(self) -> xr.DataArray:
        def correlate_part(part: xr.Dataset) -> xr.DataArray:
            forecast, observed, usual = part["forecast"], part["observed"], self.climate.mean
            quantities = {
                "control": anomaly_correlation(part["best_guess"], observed, usual),
                "spread": spread_correlation(forecast, usual),
                "mean": anomaly_correlation(forecast.mean("member"), observed, usual),
            }
            return along("quantity", quantities).astype("f4")

        firsts = range(0, self.test.sizes["init"], _STARTS_AT_ONCE)
        parts = (self.test.isel(init=slice(first, first + _STARTS_AT_ONCE)) for first in firsts)
        return xr.concat([correlate_part(part) for part in parts], "init")
