"""Time functions, and measure the time and memory of commands."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from typing import NamedTuple

Row = dict[str, object]


class Cost(NamedTuple):
    """What one command took."""

    seconds: float
    #: User and system time, summed over its processes. Other work on the machine moves this less.
    cpu_seconds: float
    #: The memory of its largest process.
    peak_mb: float


def time_in_turn(*functions: Callable[[], object], rounds: int = 5) -> list[float]:
    """Return each function's median seconds over `rounds` calls.

    The functions take turns, so that all of them meet the same background load.
    """
    seconds: list[list[float]] = [[] for _ in functions]
    for _ in range(rounds):
        for function, taken in zip(functions, seconds, strict=True):
            start = time.perf_counter()
            function()
            taken.append(time.perf_counter() - start)
    return [median(taken) for taken in seconds]


def time_command(*words: object, python: Path | str = sys.executable) -> tuple[float, float]:
    """Return the seconds and the peak megabytes of `measure_command`."""
    cost = measure_command(*words, python=python)
    return cost.seconds, cost.peak_mb


def measure_command(
    *words: object, python: Path | str, variables: Mapping[str, str] | None = None
) -> Cost:
    """Run `bestmember` with these words and further environment variables, and return its cost.

    If the command fails, this exits with its output.
    """
    # A new process starts with its parent's peak, so a small one stands between.
    measure = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    line = [sys.executable, "-c", measure, str(python), "-m", "bestmember", *map(str, words)]
    environment = {**os.environ, **(variables or {})}
    with tempfile.TemporaryFile("w+") as log:
        done = subprocess.run(line, stdout=subprocess.PIPE, stderr=log, text=True, env=environment)
        if done.returncode:
            log.seek(0)
            sys.exit(log.read())
    seconds, cpu_seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, cpu_seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))
