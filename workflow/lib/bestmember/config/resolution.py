"""The `resolution` section. `config/config.yaml` says what each key means."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from bestmember.config.section import (
    Count,
    Forcing,
    KeyProblem,
    ModelError,
    Points,
    Positive,
    Section,
    SpreadFraction,
)

Cases = Annotated[int, Field(ge=20, le=20_000)]
Correlation = Annotated[float, Field(ge=0, le=1)]
ErrorRatio = Annotated[float, Field(ge=0.5, le=2)]


class Centre(Section):
    """The forecast model and the analysis behind one member of the multi-centre ensemble."""

    points: Points
    forcing_error: Annotated[float, Field(ge=-3, le=3)]
    analysis: Annotated[int, Field(ge=0)]


class Resolution(Section):
    """The settings of the stand-in for Buizza, Richardson and Palmer's ECMWF forecasts."""

    # The numbers of points stand for the paper's grid lengths.
    stated_keys = ("eps_points", "heps_points", "members", "centres", "fit_on")
    least_sizes: ClassVar[dict[str, int]] = {
        "training_cases": 100,
        "test_cases": 300,
        "bootstrap_resamples": 100,
    }

    truth_points: Points
    eps_points: Points
    heps_points: Points
    summer_forcing: Forcing
    winter_forcing: Forcing
    members: Annotated[int, Field(ge=5, le=201)]
    analysis_error: Annotated[float, Field(gt=0, le=3)]
    model_error: ModelError
    spread_fraction: SpreadFraction
    centres: Annotated[list[Centre], Field(min_length=2)]
    analysis_correlation: Correlation
    analysis_ratio: ErrorRatio
    sweep_correlations: Annotated[list[Correlation], Field(min_length=1, max_length=8)]
    sweep_ratios: Annotated[list[ErrorRatio], Field(min_length=1, max_length=20)]
    sector: Annotated[int, Field(ge=1, le=30)]
    training_cases: Cases
    test_cases: Annotated[Cases, Field(ge=2 * 57)]
    fit_on: Literal["separate", "scored"]
    bootstrap_resamples: Annotated[int, Field(ge=2, le=2000)]
    bootstrap_block: Count
    cost_points: Annotated[list[Points], Field(min_length=1)]
    cost_members: Annotated[list[Annotated[int, Field(ge=1, le=200)]], Field(min_length=1)]
    cost_cases: Cases
    hybrid_size: Annotated[int, Field(ge=1, le=100_000)]
    bin_width: Annotated[Positive, Field(ge=0.05)]

    @field_validator("cost_points", "cost_members", "sweep_correlations", "sweep_ratios")
    @classmethod
    def _sort_distinct(cls, values: list[float]) -> list[float]:
        return sorted(set(values))

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if self.members % 2 == 0:
            raise KeyProblem("members", "must be odd: a control, and pairs")
        if self.heps_points <= self.eps_points:
            raise KeyProblem("heps_points", f"must be more than `eps_points` ({self.eps_points})")
        if self.bootstrap_block > min(self.test_cases, self.cost_cases) // 2:
            raise KeyProblem("bootstrap_block", "must leave two blocks of test and of cost cases")
        if self.hybrid_size < self.cost_members[-1]:
            raise KeyProblem("hybrid_size", "must be at least the largest of `cost_members`")
        return self
