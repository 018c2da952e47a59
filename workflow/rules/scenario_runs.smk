# The runs of studies other than Lorenz-95, whose rules have no wildcard for a run.
# Each is this whole workflow again, as a module with its own config and folder.

import re

from bestmember.config.changes import as_typed
from bestmember.config.scenarios import value_in
from bestmember.config.sensitivity import BASELINE
from bestmember.pipeline.sharing import share_unchanged

#: The Snakefile that included this file.
SNAKEFILE = workflow.included_stack[-2].get_path_or_uri(secret_free=True)


def add_scenario_rules(folder, *scenarios):
    """Add all rules again, to write to a folder of the results under these scenarios' settings.

    The two calls are what `module` and `use rule` stand for, which take no names from a function.
    """
    earlier, name = set(workflow.rules), re.sub(r"\W", "_", folder)
    changed = {**CONFIG.under(*scenarios), WITHIN_KEY: folder}
    workflow.module(name=name, snakefile=SNAKEFILE, config=changed)
    workflow.userule(["*"], name, exclude_rules=["all"], name_modifier=f"{name}__*")(lambda: None)
    share_unchanged(workflow, set(workflow.rules) - earlier, RESULTS_FOLDER, folder)


#: Each scenario's table of claims.
SCENARIO_CLAIMS = {}

for scenario in SCENARIOS:
    folder = f"sensitivity/{scenario.name}"
    if scenario.study != "lorenz95":
        add_scenario_rules(folder, scenario)
        folder += f"/{scenario.study}"
    SCENARIO_CLAIMS[scenario.name] = result(f"{folder}/claims.csv")


COMPARED_STUDIES = list(dict.fromkeys(["lorenz95", *(each.study for each in SCENARIOS)]))
#: The entries that get a figure of their own, since the others show single Lorenz-95 runs.
VARIED = {
    each.entry: [other for other in SCENARIOS if other.entry == each.entry]
    for each in SCENARIOS
    if each.varied or each.study != "lorenz95"
}


def against(entry):
    """An entry's tables of claims by their labels, with the study's own in its place."""
    first = VARIED[entry][0]
    own = result(f"{first.study}/claims.csv")
    if not first.varied:
        return {BASELINE: own, entry: SCENARIO_CLAIMS[first.name]}
    tables = [
        (value_in(run.section, run.varied), SCENARIO_CLAIMS[run.name]) for run in VARIED[entry]
    ]
    if len(first.changes) == 1:  # otherwise the study differs in more than this key
        tables.append((value_in(getattr(CONFIG, first.study), first.varied), own))
    if all(isinstance(value, int | float) for value, _ in tables):
        tables.sort(key=lambda pair: pair[0])
    return {as_typed(value): table for value, table in tables}
