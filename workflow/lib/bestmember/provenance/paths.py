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
#: The folder, within the results, of the history: an entry for each run.
RUNS = f"{RECEIPTS}/runs"
#: The file, within the results, that a run keeps locked for as long as it lives.
LOCK = f"{RECEIPTS}/.lock"
#: The folder, within the results, of files that were moved out of the way. Nothing reads it.
SET_ASIDE = "set-aside"
#: The folder that holds one folder for each system of the config.
SYSTEMS = "systems"
#: The name of the report, and that of a table of claims, be it a study's or the whole folder's.
REPORT, CLAIMS = "report.html", "claims.csv"
#: The page of the docs from which the report takes the meanings of terms.
GLOSSARY = PIPELINE / "docs" / "glossary.md"
#: The name of the replication article.
ARTICLE = "article.pdf"
#: What follows a figure's name in the name of the table of the values that it plots.
PLOTTED = ".plotted.csv"
#: The name of the RO-Crate, which describes the folder in a standard form.
RECORD = "ro-crate-metadata.json"
#: The folder, within the working directory, of caches and pin files. It may be deleted.
STATE = Path(".snakemake", "bestmember")


def resolve_results_folder(path: Path) -> Path:
    """Return the absolute results folder: `path` itself, or the `results` in it.

    Raises `InputError` if neither holds receipts or an RO-Crate.
    """
    for marker in (RECEIPTS, RECORD):  # an unpacked deposit has an RO-Crate above its results
        for folder in (path, path / "results"):
            if (folder / marker).exists():
                return folder.absolute()
    raise InputError(f"{path} holds no results of bestmember. Name the folder that has {RECORD}.")


def name_plugin_copy(plugin: str, code: str) -> str:
    """Return the folder, within the results, of the copy of a plug-in whose hash is `code`."""
    return f"{RECEIPTS}/plugins/{plugin}-{code}"


def name_of(path: Path | str, results: Path) -> str:
    """Return the name that stamps and receipts use for a file.

    That is its path within the folder `results`, or `pipeline:` and its path within the pipeline.
    Any other file is named by its absolute path.
    """
    # Links are not followed: the results folder, or part of it, may lie on another disk.
    # Plain text is several times quicker than `pathlib`, and a large plan names many files.
    full = os.path.abspath(path)  # noqa: PTH100
    for mark, root in (("", os.path.abspath(results)), (IN_PIPELINE, str(PIPELINE))):  # noqa: PTH100
        if (full + os.sep).startswith(start := root.rstrip(os.sep) + os.sep):
            return mark + (full[len(start) :].replace(os.sep, "/") or ".")
    return full


def path_of(name: str, results: Path) -> Path:
    """Return the path of a file that stamps and receipts call `name`, given the results folder."""
    if name.startswith(IN_PIPELINE):
        return PIPELINE / name.removeprefix(IN_PIPELINE)
    return results / name
