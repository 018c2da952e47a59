"""Describe the machine, and time the Lorenz-95 kernel against its processor's peak."""

import platform
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.peers import make_lorenz95_pair
from benchmarks.timing import Row, time_command, time_in_turn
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
    yield _make_row("`bestmember --help`", median(time_command("--help")[0] for _ in range(5)), "s")
    matrix = np.ones((_MATRIX, _MATRIX))
    kernel, product = time_in_turn(make_lorenz95_pair().ours, lambda: matrix @ matrix, rounds=7)
    rate, peak = 32_000 * 400 * _OPERATIONS_A_STEP / kernel, 2 * _MATRIX**3 / product
    yield _make_row("Lorenz-95 kernel", rate / 1e9, "Gflop/s")
    yield _make_row("its share of a matrix product's rate", 100 * rate / peak, "%")


def _make_row(what: str, value: object, units: str = "") -> Row:
    return {"what": what, "value": value, "units": units}


def _read_processor_name() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return named[1] if named else platform.processor()
