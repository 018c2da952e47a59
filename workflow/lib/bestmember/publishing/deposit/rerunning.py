"""Regenerate an unpacked deposit's results with its own code, and compare them with its own."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bestmember.claims.moves import Move, moves
from bestmember.diff.published import Likeness, judge_moves
from bestmember.errors import InputError
from bestmember.provenance.claim_tables import read_claims
from bestmember.provenance.paths import CLAIMS
from bestmember.provenance.ro_crate import list_present_files
from bestmember.publishing.deposit.layout import CODE, RESULTS, Manifest
from bestmember.storage.files import read_table

#: The folder, within the unpacked deposit, in which the rerun works.
RERUN = "rerun"
#: The module of the deposit's code that runs its pipeline. Every release must keep it.
_DRIVER = "bestmember.pipeline.rerun"
#: Tables have no ranges, so their numbers may differ only as much as rounding explains.
_ROUNDING = 1e-6


class RerunError(Exception):
    """The deposit's environment could not be built, or its pipeline failed."""


@dataclass(frozen=True)
class Comparison:
    """How regenerated results compare with a deposit's."""

    likeness: Likeness
    #: The number of the deposit's claims, those that moved, and the ids that only one side has.
    claims: int
    moves: list[Move]
    unmatched: list[str]
    #: The number of the deposit's other tables, and the names of those with other contents.
    tables: int
    changed_tables: list[str]


def require_rerunnable(manifest: Manifest) -> None:
    """Raise `InputError` if a deposit lacks the forecasts from which its results were made."""
    if not manifest.can_rerun:
        raise InputError(
            "This deposit cannot be rerun, since it leaves out the forecasts that its results were "
            "made from. Verify it without --rerun, or ask its author for one --with-forecasts."
        )


def rerun(
    folder: Path,
    manifest: Manifest,
    *,
    install: bool = True,
    cores: int | None = None,
    mirror: str | None = None,
) -> Path:
    """Run the code of an unpacked deposit, and return the new results folder.

    Parameters
    ----------
    folder, manifest
        The unpacked deposit, and its manifest.
    install
        Whether to build the locked environment. If not, this Python's own packages are used.
    cores
        How many cores to use. By default, all.
    mirror
        A folder or address from which to take the public data.

    Raises
    ------
    RerunError
        If the installation or a job fails. Its own output, on stderr, has said why.
    """
    folder, python = folder.absolute(), Path(sys.executable)
    # Nothing of the reviewer's own setting may stand in for the deposit's code.
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    if install:
        environment.setdefault("PYTHON", sys.executable)
        if _call(["bash", folder / CODE / "run", "install"], folder, environment):
            raise RerunError("The locked environment could not be built, for the reason above.")
        python = folder / CODE / ".venv" / "bin" / "python"
    else:
        environment["PYTHONPATH"] = str(folder / CODE / "workflow" / "lib")
    options = ["--cores", str(cores)] if cores else []
    if mirror:
        address = Path(mirror).absolute() if Path(mirror).is_dir() else mirror
        options += ["--config", f"public_data.base_url={address}"]
    if _call([python, "-P", "-m", _DRIVER, folder, folder / RERUN, *options], folder, environment):
        hint = " The README names packages that the lock lacks." if manifest.unlocked else ""
        raise RerunError(f"The deposit's pipeline failed, for the reason above.{hint}")
    return folder / RERUN / RESULTS


def _call(words: list[str | Path], folder: Path, environment: dict[str, str]) -> int:
    sys.stdout.flush()
    # Stdout is kept for the verdict, which may be JSON.
    with subprocess.Popen(words, cwd=folder, env=environment, stdout=2) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:
            process.wait()  # it has had the same Ctrl-C, and is stopping its jobs
            raise
        except BaseException:
            process.terminate()
            raise


def compare_results(old: Path, new: Path) -> Comparison:
    """Compare the claims of two results folders, or their tables if the first has no claims.

    Raises `RerunError` if the first has neither, since nothing would then have been shown.
    """
    tables = [name for name in list_present_files(old) if name.endswith(".csv")]
    others = [name for name in tables if Path(name).name != CLAIMS]
    changed = [name for name in others if _read(old / name) != _read(new / name)]
    ids: set[str] = set()
    unmatched: set[str] = set()
    moved: dict[str, Move] = {}
    for name in (name for name in tables if name not in others):
        before, after = _read_claims(old, name), _read_claims(new, name)
        ids |= before.keys()
        unmatched |= before.keys() ^ after.keys()
        moved |= {move.id: move for move in moves(before.values(), after.values())}
    likeness: Likeness
    if ids:
        likeness = "different" if unmatched else judge_moves(list(moved.values()))
    elif not others:
        raise RerunError("The pipeline ran, but the deposit has no claim or table to compare.")
    elif all(_differ_by_rounding(old / name, new / name) for name in changed):
        likeness = "within range" if changed else "identical"
    else:
        likeness = "different"
    return Comparison(
        likeness, len(ids), list(moved.values()), sorted(unmatched), len(others), changed
    )


def _read(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _read_claims(results: Path, table: str) -> dict[str, dict[str, str]]:
    """Read claims by their ids. A scenario's repeat its study's, so they get its folder's name."""
    prefix = f"{Path(table).parent}/" if table.count("/") > 1 else ""
    rows = read_claims(results / table) if (results / table).is_file() else []
    return {prefix + row["id"]: row | {"id": prefix + row["id"]} for row in rows}


def _differ_by_rounding(old: Path, new: Path) -> bool:
    before, after = list(_list_cells(old)), list(_list_cells(new)) if new.is_file() else []
    try:
        return all(
            one == other or math.isclose(float(one), float(other), rel_tol=_ROUNDING, abs_tol=1e-12)
            for one, other in zip(before, after, strict=True)
        )
    except (TypeError, ValueError):
        return False


def _list_cells(table: Path) -> Iterator[str]:
    for row in read_table(table):
        yield from (*row, *row.values())
