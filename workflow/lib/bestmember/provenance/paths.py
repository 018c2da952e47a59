"""Where files are: the pipeline's own, and those that a results folder keeps about itself."""

import os
from pathlib import Path

from bestmember.errors import InputError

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
#: The report; and a table of claims, be it a study's or that of the whole folder.
REPORT, CLAIMS = "report.html", "claims.csv"
#: The RO-Crate.
RECORD = "ro-crate-metadata.json"
#: Within the working directory: what may be deleted between runs.
STATE = Path(".snakemake", "bestmember")


def results_folder(path: Path) -> Path:
    """The folder itself, or the `results` in it."""
    for folder in (path, path / "results"):
        if (folder / RECEIPTS).is_dir() or (folder / RECORD).is_file():
            return folder.absolute()
    raise InputError(f"{path} holds no results of bestmember. Name the folder that has {RECORD}.")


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
