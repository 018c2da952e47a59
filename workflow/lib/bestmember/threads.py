"""Share the independent rows of a computation between threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


def thread_count() -> int:
    """`OMP_NUM_THREADS`, which Snakemake sets to a rule's threads, or else every usable core."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if asked.isdigit() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share_rows(work: Callable[[slice], object], rows: int, *, least: int = 1) -> None:
    """Call `work` on slices that cover `range(rows)`, one for each thread, of `least` rows or more.

    `work` must release the interpreter lock (NumPy, or numba with `nogil=True`), and a row's result
    must not depend on the slice that it falls in.
    """
    threads = max(1, min(thread_count(), rows // max(least, 1)))
    if threads == 1:
        work(slice(0, rows))
        return
    slices = [slice(rows * i // threads, rows * (i + 1) // threads) for i in range(threads)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(work, part) for part in slices[1:]]
        work(slices[0])
        for other in others:
            other.result()
