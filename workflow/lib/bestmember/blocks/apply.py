"""Apply a function to every block of an archive, on threads or a cluster, and join the results."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from bestmember.blocks.block import Block
from bestmember.blocks.collect import ResultCollector, Scratch
from bestmember.blocks.partition import BLOCKS_IN_BATCH, Partition, ReadBatch, Region
from bestmember.storage.disk import explain_write_errors
from bestmember.util.progress import track
from bestmember.util.threads import one_thread, thread_map

if TYPE_CHECKING:
    from bestmember.blocks.cluster import Cluster

#: What the work on one block returns: variables to put in place, and counters to add up.
Results = Mapping[str, xr.Variable | Counter[Any]]
Work = Callable[[Block], Results]

_BATCHES_FOR_EACH_THREAD = 4  # on a cluster, so that the last batch keeps few workers waiting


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
    extra_inputs: Mapping[str, xr.Variable] | None = None,
    workspace_per_point: float = 0,
    description: str = "Working",
    executor: Executor = IN_MEMORY,
) -> xr.Dataset:
    """Apply a function to every block of an archive, and join the results into one dataset.

    Parameters
    ----------
    work
        A function from a `Block` to its results by name. It may run on another thread or machine,
        so it must change nothing outside itself, and should hold no large array.
    archive
        The forecasts, which may be read lazily.
    across
        Dimensions, such as `location`, that must stay together in one series, as the leads do.
    extra_inputs
        Further variables on the archive's labels, such as a model's. They are cut as the archive
        is, and `work` finds its share in `Block.extra_inputs`.
    workspace_per_point
        How many temporary values `work` needs at each point. More makes the blocks smaller.
    description
        The label of the progress bar.
    executor
        Where the work is done, and where large results are kept.

    Returns
    -------
    Each variable that `work` returns, on the archive's labels: `series` becomes the independent
    dimensions, and `space` becomes those, `across` and `lead`. Each `Counter` that `work` returns
    is summed over the blocks, and becomes an attribute of that name.
    """
    partition = Partition(archive, across, extra_inputs or {}, workspace_per_point)
    total = math.prod(partition.block_counts.values())
    done: Iterator[tuple[Region, Results]]
    if cluster := executor.cluster:
        most = min(BLOCKS_IN_BATCH, total // (_BATCHES_FOR_EACH_THREAD * cluster.threads))
        batches = cluster.map(partial(_work_on_batch, work), partition.batches(most))
        done = (result for batch in batches for result in batch)
    else:
        blocks = (pair for batch in partition.batches() for pair in batch.read())
        done = thread_map(partial(_work_on_block, work), blocks, total)
    collector = ResultCollector(partition.outer, partition.space, executor.scratch)
    counters = defaultdict[str, Counter[Any]](Counter)
    for region, results in track(done, description, total):
        for name, result in results.items():
            if isinstance(result, Counter):
                counters[name].update(result)
            else:
                collector.put(name, region, result)
    variables = collector.finish()
    used = {dim for variable in variables.values() for dim in variable.dims} | set(partition.space)
    coords = {name: c.variable for name, c in archive.coords.items() if set(c.dims) <= used}
    return xr.Dataset(variables, coords, counters)


def _work_on_block(work: Work, item: tuple[Region, Callable[[], Block]]) -> tuple[Region, Results]:
    region, build_block = item
    return region, work(build_block())


def _work_on_batch(work: Work, batch: ReadBatch) -> list[tuple[Region, Results]]:
    with one_thread():
        return [_work_on_block(work, item) for item in batch.read()]
