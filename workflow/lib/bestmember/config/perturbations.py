"""The `perturbations` section. `config/config.yaml` says what each key means."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from bestmember.config.section import Count, KeyProblem, NotNegative, Points, Positive, Section

Several = Annotated[int, Field(ge=2)]
Hours = Annotated[int, Field(gt=0, multiple_of=6)]
#: A whole number of the intervals at which the low-order systems are observed.
Time = Annotated[float, Field(gt=0, multiple_of=0.05)]


class Spectra(Section):
    """The trajectories along which the low-order systems' Lyapunov exponents are estimated."""

    trajectories: Count
    duration: Positive

    def _arrays(self) -> Iterator[dict[str, float]]:
        yield {"trajectories": self.trajectories, "duration": 200 * self.duration}


class Perfect(Section):
    """The experiment that compares perfect ensembles of analogues with the other kinds."""

    cases: Annotated[int, Field(ge=10)]
    cell: Positive
    largest_size: Annotated[int, Field(ge=8)]
    reference_size: Several
    search_time: Positive
    subspace_dimension: Annotated[int, Field(ge=1, le=3)]
    optimisation_time: Time
    history_time: Time
    growth_threshold: Annotated[float, Field(gt=1)]

    def _arrays(self) -> Iterator[dict[str, float]]:
        for size in ("largest_size", "reference_size"):
            for time in ("optimisation_time", "history_time"):
                yield {
                    "cases": self.cases,
                    size: getattr(self, size),
                    time: 60 * getattr(self, time),
                }


class Atmosphere(Section):
    """The twins and subspaces in Model II, which stands in for operational forecasts."""

    cases: Several
    points: Points
    analysis_error: Annotated[float, Field(gt=0, le=1.5)]
    optimisation_hours: Hours
    forecast_hours: Hours
    breeding_hours: Hours
    singular_twins: Count
    bred_twins: Count
    subspace_dimensions: Annotated[list[Count], Field(min_length=2, max_length=6)]
    sizes: Annotated[list[Annotated[int, Field(ge=3)]], Field(min_length=2)]
    reference_size: Several

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if self.forecast_hours < max(12, self.optimisation_hours):
            raise KeyProblem("forecast_hours", "must reach 12 and `optimisation_hours`")
        if max(self.singular_twins, *self.subspace_dimensions) > self.points:
            raise KeyProblem("points", "must be at least `singular_twins` and every subspace")
        for key in ("sizes", "subspace_dimensions"):
            if getattr(self, key) != sorted(set(getattr(self, key))):
                raise KeyProblem(key, "must increase")
        return self

    def _arrays(self) -> Iterator[dict[str, float]]:
        states = {"cases": self.cases, "points": self.points}
        counts = {key: getattr(self, key) for key in ("bred_twins", "reference_size", "points")}
        for key, count in {**counts, "sizes": self.sizes[-1]}.items():
            for hours in ("forecast_hours", "breeding_hours"):
                yield {**states, key: count, hours: getattr(self, hours) / 6}


class Readings(Section):
    """The noisy series of Lorenz-63 that stands in for the annulus."""

    length: Count
    interval: Annotated[float, Field(gt=0, le=1, multiple_of=0.01)]
    noise: NotNegative

    def _arrays(self) -> Iterator[dict[str, float]]:
        yield {"length": 200 * self.length}


class Series(Section):
    """The radial-basis model that is learned from a series, and the search for its shadows."""

    training: Count
    delays: Annotated[int, Field(ge=2, le=16)]
    centres: Count
    tolerance: Positive
    shadows: Several
    window: Annotated[int, Field(ge=24)]

    def _arrays(self) -> Iterator[dict[str, float]]:
        yield {"training": self.training, "centres": self.centres}
        yield {"shadows": self.shadows, "window": self.window, "centres": self.centres}


class Assimilation(Section):
    """The experiment that compares shadowing with variational assimilation in Lorenz-63."""

    cases: Count
    steps: Several
    noise: NotNegative
    tolerance: Positive
    imperfect_r: Positive

    @model_validator(mode="after")
    def _check_tolerance(self) -> Self:
        if self.tolerance < self.noise:
            raise KeyProblem("tolerance", "must be at least `noise`, or the truth is no shadow")
        return self

    def _arrays(self) -> Iterator[dict[str, float]]:
        yield {"cases": self.cases, "steps": 9 * self.steps**2}


class Perturbations(Section):
    """The settings of Smith and Gilmour's study, with one part for each experiment."""

    stated_keys = (
        *("atmosphere.optimisation_hours", "atmosphere.singular_twins", "atmosphere.bred_twins"),
        *("atmosphere.subspace_dimensions", "perfect.growth_threshold"),
    )
    least_sizes: ClassVar[dict[str, int]] = {
        "replicates": 4,
        "perfect.cases": 50,
        "series.shadows": 10,
        "laser.shadows": 10,
    }

    replicates: Count
    spectra: Spectra
    perfect: Perfect
    atmosphere: Atmosphere
    readings: Readings
    series: Series
    laser: Series
    assimilation: Assimilation
    bootstrap_resamples: Annotated[int, Field(ge=2, le=10_000)]

    def _arrays(self) -> Iterator[dict[str, float]]:
        yield {"replicates": self.replicates, "readings.length": 200 * self.readings.length}
