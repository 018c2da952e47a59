# The runs of studies other than Lorenz-95, whose rules have no wildcard for a run.
# Each is this whole workflow again, as a module with its own config and folder.

import re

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
