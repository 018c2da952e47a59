"""The fits that choose the settings of the stand-in for Smith and Gilmour's annulus.

Each fit varies one key, with the others as configured. Its series come from random streams of their
own, so no reading that a claim is scored on plays any part.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bestmember.claims.estimates import over_replicates
from bestmember.dynamics.radial_basis import RadialBasisModel, delay_states, fit_radial_basis
from bestmember.dynamics.system import States
from bestmember.studies.perturbations.experiment.learned_model import (
    PUBLISHED_SPAN,
    choose_starts,
    forecast_ensembles,
    measure_span,
    measure_step_error,
    simulate_series,
)
from bestmember.util.seeds import stream

_STAGE = "stand_ins.readings"
_INTERVALS = [hundredths / 100 for hundredths in range(5, 41)]
_DELAYS = [2, 3, 4, 5]
_MULTIPLES_OF_CENTRES = [0.25, 0.5, 1, 2]


@dataclass(frozen=True)
class ReadingsFit:
    """The fits of `perturbations.readings.interval`, `series.delays` and `series.centres`.

    The fields are the root seed, the number of series at each value tried, and those keys of
    `perturbations.readings` and `perturbations.series` that the fits depend on.
    """

    seed: int
    replicates: int
    length: int
    interval: float
    noise: float
    training: int
    delays: int
    centres: int
    tolerance: float

    def run(self) -> list[dict[str, object]]:
        """Try each value of each key, and return a row for each, with the best marked `chosen`.

        The best interval gives ensembles the span nearest to the paper's. The best numbers of
        delays and centres give the least one-step error on readings that the model has not seen.
        """
        span = "median span of an ensemble after 6 steps, as a share of the data's range"
        error = "RMS one-step error on held-out readings, over the tolerance"
        centres = sorted({max(1, round(self.centres * each)) for each in _MULTIPLES_OF_CENTRES})
        return [
            *self._fit_key(
                "readings.interval", _INTERVALS, span, PUBLISHED_SPAN, ReadingsFit._measure_spans
            ),
            *self._fit_key("series.delays", _DELAYS, error, 0, ReadingsFit._measure_errors),
            *self._fit_key("series.centres", centres, error, 0, ReadingsFit._measure_errors),
        ]

    def _fit_key(
        self,
        key: str,
        values: Sequence[Any],
        quantity: str,
        target: float,
        measure: Callable[["ReadingsFit"], list[float]],
    ) -> Iterator[dict[str, object]]:
        field = key.partition(".")[2]
        trials = [replace(self, **{field: value}) for value in values]
        means = [over_replicates(measure(trial)).of_mean() for trial in trials]
        best = np.argmin([abs(mean.value - target) for mean in means])
        for index, (value, mean) in enumerate(zip(values, means, strict=True)):
            yield {
                "key": f"perturbations.{key}",
                "value": value,
                "quantity": quantity,
                "target": target,
                "measured": round(mean.value, 4),
                "low": round(mean.low, 4),
                "high": round(mean.high, 4),
                "chosen": "yes" if index == best else "no",
            }

    def _measure_spans(self) -> list[float]:
        spans = []
        for model, readings, rng in self._learn_models():
            states = delay_states(readings, self.delays)
            members = forecast_ensembles(model, states[choose_starts(states)], self.tolerance, rng)
            spans.append(float(np.median(measure_span(members, readings))))
        return spans

    def _measure_errors(self) -> list[float]:
        learned = self._learn_models()
        return [measure_step_error(model, test) / self.tolerance for model, test, _ in learned]

    def _learn_models(self) -> Iterator[tuple[RadialBasisModel, States, np.random.Generator]]:
        """Yield each replicate's fitted model, its held-out readings and its random stream."""
        readings = simulate_series(
            self.seed,
            self.replicates,
            length=self.length,
            interval=self.interval,
            noise=self.noise,
            stage=_STAGE,
        )
        for replicate, series in enumerate(readings):
            rng = stream(self.seed, _STAGE, "model", replicate)
            training, test = np.split(series, [self.training])
            model = fit_radial_basis(training, rng, delays=self.delays, centres=self.centres)
            yield model, test, rng
