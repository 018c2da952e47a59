"""Share the independent parts of a computation between threads."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_alone = ContextVar("alone", default=False)


def thread_count() -> int:
    """`OMP_NUM_THREADS`, which Snakemake sets to a rule's threads, or else every usable core."""
    if _alone.get():
        return 1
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


@contextmanager
def one_thread() -> Iterator[None]:
    """For work that is already one of many side by side."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def thread_map(
    work: Callable[[Item], Result], items: Iterable[Item], count: int
) -> Iterator[Result]:
    """`map` on threads, for `count` items.

    Only the calling thread draws items, and only a few ahead, so they may come from a large file.
    """
    threads = min(thread_count(), count)
    if threads == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(threads, initializer=_alone.set, initargs=(True,))
    waiting: deque[Future[Result]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
