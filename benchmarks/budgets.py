"""Time the default run and its phases, and the Lorenz-95 kernel against the processor's peak."""

import platform
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.peers import make_lorenz95_pair
from benchmarks.releases import install_first_release, install_this_release
from benchmarks.timing import Row, time_command, time_in_turn
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.stamps import read_receipts
from bestmember.util.threads import thread_count

# For each of 8 variables: four tendencies of 5 operations, and 13 to combine them.
_OPERATIONS_A_STEP = 8 * (4 * 5 + 13)
_MATRIX = 2000


def measure() -> Iterator[Row]:
    """Yield a row for each measurement, with the keys `what`, `value` and `units`."""
    yield _make_row(
        "hardware",
        f"{_read_processor_name()}, {thread_count()} cores, Python {platform.python_version()}",
    )
    with tempfile.TemporaryDirectory() as folder:
        yield from _measure_runs(Path(folder))

    matrix = np.ones((_MATRIX, _MATRIX))
    kernel, product = time_in_turn(make_lorenz95_pair().ours, lambda: matrix @ matrix, rounds=7)
    rate, peak = 32_000 * 400 * _OPERATIONS_A_STEP / kernel, 2 * _MATRIX**3 / product
    yield _make_row("Lorenz-95 kernel", rate / 1e9, "Gflop/s")
    yield _make_row("its share of a matrix product's rate", 100 * rate / peak, "%")


def _measure_runs(folder: Path) -> Iterator[Row]:
    ours, first = install_this_release(folder), install_first_release(folder)

    def run(python: Path, name: str, *words: str) -> tuple[float, float]:
        (folder / name).mkdir(exist_ok=True)
        return time_command("reproduce", *words, "-d", folder / name, python=python)

    for number, python in enumerate(filter(None, (ours, first))):  # compiles the kernels
        quick = next(p for p in (python.parents[2], PIPELINE) if (p / "config").is_dir())
        run(python, f"quick{number}", "--configfile", str(quick / "config/quick.yaml"))
    yield _make_row("lorenz95", run(ours, "lorenz95", "lorenz95")[0], "s")
    seconds, peak = run(ours, "all")
    yield _make_row("default run", seconds, "s")
    if first:
        yield _make_row("its share of the first release's", seconds / run(first, "earlier")[0])
    yield _make_row("its largest job", round(peak), "MB")
    for phase, total in _sum_phases(folder / "all/results").items():
        yield _make_row(f"its jobs, {phase}", total, "s, summed")
    yield _make_row("nothing to do", median(run(ours, "all")[0] for _ in range(3)), "s")
    yield _make_row("--help", median(time_command("--help", python=ours)[0] for _ in range(5)), "s")


def _make_row(what: str, value: object, units: str = "") -> Row:
    return {"what": what, "value": value, "units": units}


def _sum_phases(results: Path) -> dict[str, float]:
    """Sum the jobs' seconds by phase: start-up, computing and drawing.

    Snakemake times a job's whole process, and a receipt only what follows the imports. The
    difference is the start-up.
    """
    jobs: dict[tuple[str, str], tuple[str, float]] = {}
    for name, receipt in sorted(read_receipts(results), key=lambda pair: pair[1].ended):
        taken = datetime.fromisoformat(receipt.ended) - datetime.fromisoformat(receipt.started)
        phase = "drawing" if name.endswith((".png", ".pdf")) else "computing"
        jobs[receipt.started, f"{receipt.stamp.rule} {receipt.stamp.wildcards}"] = (
            phase,
            taken.total_seconds(),
        )
    totals: Counter[str] = Counter()
    for phase, seconds in jobs.values():
        totals[phase] += seconds  # type: ignore[assignment]
    whole = sum(
        float(log.read_text().splitlines()[1].split()[0]) for log in results.glob("logs/**/*.tsv")
    )
    return {"start-up": whole - totals.total(), **totals}


def _read_processor_name() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return named[1] if named else platform.processor()
