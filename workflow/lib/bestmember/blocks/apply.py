"""Do some work on every block of an archive, on threads or on a cluster, and gather the results."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from bestmember.blocks.block import Block, Fields
from bestmember.blocks.collect import ResultCollector, Scratch
from bestmember.blocks.partition import BLOCKS_IN_SLAB, Partition, ReadBatch, Where, _BlockViews
from bestmember.storage.disk import explain_write_errors
from bestmember.util.progress import track
from bestmember.util.threads import one_thread, thread_map

if TYPE_CHECKING:
    from bestmember.blocks.cluster import Cluster

Work = Callable[[Block], Fields]
Done = tuple[Where, Fields, Counter[Any]]

_SLABS_FOR_EACH_THREAD = 4  # on a cluster, so that the last slab keeps few workers waiting


@dataclass(frozen=True)
class Executor:
    """Where `map_blocks` computes, and where it keeps large results."""

    #: The cluster that does the work. Without one, this process's threads do.
    cluster: "Cluster | None" = None
    #: Temporary files for large results. Without them, every result stays in memory.
    scratch: Scratch | None = None


#: Compute on this process's threads, and keep every result in memory.
IN_MEMORY = Executor()


@contextmanager
def open_executor(output: Path, scheduler: str | None = None) -> Iterator[Executor]:
    """Open an `Executor` for a command, to be used within a `with` block.

    Parameters
    ----------
    output
        The file that the caller will write. Results over 32 MiB go to a temporary folder beside
        it and are read lazily, so save them before the block ends.
    scheduler
        The address of a dask.distributed scheduler. By default, local threads do the work.
    """
    with ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            from bestmember.blocks.cluster import Cluster

            cluster = stack.enter_context(closing(Cluster(scheduler)))
        scratch = stack.enter_context(closing(Scratch(output)))
        with explain_write_errors(output, scratch.folder):
            yield Executor(cluster, scratch)


def map_blocks(
    work: Work,
    archive: xr.Dataset,
    *,
    across: Sequence[str] = (),
    beside: Mapping[str, xr.Variable] | None = None,
    room: float = 0,
    tally: Counter[Any] | None = None,
    description: str = "Working",
    executor: Executor = IN_MEMORY,
) -> xr.Dataset:
    """Gather the variables that `work` returns for each block, on the archive's labels.

    `beside` and `room` are as in `Partition`, and `tally` receives the blocks' tallies. `work` may
    be sent to another machine: it must change nothing outside its block, and hold nothing large.
    """
    cutting = Partition(archive, across, beside, room)
    total = math.prod(cutting.counts.values())
    done: Iterator[Done]
    if executor.cluster:
        most = min(BLOCKS_IN_SLAB, total // (_SLABS_FOR_EACH_THREAD * executor.cluster.threads))
        slabs = executor.cluster.map(partial(_on_slab, work), cutting.slabs(most))
        done = (block for slab in slabs for block in slab)
    else:
        unread = (pair for slab in cutting.slabs() for pair in slab.read())
        done = thread_map(lambda pair: _on_block(work, *pair), unread, total)
    gathering = ResultCollector(cutting.outer, cutting.space, executor.scratch)
    for where, fields, told in track(done, description, total):
        gathering.put(where, fields)
        if tally is not None:
            tally.update(told)
    gathered = gathering.finish()
    used = {dim for field in gathered.values() for dim in field.dims} | set(cutting.space)
    coords = {name: c.variable for name, c in archive.coords.items() if set(c.dims) <= used}
    return xr.Dataset(gathered, coords)


def _on_block(work: Work, where: Where, block: _BlockViews) -> Done:
    series = block.unpacked()
    return where, work(series), series.tally


def _on_slab(work: Work, slab: ReadBatch) -> list[Done]:
    with one_thread():
        return [_on_block(work, *pair) for pair in slab.read()]
