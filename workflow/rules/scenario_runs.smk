# The runs of studies other than Lorenz-95, whose rules have no wildcard for a run.
# Each is this whole workflow again, as a module with its own config and folder.

import re

from bestmember.config.changes import as_typed
from bestmember.config.scenarios import value_in
from bestmember.config.sensitivity import BASELINE
from bestmember.pipeline.sharing import share_unchanged

#: Each scenario's table of claims.
SCENARIO_CLAIMS = {}

for scenario in SCENARIOS:
    if scenario.study == "lorenz95":
        SCENARIO_CLAIMS[scenario.name] = result(f"sensitivity/{scenario.name}/claims.csv")
        continue
    folder, earlier = f"sensitivity/{scenario.name}", set(workflow.rules)
    module_name = f"scenario_{len(SCENARIO_CLAIMS) + 1}"
    prefix_of_rules = re.sub(r"\W", "_", folder) + "__"

    module:
        name: module_name
        snakefile:
            workflow.included_stack[-2].get_path_or_uri(secret_free=True)
        config:
            {**CONFIG.under(scenario), WITHIN_KEY: folder}

    use rule * from module_name exclude all as prefix_of_rules*

    share_unchanged(workflow, set(workflow.rules) - earlier, RESULTS_FOLDER, folder)
    SCENARIO_CLAIMS[scenario.name] = result(f"{folder}/{scenario.study}/claims.csv")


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
