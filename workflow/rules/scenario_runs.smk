# Scenarios of the studies whose rules have no wildcard for them, which is all but Lorenz-95.
# Each is this whole workflow again, as a module with its own config and folder.
#
# From common.smk: CONFIG, RESULTS_FOLDER and WITHIN_KEY.

import re

from bestmember.pipeline.sharing import share_unchanged

#: The Snakefile that included this file.
SNAKEFILE = workflow.included_stack[-2].get_path_or_uri(secret_free=True)


def add_scenario_rules(folder, *scenarios):
    """Add all rules again, to write to a folder of the results under these scenarios' settings.

    The two calls are what `module` and `use rule` stand for, which take no names from a function.
    """
    earlier, name = set(workflow.rules), re.sub(r"\W", "_", folder)
    changed = {**CONFIG.apply_scenarios(*scenarios), WITHIN_KEY: folder}
    workflow.module(name=name, snakefile=SNAKEFILE, config=changed)
    workflow.userule(["*"], name, exclude_rules=["all"], name_modifier=f"{name}__*")(lambda: None)
    share_unchanged(workflow, set(workflow.rules) - earlier, RESULTS_FOLDER, folder)
