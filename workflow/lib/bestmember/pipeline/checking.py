"""Find all that is wrong with the files of a results folder, for a run, `audit` and `trace`."""

from collections.abc import Callable, Iterator
from pathlib import Path

from bestmember.pipeline.job_plan import OVERVIEW, JobPlan
from bestmember.pipeline.overview import plan_overview
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.freshness import FileProblem, FreshnessChecker
from bestmember.provenance.stamps import read_receipts


def check_folder(
    results: Path,
    plan: JobPlan | None,
    code: CodeCache | None = None,
    *,
    reads: Callable[[str], bool] = lambda name: True,
    compare_packages: bool = True,
    overview: bool = True,
) -> list[FileProblem]:
    """Return a problem for each result that is damaged, stale, left over, or asked for and missing.

    Nothing in the folder is changed.

    Parameters
    ----------
    results
        The results folder.
    plan
        The jobs that would make the folder today. Without a plan, only damage can be found.
    code
        The source of today's fingerprints. By default, the cache beside the results folder.
    reads, compare_packages
        As for `FreshnessChecker`.
    overview
        Whether to check the report and the gathered claims too.
    """
    code = code or CodeCache(results.parent)
    checker = FreshnessChecker(results, code, reads, compare_packages=compare_packages)
    recorded = [name for name, _ in read_receipts(results)]
    if plan is None:
        return list(filter(None, map(checker.find_damage, recorded)))
    asked = {name for job in plan.asked for name in job.outputs}
    problems = [
        p for p in checker.check_jobs(plan.jobs) if p.problem != "missing" or p.file in asked
    ]
    outputs = {*OVERVIEW, *(name for job in plan.jobs for name in job.outputs)}
    inputs = {name for job in plan.jobs for name in job.inputs}
    for name in (name for name in recorded if name not in outputs):
        if name not in inputs and (results / name).exists():
            problems.append(checker.check_left_over(name))
        elif name in inputs and (found := checker.find_damage(name) or checker.check_sources(name)):
            problems.append(found)
    if overview:
        problems += list(_check_overview(results, plan, checker, problems))
    return problems


def _check_overview(
    results: Path, plan: JobPlan, checker: FreshnessChecker, others: list[FileProblem]
) -> Iterator[FileProblem]:
    """Check the overview, but pass over staleness that follows from another file's problem."""
    jobs = plan_overview(plan, others, results)
    explained = any(not problem.left_over for problem in others)
    planned = {name for job in jobs for name in job.outputs}
    outdated = {problem.file: problem for problem in checker.check_jobs(jobs)}
    for name in OVERVIEW:
        damage, found = checker.find_damage(name), outdated.get(name)
        if name not in planned and damage and damage.problem in ("missing", "unrecorded"):
            continue  # `evaluate` gathers no claims, so a file of that name is the user's own
        if damage and damage.problem != "missing":
            yield found or damage
        elif found and {"release", "code"} & set(found.causes):
            own = tuple(cause for cause in found.causes if cause in ("release", "code"))
            detail = found.detail if "release" in own else "the code that writes it has changed"
            yield FileProblem(name, "stale", detail, own)
        elif found and found.causes == ("versions",):
            yield found
        elif not explained and (found or name not in planned):
            problem = damage.problem if damage else "stale"
            yield FileProblem(name, problem, "it does not show what the folder holds")
