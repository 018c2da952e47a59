"""Sharing the independent parts of a computation between threads."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_single_threaded = ContextVar("alone", default=False)


def thread_count() -> int:
    """Return how many threads a computation may use.

    That is `OMP_NUM_THREADS`, which Snakemake sets to a rule's threads, or else every usable core.
    It is 1 inside `one_thread`, and in a worker thread of `thread_map`.
    """
    if _single_threaded.get():
        return 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if asked.isdigit() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share_rows(work: Callable[[slice], object], rows: int, *, least: int = 1) -> None:
    """Split `range(rows)` into one slice for each thread, and call `work` on all of them at once.

    Parameters
    ----------
    work
        A function that takes a slice and stores its own results. It must release the interpreter
        lock, as NumPy does and numba with `nogil=True`. A row's result must not depend on its
        slice.
    rows
        The number of rows.
    least
        The fewest rows that are worth a thread of their own.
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
    """Limit `thread_count` to 1 inside a `with` block, for work that is already parallel."""
    token = _single_threaded.set(True)
    try:
        yield
    finally:
        _single_threaded.reset(token)


def thread_map(
    work: Callable[[Item], Result], items: Iterable[Item], count: int
) -> Iterator[Result]:
    """Apply a function to each item on several threads, and yield the results in order.

    Parameters
    ----------
    work
        The function. While it runs on a worker thread, `thread_count` is 1.
    items
        The items. Only the calling thread draws them, and only a few ahead, so they may be read
        lazily from a large file.
    count
        The number of items, which limits the number of threads.
    """
    threads = min(thread_count(), count)
    if threads == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(threads, initializer=_single_threaded.set, initargs=(True,))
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
