"""Keep the plan of the latest run, so that the same command again can do without Snakemake.

Starting Snakemake and planning take most of a run that has nothing to do. Only the plan is kept:
every result is checked as in any run, and if one is not up to date the run starts as usual.
"""

import hashlib
import json
import os
import sys
from argparse import ArgumentError, ArgumentParser
from collections.abc import Callable, Sequence
from contextlib import chdir, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Self

from bestmember.errors import InputError
from bestmember.pipeline.folder import Outcome, close_run, open_run
from bestmember.pipeline.graph import GraphJob
from bestmember.pipeline.job_plan import JobPlan
from bestmember.pipeline.lock import lock_folder
from bestmember.pipeline.overview import pin_overview_code
from bestmember.pipeline.request import MAIN_SNAKEFILE, Request
from bestmember.pipeline.sweeps import list_sweep_files
from bestmember.pipeline.workflow_info import Study, WorkflowInfo
from bestmember.provenance.code.cache import CodeCache, list_installed
from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.freshness import FreshnessChecker
from bestmember.provenance.paths import PIPELINE, RUNS, STATE
from bestmember.provenance.stamps import read_sealed, sha256, write_sealed

_FILE = STATE / "plan.json"
#: With the library, these are all of the pipeline's files that planning reads.
_PLANNING = (
    MAIN_SNAKEFILE,
    "config/config.yaml",
    "workflow/rules/**/*.smk",
    "workflow/profiles/*/*",
)


@dataclass(frozen=True)
class PlanCache:
    """The kept plan of the papers' pipeline in one working directory, for one command."""

    directory: Path
    #: Of the command, and of the files and packages that planning reads, as the command began.
    digest: str

    @classmethod
    def for_command(cls, arguments: Sequence[str]) -> Self | None:
        """Return the cache for Snakemake's command line, or None if that is not a plain one.

        A plain command gives only targets, settings, a directory and a number of cores.
        """
        parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
        parser.add_argument("--directory", "-d", type=Path, default=Path())
        parser.add_argument("--configfile", type=Path, nargs="+", action="extend", default=[])
        parser.add_argument("--config", nargs="+")
        parser.add_argument("--cores")
        try:
            given, targets = parser.parse_known_args(arguments)
        except ArgumentError:
            return None
        if (
            any(word.startswith("-") for word in targets)
            or any(name.startswith("SNAKEMAKE_") for name in os.environ)
            or not all(map(os.path.isfile, given.configfile))  # a pipe can be read only once
        ):
            return None
        files = [*LIBRARY.rglob("*.py"), *(f for each in _PLANNING for f in PIPELINE.glob(each))]
        try:
            checksums = {str(file): sha256(file) for file in (*sorted(files), *given.configfile)}
        except OSError:
            return None
        facts = [list(arguments), str(Path.cwd()), sys.version, list_installed(), checksums]
        return cls(given.directory.absolute(), _hash(facts))

    def save(self, outcome: Outcome, snakefiles: list[Path]) -> None:
        """Keep the plan of a run that has succeeded, with the Snakefiles that it read.

        A plan with plug-ins is not kept, since it depends on their files. Nor is that of a sweep,
        which is announced as it is planned.
        """
        plan = outcome.plan
        uses_plugins = plan.info.config.get("plugins") or any(job.plugins for job in plan.jobs)
        if uses_plugins or list_sweep_files(plan.asked):
            return
        fields = {
            "key": self._compute_key(outcome.results),
            "request": asdict(outcome.request),
            "info": _convert_to_json(plan.info),
            "targets": sorted(map(str, plan.settings.targets)),
            "asked": len(plan.asked),
            "jobs": [_convert_to_json(job) for job in plan.jobs],
            "snakefiles": list(map(str, snakefiles)),
        }
        with suppress(InputError):
            write_sealed(fields, self.directory / _FILE)

    def run_if_idle(self, notify: Callable[[str], None]) -> Outcome | None:
        """Carry out the run and return its outcome, if the kept plan holds and no job is due.

        Otherwise return None, having changed nothing. `notify` hears of any file that is set aside.
        """
        try:
            fields, matches_seal = read_sealed(self.directory / _FILE)
            results = self.directory / fields["info"]["results"]
        except (OSError, ValueError, LookupError, TypeError):
            return None
        if not matches_seal or fields["key"] != self._compute_key(results):
            return None
        plan = _read_plan(fields)
        with chdir(self.directory), lock_folder(results := plan.info.results.absolute()):
            code = CodeCache(Path.cwd())
            # A discarded file is not stale, but only Snakemake knows whether it is needed again.
            present = all((results / name).exists() for job in plan.asked for name in job.outputs)
            if not present or any(FreshnessChecker(results, code).check_jobs(plan.asked)):
                return None
            pin_overview_code(code)
            snakefiles = list(map(Path, fields["snakefiles"]))
            opened = open_run(Request(**fields["request"]), plan, [], snakefiles, notify)
            return close_run(opened, code, succeeded=True, idle=True)

    def _compute_key(self, results: Path) -> str:
        """Add the names of the folder's files, since a plan covers the studies that it holds."""
        listing = {
            Path(folder).relative_to(results).as_posix(): sorted(names)
            for folder, _, names in os.walk(results, followlinks=True)
            if names
        }
        listing.pop(RUNS, None)  # which every run adds to
        return _hash([self.digest, sorted(listing.items())])


def _hash(facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _convert_to_json(record: WorkflowInfo | GraphJob) -> dict[str, Any]:
    def convert(value: object) -> object:
        if isinstance(value, Study):
            return vars(value)
        return sorted(value) if isinstance(value, frozenset) else str(value)

    return json.loads(json.dumps(vars(record), default=convert))


def _read_plan(fields: dict[str, Any]) -> JobPlan:
    def restore_tuples(record: dict[str, Any]) -> dict[str, Any]:
        return {key: tuple(v) if isinstance(v, list) else v for key, v in record.items()}

    info = WorkflowInfo(**fields["info"])
    info = replace(
        info,
        snakefile=Path(info.snakefile),
        results=Path(info.results),
        studies=tuple(Study(**restore_tuples(study)) for study in fields["info"]["studies"]),
    )
    jobs = [GraphJob(**restore_tuples(job)) for job in fields["jobs"]]
    jobs = [replace(job, script=Path(job.script), stages=frozenset(job.stages)) for job in jobs]
    return JobPlan(info, SimpleNamespace(targets=fields["targets"]), jobs[: fields["asked"]], jobs)
