"""How each file of a folder was made, in brief, and where two such accounts part."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.provenance.stamps import Receipt, receipts, sha256


@dataclass(frozen=True)
class Step:
    sha256: str
    rule: str
    script: str
    code: str
    parameters: dict[str, Any]
    inputs: list[str]
    versions: dict[str, str]
    #: A digest of the files that it took from outside; empty if there are none.
    sources: str
    #: Whether the file is no longer what its job wrote.
    edited: bool = False


def steps_in(results: Path, *, verify: bool = False) -> dict[str, Step]:
    """The steps of the files that are there, or were discarded. Only `verify` reads the files."""
    return {
        name: _step(receipt, sha256(results / name) if verify and there else receipt.sha256)
        for name, receipt in receipts(results)
        if (there := (results / name).is_file()) or receipt.discarded
    }


def _step(receipt: Receipt, checksum: str) -> Step:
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


def differing(old: Mapping[str, Step], new: Mapping[str, Step]) -> list[str]:
    """The files that both have, with other bytes."""
    return [name for name, step in new.items() if name in old and old[name].sha256 != step.sha256]


def first_differing(old: Mapping[str, Step], new: Mapping[str, Step]) -> list[str]:
    """Those of them that follow from no other."""
    changed = differing(old, new)
    others = set(changed)
    return [name for name in changed if others.isdisjoint(_ancestors(name, new, set()))]


def _ancestors(name: str, steps: Mapping[str, Step], seen: set[str]) -> Iterator[str]:
    for each in steps[name].inputs if name in steps else ():
        if each not in seen:
            seen.add(each)
            yield each
            yield from _ancestors(each, steps, seen)
