"""Whether a result is what the code, the config and its inputs would make of it today.

A run remakes exactly what this finds, however it was started, and `audit` reports it. No file's
time plays a part.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

from bestmember.provenance.paths import path_of
from bestmember.provenance.stamps import (
    Receipt,
    Stamp,
    embedded_stamp,
    package_versions,
    read_receipt,
    sha256,
)

Problem = Literal[
    "missing", "deleted", "edited", "truncated", "swapped", "unrecorded", "stale", "left over",
    "stray", "differs",
]  # fmt: skip


@dataclass(frozen=True)
class PlannedJob:
    """What would make some files today. They are named as in stamps."""

    rule: str
    script: Path
    wildcards: dict[str, str]
    parameters: dict[str, Any]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    wiring: str = ""
    #: The caption of each output that a report shows.
    captions: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class FileProblem:
    file: str
    problem: Problem
    detail: str

    @property
    def is_inherited(self) -> bool:
        """Whether it only follows from another file's being stale."""
        return self.detail.endswith(" is stale")


class FreshnessChecker:
    """Compares the files of a results folder with their receipts, and those with planned jobs.

    Only the files that `reads` accepts are read through; the others' size must do.
    """

    def __init__(
        self,
        results: Path,
        fingerprint: Callable[[Path, list[str] | None], str],
        reads: Callable[[str], bool] = lambda name: True,
    ) -> None:
        self._results, self._fingerprint, self._reads = results, fingerprint, reads
        self._receipt = cache(lambda name: read_receipt(results, name))
        self._checksum = cache(self._read_checksum)

    def findings(self, jobs: Iterable[PlannedJob]) -> Iterator[FileProblem]:
        """What is wrong with the jobs' outputs. What follows from a stale file is stale too."""
        stale: set[str] = set()
        for job in jobs:
            for name in job.outputs:
                receipt = self._receipt(name)
                reason = self._why_stale(receipt.stamp, job, stale) if receipt else None
                if reason:
                    stale.add(name)
                finding = self.damage(name) or (reason and FileProblem(name, "stale", reason))
                if finding:
                    yield finding

    def damage(self, name: str) -> FileProblem | None:
        """How a file differs from what its job wrote."""
        receipt, checksum = self._receipt(name), self._checksum(name)
        if receipt is None:
            if checksum is None:
                return FileProblem(name, "missing", "it has not been made")
            return FileProblem(name, "unrecorded", "no finished job accounts for it")
        if checksum is None and receipt.discarded:
            return None
        if checksum is None:
            return FileProblem(
                name, "deleted", f"the rule {receipt.stamp.rule} made it, and it is gone"
            )
        return None if checksum == receipt.sha256 else self._alteration(name, receipt)

    def _alteration(self, name: str, receipt: Receipt) -> FileProblem:
        path = self._results / name
        stamp, size = embedded_stamp(path), path.stat().st_size
        if stamp and stamp != receipt.stamp:
            return FileProblem(name, "swapped", "the stamp inside it is that of another run or job")
        if size < receipt.size:
            return FileProblem(name, "truncated", f"it has {size:,} of its {receipt.size:,} bytes")
        return FileProblem(name, "edited", "its checksum is not the one recorded")

    def _why_stale(self, stamp: Stamp, job: PlannedJob, stale: set[str]) -> str | None:
        if change := _first_change(stamp.parameters, job.parameters):
            return f"the config has changed: {change}"
        if change := _first_change(stamp.wildcards, job.wildcards):
            return f"the rule has changed: {change}"
        if stamp.code != self._fingerprint(job.script, stamp.loaded):
            return f"the code that {job.script.name} reaches has changed"
        if change := _first_change(stamp.versions, package_versions()):
            return f"a package has changed: {change}"
        if stamp.inputs.keys() != set(job.inputs):
            return "it was made from another set of inputs"
        if stamp.wiring != job.wiring:
            return "the rule has changed: its files have other names or another order"
        for name, checksum in stamp.inputs.items():
            # A damaged input is its own finding; this file was still made from the right one.
            receipt = self._receipt(name)
            if checksum != (receipt.sha256 if receipt else self._checksum(name) or checksum):
                return f"its input {name} has changed"
        return next((f"its input {name} is stale" for name in job.inputs if name in stale), None)

    def _read_checksum(self, name: str) -> str | None:
        path = path_of(name, self._results)
        if not path.is_file():
            return None
        receipt = self._receipt(name)
        if receipt and not self._reads(name) and path.stat().st_size == receipt.size:
            return receipt.sha256
        return sha256(path)


def _first_change(old: dict[str, Any], new: dict[str, Any]) -> str | None:
    for key in sorted(old.keys() | new.keys()):
        before, after = (json.dumps(each[key]) if key in each else "unset" for each in (old, new))
        if before != after:
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                return f"{key}.{_first_change(old[key], new[key])}"
            return f"{key} was {_brief(before)} and is {_brief(after)}"
    return None


def _brief(value: str, most: int = 40) -> str:
    return value if len(value) <= most else f"{value[: most - 3]}..."
