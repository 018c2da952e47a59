"""The settings that every twin experiment has. `config/config.yaml` says what each key means."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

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


class TwinExperiment(Section):
    """The base class of the section `lorenz95`, and of each entry of the section `systems`.

    Its properties group the settings as the jobs take them. A subclass also has `compared_lead`,
    the lead at which scores are compared, and `scored_variable`.
    """

    replicates: Count
    spin_up: Positive
    sampling_interval: Positive
    observation_noise: NotNegative
    ensemble_sizes: Annotated[list[Count], Field(min_length=1)]
    best_guess: Literal["analysis", "perturbed"]
    perturbations: Literal[
        "unconstrained", "singular", "nightmare", "lyapunov", "bred", "bred-difference"
    ]
    subspace_dimension: Count
    optimisation_time: Positive
    history_time: Positive
    longest_lead: Positive
    start_spacing: Positive
    training_forecasts: Annotated[int, Field(ge=10)]
    validation_forecasts: Annotated[int, Field(ge=10)]
    method: str
    omega: Literal["spread", "climatology"]
    search_leads: tuple[NotNegative, NotNegative]
    search_variables: Count
    hybrid_size: HybridSize
    bin_width: Positive
    probability_floor: Annotated[float, Field(gt=0, lt=1)] | None
    bootstrap_resamples: Annotated[int, Field(ge=2, le=10_000)]
    bootstrap_block: Count | None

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
        first, last = self.search_leads
        if not first <= min(last, self.longest_lead):
            raise KeyProblem("search_leads", "the first is after the last, or after `longest_lead`")
        if self.method == "best-guess":
            raise KeyProblem("method", "cannot be `best-guess`, with which it is compared")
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
        """The keywords of `Schedule`, which says when forecasts start."""
        times = {"sampling_interval", "longest_lead", "start_spacing"}
        return self.model_dump(include={*times, "training_forecasts", "validation_forecasts"})

    @property
    def subspace(self) -> dict[str, Any]:
        """The keywords of `Constraint`, except for the scheme."""
        return self.model_dump(include={"subspace_dimension", "optimisation_time", "history_time"})

    @property
    def constraint(self) -> dict[str, Any] | None:
        """The keywords of `Constraint`, or None for unconstrained perturbations."""
        if self.perturbations == "unconstrained":
            return None
        return {"scheme": self.perturbations, **self.subspace}
