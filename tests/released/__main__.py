"""Pin every name, flag, key, file, column and claim that is new. No pin is changed or removed.

It runs the quick pipeline with the public data, in `.snakemake/pins`, where the results are kept
for the next time. Any other option, such as `--config public_data.base_url=FOLDER`, goes to that
run. The exit status is 1 if something that was released is broken.
"""

import argparse
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.released import meanings
from tests.released.interface import EVALUATE, LISTERS, ROOT, TARGETS, list_result_columns
from tests.released.pins import (
    FORMAT_2,
    add_pins,
    find_breaks,
    find_unpinned,
    read_pins,
    write_pins,
)

_DIRECTORY = ROOT / ".snakemake" / "pins"


def pin_names(kind: str, offered: dict[str, list[str]], *, is_complete: bool = True) -> dict:
    """Pin the new names of one kind, print them, and return those that are broken."""
    pinned = read_pins(kind)
    extended = add_pins(kind, pinned, offered)
    write_pins(kind, extended)
    for name, items in find_unpinned(pinned, extended).items():
        print(f"Pinned ({kind}): {name} {' '.join(items)}")
    expected = {name: items for name, items in pinned.items() if is_complete or name in offered}
    return find_breaks(kind, expected, offered)


def list_evaluation_columns() -> dict[str, list[str]]:
    """Run `bestmember evaluate` on a small table, and list the columns of its tables."""
    with tempfile.TemporaryDirectory() as folder, tarfile.open(FORMAT_2) as packed:
        packed.extract("forecasts.csv", folder, filter="data")
        line = [sys.executable, "-m", "bestmember", *EVALUATE]
        subprocess.run(line, cwd=folder, check=True, capture_output=True)
        return list_result_columns(Path(folder, "study"), "evaluate:")


def pin_claims(results: Path | None, reasons: dict[str, str]) -> dict:
    """Pin the new claims, print their ids, and return those whose meaning has changed."""
    pinned, shipped = read_pins("claims"), meanings.read_claims(meanings.SHIPPED_CLAIMS)
    known = set(pinned)
    meanings.pin_full_size(pinned, shipped, reasons)
    changes = meanings.find_changes_at_full_size(pinned, shipped)
    for table in results.glob("*/claims.csv") if results else ():
        claims, digest = meanings.read_claims(table), meanings.digest_data(table.parent)
        changes |= meanings.find_changes_on_same_data(pinned, claims, digest)
        meanings.pin_quick(pinned, table.parent)
    write_pins("claims", pinned)
    for id in sorted(set(pinned) - known):
        print(f"Pinned (claims): {id}")
    return changes


def main() -> int:
    parser = argparse.ArgumentParser("python -m tests.released", description=__doc__)
    parser.add_argument(
        "--no-run",
        action="store_true",
        help="leave out the quick run, and so its tables and claims",
    )
    parser.add_argument(
        "--remeasured",
        nargs="+",
        default=[],
        metavar="ID",
        help="claims whose quantity is the same, but whose experiment has changed",
    )
    parser.add_argument("--because", metavar="REASON", help="what changed in that experiment")
    given, run_options = parser.parse_known_args()
    if given.remeasured and not given.because:
        parser.error("--remeasured needs --because")

    breaks = {kind: pin_names(kind, lister()) for kind, lister in LISTERS.items()}
    results = None
    if not given.no_run:
        quick = ["--configfile", ROOT / "config/quick.yaml", "-d", _DIRECTORY, *run_options]
        if subprocess.run([ROOT / "run", *TARGETS, *quick]).returncode:
            return 1
        results = _DIRECTORY / "results"
        columns = list_result_columns(results) | list_evaluation_columns()
        breaks["result_columns"] = pin_names("result_columns", columns, is_complete=False)
    breaks["claims"] = pin_claims(results, dict.fromkeys(given.remeasured, given.because))
    for kind, broken in breaks.items():
        for name, loss in broken.items():
            print(f"BROKEN ({kind}): {name}: {loss}", file=sys.stderr)
    return int(any(breaks.values()))


if __name__ == "__main__":
    sys.exit(main())
