"""Whether a result is intact, and is what the code, the config and its inputs would make today.

A run remakes exactly what this module finds, however the run was started, and `audit` reports it.
No file's time plays a part.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.packages import read_versions
from bestmember.provenance.code.pinning import is_portable
from bestmember.provenance.differences import Cause, StampDifference, stamp_differences
from bestmember.provenance.paths import RECEIPTS, path_of
from bestmember.provenance.stamps import Receipt, Stamp, read_embedded_stamp, read_receipt, sha256

Problem = Literal[
    "missing", "deleted", "edited", "truncated", "swapped", "unrecorded", "unreadable", "stale",
    "left over", "stray", "differs",
]  # fmt: skip

_STALE_BECAUSE: dict[Cause, str] = {
    "release": "an earlier release made it, whose code cannot be compared with today's",
    "parameters": "the config has changed: {key} was {old} and is {new}",
    "plugins": "the plug-in {key}, or a file that it uses, has changed",
    "wildcards": "the rule has changed: {key} was {old} and is {new}",
    "code": "the code that {script} reaches has changed",
    "versions": "a package has changed: {key} was {old} and is {new}",
    "input names": "it was made from another set of inputs",
    "wiring": "the rule has changed: its files have other names or another order",
    "inputs": "its input {key} has changed",
}
_UNWANTED = "today's config and rules do not make it"
#: The last bytes of a whole picture.
_ENDINGS = {".png": b"IEND\xaeB`\x82", ".pdf": b"%%EOF"}
_LONGEST_VALUE = 40


@dataclass(frozen=True)
class PlannedJob:
    """A job as it would run today. Its files are named as in stamps."""

    rule: str
    script: Path
    wildcards: dict[str, str]
    parameters: dict[str, Any]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    #: What `Stamp.wiring` would be.
    wiring: str = ""
    #: The name of the caption's file, for each output that the report shows.
    captions: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class FileProblem:
    """What is wrong with one file of a results folder."""

    file: str
    problem: Problem
    #: The reason, as a clause for the user.
    detail: str
    #: All in which the file's stamp differs from today's, even if the file is damaged too.
    causes: tuple[Cause, ...] = ()
    #: Whether no job of today's makes the file, so that no run would mend it.
    left_over: bool = False

    @property
    def is_inherited(self) -> bool:
        """Whether the file is stale only because one of its inputs is."""
        return self.problem == "stale" and not self.causes and self.detail.endswith(" is stale")


class FreshnessChecker:
    """A judge of a folder's files against their receipts, and of those against planned jobs.

    It reads each file and receipt once, so make a new checker after the folder has changed.

    Parameters
    ----------
    results
        The results folder.
    code
        The source of today's fingerprints.
    reads
        Says by a file's name whether to read the file through. For the others the size must do.
    compare_packages
        Whether another version of a package makes a result stale.
    """

    def __init__(
        self,
        results: Path,
        code: CodeCache,
        reads: Callable[[str], bool] = lambda name: True,
        *,
        compare_packages: bool = True,
    ) -> None:
        self._results, self._code, self._reads = results, code, reads
        self._compare_packages = compare_packages
        self._receipt = cache(lambda name: read_receipt(results, name))
        self._checksum = cache(self._read_checksum)

    def check_jobs(self, jobs: Iterable[PlannedJob]) -> Iterator[FileProblem]:
        """Yield a problem for each output that is missing, damaged or stale.

        Each job must come after those that make its inputs, since what follows from a stale file is
        stale too.
        """
        stale: set[str] = set()
        for job in jobs:
            for name in job.outputs:
                staleness = self._find_staleness(name, job, stale)
                if staleness:
                    stale.add(name)
                if damage := self.find_damage(name):
                    yield replace(damage, causes=staleness.causes if staleness else ())
                elif staleness:
                    yield staleness

    def check_left_over(self, name: str) -> FileProblem:
        """Describe a recorded file that no planned job makes or reads, with any damage to it."""
        if damage := self.find_damage(name):
            return replace(damage, detail=f"{damage.detail}, and {_UNWANTED}", left_over=True)
        return FileProblem(name, "left over", _UNWANTED, left_over=True)

    def check_sources(self, name: str) -> FileProblem | None:
        """Report a result as stale if a user's file that it was read from has since changed.

        A source that is no longer where it was cannot be compared, and is passed over.
        """
        receipt = self._receipt(name)
        if receipt is None or not self._reads(name):
            return None
        for source, relative in receipt.source_paths.items():
            path = Path(os.path.normpath(self._results.resolve() / relative))
            if path.is_file() and sha256(path) != receipt.stamp.sources.get(source):
                return FileProblem(name, "stale", f"its source {path} has changed", ("sources",))
        return None

    def find_damage(self, name: str) -> FileProblem | None:
        """Say how a file or its receipt differs from what its job wrote; None if neither does."""
        receipt, checksum = self._receipt(name), self._checksum(name)
        if receipt is None:
            if checksum is None:
                return FileProblem(name, "missing", "it has not been made")
            return FileProblem(name, "unrecorded", "no finished job accounts for it")
        if receipt.edited or (checksum == receipt.sha256 and self._contradicts(name, receipt)):
            return FileProblem(name, "edited", f"its receipt {RECEIPTS}/{name}.json was changed")
        if checksum is None and not receipt.discarded:
            detail = f"the rule {receipt.stamp.rule} made it, and it is gone"
            return FileProblem(name, "deleted", detail)
        return None if checksum in (None, receipt.sha256) else self._describe_change(name, receipt)

    def _contradicts(self, name: str, receipt: Receipt) -> bool:
        """Check an earlier release's receipt, which has no seal, by the stamp inside its file."""
        if is_portable(receipt.stamp.code) or not self._reads(name):
            return False
        return read_embedded_stamp(self._results / name) not in (None, receipt.stamp)

    def _describe_change(self, name: str, receipt: Receipt) -> FileProblem:
        path = self._results / name
        stamp, size = read_embedded_stamp(path), path.stat().st_size
        if stamp and stamp != receipt.stamp:
            return FileProblem(name, "swapped", "the stamp inside it is that of another run or job")
        if size < receipt.size and _is_cut_short(path):
            return FileProblem(name, "truncated", f"it has {size:,} of its {receipt.size:,} bytes")
        return FileProblem(name, "edited", "its checksum is not the one recorded")

    def _find_staleness(self, name: str, job: PlannedJob, stale: set[str]) -> FileProblem | None:
        receipt = self._receipt(name)
        if receipt is None or receipt.edited:
            return None
        differences = stamp_differences(receipt.stamp, self._update(receipt.stamp, job))
        if found := [d for d in differences if self._compare_packages or d.cause != "versions"]:
            causes = tuple(dict.fromkeys(difference.cause for difference in found))
            return FileProblem(name, "stale", _explain(found[0], job), causes)
        stale_input = next((each for each in job.inputs if each in stale), None)
        if stale_input is None:
            return None
        return FileProblem(name, "stale", f"its input {stale_input} is stale")

    def _update(self, stamp: Stamp, job: PlannedJob) -> Stamp:
        """Return the stamp that the job would write today, in place of the one that it wrote."""
        inputs = {}
        for name in job.inputs:
            # A damaged input is a problem of its own: this file was still made from the right one.
            receipt = self._receipt(name)
            checksum = receipt.sha256 if receipt else self._checksum(name)
            inputs[name] = checksum or stamp.inputs.get(name, "")
        return replace(
            stamp,
            code=self._code.fingerprint(job.script, stamp.loaded),
            wildcards=job.wildcards,
            parameters=job.parameters,
            inputs=inputs,
            versions=read_versions(stamp.versions),
            wiring=job.wiring,
        )

    def _read_checksum(self, name: str) -> str | None:
        path = path_of(name, self._results)
        if not path.is_file():
            return None
        receipt = self._receipt(name)
        if receipt and not self._reads(name) and path.stat().st_size == receipt.size:
            return receipt.sha256
        return sha256(path)


def _is_cut_short(path: Path) -> bool:
    """Say whether a file plainly lacks its end. Shorter text may just as well have been edited."""
    if path.suffix == ".nc":
        import netCDF4

        try:
            netCDF4.Dataset(path).close()
        except (OSError, RuntimeError):
            return True
        return False
    if path.suffix in _ENDINGS:
        return not path.read_bytes().rstrip().endswith(_ENDINGS[path.suffix])
    return path.stat().st_size == 0


def _explain(difference: StampDifference, job: PlannedJob) -> str:
    old, new = (_shorten(value or "unset") for value in (difference.old, difference.new))
    reason = _STALE_BECAUSE[difference.cause]
    return reason.format(key=difference.key, old=old, new=new, script=job.script.name)


def _shorten(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else f"{value[: _LONGEST_VALUE - 3]}..."
