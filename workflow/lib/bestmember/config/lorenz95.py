"""The `lorenz95` section. `config/config.yaml` says what each key means."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from bestmember.config.section import (
    Count,
    HybridSize,
    KeyProblem,
    NotNegative,
    Positive,
    Section,
    require_multiple,
)


class Lorenz95(Section):
    """The settings of the Lorenz-95 study. Its properties group them as the jobs take them."""

    stated_keys = (
        *("forcing", "b", "c", "sampling_interval", "closure", "alpha", "beta"),
        *("observation_noise", "ensemble_sizes", "best_guess", "perturbations", "longest_lead"),
        *("training_forecasts", "validation_forecasts", "hybrid_size", "bin_width"),
        "bootstrap_resamples",
    )
    least_sizes: ClassVar[dict[str, int]] = {"replicates": 4, "appendix_trials": 100}

    replicates: Count
    forcing: float
    b: Positive
    c: Positive
    fast_rings: Literal["one", "separate"]
    truth_step: Positive
    spin_up: Positive
    sampling_interval: Positive
    closure: Literal["printed", "refitted"]
    alpha: float
    beta: float
    closure_samples: Annotated[int, Field(ge=10, le=100_000)]
    model_step: Positive
    observation_noise: NotNegative
    ensemble_sizes: Annotated[list[Count], Field(min_length=1)]
    best_guess: Literal["analysis", "perturbed"]
    perturbations: Literal[
        "unconstrained", "singular", "nightmare", "lyapunov", "bred", "bred-difference"
    ]
    subspace_dimension: Annotated[int, Field(ge=1, le=8)]
    optimisation_time: Positive
    history_time: Positive
    longest_lead: Positive
    start_spacing: Positive
    training_forecasts: Annotated[int, Field(ge=10)]
    validation_forecasts: Annotated[int, Field(ge=10)]
    omega: Literal["spread", "climatology"]
    search_leads: tuple[NotNegative, NotNegative]
    search_variables: Annotated[int, Field(ge=1, le=8)]
    hybrid_size: HybridSize
    bin_width: Annotated[float, Field(ge=0.05)]
    probability_floor: Annotated[float, Field(gt=0, lt=1)] | None
    bootstrap_resamples: Annotated[int, Field(ge=2, le=10_000)]
    bootstrap_block: Count | None
    appendix_trials: Count

    @field_validator("ensemble_sizes")
    @classmethod
    def _with_best_guess(cls, sizes: list[int]) -> list[int]:
        if max(sizes) < 2:
            raise ValueError("needs a size of 2 or more, to compare with the best guess")
        return sorted({1, *sizes})

    @field_validator("start_spacing", mode="before")
    @classmethod
    def _from_every_state(cls, spacing: object, info: ValidationInfo) -> object:
        return info.data.get("sampling_interval") if spacing is None else spacing

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in (
            "spin_up",
            "longest_lead",
            "start_spacing",
            "optimisation_time",
            "history_time",
        ):
            require_multiple(self, key, of="sampling_interval")
        for step in ("truth_step", "model_step"):
            require_multiple(self, "sampling_interval", of=step)
            if self.sampling_interval / getattr(self, step) > 10_001:
                raise KeyProblem(step, "too small: at most 10,000 fit in one `sampling_interval`")
        if self.longest_lead < 2:
            raise KeyProblem("longest_lead", "must reach 2.0, where the paper compares its scores")
        if abs(round(2 / self.sampling_interval) * self.sampling_interval - 2) > 1e-9:
            raise KeyProblem("sampling_interval", "must divide 2.0, where scores are compared")
        first, last = self.search_leads
        if not first <= min(last, self.longest_lead):
            raise KeyProblem("search_leads", "the first is after the last, or after `longest_lead`")
        if self.hybrid_size != "exact" and self.hybrid_size < self.largest_size:
            raise KeyProblem(
                "hybrid_size", f"must be at least the largest size, {self.largest_size}"
            )
        if (self.bootstrap_block or 1) > self.validation_forecasts // 2:
            raise KeyProblem("bootstrap_block", "must leave at least two blocks")
        return self

    def _arrays(self) -> Iterator[dict[str, float]]:
        replicates = {"replicates": self.replicates}
        samples = {"sampling_interval": 1 / self.sampling_interval}
        yield {**replicates, **samples, "spin_up": 40 * self.spin_up}
        yield {**replicates, "appendix_trials": 1000 * self.appendix_trials}
        for period in ("training_forecasts", "validation_forecasts"):
            starts = {**replicates, period: getattr(self, period)}
            yield {**starts, **samples, "start_spacing": 8 * self.start_spacing}
            yield {
                **starts,
                "ensemble_sizes": self.largest_size,
                **samples,
                "longest_lead": self.longest_lead,
            }
            for key in ("optimisation_time", "history_time"):
                yield {**starts, **samples, key: 8 * getattr(self, key)}

    @property
    def largest_size(self) -> int:
        """The size of the largest ensemble, whose first members form the smaller ones."""
        return self.ensemble_sizes[-1]

    @property
    def drawn_size(self) -> int:
        """The number of hybrid members in Fig. 6: the paper's 512 if `hybrid_size` is `exact`."""
        return 512 if self.hybrid_size == "exact" else self.hybrid_size

    @property
    def search_across(self) -> list[str]:
        """The dimensions besides `lead` across which one best member is found."""
        return ["variable"] if self.search_variables > 1 else []

    @property
    def schedule(self) -> dict[str, Any]:
        """The keywords of the study's `Schedule`, which says when forecasts start."""
        times = {"sampling_interval", "longest_lead", "start_spacing"}
        return self.model_dump(include={*times, "training_forecasts", "validation_forecasts"})

    @property
    def two_scale_system(self) -> dict[str, Any]:
        """The keywords of `dynamics.lorenz95.Lorenz95`, the truth, except for `fast_rings`."""
        return {**self.model_dump(include={"forcing", "b", "c"}), "step": self.truth_step}

    @property
    def forecast_model(self) -> dict[str, Any]:
        """The keywords of `dynamics.lorenz95.Lorenz95Model`, with the printed closure."""
        return {**self.model_dump(include={"forcing", "alpha", "beta"}), "step": self.model_step}

    @property
    def subspace(self) -> dict[str, Any]:
        """The keywords of the study's `Constraint`, except for the scheme."""
        return self.model_dump(include={"subspace_dimension", "optimisation_time", "history_time"})

    @property
    def constraint(self) -> dict[str, Any] | None:
        """The keywords of the study's `Constraint`, or None for unconstrained perturbations."""
        if self.perturbations == "unconstrained":
            return None
        return {"scheme": self.perturbations, **self.subspace}
