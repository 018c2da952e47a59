"""Check every result in a folder, wherever the folder has been copied, and change nothing in it."""

import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.audit_answers import Answer, answer_questions, is_damage, is_other_python
from bestmember.pipeline.checking import check_folder
from bestmember.pipeline.gate import list_gates
from bestmember.pipeline.job_plan import OVERVIEW, JobPlan, plan_jobs
from bestmember.pipeline.recompute import find_recomputed_differences
from bestmember.pipeline.remedy import compose_remedy
from bestmember.pipeline.request import Request, write_config
from bestmember.plugins.copies import check_copies
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.history import (
    Run,
    find_damaged_entries,
    find_makers,
    name_entry,
    name_steps,
    read_history,
    read_latest_run,
    read_steps,
)
from bestmember.provenance.outside_data import is_given
from bestmember.provenance.paths import LOGS, PIPELINE, RECEIPTS, RECORD, REPORT, SET_ASIDE
from bestmember.provenance.ro_crate import (
    describes_folder,
    find_edited_workflows,
    is_crate_edited,
    list_present_files,
)
from bestmember.provenance.stamps import read_receipts

#: Files that the checkout and `./run bench` keep in a results folder, and that are no strays.
_NOT_STRAY = ("README.md", "benchmarks*.csv", RECORD)
_ENTRY_DAMAGE = {
    "unreadable": "run {} cannot be read",
    "edited": "the entry of run {} was changed after it was written",
    "deleted": "the entry of run {} is gone",
}


@dataclass(frozen=True)
class Audit:
    """What an audit found in a results folder."""

    #: The number of recorded results.
    checked: int
    #: Each problem, with the command that mends it, sorted by file.
    problems: list[tuple[FileProblem, str]]
    #: The answer to each of `audit_answers.QUESTIONS`.
    answers: dict[str, Answer]
    #: How many of the results were discarded by a run, or left out of a deposit.
    not_kept: int = 0
    #: The jobs behind the folder; None if the record of its latest run is lost.
    plan: JobPlan | None = None


def audit(results: Path, *, recompute: bool = False) -> Audit:
    """Compare each file with its receipt, with today's code, and with the latest run's config.

    Parameters
    ----------
    results
        The results folder, which is not changed.
    recompute
        Whether to also make every result again in a scratch folder, and compare the values.

    Raises
    ------
    InputError
        If the latest run's Snakefile is gone, or its config is no longer valid.
    """
    runs, latest = read_history(results), read_latest_run(results)
    files = list_present_files(results)
    makers = find_makers(runs, files)
    request, plan = plan_again(results, latest) if latest else (None, None)
    other_python = is_other_python(list(makers.values()))
    problems = check_folder(results, plan, compare_packages=not other_python)
    if recompute and request and plan:
        named = {problem.file for problem in problems}
        differing = find_recomputed_differences(request, plan.jobs, results)
        problems += [problem for problem in differing if problem.file not in named]
    problems += [*_check_history(results, runs), *check_copies(results)]
    problems += list(_check_crate(results, runs, problems))
    recorded = dict(read_receipts(results))
    known = {*recorded, *(problem.file for problem in problems)}
    shares_folder = request is not None and request.results_name == "."
    strays = list(_find_strays(results, known, shares_folder=shares_folder))
    mends = []
    for group in filter(None, [problems, strays]):
        mend = compose_remedy(group, results, request, plan)
        mends += [(problem, mend) for problem in group]
    answers = answer_questions(results, problems, files, makers, planned=plan is not None)
    not_kept = sum(receipt.discarded for name, receipt in recorded.items() if name not in files)
    mends.sort(key=lambda pair: pair[0].file)
    return Audit(len(recorded), mends, answers, not_kept, plan)


def audit_files(results: Path, names: Collection[str]) -> list[FileProblem]:
    """Return what is wrong with the named files of a results folder, reading only those.

    If the latest run cannot be planned again, only damage is found, and not staleness.
    """
    latest, plan = read_latest_run(results), None
    with suppress(InputError):
        plan = plan_again(results, latest)[1] if latest else None
    makers = find_makers(read_history(results), list_present_files(results))
    problems = check_folder(
        results,
        plan,
        reads=names.__contains__,
        compare_packages=not is_other_python(list(makers.values())),
        overview=not OVERVIEW.keys().isdisjoint(names),
    )
    return [problem for problem in problems if problem.file in names]


