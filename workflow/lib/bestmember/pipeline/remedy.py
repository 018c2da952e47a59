"""The shell command that mends findings. It keeps the config of the folder's latest run."""

import shlex
from collections.abc import Collection
from pathlib import Path

from bestmember.config.layers import merge
from bestmember.pipeline.job_plan import JobPlan
from bestmember.pipeline.request import MAIN_SNAKEFILE, Request, as_assignments
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import PIPELINE, path_of


def remedy(
    findings: Collection[FileProblem], results: Path, request: Request, survey: JobPlan | None
) -> str:
    """One command for all of these. Without a survey it repeats the request."""
    steps = []
    if unwanted := [f.file for f in findings if f.problem in ("left over", "differs")]:
        steps.append(["rm", *(_short(results / name) for name in unwanted)])
    for name in (finding.file for finding in findings if finding.problem == "stray"):
        # It may be someone's work, so it is set aside.
        aside = results.with_name(f"{results.name}.stray") / name
        steps += [
            ["mkdir", "-p", _short(aside.parent)],
            ["mv", _short(results / name), _short(aside)],
        ]
    if all(finding.problem == "stray" for finding in findings):
        return " && ".join(map(shlex.join, steps))
    if request.results_name == ".":
        again = f"repeat your `bestmember evaluate` command, with -o {shlex.quote(str(results))}"
        return ", then ".join(filter(None, [" && ".join(map(shlex.join, steps)), again]))
    directory = results.parent
    if results.name != request.results_name:
        # The pipeline writes to a folder called `results`, so a renamed copy needs a link.
        directory = results.with_name(f"{results.name}.mend")
        link = directory / request.results_name
        steps += [["mkdir", "-p", str(directory)], ["ln", "-sfn", str(results), str(link)]]
    targets = _targets(findings, request, survey) if survey else request.targets
    return " && ".join(map(shlex.join, [*steps, _command(targets, directory, request)]))


def _targets(findings: Collection[FileProblem], request: Request, survey: JobPlan) -> list[str]:
    """The request's own targets, and the studies that hold whatever those do not reach."""
    wrong = {finding.file for finding in findings}
    asked = {name for job in survey.asked for name in job.outputs}
    targets = list(request.targets)
    wrong -= asked
    for study in survey.outline.studies:
        if reached := wrong & survey.behind(study.results):
            targets.append(study.name)
            wrong -= reached
    usual = {study.name for study in survey.outline.studies if study.by_default}
    if "all" in targets or usual <= set(targets):
        targets = ["all", *(target for target in targets if target not in usual)]
    return list(dict.fromkeys(targets))


def _command(targets: list[str], directory: Path, request: Request) -> list[str]:
    in_checkout = (PIPELINE / "run").is_file() and Path.cwd() == PIPELINE
    words = ["./run"] if in_checkout else ["bestmember", "reproduce"]
    words += targets if targets != ["all"] else []
    if directory != Path.cwd():
        words += ["-d", str(directory)]
    if request.snakefile != MAIN_SNAKEFILE:
        words += ["--snakefile", _short(PIPELINE / request.snakefile)]
    files, assignments = [path_of(name, Path()) for name, _ in request.files], request.assignments
    if not all(file.is_file() for file in files):
        files, assignments = [], [*as_assignments(merge(*request.layers())), *assignments]
    if files:
        words += ["--configfile", *map(_short, files)]
    if assignments:
        words += ["--config", *assignments]
    return words


def _short(path: Path) -> str:
    name = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
    return f"./{name}" if name.startswith("-") else name
