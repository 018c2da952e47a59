"""Run the benchmarks, print them, and write them under `results/`."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import budgets, grids, machine, peers, reading_checks, scaling, sweeps
from benchmarks.tables import record
from bestmember.provenance.paths import PIPELINE

PARTS = {
    "machine": (machine.measure, "benchmarks_machine.csv"),
    "peers": (peers.measure, "benchmarks.csv"),
    "grids": (grids.measure, "benchmarks_grids.csv"),
    "reading": (reading_checks.measure, "benchmarks_reading.csv"),
    "scaling": (scaling.measure, "benchmarks_scaling.csv"),
    "sweeps": (sweeps.measure, "benchmarks_sweeps.csv"),
}
CHOICES = f"{', '.join(PARTS)}, budgets, or of the waits in budgets: {', '.join(budgets.WAITS)}"
RESULTS = PIPELINE / "results"

parser = argparse.ArgumentParser("./run bench", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {CHOICES}")
parser.add_argument(
    "--keep",
    type=Path,
    metavar="FOLDER",
    help="keep the waits' environments and results under this folder, for the next call to use",
)
arguments = parser.parse_args()
asked = arguments.parts or [*PARTS, "budgets"]
for part in set(asked) - {*PARTS, *budgets.WAITS, "budgets"}:
    parser.error(f"there is no part `{part}`. Choose from {CHOICES}.")

for part in filter(PARTS.__contains__, asked):
    measure, file = PARTS[part]
    record(measure(), RESULTS / file)

if waits := [name for name in budgets.WAITS if {name, "budgets"} & set(asked)]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(arguments.keep or temporary, "bestmember-benchmarks").absolute()
        folder.mkdir(parents=True, exist_ok=True)
        releases = budgets.install_releases(folder)
        for name in waits:
            record(budgets.WAITS[name](releases), RESULTS / "benchmarks_budgets.csv", key="what")
            if name in ("first", "default"):
                record(budgets.tabulate_jobs(releases[0].results), RESULTS / "benchmarks_jobs.csv")
