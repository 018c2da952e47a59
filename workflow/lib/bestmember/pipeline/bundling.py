"""Audit a results folder, work out how to regenerate it, and pack it as a deposit."""

from collections.abc import Collection
from dataclasses import asdict, replace
from pathlib import Path

from bestmember.config.layers import merge
from bestmember.config.loading import anchor_plugins, read_assignments
from bestmember.errors import InputError, warn
from bestmember.pipeline.audit import Audit, audit
from bestmember.pipeline.job_plan import JobPlan
from bestmember.pipeline.request import Request, format_assignments
from bestmember.provenance.history import Run, read_history
from bestmember.provenance.stamps import read_receipts
from bestmember.publishing.deposit.packing import Packed, check_deposit_path, pack
from bestmember.publishing.deposit.records import list_plugin_files, remove_local_paths
from bestmember.publishing.deposit.source_tree import list_code_files
from bestmember.util.text import format_count, format_list

_PROBLEMS_SHOWN = 5


def bundle(
    results: Path, output: Path, *, full: bool = False, with_forecasts: bool = False
) -> Packed:
    """Write a deposit of a results folder, and return what it holds.

    Parameters
    ----------
    results
        The results folder, which is not changed.
    output
        The zip file to write. An earlier deposit of that name is replaced.
    full, with_forecasts
        As for `pack`.

    Raises
    ------
    InputError
        If the folder fails its audit, is in use, or was made by another Snakefile than ours.
    """
    output, runs = check_deposit_path(output), read_history(results)
    if runs:
        _require_packable(results, output, runs[-1])
    found = audit(results)
    if found.problems or found.plan is None:
        raise InputError(_explain_refusal(results, found))
    _require_own_code(found.plan, runs[-1])
    receipts = dict(read_receipts(results))
    targets, plugins = (
        _list_targets(found.plan, receipts),
        list_plugin_files(results, receipts, runs[-1]),
    )
    runs = [_inline_settings(run, plugins, latest=run is runs[-1]) for run in runs]
    packed = pack(results, output, runs, targets, full=full, with_forecasts=with_forecasts)
    if unlocked := packed.manifest.unlocked:
        warn(
            f"The results were made with packages that the lock file does not give: "
            f"{format_list(unlocked, 5)}. A rerun from the lock may differ, or fail. The deposit's "
            "README names them."
        )
    return packed


def _require_packable(results: Path, output: Path, latest: Run) -> None:
    request = Request(**latest.request)
    if latest.status == "running":
        raise InputError(f"A run is still working in {results}. Wait for it to end.")
    if Path(request.snakefile).is_absolute():
        raise InputError(
            f"{results} was made by {request.snakefile}, and a deposit holds only the pipeline's "
            "own rules. Include your rules from the pipeline's Snakefile, or use a plug-in."
        )
    if request.results_name != "." and output.resolve().is_relative_to(results.resolve()):
        raise InputError(f"{output} lies in the results folder. Write the deposit somewhere else.")


def _require_own_code(plan: JobPlan, latest: Run) -> None:
    """Refuse results of a rule file or a script that the user keeps outside the packed folders."""
    code = list_code_files()
    # The copy of a rule file is named provenance/workflows/HASH/ and then as in the source tree.
    outside = [name for copy in latest.workflow if (name := copy.split("/", 3)[-1]) not in code]
    packed = {path.resolve() for path in code.values()}
    outside += sorted({str(j.script) for j in plan.jobs if j.script.resolve() not in packed})
    if outside:
        raise InputError(
            f"The results rest on code that a deposit would not hold: {format_list(outside, 3)}. "
            "Move your rules to workflow/rules and your scripts to workflow/scripts, and run again."
        )


def _explain_refusal(results: Path, found: Audit) -> str:
    shown = found.problems[:_PROBLEMS_SHOWN]
    lines = [f"  {problem.problem}: {problem.file}: {problem.detail}" for problem, _ in shown]
    if rest := len(found.problems) - len(shown):
        lines.append(f"  and {format_count(rest, 'more problem')}")
    mends = [f"To mend: {mend}" for mend in dict.fromkeys(mend for _, mend in found.problems)]
    return "\n".join([f"{results} fails its audit, so nothing was packed.", *lines, *mends])


def _list_targets(plan: JobPlan, recorded: Collection[str]) -> list[str]:
    """Name each study that the folder holds whole, and the last files of any other."""
    whole = [s for s in plan.info.studies if s.results and all(n in recorded for n in s.results)]
    made = [job for job in plan.jobs if any(name in recorded for name in job.outputs)]
    rest = {name for job in made for name in job.outputs if name in recorded}
    rest -= plan.list_upstream(name for study in whole for name in study.results)
    rest -= {name for job in made for name in job.inputs}
    files = (Path(plan.info.results, name).as_posix() for name in sorted(rest))
    return [*(study.target for study in whole), *files]


def _inline_settings(run: Run, plugin_files: list[str], *, latest: bool) -> Run:
    """Put the settings of a run's config files in its request, in place of the files' paths."""
    request = Request(**run.request)
    # The audit went by the latest run's files as they are now.
    layers = request.layers() if latest else [recorded for _, recorded in request.files]
    settings = anchor_plugins(merge(*layers, read_assignments(request.assignments)), Path())
    settings = remove_local_paths(settings, plugin_files)
    request = replace(request, files=[], assignments=format_assignments(settings))
    return replace(run, request=asdict(request))
