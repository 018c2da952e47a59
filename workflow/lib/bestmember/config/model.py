"""The whole config: the root seed, and one section for each target."""

from typing import Annotated

from pydantic import Field, ValidationError, model_validator

from bestmember.config.league import League
from bestmember.config.lorenz95 import Lorenz95
from bestmember.config.perturbations import Perturbations
from bestmember.config.public_data import PublicData
from bestmember.config.rank_dressing import RankDressing
from bestmember.config.resolution import Resolution
from bestmember.config.section import KeyProblem, Section, explained
from bestmember.config.sensitivity import Sensitivity
from bestmember.config.stations import Evaluate, Stations


class Config(Section):
    seed: Annotated[int, Field(ge=0)]
    lorenz95: Lorenz95
    stations: Stations
    rank_dressing: RankDressing
    league: League
    resolution: Resolution
    perturbations: Perturbations
    sensitivity: Sensitivity
    public_data: PublicData
    evaluate: Evaluate

    @model_validator(mode="after")
    def _scenarios_are_valid(self) -> "Config":
        self.scenarios()
        return self

    def scenarios(self) -> dict[str, Lorenz95]:
        """The `lorenz95` section as each scenario changes it."""
        sections = {}
        for name, changes in self.sensitivity.scenarios.items():
            if changes is None:
                continue
            try:
                sections[name] = Lorenz95.model_validate({**self.lorenz95.model_dump(), **changes})
            except ValidationError as error:
                key, problem = explained(error.errors()[0])
                raise KeyProblem(f"sensitivity.scenarios.{name}.{key}", problem) from None
        return sections
