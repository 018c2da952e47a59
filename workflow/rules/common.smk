# The validated config, and the helpers with which rules name their settings and files.

from pathlib import Path

from pydantic_core import to_jsonable_python

from bestmember.claims.stand_ins import REAL, SIMULATED
from bestmember.config.layers import nest
from bestmember.config.loading import merge_over_defaults, validate
from bestmember.pipeline.gate import install_gate
from bestmember.pipeline.plugin_params import PluginParams
from bestmember.pipeline.workflow_info import WorkflowInfo, Study
from bestmember.provenance.paths import PIPELINE, PLOTTED, name_of

#: Under this key scenario_runs.smk gives a scenario its folder within the results.
WITHIN_KEY = "_within"
WITHIN = config.get(WITHIN_KEY, "")
GIVEN = {key: value for key, value in config.items() if key != WITHIN_KEY}
CONFIG = validate(merge_over_defaults(nest(GIVEN)))
SCENARIOS = CONFIG.list_scenarios()
#: Used only with `--software-deployment-method conda`.
ENVIRONMENT = str(PIPELINE / "envs" / "environment.yaml")
#: `RESULTS`, with any prefix that another workflow gives this one as its module.
RESULTS_FOLDER = Path(workflow.modifier.modify_path(RESULTS, "output"))


def setting(section, key):
    """A key's value as plain data. `seed` is the root seed in every section."""
    value = getattr(CONFIG if key == "seed" else section, key)
    return to_jsonable_python(value)


def settings(section, *keys):
    """A rule's `params`: exactly the keys that its script uses."""
    return {key: setting(section, key) for key in keys}


PLUGIN_PARAMS = PluginParams()


def plugins_for(*names, config=CONFIG):
    """The param `plugins` of a job that uses these methods or systems, built in or not."""
    return PLUGIN_PARAMS(config, names)


def result(path):
    return str(Path(RESULTS, WITHIN, path))


def log_of(job):
    return str(Path(RESULTS, "logs", WITHIN, f"{job}.log"))


def benchmark_of(job):
    return str(Path(RESULTS, "logs", WITHIN, f"{job}.tsv"))


def captioned(path, study, name):
    caption = PIPELINE / "workflow" / "report" / study / f"{name}.rst"
    return report(result(path), caption=str(caption), category=study)


def figure_files(path, study, name):
    """One figure's PNG, PDF and table of plotted values. `path` has no suffix."""
    return [captioned(f"{path}.png", study, name), result(f"{path}.pdf"), result(path + PLOTTED)]


def figures(study, *names, stem=None):
    """Figures, with their captions from workflow/report/<study>/<name>.rst."""
    stem = f"{study}/figures/" if stem is None else stem
    return [file for name in names for file in figure_files(stem + name, study, name)]


def table(study, name, stem=None):
    """A CSV table, with its caption from the same place."""
    return captioned(f"{study}/{name}.csv" if stem is None else f"{stem}{name}.csv", study, name)


def results_of(study):
    return getattr(rules, study).input


def is_wanted(study):
    """Whether a study is among the targets, or the folder holds any of its own results."""
    own = (Path(file) for file in results_of(study))
    return getattr(rules, study).rule.name in workflow.dag_settings.targets or any(
        file.is_relative_to(RESULTS_FOLDER / study) and file.exists() for file in own
    )


def parameters_of(study):
    section = getattr(CONFIG, study, None)
    keys = [key for key in type(section).model_fields if key != "base_url"] if section else []
    return {"seed": CONFIG.seed, **(section.model_dump(mode="json", include=keys) if keys else {})}


def track_results(title, studies, on_request=(), parameters=parameters_of, discarding=()):
    """End a Snakefile: from here on its runs are held to their receipts, and write the report."""
    if WITHIN:
        return
    declared = [
        Study(
            name=name,
            target=getattr(rules, name).rule.name,
            results=tuple(name_of(Path(file), RESULTS_FOLDER) for file in results_of(name)),
            parameters=to_jsonable_python(parameters(name)),
            by_default=name in studies,
            discards=name in discarding,
        )
        for name in (*studies, *on_request)
    ]
    info = WorkflowInfo(
        snakefile=Path(workflow.included_stack[-1].get_path_or_uri(secret_free=True)).resolve(),
        results=RESULTS_FOLDER,
        title=title,
        given=GIVEN,
        config=CONFIG.model_dump(mode="json"),
        studies=tuple(declared),
    )
    install_gate(workflow, info)


#: The name under which Snakefiles written for earlier releases call `track_results`.
govern = track_results
