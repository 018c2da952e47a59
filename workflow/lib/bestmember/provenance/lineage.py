"""What made a file, and what made that, back to the seed or the downloaded file."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import IN_PIPELINE, RECEIPTS
from bestmember.provenance.stamps import Stamp, embedded_stamp, read_receipt, sha256

_SOURCES_SHOWN = 4
_REPEATED = "see above"


@dataclass(frozen=True)
class Lineage:
    """`stamp` is None for a file whose making is not known here, or that is shown further up."""

    file: str
    sha256: str
    stamp: Stamp | None = None
    note: str = ""
    inputs: list["Lineage"] = field(default_factory=list)
    #: What `audit` would call it, such as `stale` or `edited`, and why.
    problem: str = ""
    detail: str = ""

    def nodes(self) -> Iterator["Lineage"]:
        """Itself and all behind it."""
        if self.note != _REPEATED:
            yield self
        for branch in self.inputs:
            yield from branch.nodes()

    def marked(self, findings: Mapping[str, FileProblem]) -> "Lineage":
        inputs = [branch.marked(findings) for branch in self.inputs]
        if found := findings.get(self.file):
            return replace(self, inputs=inputs, problem=found.problem, detail=found.detail)
        return replace(self, inputs=inputs)


def home_of(path: Path) -> Path | None:
    """The results folder that a file lies in."""
    return next((f for f in path.absolute().parents if (f / RECEIPTS).is_dir()), None)


def trace(path: Path, through: Collection[str] | None = None) -> Lineage:
    """The lineage of a result, `through` some of its inputs or else all.

    Taken out of its folder, it can only name its own inputs.
    """
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name a figure, table or data file of a run.")
    path, checksum = path.absolute(), sha256(path)
    results = home_of(path) or path.parent
    name = path.relative_to(results).as_posix()
    receipt = read_receipt(results, name)
    intact = receipt is not None and receipt.sha256 == checksum
    stamp = (None if intact else embedded_stamp(path)) or (receipt.stamp if receipt else None)
    if stamp is None:
        raise InputError(
            f"{path.name} has no stamp and no receipt. Trace a table in its results folder."
        )
    note = "changed since it was made" if receipt and not intact else ""
    if through is not None:
        stamp = replace(stamp, inputs={n: s for n, s in stamp.inputs.items() if n in through})
    return Lineage(name, checksum, stamp, note, _inputs(stamp, results, set()))


def _inputs(stamp: Stamp, results: Path, shown: set[str]) -> list[Lineage]:
    branches = []
    for name, checksum in stamp.inputs.items():
        receipt = read_receipt(results, name)
        if name.startswith(IN_PIPELINE):
            branches.append(Lineage(name, checksum))
        elif receipt is None:
            branches.append(Lineage(name, checksum, note="no receipt here"))
        elif receipt.sha256 != checksum:
            branches.append(Lineage(name, checksum, note="replaced since it was used"))
        elif name in shown:
            branches.append(Lineage(name, checksum, note=_REPEATED))
        else:
            shown.add(name)
            inputs = _inputs(receipt.stamp, results, shown)
            branches.append(Lineage(name, checksum, receipt.stamp, inputs=inputs))
    return branches


def as_tree(lineage: Lineage) -> str:
    """The lineage as indented text."""
    return "\n".join(_lines(lineage))


def _lines(node: Lineage) -> Iterator[str]:
    yield f"{node.file}  sha256 {node.sha256[:12]}" + (f"  ({node.note})" if node.note else "")
    stamp, margin = node.stamp, "│ " if node.inputs else "  "
    if node.problem and node.note != _REPEATED:
        yield f"{margin}! {node.problem}: {node.detail}"
    if stamp is None:
        return
    yield f"{margin}rule {stamp.rule}, {stamp.script}, code {stamp.code[:12]}"
    settings = [f"{k}={json.dumps(v)}" for k, v in stamp.parameters.items() if k != "seed"]
    if settings:
        yield margin + ", ".join(settings)
    if stamp.seed is not None:
        yield f"{margin}seed {stamp.seed}"
    for name, checksum in list(stamp.sources.items())[:_SOURCES_SHOWN]:
        yield f"{margin}source {name}  sha256 {checksum[:12]}"
    if len(stamp.sources) > _SOURCES_SHOWN:
        yield f"{margin}and {len(stamp.sources) - _SOURCES_SHOWN} more sources"
    for branch in node.inputs:
        last = branch is node.inputs[-1]
        for position, line in enumerate(_lines(branch)):
            yield (("└─ ", "   ") if last else ("├─ ", "│  "))[position > 0] + line
