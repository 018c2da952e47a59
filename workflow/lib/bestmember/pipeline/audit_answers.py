"""The questions that `audit` answers apart, so that one difference is not blamed on another."""

import platform
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bestmember.provenance.code.packages import read_versions
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.history import Run
from bestmember.provenance.paths import RECORD
from bestmember.provenance.stamps import Receipt, read_receipts
from bestmember.util.text import format_count, format_list

#: Each question, by its key in `audit --json`.
QUESTIONS = {
    "files": "Are the files intact?",
    "code": "Is the code the same?",
    "environment": "Is the environment the same?",
    "settings": "Are the settings and inputs the same?",
}


@dataclass(frozen=True)
class Answer:
    """Yes, no, or None for "cannot be told", with the reason as a sentence or empty."""

    holds: bool | None
    reason: str = ""

    def __str__(self) -> str:
        """Return the answer in words."""
        word = {True: "Yes.", False: "No.", None: "It cannot be told."}[self.holds]
        return f"{word} {self.reason}".rstrip()


def answer_questions(
    results: Path,
    problems: Sequence[FileProblem],
    files: Mapping[str, Receipt],
    makers: Mapping[str, Run],
    *,
    planned: bool,
) -> dict[str, Answer]:
    """Answer each of the `QUESTIONS` about a results folder.

    Parameters
    ----------
    results
        The results folder.
    problems
        All that the audit found.
    files, makers
        The receipt of each result that is there, and the run that made it, if that is known.
    planned
        Whether the latest run's jobs could be planned again, and so compared with the stamps.
    """
    unplanned = Answer(None, "The record of the latest run is lost.")
    return {
        "files": _judge_files(problems),
        "code": _judge_code(problems, makers) if planned else unplanned,
        "environment": _judge_environment(files, makers),
        "settings": _judge_settings(results, problems) if planned else unplanned,
    }


def is_damage(problem: FileProblem) -> bool:
    """Say whether a problem means that a file is not as a run wrote it."""
    return problem.problem not in ("missing", "stale", "left over", "stray")


def is_other_python(runs: Collection[Run]) -> bool:
    """Say whether all of these runs used another series of Python, such as 3.11, than this one."""
    series = platform.python_version().split(".")[:2]
    return bool(runs) and all(run.python.split(".")[:2] != series for run in runs)


def _judge_files(problems: Sequence[FileProblem]) -> Answer:
    damaged = [p.file for p in problems if is_damage(p) or p.file == RECORD]
    return Answer(False, f"See {format_list(damaged, 3)}.") if damaged else Answer(True)


def _judge_code(problems: Sequence[FileProblem], makers: Mapping[str, Run]) -> Answer:
    if changed := _select(problems, "code", "wildcards", "wiring"):
        commits = format_list(sorted({makers[name].commit for name in changed if name in makers}))
        origin = f" (commit {commits})" if commits not in ("", "unknown") else ""
        return Answer(False, f"Other code{origin} made {format_count(len(changed), 'file')}.")
    if changed := _select(problems, "plugins"):
        count = format_count(len(changed), "file")
        return Answer(False, f"Another version of a plug-in made {count}.")
    if older := [problem.file for problem in problems if "release" in problem.causes]:
        runs = [makers[name] for name in older if name in makers]
        origins = sorted({_describe_origin(run) for run in runs})
        return Answer(
            None,
            f"An earlier release made {format_count(len(older), 'file')}, and its fingerprints "
            "hold only for that release and Python. To check them, run `bestmember audit` from "
            f"{' and '.join(origins) or 'that release'}.",
        )
    return Answer(True)


def _describe_origin(run: Run) -> str:
    release = "that release" if run.commit == "unknown" else f"commit {run.commit}"
    return f"{release} under Python {run.python}"


def _judge_environment(files: Mapping[str, Receipt], makers: Mapping[str, Run]) -> Answer:
    stamps = [receipt.stamp for receipt in files.values() if not receipt.edited]
    plugins = (each for stamp in stamps for each in stamp.parameters.get("plugins", {}).values())
    recorded = {pair for stamp in stamps for pair in stamp.versions.items()}
    recorded |= {pair for plugin in plugins for pair in plugin["packages"].items()}
    installed = read_versions({name for name, _ in recorded})
    packages = [
        f"{name} was {version} and is {installed.get(name, 'not installed')}"
        for name, version in sorted(recorded)
        if installed.get(name) != version
    ]
    python, system = platform.python_version(), platform.platform()
    machine = {
        f"Python was {r.python} and is {python}" for r in makers.values() if r.python != python
    }
    machine |= {
        f"the platform was {run.platform} and is {system}"
        for run in makers.values()
        if run.platform != system
    }
    if not machine and not packages:
        return Answer(True) if makers else Answer(None, "No run in the history made these files.")
    reason = f"What differs: {'; '.join([*sorted(machine), *packages])}."
    if packages and is_other_python(list(makers.values())):
        reason += (
            " Other packages are to be expected on another Python, and are no fault of the folder."
            " A run here would remake the results that use them."
        )
    return Answer(False, reason)


def _judge_settings(results: Path, problems: Sequence[FileProblem]) -> Answer:
    if changed := _select(problems, "parameters", "input names", "inputs", "sources"):
        return Answer(False, f"Other settings or inputs made {format_count(len(changed), 'file')}.")
    if any("release" in problem.causes for problem in problems):
        return Answer(None, "The earlier release had other rules.")
    sources = (
        path for _, receipt in read_receipts(results) for path in receipt.source_paths.values()
    )
    if gone := [Path(path).name for path in sources if not (results / path).is_file()]:
        return Answer(None, f"These inputs are no longer where they were: {format_list(gone, 3)}.")
    return Answer(True)


def _select(problems: Sequence[FileProblem], *causes: str) -> list[str]:
    """Name the files with one of these causes, but not those that an earlier release made."""
    return [p.file for p in problems if "release" not in p.causes and set(causes) & set(p.causes)]
