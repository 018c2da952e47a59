"""How each file of a folder was made, in the brief form that the history stores for `diff`."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.provenance.stamps import Receipt, Stamp, read_receipts, sha256


@dataclass(frozen=True)
class Step:
    """A file's checksum, and the parts of its stamp that `diff` compares."""

    sha256: str
    rule: str
    script: str
    code: str
    parameters: dict[str, Any]
    inputs: list[str]
    versions: dict[str, str]
    #: A digest of the files that the job took from outside; empty if there are none.
    sources: str
    #: Whether the file is no longer what its job wrote.
    edited: bool = False

    def to_stamp(self) -> Stamp:
        """Return a stamp that holds what the step kept, and is blank otherwise."""
        inputs, sources = dict.fromkeys(self.inputs, ""), {"digest": self.sources}
        return Stamp(
            self.rule,
            self.script,
            self.code,
            {},
            self.parameters,
            None,
            inputs,
            self.versions,
            sources,
        )


def collect_steps(results: Path, *, verify: bool = False) -> dict[str, Step]:
    """Return the step of each result that a folder holds or has discarded, by name.

    The checksums are those of the receipts, unless `verify` asks for the files to be read.
    """
    return {
        name: make_step(receipt, sha256(results / name) if verify and there else receipt.sha256)
        for name, receipt in read_receipts(results)
        if (there := (results / name).is_file()) or receipt.discarded
    }


def make_step(receipt: Receipt, checksum: str) -> Step:
    """Return the step of a file, given its receipt and the checksum that it has now."""
    stamp = receipt.stamp
    sources = hashlib.sha256(json.dumps(sorted(stamp.sources.values())).encode()).hexdigest()
    return Step(
        sha256=checksum,
        rule=stamp.rule,
        script=stamp.script,
        code=stamp.code,
        parameters=stamp.parameters,
        inputs=list(stamp.inputs),
        versions=stamp.versions,
        sources=sources if stamp.sources else "",
        edited=checksum != receipt.sha256,
    )


def list_differing(old: Mapping[str, Step], new: Mapping[str, Step]) -> list[str]:
    """Return the names of the files that both sets of steps have, with other checksums."""
    return [name for name, step in new.items() if name in old and old[name].sha256 != step.sha256]


def list_first_differing(old: Mapping[str, Step], new: Mapping[str, Step]) -> list[str]:
    """Return the differing files that were not made, at any remove, from another such file."""
    changed = list_differing(old, new)
    others = set(changed)
    return [name for name in changed if others.isdisjoint(_walk_inputs(name, new, set()))]


def _walk_inputs(name: str, steps: Mapping[str, Step], seen: set[str]) -> Iterator[str]:
    for each in steps[name].inputs if name in steps else ():
        if each not in seen:
            seen.add(each)
            yield each
            yield from _walk_inputs(each, steps, seen)
