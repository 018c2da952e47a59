"""Let a rule's script read its job's inputs, and write the outputs with their provenance."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from bestmember.errors import InputError
from bestmember.pipeline.graph import digest_wiring
from bestmember.pipeline.lock import require_current_run
from bestmember.plugins.loading import read_located, register
from bestmember.provenance.code.pinning import PinnedCode
from bestmember.provenance.job_inputs import REDRAWING, JobInputs
from bestmember.provenance.paths import IN_PIPELINE, LOGS, PLOTTED, name_of
from bestmember.provenance.stamped_files import PICTURES, write_result
from bestmember.provenance.stamps import Stamp, convert_parameters, now, sha256
from bestmember.util.broken_pipe import ignore_broken_pipe
from bestmember.util.startup import clean_up_on_termination, start_process, start_quickly

#: Loaded by name, so that a job which draws nothing depends on neither this module nor matplotlib.
_TABULATORS = {"figure": "bestmember.plotting.plotted_values"}


class Job(JobInputs):
    """One job of the pipeline, as its script sees it.

    The attributes `params`, `input`, `output` and `wildcards` are those of Snakemake's job.
    """

    def __init__(self, snakemake: Any, script: Path) -> None:
        require_current_run()
        log = Path(snakemake.log[0])
        # The results folder is the one that holds the logs.
        super().__init__(snakemake, Path(*log.parts[: log.parts.index(LOGS)]))
        self._started = now()
        self._code = PinnedCode.load(script)
        self._log = _send_errors_to(log, alone=self._code.relayed)
        self._require_unedited_code()
        self._stamp = Stamp(
            rule=snakemake.rule,
            script=name_of(script, self.results).removeprefix(IN_PIPELINE),
            code=self._code.fingerprint_with([]),
            wildcards=dict(self.wildcards.items()),
            parameters=convert_parameters(dict(self.params.items())),
            seed=self.params.get("seed"),
            inputs={name_of(Path(p), self.results): sha256(Path(p)) for p in self.input},
            versions=self._code.read_versions([]),
            wiring=digest_wiring(snakemake, self.results),
        )
        print(f"{self._started} started {self._stamp.to_json()}", file=self._log)
        for name, record in self.params.get("plugins", {}).items():
            register(read_located(name, record))

    def credit(self, sources: Mapping[str, str]) -> None:
        """Record files from outside, by name and SHA-256, in the stamps of all later outputs."""
        self._stamp = replace(self._stamp, sources={**self._stamp.sources, **sources})

    def write(self, result: Any, name: str | None = None) -> None:
        """Write a dataset (.nc), a figure (.png and .pdf), rows (.csv) or text, atomically.

        `name` is the output's file name, with or without its suffix. A lone result needs none.
        A figure's plotted values are written too, if the rule declares a file for them.
        A typeset document (.pdf) is given as a function, which `write_result` describes.
        """
        is_figure, outputs = hasattr(result, "savefig"), list(map(Path, self.output))
        paths = [
            path
            for path in outputs
            if name in (None, path.stem, path.name)
            if (path.suffix in PICTURES) == (is_figure or callable(result))
            if not path.name.endswith(PLOTTED)
        ]
        if len({path.stem for path in paths}) != 1:
            raise LookupError(f"`{name}` does not pick one of the outputs: {self.output}")
        for path in paths:
            self._write_file(result, path, self.record_arguments() if is_figure else None)
        if is_figure and (values := paths[0].with_suffix(PLOTTED)) in outputs:
            self._write_file(import_module(_TABULATORS["figure"]).tabulate_figure(result), values)

    def _write_file(self, result: Any, path: Path, arguments: dict[str, Any] | None = None) -> None:
        write_result(
            result,
            self.results,
            name_of(path, self.results),
            self._restamp(),
            started=self._started,
            restamp=self._restamp,
            arguments=arguments,
        )
        print(f"{now()} wrote {path}", file=self._log)

    def _restamp(self) -> Stamp:
        """Return the stamp, with the code and packages of all that has been loaded so far."""
        require_current_run()
        self._require_unedited_code()
        loaded = self._code.list_loaded()
        code, versions = self._code.fingerprint_with(loaded), self._code.read_versions(loaded)
        return replace(self._stamp, code=code, versions=versions, loaded=loaded)

    def _require_unedited_code(self) -> None:
        if file := self._code.find_edited_file():
            raise InputError(f"{file} was changed after the run was planned. Run it again.")


def current_job() -> Job:
    """Return the job that Snakemake started this script for. Call this before any other work.

    From then on, the script's warnings and errors go to the job's log.
    """
    if redrawing := REDRAWING.get():
        return redrawing
    clean_up_on_termination()
    start_quickly()
    start_process()
    main = sys.modules["__main__"]
    return Job(main.snakemake, Path(str(main.__file__)))


class _Tee:
    def __init__(self, terminal: TextIO, log: TextIO) -> None:
        self._terminal, self._log = terminal, log

    def write(self, text: str) -> int:
        self._log.write(text)
        return self._terminal.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)


def _send_errors_to(path: Path, *, alone: bool) -> TextIO:
    """Send warnings and failures to the log, `alone` or as well as to the terminal."""
    path.parent.mkdir(parents=True, exist_ok=True)
    log = path.open("w", buffering=1, encoding="utf-8")
    sys.stderr = log if alone else _Tee(ignore_broken_pipe(sys.stderr), log)

    def report(kind: type[BaseException], error: BaseException, trace: Any) -> None:
        expected = isinstance(error, InputError)
        traceback.print_exception(error, file=log if expected else sys.stderr)
        print(f"Error: {'' if expected else f'{kind.__name__}: '}{error}", file=sys.stderr)

    sys.excepthook = report
    return log
