"""Let scenarios share the files that identical jobs would make.

Two jobs are identical if they run one script with the same parameters on the same input files. The
file of such a job is made once, in the study's own folder if the study has that job. Otherwise it
goes in the folder that is named for just the swept keys which reach it. So the truth of all the
runs with `forcing` 10 is in `forcing-10/`, whichever other values the sweep has or later gains.
"""

import json
from collections import Counter
from functools import cache
from pathlib import PurePath
from typing import Any

from bestmember.config.scenarios import Entry, Scenario
from bestmember.config.section import KeyProblem
from bestmember.provenance.stamps import convert_parameters

#: All that decides what a job writes: its inputs, and its script with its parameters, as JSON.
_Recipe = tuple[tuple[str, ...], str]


def _drop_usual_values(scenario: Scenario) -> Scenario:
    """Return the scenario with the same config, but no swept key that keeps its usual value."""
    for usual in sorted(scenario.values):
        fewer = _drop_key(scenario, usual)
        if fewer and fewer.config == scenario.config:
            scenario = fewer
    return scenario


def _drop_key(scenario: Scenario, key: str) -> Scenario | None:
    """Return the scenario that lacks a swept key, or None if the others need its value."""
    assert scenario.entry
    try:
        return scenario.entry.select({k: v for k, v in scenario.values.items() if k != key})
    except KeyProblem:
        return None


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
        self._list_inputs = cache(self._expand_inputs)
        self._describe = cache(self._describe_job)
        self._share = cache(self._share_among_runs)
        self._simplify = cache(_drop_usual_values)
        self._rules: dict[tuple[str, str], tuple[Any, dict[str, str]]] = {}
        self._owners: dict[str, Scenario] = {}

    def locate(self, scenario: Scenario, file: str) -> str:
        """Return the path, within the results, of a scenario's `file`, such as "data/truth.nc"."""
        owner = scenario
        if scenario.entry:
            by_run, by_recipe = self._share(scenario.entry, file)
            scenario = self._simplify(scenario)
            owner = by_run.get(scenario) or by_recipe.get(self._describe(scenario, file), scenario)
        self._owners[f"{self._results}/{owner.folder}/{file}"] = owner
        return f"{owner.folder}/{file}"

    def _share_among_runs(self, entry: Entry, file: str) -> tuple[dict, dict]:
        """Choose the scenarios that make `file` for an entry: by run, and by each shared recipe."""
        study = Scenario.unchanged(entry.base, entry.study)
        by_run: dict[Scenario, Scenario] = {}
        by_recipe = {recipe: study for recipe in [self._describe(study, file)] if recipe}
        runs = dict.fromkeys(map(self._simplify, entry.runs))
        readers = Counter(self._list_inputs(each, file) for each in (study, *runs))
        for run in runs:
            inputs = self._list_inputs(run, file)
            needed = {key for name in inputs or () for key in self._list_keys(name)}
            # Parameters are slow to expand, and most jobs are told apart by their inputs alone.
            is_alone = readers[inputs] == 1 and needed == run.values.keys()
            if is_alone or not (recipe := self._describe(run, file)):
                by_run[run] = run
                continue
            if recipe not in by_recipe:
                by_recipe[recipe] = self._drop_idle_keys(run, file, needed)
            by_run[run] = by_recipe[recipe]
        return by_run, by_recipe

    def _list_keys(self, path: str) -> list[str]:
        """List the swept keys that name the folder of an input."""
        return list(self._owners[path].values) if path in self._owners else []

    def _drop_idle_keys(self, run: Scenario, file: str, needed: set[str]) -> Scenario:
        """Return the scenario that has a run's job, but none of the swept keys that it can lack."""
        recipe = self._describe(run, file)
        for idle in sorted(run.values.keys() - needed):
            if (fewer := _drop_key(run, idle)) and self._describe(fewer, file) == recipe:
                run = fewer
        return run

    def _expand_inputs(self, scenario: Scenario, file: str) -> tuple[str, ...] | None:
        """Return the inputs of the job that makes a file, or None if the config has no such job."""
        from snakemake.exceptions import InputFunctionException

        rule, wildcards = self._find_job(scenario, file)
        try:
            return tuple(map(str, rule.expand_input(wildcards)[0]))
        except InputFunctionException:
            return None

    def _describe_job(self, scenario: Scenario, file: str) -> _Recipe | None:
        from snakemake.exceptions import InputFunctionException

        rule, wildcards = self._find_job(scenario, file)
        if (inputs := self._list_inputs(scenario, file)) is None:
            return None
        try:
            parameters = rule.expand_params(wildcards, rule.input, rule.output, None)[0]
        except InputFunctionException:
            return None
        named = convert_parameters(dict(parameters.items()))
        return inputs, json.dumps([rule.script, named], sort_keys=True)

    def _find_job(self, scenario: Scenario, file: str) -> tuple[Any, dict[str, str]]:
        """Return the rule that makes a scenario's file, and the values of its wildcards."""
        from snakemake.io import IOFile

        if (scenario.study, file) not in self._rules:
            path = str(self._results / scenario.folder / file)
            (rule,) = (rule for rule in self._workflow.rules if rule.is_producer(IOFile(path)))
            self._rules[scenario.study, file] = rule, rule.get_wildcards(IOFile(path, rule=rule))
        rule, wildcards = self._rules[scenario.study, file]
        return rule, {**wildcards, "scenario": scenario.folder}
