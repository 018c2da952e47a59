"""Run work on a dask.distributed cluster, a few items at a time."""

import logging
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from bestmember.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_TO_CONNECT = 10
#: How long to wait while the cluster has no worker at all, as while a batch job is queued.
SECONDS_WITHOUT_WORKERS = 60


class Cluster:
    """A connection to a dask.distributed scheduler, which reassigns the work of a lost worker.

    Connecting raises `InputError` if `distributed` is not installed, or nothing answers at
    `address`.
    """

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs an extra: pip install 'bestmember[cluster]'."
            ) from None
        # It would log a traceback for each fault that is raised here as one message.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        self._address = address
        if not address.strip():
            raise InputError("--scheduler needs an address, such as tcp://10.0.0.5:8786.")
        try:
            # Not the default, or xarray would send its own reads and writes to the cluster.
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"No scheduler answers at {address} ({error}). Give the address that "
                "`dask scheduler` prints, or leave --scheduler out."
            ) from None

    @property
    def threads(self) -> int:
        """The number of threads of all workers together.

        If there is no worker yet, this waits a minute for one, and then raises `InputError`.
        """
        try:
            self._client.wait_for_workers(1, timeout=SECONDS_WITHOUT_WORKERS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {self._address} has had no worker for "
                f"{SECONDS_WITHOUT_WORKERS} s. Start one with `dask worker {self._address}`."
            ) from None
        return max(1, sum(self._client.nthreads().values()))

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Run `work` on each item on the workers, and yield the results in any order.

        At most two items for each worker thread are submitted at a time, which bounds the memory. A
        failure of the cluster is raised as `InputError`.
        """
        remaining, running, ended = iter(items), set[Any](), SimpleQueue[Any]()
        try:
            while True:
                for item in islice(remaining, max(0, 2 * self.threads - len(running))):
                    running.add(
                        future := self._client.submit(_call, _serialise(work, item), pure=False)
                    )
                    future.add_done_callback(ended.put)
                if not running:
                    return
                try:
                    future = ended.get(timeout=1)
                except Empty:  # time to see whether any worker is left
                    continue
                running.remove(future)
                yield future.result()
        except _cluster_errors() as error:
            cause = str(error) or type(error).__name__
            raise InputError(
                f"The cluster at {self._address} could not do the work: {cause}\n"
                "Its workers need this release of bestmember, about 1 GB for each thread, and the "
                "input files under the same paths."
            ) from None

    def close(self) -> None:
        """Disconnect from the scheduler, and leave the cluster running."""
        self._client.close()


def _cluster_errors() -> tuple[type[BaseException], ...]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    return KilledWorker, CancelledError, OSError, ImportError


def _serialise(work: Callable[..., Any], item: object) -> bytes:
    """Pickle a task, so that the scheduler can pass it on without importing this library."""
    import cloudpickle

    return cloudpickle.dumps((work, item))


def _call(task: bytes) -> Any:
    import cloudpickle

    work, item = cloudpickle.loads(task)
    return work(item)
