"""The `rank_dressing` section. `config/config.yaml` says what each key means."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from bestmember.config.section import Count, KeyProblem, NotNegative, Positive, Section


class Dispersion(Section):
    """The uniform distribution of the members' variance over that of the observation."""

    mean: Positive
    half_width: NotNegative

    @model_validator(mode="after")
    def _positive(self) -> Self:
        if self.half_width > self.mean:
            raise KeyProblem("half_width", "cannot exceed `mean`, or variances would be negative")
        return self


class RankDressing(Section):
    """The settings of Fortin and Favre's synthetic experiment."""

    stated_keys = (
        *("ensemble_sizes", "training_cases", "test_cases", "rank_weights"),
        *("underdispersive.mean", "overdispersive.mean", "overdispersive.half_width"),
    )
    least_sizes: ClassVar[dict[str, int]] = {"replicates": 4}

    replicates: Count
    ensemble_sizes: Annotated[list[Annotated[int, Field(ge=2, le=200)]], Field(min_length=1)]
    underdispersive: Dispersion
    half_width_steps: Annotated[int, Field(ge=2, le=50)]
    overdispersive: Dispersion
    training_cases: Annotated[int, Field(ge=50, le=1_000_000)]
    test_cases: Annotated[int, Field(ge=50, le=1_000_000)]
    draws: Annotated[int, Field(ge=1, le=500)]
    rank_weights: Literal["beta", "empirical"]

    @field_validator("ensemble_sizes")
    @classmethod
    def _in_order(cls, sizes: list[int]) -> list[int]:
        return sorted(set(sizes))

    def _arrays(self) -> Iterator[dict[str, float]]:
        members = {"ensemble_sizes": self.ensemble_sizes[-1]}
        yield {"replicates": self.replicates, **members, "test_cases": self.test_cases}
