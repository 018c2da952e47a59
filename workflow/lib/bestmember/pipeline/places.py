"""Where the pipeline's own files are, in a checkout and in an installed package."""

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


def name_of(path: Path, results: Path) -> str:
    """A file's name in stamps and receipts, which holds nothing of the machine."""
    # Links are not followed: the results folder, or part of it, may lie on another disk.
    full, root = (Path(os.path.normpath(each.absolute())) for each in (path, results))
    if full.is_relative_to(root):
        return full.relative_to(root).as_posix()
    return IN_PIPELINE + full.relative_to(PIPELINE).as_posix()


def path_of(name: str, results: Path) -> Path:
    """The inverse of `name_of`."""
    if name.startswith(IN_PIPELINE):
        return PIPELINE / name.removeprefix(IN_PIPELINE)
    return results / name
