"""Where files are: the pipeline's own, and those that a results folder keeps about itself."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLED = _PACKAGE / "_pipeline"

#: The folder that holds `Snakefile`, `config/` and `workflow/`.
PIPELINE = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parents[2]
#: Marks the name of an input that is one of the pipeline's own files.
IN_PIPELINE = "pipeline:"
#: The folder, within the results, of every rule's log and benchmark.
LOGS = "logs"
#: The folder, within the results, of the receipts.
RECEIPTS = "provenance"
#: An entry for each run.
RUNS = f"{RECEIPTS}/runs"
#: The RO-Crate.
RECORD = "ro-crate-metadata.json"
#: Within the working directory: what may be deleted between runs.
STATE = Path(".snakemake", "bestmember")


def name_of(path: Path, results: Path) -> str:
    """A file's name in stamps and receipts. Only that of a foreign file is an absolute path."""
    # Links are not followed: the results folder, or part of it, may lie on another disk.
    full, root = (Path(os.path.normpath(each.absolute())) for each in (path, results))
    if full.is_relative_to(root):
        return full.relative_to(root).as_posix()
    if full.is_relative_to(PIPELINE):
        return IN_PIPELINE + full.relative_to(PIPELINE).as_posix()
    return str(full)


def path_of(name: str, results: Path) -> Path:
    """The inverse of `name_of`."""
    if name.startswith(IN_PIPELINE):
        return PIPELINE / name.removeprefix(IN_PIPELINE)
    return results / name
