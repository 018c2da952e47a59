# The validated config, and the helpers with which rules name their settings and files.
#
# The rules on the way to a study's claims have the wildcard `scenario`, a folder of the results. It is
# the study's own, or that of a repeat of the study under other settings. A rule file first limits
# the wildcard to its own study's folders, with `folder_pattern`. The limit holds for the rules that
# follow, until another file sets its own.

from inspect import signature
from pathlib import Path

from pydantic_core import to_jsonable_python

from bestmember.claims.stand_ins import REAL, SIMULATED
from bestmember.config.layers import nest
from bestmember.config.loading import anchor_as_read, merge_over_defaults, validate
from bestmember.config.scenarios import ScenarioTable, find_value, folder_pattern
from bestmember.pipeline.gate import install_gate
from bestmember.pipeline.plugin_params import PluginParams
from bestmember.pipeline.sharing import SharedFiles
from bestmember.pipeline.workflow_info import WorkflowInfo, Study
from bestmember.provenance.paths import PIPELINE, PLOTTED, name_of

GIVEN = anchor_as_read(dict(config), workflow.config_settings.configfiles)
CONFIG = validate(merge_over_defaults(nest(GIVEN)))
#: The `Scenario` of each folder, which holds its study's name and its whole config.
SCENARIOS = ScenarioTable(CONFIG, CONFIG.entries)
#: Used only with `--software-deployment-method conda`.
ENVIRONMENT = str(PIPELINE / "envs" / "environment.yaml")
#: The priority of a long job, or of the first in a long chain. Snakemake would start such jobs last,
#: for want of inputs, and the other cores would then stand idle until they had ended.
EARLY = 1
#: `RESULTS`, with any prefix that another workflow gives this one as its module.
RESULTS_FOLDER = Path(workflow.modifier.modify_path(RESULTS, "output"))
OF_WILDCARDS = signature(lambda wildcards: None)
SHARED = SharedFiles(workflow, RESULTS_FOLDER)


def setting(section, key):
    """Return a key's value as plain data. `seed` is the root seed in every section."""
    value = getattr(CONFIG if key == "seed" else section, key)
    return to_jsonable_python(value)


def settings(section, *keys):
    """Return the `params` that hold these keys of a section, for a rule without scenarios."""
    return {key: setting(section, key) for key in keys}


PLUGIN_PARAMS = PluginParams()


def plugins_for(*names, config=CONFIG):
    """Return the param `plugins` of a job that uses these methods or systems, built in or not."""
    return PLUGIN_PARAMS(config, names)


def scenario_of(wildcards):
    """Return the `Scenario` that a job belongs to."""
    return SCENARIOS[wildcards.scenario]


def config_of(wildcards):
    """Return the whole config of a job's scenario, or CONFIG if its rule has no scenarios."""
    return scenario_of(wildcards).config if wildcards.get("scenario") else CONFIG


def section_of(wildcards):
    """Return the section of the config that belongs to the study of a job's scenario."""
    return scenario_of(wildcards).section


def with_signature(function):
    """Give a function of `wildcards` its signature, which Snakemake would derive at every call."""
    function.__signature__ = OF_WILDCARDS
    return function


def scenario_settings(*keys, within=None, **renamed):
    """Return the `params` that hold these keys of the config, as the job's scenario has them.

    A key is sought in the section `within`, by default that of the scenario's study, and then from
    the root, as `seed` is. Each keyword gives a param a name other than its key.
    """

    def read(key):
        def get(wildcards):
            section = within or scenario_of(wildcards).study
            return find_value(config_of(wildcards), section, key)

        return with_signature(get)

    return {name: read(key) for name, key in {**dict(zip(keys, keys)), **renamed}.items()}


def scenario_file(path):
    """Return an input function for a file in the folder of the job's scenario.

    If the study or another scenario has an identical job, the input is the file of that job.
    """

    def find(wildcards):
        return f"{RESULTS}/{SHARED.locate(scenario_of(wildcards), path.format(**wildcards))}"

    return with_signature(find)


def scenario_data(name):
    """Return `scenario_file` for data/<name>.nc."""
    return scenario_file(f"data/{name}.nc")


def result(path):
    """Return the path of a file within the results folder."""
    return str(Path(RESULTS, path))


def log_of(job):
    """Return the path of a job's log."""
    return result(f"logs/{job}.log")


def benchmark_of(job):
    """Return the path of the file in which Snakemake notes a job's time and memory."""
    return result(f"logs/{job}.tsv")


def captioned(path, study, name):
    """Return a result's path, marked with its caption in workflow/report/<study>/<name>.rst."""
    caption = PIPELINE / "workflow" / "report" / study / f"{name}.rst"
    return report(result(path), caption=str(caption), category=study)


def figure_files(path, study, name):
    """List one figure's PNG, PDF and table of plotted values. `path` has no suffix."""
    return [captioned(f"{path}.png", study, name), result(f"{path}.pdf"), result(path + PLOTTED)]


def figures(study, *names, stem=None):
    """List the files of captioned figures, whose paths start with `stem` or <study>/figures/."""
    stem = f"{study}/figures/" if stem is None else stem
    return [file for name in names for file in figure_files(stem + name, study, name)]


def table(study, name, stem=None):
    """Return the path of a captioned CSV table, which starts with `stem` or <study>/."""
    return captioned(f"{study}/{name}.csv" if stem is None else f"{stem}{name}.csv", study, name)


def results_of(study):
    """List a study's results, which are the inputs of the rule that bears its name."""
    return getattr(rules, study).input


def is_wanted(study):
    """Return whether a study is among the targets, or the folder holds any of its own results."""
    own = (Path(file) for file in results_of(study))
    return getattr(rules, study).rule.name in workflow.dag_settings.targets or any(
        file.is_relative_to(RESULTS_FOLDER / study) and file.exists() for file in own
    )


def parameters_of(study):
    """Return the settings that the report lists for a study: the seed, and its own section."""
    section = CONFIG.model_dump(mode="json", include={study}).get(study, {})
    return {"seed": CONFIG.seed, **{key: section[key] for key in section if key != "base_url"}}


def track_results(title, studies, on_request=(), parameters=parameters_of, discarding=()):
    """End a Snakefile, so that its runs check results against their receipts and write the report.

    `studies` names the target rules that `all` includes, and `on_request` the others. `parameters`
    gives the settings that the report lists for each. The targets in `discarding` delete their
    bulky intermediate files once a run has finished with them.
    """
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
