"""The shell command that mends a folder's problems, under the config of its latest run.

The command never deletes or overwrites a file. What must go is moved into `set-aside/`.
"""

import shlex
from collections.abc import Collection, Iterator
from itertools import count
from pathlib import Path

from bestmember.config.layers import merge
from bestmember.pipeline.job_plan import JobPlan
from bestmember.pipeline.request import MAIN_SNAKEFILE, Request, format_assignments
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import PIPELINE, RECEIPTS, SET_ASIDE, path_of


def compose_remedy(
    problems: Collection[FileProblem], results: Path, request: Request | None, plan: JobPlan | None
) -> str:
    """Return one shell command that mends all of the problems, or else what to do in words.

    Parameters
    ----------
    problems
        What is wrong in the folder `results`.
    results
        The results folder.
    request
        What the latest run was asked for; None if that is lost.
    plan
        The jobs behind the folder. With it, the command also names the studies that need a rerun
        and that the request does not reach.
    """
    steps = list(_set_aside([p.file for p in problems if _is_in_the_way(p)], results))
    if all(problem.problem == "stray" for problem in problems):
        return _join(steps)
    if request is None or request.results_name == ".":
        again = f"repeat your `bestmember evaluate` command, with -o {shlex.quote(str(results))}"
        again = again if request else "repeat the command that made this folder"
        return ", then ".join(filter(None, [_join(steps), again]))
    directory = results.parent
    if results.name != request.results_name:
        # The pipeline writes to a folder called `results`, so a renamed copy needs a link.
        directory = results.with_name(f"{results.name}.mend")
        link = directory / request.results_name
        if link.resolve() != results.resolve():
            steps += [["mkdir", "-p", str(directory)], ["ln", "-sn", str(results), str(link)]]
    targets = _choose_targets(problems, request, plan) if plan else request.targets
    return _join([*steps, _compose_run(targets, directory, request)])


def _is_in_the_way(problem: FileProblem) -> bool:
    """Say whether a rerun alone would leave the file as it is."""
    is_record = problem.file.startswith(f"{RECEIPTS}/")
    return problem.left_over or is_record or problem.problem in ("stray", "differs")


def _set_aside(names: list[str], results: Path) -> Iterator[list[str]]:
    """Yield commands that move files into a new folder, where `mv -n` replaces nothing."""
    folders = (results / SET_ASIDE / f"audit-{number}" for number in count(1))
    aside = next(folder for folder in folders if not folder.exists())
    by_folder: dict[Path, list[str]] = {}
    for name in (name for name in names if (results / name).exists()):
        by_folder.setdefault((aside / name).parent, []).append(_shorten(results / name))
    if by_folder:
        yield ["mkdir", "-p", *map(_shorten, by_folder)]
    for folder, files in by_folder.items():
        yield ["mv", "-n", *files, _shorten(folder)]


def _choose_targets(
    problems: Collection[FileProblem], request: Request, plan: JobPlan
) -> list[str]:
    """Return the request's own targets, and the studies that hold what those do not reach."""
    asked = {name for job in plan.asked for name in job.outputs}
    wrong = {problem.file for problem in problems} - asked
    targets = list(request.targets)
    for study in plan.info.studies:
        if reached := wrong & plan.list_upstream(study.results):
            targets.append(study.name)
            wrong -= reached
    usual = {study.name for study in plan.info.studies if study.by_default}
    if "all" in targets or usual <= set(targets):
        targets = ["all", *(target for target in targets if target not in usual)]
    return list(dict.fromkeys(targets))


def _compose_run(targets: list[str], directory: Path, request: Request) -> list[str]:
    in_checkout = (PIPELINE / "run").is_file() and Path.cwd() == PIPELINE
    words = ["./run"] if in_checkout else ["bestmember", "reproduce"]
    words += targets if targets != ["all"] else []
    if directory != Path.cwd():
        words += ["-d", str(directory)]
    if request.snakefile != MAIN_SNAKEFILE:
        words += ["--snakefile", _shorten(PIPELINE / request.snakefile)]
    files, assignments = [path_of(name, Path()) for name, _ in request.files], request.assignments
    if not all(file.is_file() for file in files):
        files, assignments = [], [*format_assignments(merge(*request.layers())), *assignments]
    if files:
        words += ["--configfile", *map(_shorten, files)]
    if assignments:
        words += ["--config", *assignments]
    return words


def _join(commands: list[list[str]]) -> str:
    return " && ".join(map(shlex.join, commands))


def _shorten(path: Path) -> str:
    name = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
    return f"./{name}" if name.startswith("-") else name
