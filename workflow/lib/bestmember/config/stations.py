"""The `stations` and `evaluate` sections. `config/config.yaml` says what each key means."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from bestmember.config.section import (
    Count,
    Forcing,
    HybridSize,
    KeyProblem,
    ModelError,
    NotNegative,
    Period,
    Points,
    Positive,
    Section,
    SpreadFraction,
)


@dataclass(frozen=True)
class Site:
    """What the station study needs to know about one archive, besides the `stations` section."""

    #: Printed under each figure's title, to say whose data these are.
    note: str
    #: Whether the forecasts have enough leads for Figs. 9, 11 and 13.
    trajectories: bool = True
    #: The least and the greatest value that the forecast quantity can take.
    lower_bound: float | None = None
    upper_bound: float | None = None
    #: What is forecast, to label the axis of Fig. 11. By default the archive's own name is used.
    quantity: str = ""

    @property
    def systems(self) -> list[str]:
        """The names of the forecast systems that are scored at this site."""
        pitfall = ["pitfall"] if self.trajectories else []
        return ["best-guess", "best-member", *pitfall, "raw"]


class Stations(Section):
    """The settings of the station study, and of its simulated stand-in."""

    stated_keys = (
        *("remove_bias", "season_days", "across", "pitfall_lead", "bin_width", "bootstrap_block"),
        *("members", "training", "last_start"),
    )
    least_sizes: ClassVar[dict[str, int]] = {"replicates": 4, "bootstrap_resamples": 50}
    #: The keys above that also bear on the claims at real sites.
    keys_of_real_sites: ClassVar[tuple[str, ...]] = (
        *("remove_bias", "season_days", "across", "pitfall_lead", "bin_width", "bootstrap_block"),
        "bootstrap_resamples",
    )

    omega: Literal["spread", "climatology"]
    remove_bias: bool
    season_days: Positive | None
    across: list[str]
    lower_bound: float | None
    pitfall_lead: NotNegative
    hybrid_size: HybridSize
    drawn_members: Annotated[int, Field(ge=1, le=2000)]
    bin_width: Positive
    bootstrap_resamples: Annotated[int, Field(ge=2, le=2000)]
    bootstrap_block: Positive
    replicates: Count
    truth_points: Points
    best_guess_points: Points
    ensemble_points: Points
    forcing: Forcing
    members: Annotated[int, Field(ge=3, le=201)]
    analysis_error: Annotated[float, Field(gt=0, le=3)]
    model_error: ModelError
    spread_fraction: SpreadFraction
    biases: Annotated[list[float], Field(min_length=1, max_length=26)]
    noises: list[NotNegative]
    training: Period
    last_start: date

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.members % 2 == 0:
            raise KeyProblem("members", "must be odd: a control, and pairs")
        if len(self.noises) != len(self.biases):
            raise KeyProblem("noises", "needs one value for each station in `biases`")
        first, end = self.training
        if (end - first).days < 20:
            raise KeyProblem("training", "must span 20 days or more")
        if (self.last_start - end).days < 2 * self.bootstrap_block:
            raise KeyProblem("last_start", "must leave two bootstrap blocks after `training`")
        return self

    def _arrays(self) -> Iterator[dict[str, float]]:
        days = (self.last_start - self.training[0]).days
        shape = {"members": self.members, "ensemble_points": 10 * self.ensemble_points}
        yield {"last_start": days, **shape}
        yield {"replicates": self.replicates, "last_start": 10 * days, "members": self.members}


class Morning(Section):
    """The arguments that name and read a new day's files, in the command that `evaluate` prints."""

    forecast_only: list[str]
    with_observations: list[str]


class Evaluate(Section):
    """The settings that `bestmember evaluate` takes from its flags and from the user's archive."""

    split: str | None
    trajectories: bool
    grid: bool
    league: bool
    groups: str | None
    upper_bound: float | None
    obs_delay: NotNegative
    threshold: float | None
    below: bool
    cost_loss: list[Annotated[float, Field(gt=0, lt=1)]]
    morning: Morning
