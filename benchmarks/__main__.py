"""Run the benchmarks, print them, and write them under `results/`."""

import argparse

from benchmarks import budgets, grids, peers, reading_checks, scaling, sweeps
from bestmember.provenance.paths import PIPELINE
from bestmember.storage.files import write_table

PARTS = {
    "peers": (peers.measure, "benchmarks.csv"),
    "grids": (grids.measure, "benchmarks_grids.csv"),
    "reading": (reading_checks.measure, "benchmarks_reading.csv"),
    "scaling": (scaling.measure, "benchmarks_scaling.csv"),
    "sweeps": (sweeps.measure, "benchmarks_sweeps.csv"),
    "budgets": (budgets.measure, "benchmarks_budgets.csv"),
}

parser = argparse.ArgumentParser("./run bench", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
asked = parser.parse_args().parts or list(PARTS)
for part in set(asked) - PARTS.keys():
    parser.error(f"there is no part `{part}`. Choose from {', '.join(PARTS)}.")

for part in asked:
    measure, file = PARTS[part]
    rows = []
    for row in measure():
        rows.append({k: float(f"{v:.3g}") if isinstance(v, float) else v for k, v in row.items()})
        print(", ".join(f"{name}: {value}" for name, value in rows[-1].items()), flush=True)
    write_table(rows, PIPELINE / "results" / file)