def plan_request(results: Path, request: Request) -> JobPlan:
    """Return the jobs behind a request, as a run in the folder `results` would plan them.

    This executes the request's Snakefile, but no job. Snakemake writes where it plans, so the work
    is done in a scratch folder that links to the results. Raises `InputError` if the Snakefile is
    gone, the config is not valid, or a target cannot be made.
    """
    from snakemake.api import SnakemakeApi
    from snakemake.settings import types as settings

    snakefile = PIPELINE / request.snakefile
    if not snakefile.is_file():
        raise InputError(f"{results} was made by {snakefile}, which is gone.")
    quiet = settings.OutputSettings(quiet={settings.Quietness.ALL}, enable_file_logging=False)
    with tempfile.TemporaryDirectory() as scratch:
        _link_results(results, Path(scratch, request.results_name))
        configfile = write_config(request.config(), Path(scratch))
        with SnakemakeApi(quiet) as api:
            workflow = api.workflow(
                resource_settings=settings.ResourceSettings(cores=1),
                config_settings=settings.ConfigSettings(configfiles=[configfile]),
                snakefile=snakefile,
                workdir=Path(scratch),
            )._workflow
            limits = {"until": set(request.until), "omit_from": set(request.omit_from)}
            chosen = settings.DAGSettings(targets=set(request.targets), **limits)
            return plan_jobs(workflow, next(list_gates(workflow)).info, chosen)


def _link_results(results: Path, linked: Path) -> None:
    """Fill `linked` with links to a folder's files, and stand-ins for forecasts that it omits."""
    # Snakemake plans nothing if an input is absent that no rule makes.
    omitted = [n for n, r in read_receipts(results) if r.discarded and is_given(r)]
    folders = {Path(), *(parent for name in omitted for parent in Path(name).parents)}
    for folder in sorted(folders):
        (linked / folder).mkdir(exist_ok=True)
        for entry in (results / folder).glob("*"):
            if entry.name != ".snakemake" and folder / entry.name not in folders:
                (linked / folder / entry.name).symlink_to(entry)
    for name in (name for name in omitted if not (linked / name).exists()):
        (linked / name).touch()


def plan_again(results: Path, run: Run) -> tuple[Request, JobPlan]:
    """Plan a run's request, less any target that is gone, such as a renamed scenario's figure."""
    request = Request(**run.request).with_plugin_copies(results)
    with suppress(InputError):
        return request, plan_request(results, request)
    request = replace(request, targets=[OVERVIEW[REPORT]], until=[], omit_from=[])
    whole = plan_request(results, request)  # this fails too if the targets were not the cause
    targets = []
    for target in run.request["targets"]:
        with suppress(InputError):
            plan_request(results, replace(request, targets=[target]))
            targets.append(target)
    # A mend needs some target, and one that the folder holds adds no work.
    present = (n for job in whole.jobs for n in job.outputs if (results / n).is_file())
    targets = targets or [f"{request.results_name}/{name}" for name in islice(present, 1)]
    if not targets:
        return request, replace(whole, asked=[])
    request = replace(request, targets=targets)
    return request, plan_request(results, request)


def _check_history(results: Path, runs: Sequence[Run]) -> Iterator[FileProblem]:
    """Check the history's entries, their steps, and the copies of the Snakefiles."""
    damaged = find_damaged_entries(results)
    for number, damage in damaged.items():
        yield FileProblem(name_entry(number), damage, _ENTRY_DAMAGE[damage].format(number))
        if (results / name_steps(number)).exists():
            yield FileProblem(name_steps(number), "left over", "it belongs to that entry")
    for run in runs:
        name = name_steps(run.number)
        if (results / name).exists() and read_steps(results, run.number) is None:
            yield FileProblem(name, "unreadable", f"the steps of run {run.number} cannot be read")
    for folder in find_edited_workflows(results, runs):
        yield FileProblem(folder, "edited", "a copy of a Snakefile in it was changed")


def _check_crate(
    results: Path, runs: Sequence[Run], others: Sequence[FileProblem]
) -> Iterator[FileProblem]:
    if not (results / RECORD).is_file():
        yield FileProblem(RECORD, "missing", "every run leaves one")
    elif is_crate_edited(results):
        yield FileProblem(RECORD, "edited", "its checksum is not the one recorded")
    elif not any(map(is_damage, others)) and not (runs and describes_folder(results, runs)):
        yield FileProblem(RECORD, "stale", "it does not match the files and runs that are here")


def _find_strays(results: Path, known: set[str], *, shares_folder: bool) -> Iterator[FileProblem]:
    """Find the files that no run made. `evaluate` may share its folder with the user's own."""
    ours = {name.partition("/")[0] for name in known}
    for entry in sorted(results.iterdir()):
        if entry.name in (LOGS, RECEIPTS, SET_ASIDE) or any(map(entry.match, _NOT_STRAY)):
            continue
        if shares_folder and entry.name not in ours:
            continue
        for path in sorted(entry.rglob("*")) if entry.is_dir() else [entry]:
            name = path.relative_to(results)
            hidden = any(part.startswith(".") for part in name.parts)
            if path.is_file() and not hidden and name.as_posix() not in known:
                yield FileProblem(name.as_posix(), "stray", "no run made it")
