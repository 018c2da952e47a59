"""Time functions, and measure the time and memory of commands."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

Row = dict[str, object]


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
    """Run `bestmember` with these words, and return its seconds and peak megabytes.

    The peak is that of its largest process. If the command fails, this exits with its output.
    """
    # A new process starts with its parent's peak, so a small one stands between.
    measure = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True); "
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    line = [sys.executable, "-c", measure, python, "-m", "bestmember", *map(str, words)]
    with tempfile.TemporaryFile("w+") as log:
        done = subprocess.run(line, stdout=subprocess.PIPE, stderr=log, text=True)
        if done.returncode:
            log.seek(0)
            sys.exit(log.read())
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)
