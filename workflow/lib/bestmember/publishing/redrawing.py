"""Draw a result's figures again, by calling their own scripts on the stored results.

A figure's receipt says which script drew it, and with which files and settings. The script is run
as the pipeline ran it, except that `job.write` hands the figure over and writes nothing.
"""

import runpy
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from matplotlib.figure import Figure

from bestmember.errors import InputError
from bestmember.provenance.job_inputs import REDRAWING, JobInputs
from bestmember.provenance.paths import PIPELINE, path_of
from bestmember.provenance.stamps import Receipt, read_receipt


def redraw_figures(results: Path, names: Iterable[str]) -> Iterator[tuple[str, Figure]]:
    """Yield each named figure as its script draws it, with its name. Each script runs only once.

    Parameters
    ----------
    results
        The results folder, which is not changed. Whether it is up to date is not checked here.
    names
        The figures' PNG files within that folder, such as `lorenz95/figures/fig02_closure.png`.

    Raises
    ------
    InputError
        If a figure's receipt does not say how it was drawn, or a file that it needs is gone.
    """
    jobs: dict[str, tuple[Receipt, list[str]]] = {}
    for name in names:
        receipt = read_receipt(results, name)
        if receipt is None or not receipt.arguments:
            raise InputError(f"{results} has no record of how {name} was drawn. Make it again.")
        if gone := [each for each in receipt.stamp.inputs if not path_of(each, results).exists()]:
            raise InputError(
                f"{name} is drawn from {gone[0]}, which is no longer in {results}. Make that file "
                "again, or choose other figures."
            )
        jobs.setdefault(receipt.arguments["output"]["all"][0], (receipt, []))[1].append(name)
    for receipt, wanted in jobs.values():
        job = _RedrawingJob(receipt, results, wanted)
        token = REDRAWING.set(job)
        try:
            with suppress(_AllDrawn):
                runpy.run_path(str(PIPELINE / receipt.stamp.script), run_name="redrawing")
        finally:
            REDRAWING.reset(token)
        yield from ((name, job.figures[name]) for name in wanted)


class _AllDrawn(Exception):
    """Ends a script as soon as it has drawn the figures that are wanted."""


class _Named(list[Any]):
    """A list whose entries can also be asked for by name, as Snakemake's files and settings can."""

    def __init__(self, entries: Iterable[Any], named: Mapping[str, Any]) -> None:
        super().__init__(entries)
        self.__dict__.update(get=named.get, items=named.items, keys=named.keys, **named)

    def __getitem__(self, key: Any) -> Any:
        return getattr(self, key) if isinstance(key, str) else super().__getitem__(key)


class _RedrawingJob(JobInputs):
    """The job that a script gets from `current_job` while its figures are drawn again."""

    def __init__(self, receipt: Receipt, results: Path, wanted: list[str]) -> None:
        def locate(names: Any) -> Any:
            if isinstance(names, str):
                return str(path_of(names, results))
            return [locate(name) for name in names]

        def restore_files(record: Mapping[str, Any]) -> _Named:
            named = {key: locate(names) for key, names in record["named"].items()}
            return _Named(locate(record["all"]), named)

        arguments, wildcards = receipt.arguments, receipt.stamp.wildcards
        source = SimpleNamespace(
            input=restore_files(arguments["input"]),
            output=restore_files(arguments["output"]),
            params=_Named(arguments["params"].values(), arguments["params"]),
            wildcards=_Named(wildcards.values(), wildcards),
        )
        super().__init__(source, results)
        self._wanted = wanted
        self.figures: dict[str, Figure] = {}

    def credit(self, sources: Mapping[str, str]) -> None:
        """Ignore the sources, which the figure's stamp already names."""

    def write(self, result: Any, name: str | None = None) -> None:
        """Keep the result if it is a figure that is wanted."""
        for wanted in self._wanted:
            if isinstance(result, Figure) and name in (None, Path(wanted).stem, Path(wanted).name):
                self.figures[wanted] = result
        if len(self.figures) == len(self._wanted):
            raise _AllDrawn
