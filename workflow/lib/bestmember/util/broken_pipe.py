"""Keeping a command alive when the reader of its output has gone, as in `command | head`."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast


class _BrokenPipeIgnorer:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._try(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except BrokenPipeError:
            with open(os.devnull, "w") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def ignore_broken_pipe(stream: TextIO) -> TextIO:
    """Wrap an output stream so that writing to a closed pipe is ignored instead of raising.

    After the first such failure, the stream's file descriptor points to the null device.
    """
    return cast(TextIO, _BrokenPipeIgnorer(stream))


@contextmanager
def ignore_broken_pipes() -> Iterator[None]:
    """Ignore closed pipes on standard output and standard error, inside a `with` block.

    Without this, Snakemake waits for ever for a failed job whose error it could not print.
    """
    with (
        redirect_stdout(ignore_broken_pipe(sys.stdout)),
        redirect_stderr(ignore_broken_pipe(sys.stderr)),
    ):
        yield
