"""What made a file, and what made that, back to the seed or the downloaded file."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import IN_PIPELINE, RECEIPTS, name_plugin_copy
from bestmember.provenance.stamps import Receipt, Stamp, read_embedded_stamp, read_receipt, sha256

_SOURCES_SHOWN = 4
_REPEATED = "see above"


@dataclass(frozen=True)
class Lineage:
    """A file with the tree of inputs that it was made from."""

    file: str
    sha256: str
    #: None for a file whose making is not known here, or that stands earlier in the tree.
    stamp: Stamp | None = None
    #: A remark for the user, such as why there is no stamp.
    note: str = ""
    inputs: list["Lineage"] = field(default_factory=list)
    #: What `audit` would call the file, such as `stale` or `edited`, and why.
    problem: str = ""
    detail: str = ""

    def nodes(self) -> Iterator["Lineage"]:
        """Yield this file and all that it was made from, each once."""
        if self.note != _REPEATED:
            yield self
        for branch in self.inputs:
            yield from branch.nodes()

    def mark(self, problems: Mapping[str, FileProblem]) -> "Lineage":
        """Return a copy of the tree in which each file that `problems` names has its problem."""
        inputs = [branch.mark(problems) for branch in self.inputs]
        if found := problems.get(self.file):
            return replace(self, inputs=inputs, problem=found.problem, detail=found.detail)
        return replace(self, inputs=inputs)


def find_results_folder(path: Path) -> Path | None:
    """Return the results folder that a file lies in, or None if it lies in none."""
    return next((f for f in path.absolute().parents if (f / RECEIPTS).is_dir()), None)


def is_traceable(path: Path) -> bool:
    """Say whether `path` is a file, or a result that was discarded or left out of a deposit."""
    return path.is_file() or bool((receipt := _locate(path)[2]) and receipt.discarded)


def _locate(path: Path) -> tuple[Path, str, Receipt | None]:
    results = find_results_folder(path) or path.absolute().parent
    name = path.absolute().relative_to(results).as_posix()
    return results, name, read_receipt(results, name)


def trace(path: Path, through: Collection[str] | None = None) -> Lineage:
    """Return the lineage of a result.

    Parameters
    ----------
    path
        The result. If it has been taken out of its folder, only its own inputs can be named.
    through
        The names of those of its inputs that are to be followed. By default, all.

    Raises
    ------
    InputError
        If there is no such file, or it has neither a stamp nor a receipt.
    """
    if not is_traceable(path):
        raise InputError(f"{path} is not a file. Name a figure, table or data file of a run.")
    results, name, receipt = _locate(path)
    if receipt and not path.is_file():
        inputs = _trace_inputs(receipt.stamp, results, set())
        return Lineage(name, receipt.sha256, receipt.stamp, "only its receipt is kept", inputs)
    checksum = sha256(path)
    intact = receipt is not None and receipt.sha256 == checksum
    trusted = intact and receipt is not None and not receipt.edited
    stamp = (None if trusted else read_embedded_stamp(path)) or (receipt.stamp if receipt else None)
    if stamp is None:
        raise InputError(
            f"{path.name} has no stamp and no receipt. Trace a table in its results folder."
        )
    note = "changed since it was made" if receipt and not intact else ""
    if through is not None:
        stamp = replace(stamp, inputs={n: s for n, s in stamp.inputs.items() if n in through})
    return Lineage(name, checksum, stamp, note, _trace_inputs(stamp, results, set()))


def _trace_inputs(stamp: Stamp, results: Path, seen: set[str]) -> list[Lineage]:
    branches = []
    for name, checksum in stamp.inputs.items():
        receipt = read_receipt(results, name)
        if name.startswith(IN_PIPELINE):
            branches.append(Lineage(name, checksum))
        elif receipt is None:
            branches.append(Lineage(name, checksum, note="no receipt here"))
        elif receipt.sha256 != checksum:
            branches.append(Lineage(name, checksum, note="replaced since it was used"))
        elif name in seen:
            branches.append(Lineage(name, checksum, note=_REPEATED))
        else:
            seen.add(name)
            inputs = _trace_inputs(receipt.stamp, results, seen)
            branches.append(Lineage(name, checksum, receipt.stamp, inputs=inputs))
    return branches


def format_tree(lineage: Lineage) -> str:
    """Return a lineage as an indented tree of text, with a `!` before each problem."""
    return "\n".join(_format_lines(lineage))


def _format_settings(
    values: Mapping[str, object], but: Collection[str] = ("seed", "plugins")
) -> str:
    return ", ".join(f"{key}={json.dumps(values[key])}" for key in values if key not in but)


def _format_lines(node: Lineage) -> Iterator[str]:
    yield f"{node.file}  sha256 {node.sha256[:12]}" + (f"  ({node.note})" if node.note else "")
    stamp, margin = node.stamp, "│ " if node.inputs else "  "
    if node.problem and node.note != _REPEATED:
        yield f"{margin}! {node.problem}: {node.detail}"
    if stamp is None:
        return
    yield f"{margin}rule {stamp.rule}, {stamp.script}, code {stamp.code[:12]}"
    if settings := _format_settings(stamp.parameters):
        yield margin + settings
    for name, record in stamp.parameters.get("plugins", {}).items():
        options = f" with {_format_settings(record['options'], ())}" if "options" in record else ""
        yield f"{margin}plug-in {name}{options}, kept in {name_plugin_copy(name, record['code'])}"
    if stamp.seed is not None:
        yield f"{margin}seed {stamp.seed}"
    for name, checksum in list(stamp.sources.items())[:_SOURCES_SHOWN]:
        yield f"{margin}source {name}  sha256 {checksum[:12]}"
    if len(stamp.sources) > _SOURCES_SHOWN:
        yield f"{margin}and {len(stamp.sources) - _SOURCES_SHOWN} more sources"
    for branch in node.inputs:
        last = branch is node.inputs[-1]
        for position, line in enumerate(_format_lines(branch)):
            yield (("└─ ", "   ") if last else ("├─ ", "│  "))[position > 0] + line
