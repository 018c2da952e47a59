"""Keep a job's earlier outputs until the job has succeeded.

Snakemake deletes a job's outputs before it starts the job, so a failure or Ctrl-C would cost good
results. Before a run, each result that may be remade therefore gets a second, hidden name (a hard
link, which copies nothing). Afterwards, any that is missing is put back with its receipt.
"""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bestmember.provenance.paths import RECEIPTS
from bestmember.provenance.stamps import receipt_path

_FOLDER = f"{RECEIPTS}/.earlier"
# Neither name may end in .json, or it would pass for a receipt.
_RESULT, _RECEIPT = ".result", ".receipt"


def keep_outputs(results: Path, names: Iterable[str]) -> None:
    """Give hidden second names to the results `names`, and to their receipts."""
    for name in names:
        if (results / name).is_file():
            kept = results / _FOLDER / name
            with suppress(OSError):  # without hard links, a failed job's output is just remade
                kept.parent.mkdir(parents=True, exist_ok=True)
                os.link(receipt_path(results, name), f"{kept}{_RECEIPT}")
                os.link(results / name, f"{kept}{_RESULT}")


def restore_outputs(results: Path) -> None:
    """Put back each kept result that is now missing, and drop all the hidden names."""
    for kept in list((results / _FOLDER).rglob(f"*{_RESULT}")):
        name = kept.relative_to(results / _FOLDER).as_posix().removesuffix(_RESULT)
        if not os.path.lexists(results / name):
            (results / name).parent.mkdir(parents=True, exist_ok=True)
            kept.with_suffix(_RECEIPT).replace(receipt_path(results, name))
            kept.replace(results / name)
    shutil.rmtree(results / _FOLDER, ignore_errors=True)
