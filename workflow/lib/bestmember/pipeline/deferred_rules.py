"""Put off reading costly rules until a run asks for what they make."""

from collections.abc import Callable
from typing import Any


def defer_rules(workflow: Any, target: str, add_rules: Callable[[], None]) -> None:
    """Call `add_rules` once, before Snakemake first plans a job that belongs to `target`.

    Snakemake does not know its targets while it reads the Snakefile, and has no hook between that
    and planning. This function therefore wraps the method with which every plan begins.

    Parameters
    ----------
    workflow
        Snakemake's `workflow`, while it reads the Snakefile.
    target
        A word that occurs in the name of every rule, and the path of every file, that needs them.
    add_rules
        Adds the rules to the workflow. In a module of another workflow it is called at once, since
        any rule of that workflow may need them.
    """
    if not workflow.modifier.is_main_snakefile():
        add_rules()
        return
    prepare = workflow._prepare_dag

    def prepare_with_rules(*arguments: Any, **keywords: Any) -> Any:
        asked = workflow.dag_settings
        # A node of a cluster is given its jobs, and no targets.
        names = [*asked.targets, *asked.forcerun, *(job.rulename for job in asked.target_jobs)]
        if any(target in str(name) for name in names):
            workflow._prepare_dag = prepare
            add_rules()
        return prepare(*arguments, **keywords)

    workflow._prepare_dag = prepare_with_rules
