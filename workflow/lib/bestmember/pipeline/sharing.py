"""Let scenarios share the files that identical jobs would make.

Two jobs are identical if they run one script with the same parameters on the same input files. The
file of such a job is made once, in the study's own folder if the study has that job. Otherwise it
goes in the folder that is named for just the swept keys which reach it. So the truth of all the
runs with `forcing` 10 is in `forcing-10/`, whichever other values the sweep has or later gains.
"""

import json
from collections.abc import Callable
from functools import cache
from pathlib import PurePath
from typing import Any, NamedTuple

from bestmember.config.scenarios import Entry, Scenario
from bestmember.config.section import KeyProblem
from bestmember.provenance.stamps import convert_parameters


class _Recipe(NamedTuple):
    """All that decides what a job writes."""

    script: str
    parameters: str
    inputs: tuple[str, ...]


class SharedFiles:
    """Finds the folder from which a scenario takes each of its files.

    Parameters
    ----------
    workflow
        Snakemake's workflow. Its rules are only looked at once a job is planned.
    results
        The results folder, as it stands in the rules' outputs.
    """

    def __init__(self, workflow: Any, results: PurePath) -> None:
        self._workflow, self._results = workflow, results
        self._describe: Callable[[Scenario, str], _Recipe | None] = cache(self._describe_job)
        self._owners: Callable[[Entry, str], dict] = cache(self._choose_owners)
        self._rules: dict[tuple[str, str], tuple[Any, dict[str, str]]] = {}
        self._keys_behind: dict[str, set[str]] = {}

    def find_owner(self, scenario: Scenario, file: str) -> Scenario:
        """Return the scenario whose folder holds `file`, such as "data/truth.nc", for this one."""
        if scenario.entry is None:
            return scenario
        owner = self._owners(scenario.entry, file).get(self._describe(scenario, file), scenario)
        self._keys_behind[str(self._results / owner.folder / file)] = set(owner.values)
        return owner

    def _choose_owners(self, entry: Entry, file: str) -> dict[_Recipe, Scenario]:
        """Map each distinct job that makes `file` for an entry's runs to the scenario to run it."""
        study = Scenario.unchanged(entry.base, entry.study)
        owners = {self._describe(study, file): study}
        for run in entry.runs:
            if (recipe := self._describe(run, file)) and recipe not in owners:
                owners[recipe] = self._drop_idle_keys(entry, run, file, recipe)
        return {recipe: owner for recipe, owner in owners.items() if recipe}

    def _drop_idle_keys(self, entry: Entry, run: Scenario, file: str, recipe: _Recipe) -> Scenario:
        """Return the scenario that has this job, but none of the swept keys that it can lack."""
        needed = {key for name in recipe.inputs for key in self._keys_behind.get(name, ())}
        for idle in sorted(run.values.keys() - needed):
            try:
                fewer = entry.select({key: v for key, v in run.values.items() if key != idle})
            except KeyProblem:  # the other values are valid only together with this one
                continue
            if self._describe(fewer, file) == recipe:
                run = fewer
        return run

    def _describe_job(self, scenario: Scenario, file: str) -> _Recipe | None:
        from snakemake.exceptions import InputFunctionException

        rule, others = self._find_rule(scenario, file)
        wildcards = {**others, "scenario": scenario.folder}
        try:
            inputs = rule.expand_input(wildcards)[0]
            parameters = rule.expand_params(wildcards, inputs, rule.output, None)[0]
        except InputFunctionException:  # this config has no such job
            return None
        text = json.dumps(convert_parameters(dict(parameters.items())), sort_keys=True)
        return _Recipe(rule.script, text, tuple(map(str, inputs)))

    def _find_rule(self, scenario: Scenario, file: str) -> tuple[Any, dict[str, str]]:
        """Return the rule that makes a scenario's file, and the values of its wildcards."""
        from snakemake.io import IOFile

        if (scenario.study, file) not in self._rules:
            path = str(self._results / scenario.folder / file)
            (rule,) = (rule for rule in self._workflow.rules if rule.is_producer(IOFile(path)))
            self._rules[scenario.study, file] = rule, rule.get_wildcards(IOFile(path, rule=rule))
        return self._rules[scenario.study, file]
