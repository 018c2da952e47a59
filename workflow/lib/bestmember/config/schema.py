"""The whole config: the root seed, and one section for each target."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from bestmember.config.league import League
from bestmember.config.lorenz95 import Lorenz95
from bestmember.config.perturbations import Perturbations
from bestmember.config.public_data import PublicData
from bestmember.config.rank_dressing import RankDressing
from bestmember.config.resolution import Resolution
from bestmember.config.scenarios import Scenario, scenarios_of
from bestmember.config.section import KeyProblem, Section
from bestmember.config.sensitivity import Sensitivity
from bestmember.config.stations import Evaluate, Stations

_WITHOUT_CLAIMS = ("seed", "league", "sensitivity", "evaluate")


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

    def scenarios(self) -> list[Scenario]:
        studies = {name: section for name, section in self if name not in _WITHOUT_CLAIMS}
        found: dict[str, Scenario] = {}
        for entry, given in self.sensitivity.scenarios.items():
            try:
                runs = [] if given is None else scenarios_of(entry, given, studies)
            except KeyProblem as problem:
                key = f"sensitivity.scenarios.{entry}.{problem.key}"
                raise KeyProblem(key, str(problem)) from None
            for run in runs:
                if found.setdefault(run.name, run) is not run:
                    raise KeyProblem(f"sensitivity.scenarios.{entry}", f"`{run.name}` is taken")
        return list(found.values())

    def under(self, scenario: Scenario) -> dict[str, Any]:
        """The settings of a scenario's own run, which has no scenarios."""
        config = self.model_dump(mode="json")
        config[scenario.study] = scenario.section.model_dump(mode="json")
        config["sensitivity"]["scenarios"] = dict.fromkeys(self.sensitivity.scenarios)
        return config
