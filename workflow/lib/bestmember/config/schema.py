"""The keys of the whole config, and their types."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from bestmember.config.league import League
from bestmember.config.lorenz95 import Lorenz95
from bestmember.config.perturbations import Perturbations
from bestmember.config.public_data import PublicData
from bestmember.config.rank_dressing import RankDressing
from bestmember.config.resolution import Resolution
from bestmember.config.scenarios import Scenario, expand_entry, get_value
from bestmember.config.section import KeyProblem, Section
from bestmember.config.sensitivity import Sensitivity
from bestmember.config.stand_ins import VARIED_KEYS, StandIns
from bestmember.config.stations import Evaluate, Stations

_WITHOUT_CLAIMS = ("seed", "league", "sensitivity", "stand_ins", "evaluate")


class Config(Section):
    """The validated config: the root seed of every random stream, and a section for each target."""

    seed: Annotated[int, Field(ge=0)]
    lorenz95: Lorenz95
    stations: Stations
    rank_dressing: RankDressing
    league: League
    resolution: Resolution
    perturbations: Perturbations
    sensitivity: Sensitivity
    stand_ins: StandIns
    public_data: PublicData
    evaluate: Evaluate

    @model_validator(mode="after")
    def _check_scenarios(self) -> "Config":
        self.list_scenarios()
        self.list_stand_in_scenarios()
        return self

    def list_scenarios(self) -> list[Scenario]:
        """List the scenarios of `sensitivity.scenarios`, with one for each value that is listed."""
        studies = {name: section for name, section in self if name not in _WITHOUT_CLAIMS}
        found: dict[str, Scenario] = {}
        for entry, given in self.sensitivity.scenarios.items():
            try:
                scenarios = [] if given is None else expand_entry(entry, given, studies)
            except KeyProblem as problem:
                key = f"sensitivity.scenarios.{entry}.{problem.key}"
                raise KeyProblem(key, str(problem)) from None
            for scenario in scenarios:
                if found.setdefault(scenario.name, scenario) is not scenario:
                    key = f"sensitivity.scenarios.{entry}"
                    raise KeyProblem(key, f"`{scenario.name}` is taken")
        return list(found.values())

    def list_stand_in_scenarios(self) -> list[Scenario]:
        """List the reruns of the target `stand_ins`, leaving out any that changes nothing."""
        found = []
        for entry, keys in VARIED_KEYS.items():
            for study, key in keys.items():
                section = getattr(self, study)
                values = [v for v in getattr(self.stand_ins, entry) if v != get_value(section, key)]
                if not values:
                    continue
                try:
                    found += expand_entry(entry, {"study": study, key: values}, {study: section})
                except KeyProblem as problem:
                    raise KeyProblem(f"stand_ins.{entry}", str(problem)) from None
        return found

    def apply_scenarios(self, *scenarios: Scenario) -> dict[str, Any]:
        """Return the whole config as plain data, with these scenarios' changes applied.

        The scenarios must be of different studies. The result has no scenarios of its own.
        """
        config = self.model_dump(mode="json")
        for scenario in scenarios:
            config[scenario.study] = scenario.section.model_dump(mode="json")
        config["sensitivity"]["scenarios"] = dict.fromkeys(self.sensitivity.scenarios)
        return config
