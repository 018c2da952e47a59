"""A rule's script's view of its job: read the inputs, write the outputs with their provenance."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from bestmember.errors import InputError
from bestmember.files import atomic, open_netcdf, write_netcdf, write_table, write_text
from bestmember.pipeline.places import LOGS, PIPELINE, name_of
from bestmember.provenance.code_cache import CodeCache
from bestmember.provenance.stamps import (
    STAMP_KEY,
    Stamp,
    as_stamped,
    now,
    package_versions,
    sha256,
    write_receipt,
)
from bestmember.startup import start_process

if TYPE_CHECKING:
    import xarray as xr


_PICTURES = (".png", ".pdf")
_LARGE_BYTES = 2**27


class Job:
    """`params`, `input`, `output` and `wildcards` are Snakemake's."""

    def __init__(self, snakemake: Any, script: Path) -> None:
        self.params, self.wildcards = snakemake.params, snakemake.wildcards
        self.input, self.output = snakemake.input, snakemake.output
        log = Path(snakemake.log[0])
        #: The results folder, which is the one that holds the logs.
        self.results = Path(*log.parts[: log.parts.index(LOGS)])
        self._started = now()
        self._log = _copy_errors_to(log)
        self._stamp = Stamp(
            rule=snakemake.rule,
            script=script.relative_to(PIPELINE).as_posix(),
            code=CodeCache(Path())(script),
            wildcards=dict(self.wildcards.items()),
            parameters=as_stamped(dict(self.params.items())),
            seed=self.params.get("seed"),
            inputs={name_of(Path(p), self.results): sha256(Path(p)) for p in self.input},
            versions=package_versions(),
        )
        print(f"{self._started} started {self._stamp.to_json()}", file=self._log)

    def settings(self, *names: str) -> dict[str, Any]:
        """The named parameters, or else all of them, to be passed on as keywords."""
        return {name: getattr(self.params, name) for name in names} or dict(self.params.items())

    def open(self, name: str) -> xr.Dataset:
        """A named NetCDF input, read only as far as it is used."""
        return _open(getattr(self.input, name))

    def read(self, name: str) -> xr.Dataset:
        """A named NetCDF input, in memory."""
        with self.open(name) as dataset:
            return dataset.load()

    def open_all(self, name: str) -> list[xr.Dataset]:
        """A named list of NetCDF inputs."""
        return [_open(path) for path in getattr(self.input, name)]

    def credit(self, sources: Mapping[str, str]) -> None:
        """Record files from outside, by name and SHA-256, in the stamps of all later outputs."""
        self._stamp = replace(self._stamp, sources={**self._stamp.sources, **sources})

    def write(self, result: Any, name: str | None = None) -> None:
        """Write a dataset (.nc), a figure (.png and .pdf), rows (.csv) or text, atomically.

        `name` is the output's file name without its suffix; a job with one result needs none.
        """
        paths = [
            path
            for path in map(Path, self.output)
            if name in (None, path.stem)
            and (path.suffix in _PICTURES) == hasattr(result, "savefig")
        ]
        if len({path.stem for path in paths}) != 1:
            raise LookupError(f"`{name}` does not pick one of the outputs: {self.output}")
        for path in paths:
            write_stamped(result, path, self._stamp)
            write_receipt(
                self.results, name_of(path, self.results), self._stamp, self._started, now()
            )
            print(f"{now()} wrote {path}", file=self._log)


def current_job() -> Job:
    """The job that Snakemake started this script for. Call it before any other work."""
    start_process()
    main = sys.modules["__main__"]
    return Job(main.snakemake, Path(str(main.__file__)))


def write_stamped(result: Any, path: Path, stamp: Stamp) -> None:
    """Write a result in the format that the path's suffix names, with the stamp where it fits."""
    if path.suffix == ".nc":
        titled = result.assign_attrs(title=result.attrs.get("title", path.stem.replace("_", " ")))
        history = f"Made by the rule {stamp.rule} of bestmember"
        write = write_netcdf
        if titled.nbytes > _LARGE_BYTES:
            from bestmember.archive.writing import save as write  # type: ignore[assignment]
        write(titled, path, history=history, **{STAMP_KEY: stamp.to_json()})
    elif path.suffix in _PICTURES:
        metadata = {
            ".png": {STAMP_KEY: stamp.to_json()},
            ".pdf": {"Keywords": stamp.to_json(), "CreationDate": None},
        }
        with atomic(path) as draft:
            result.savefig(draft, format=path.suffix[1:], metadata=metadata[path.suffix])
        result.set_layout_engine("none")  # laid out once, for both formats
    elif path.suffix == ".csv":
        write_table(result, path)
    else:
        write_text(result, path)


def _open(path: str) -> xr.Dataset:
    dataset = open_netcdf(path)
    for of_the_file in (STAMP_KEY, "history"):
        dataset.attrs.pop(of_the_file, None)
    return dataset


class _Tee:
    def __init__(self, terminal: TextIO, log: TextIO) -> None:
        self._terminal, self._log = terminal, log

    def write(self, text: str) -> int:
        self._log.write(text)
        return self._terminal.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)


def _copy_errors_to(path: Path) -> TextIO:
    """Send warnings and failures to the log as well as the terminal."""
    path.parent.mkdir(parents=True, exist_ok=True)
    log = path.open("w", buffering=1, encoding="utf-8")
    sys.stderr = _Tee(sys.stderr, log)

    def report(kind: type[BaseException], error: BaseException, trace: Any) -> None:
        traceback.print_exception(error, file=log if isinstance(error, InputError) else sys.stderr)
        if isinstance(error, InputError):
            print(f"Error: {error}", file=sys.stderr)

    sys.excepthook = report
    return log
