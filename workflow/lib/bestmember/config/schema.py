"""The keys of the whole config, and their types."""

from typing import Annotated, Any

from pydantic import Field, JsonValue, field_validator, model_validator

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
from bestmember.dressing.methods import METHODS
from bestmember.plugins.loading import list_entry_points
from bestmember.plugins.source import name_plugin

_WITHOUT_CLAIMS = (
    "seed",
    "plugins",
    "method_options",
    "league",
    "sensitivity",
    "stand_ins",
    "evaluate",
)


class Config(Section):
    """The validated config: the root seed of every random stream, and a section for each target."""

    seed: Annotated[int, Field(ge=0)]
    plugins: list[str]
    method_options: dict[str, dict[str, JsonValue]]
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

    @field_validator("plugins")
    @classmethod
    def _check_plugin_names(cls, paths: list[str]) -> list[str]:
        taken = dict.fromkeys(METHODS, "a built-in method")
        for path in paths:
            if taken.setdefault(name := name_plugin(path), path) != path:
                raise ValueError(f"{path} has the name of {taken[name]}. Rename the file")
        return paths

    @model_validator(mode="after")
    def _check_methods(self) -> "Config":
        for name in self.league.methods:
            self.check_method("league.methods", name)
        for name in self.method_options:
            self.check_method("method_options", name)
            if name in METHODS:
                raise KeyProblem("method_options", f"`{name}` is built in, and not a plug-in")
        return self

    def name_plugins(self) -> dict[str, str]:
        """Return the path of each file in `plugins`, by the name of its plug-in."""
        return {name_plugin(path): path for path in self.plugins}

    def check_method(self, key: str, name: str) -> None:
        """Raise `KeyProblem` for `key` unless `name` is a built-in method or a plug-in."""
        known = [*METHODS, *self.name_plugins()]
        if name not in known and name not in (installed := list_entry_points("methods")):
            raise KeyProblem(
                key,
                f"there is no method `{name}`. Choose from {', '.join([*known, *installed])}, or "
                "list your own method's file under `plugins`",
            )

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
