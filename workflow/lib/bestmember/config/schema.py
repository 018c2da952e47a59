"""The keys of the whole config, and their types."""

import re
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field, JsonValue, ValidationInfo, field_validator, model_validator

from bestmember.config.layers import flatten
from bestmember.config.league import League
from bestmember.config.lorenz95 import Lorenz95
from bestmember.config.perturbations import Perturbations
from bestmember.config.public_data import PublicData
from bestmember.config.rank_dressing import RankDressing
from bestmember.config.resolution import Resolution
from bestmember.config.scenarios import Entry, Scenario, get_value, read_entry
from bestmember.config.section import KeyProblem, Section
from bestmember.config.sensitivity import Sensitivity
from bestmember.config.stand_ins import VARIED_KEYS, StandIns
from bestmember.config.stations import Evaluate, Stations
from bestmember.config.sweep import Sweep
from bestmember.config.systems import OwnSystem, check_entry, fill_entry
from bestmember.dressing.methods import METHODS
from bestmember.plugins.loading import list_entry_points
from bestmember.plugins.source import name_plugin

_WITHOUT_CLAIMS = (
    "seed",
    "plugins",
    "method_options",
    "systems",
    "league",
    "sweep",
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
    systems: dict[str, OwnSystem]
    stations: Stations
    rank_dressing: RankDressing
    league: League
    resolution: Resolution
    perturbations: Perturbations
    sweep: Sweep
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

    @field_validator("systems", mode="before")
    @classmethod
    def _fill_systems(cls, given: Any, info: ValidationInfo) -> Any:
        if given is None or "lorenz95" not in info.data:  # whose own error is then reported
            return {}
        if not isinstance(given, dict):
            return given
        lorenz95 = info.data["lorenz95"]
        return {
            name: fill_entry(name, entry, lorenz95) if isinstance(entry, dict) else entry
            for name, entry in given.items()
            if entry is not None
        }

    @model_validator(mode="after")
    def _check_systems(self) -> "Config":
        self.check_method("lorenz95.method", self.lorenz95.method)
        for name, entry in self.systems.items():
            check_entry(name, entry, self.name_plugins())
            self.check_method(f"systems.{name}.method", entry.method)
        return self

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

    def list_studies(self) -> list[str]:
        """List the studies that make claims, each by the dotted path of its section.

        Scenarios and sweeps can repeat any of them. A study's folder is its path, with slashes.
        """
        papers = [name for name, _ in self if name not in _WITHOUT_CLAIMS]
        return [*papers, *(f"systems.{name}" for name in self.systems)]

    @cached_property
    def entries(self) -> list[Entry]:
        """All the groups of scenarios, whatever their target. A wrong one raises `KeyProblem`."""
        return [*self._read_sweep(), *self._read_scenarios(), *self._read_stand_ins()]

    def list_scenarios(self, target: str = "sensitivity") -> list[Scenario]:
        """List the scenarios that a target runs, with one for each combination of swept values."""
        return [run for entry in self.entries if entry.target == target for run in entry.runs]

    def _read_sweep(self) -> list[Entry]:
        if all(values is None for _, values in flatten(self.sweep.values)):
            return []
        given = self.sweep.model_dump()
        try:
            return [read_entry("sweep", {"sweep": given.pop("values"), **given}, self, "sweep")]
        except KeyProblem as problem:
            key = re.sub("^sweep", "values", problem.key)
            raise KeyProblem(f"sweep.{key}", str(problem)) from None

    def _read_scenarios(self) -> list[Entry]:
        entries, taken = [], set[str]()
        for name, given in self.sensitivity.scenarios.items():
            if given is None:
                continue
            key = f"sensitivity.scenarios.{name}"
            try:
                entries.append(read_entry(name, given, self, "sensitivity"))
            except KeyProblem as problem:
                raise KeyProblem(f"{key}.{problem.key}", str(problem)) from None
            names = {name, *(run.name for run in entries[-1].runs)}
            if names & taken:
                raise KeyProblem(key, f"`{min(names & taken)}` is taken")
            taken |= names
        return entries

    def _read_stand_ins(self) -> list[Entry]:
        """Read the reruns of the target `stand_ins`, leaving out any that changes nothing."""
        entries = []
        for name, keys in VARIED_KEYS.items():
            for study, key in keys.items():
                usual = get_value(self, f"{study}.{key}")
                if values := [value for value in getattr(self.stand_ins, name) if value != usual]:
                    given = {"study": study, key: values}
                    try:
                        entries.append(read_entry(name, given, self, "stand_ins"))
                    except KeyProblem as problem:
                        raise KeyProblem(f"stand_ins.{name}", str(problem)) from None
        return entries
