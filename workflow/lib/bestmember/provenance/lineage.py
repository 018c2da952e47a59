"""What made a file, and what made that, back to the seed or the downloaded file."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.paths import IN_PIPELINE, RECEIPTS
from bestmember.provenance.stamps import Stamp, embedded_stamp, read_receipt, sha256

_SOURCES_SHOWN = 4


@dataclass(frozen=True)
class Lineage:
    """`stamp` is None for a file whose making is not known here, or that is shown further up."""

    file: str
    sha256: str
    stamp: Stamp | None = None
    note: str = ""
    inputs: list["Lineage"] = field(default_factory=list)


def trace(path: Path) -> Lineage:
    """The lineage of a result. Taken out of its folder, it can only name its own inputs."""
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name a figure, table or data file of a run.")
    path, checksum = path.absolute(), sha256(path)
    results = next((folder for folder in path.parents if (folder / RECEIPTS).is_dir()), path.parent)
    name = path.relative_to(results).as_posix()
    receipt = read_receipt(results, name)
    intact = receipt is not None and receipt.sha256 == checksum
    stamp = (None if intact else embedded_stamp(path)) or (receipt.stamp if receipt else None)
    if stamp is None:
        raise InputError(
            f"{path.name} has no stamp and no receipt. Trace a table in its results folder."
        )
    note = "changed since it was made" if receipt and not intact else ""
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
            branches.append(Lineage(name, checksum, note="see above"))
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
    if node.stamp is None:
        return
    stamp, margin = node.stamp, "│ " if node.inputs else "  "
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
