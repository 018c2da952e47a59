"""Find which files and functions a claim rests on, so that `trace` can show just those.

A job that makes a table of claims reads many files, and most claims use only one or two. Nobody
lists them by hand. They are read off Python's call stack at the moment when a claim's row is made:

1. The job calls `note_opened` for each dataset that it opens.
2. `TracedRow` looks at the arguments of the function that is making the row. If those hold opened
   datasets and plain values, and no other array, the function can have used only those files.
3. Any other array may hold values from anywhere. The function's caller is then examined in the same
   way, and so on up to the script, which counts as using all of the job's inputs.

A plain number that was worked out from one file and passed along with another is not followed, so a
test disturbs each input of each study and checks that no other claim moves. Nothing here affects a
claim's value.
"""

import ast
import inspect
import weakref
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import FrameType, FunctionType, MethodType, ModuleType
from typing import Any

from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.paths import PIPELINE

_PLAIN = (str, bytes, bool, int, float, slice, range, type(None))
#: The name of each open file, by the `id` of its contents.
_OPENED: dict[int, str] = {}


@dataclass(frozen=True)
class Function:
    """A function that took part in making a claim, and where it is defined."""

    name: str
    #: Within the package, as `bestmember/...`; within the pipeline; or else absolute.
    file: str
    line: int

    def locate(self) -> "Function":
        """Return the function with its path and line of today.

        A new comment moves a function and reruns nothing, so the recorded line may be out of date.
        """
        home = LIBRARY.parent if self.file.startswith(f"{LIBRARY.name}/") else PIPELINE
        path = home / self.file
        try:
            nodes = ast.walk(ast.parse(path.read_bytes()))
        except (OSError, SyntaxError):
            return self
        own = self.name.rpartition(".")[2]
        lines = [n.lineno for n in nodes if isinstance(n, ast.FunctionDef) and n.name == own]
        line = min(lines, key=lambda line: abs(line - self.line), default=self.line)
        short = path.relative_to(PIPELINE) if path.is_relative_to(PIPELINE) else path
        return Function(self.name, short.as_posix(), line)


@dataclass(frozen=True)
class ClaimSources:
    """The functions and input files that one claim rests on."""

    #: From the function that was handed the files to the one that made the row.
    functions: list[Function]
    #: The names of the files; None if the claim may rest on any of the job's inputs.
    inputs: list[str] | None


class TracedRow(dict[str, object]):
    """A row of a table of claims, which finds its `sources` in the call stack as it is created.

    Parameters
    ----------
    cells
        The row's values, by column.
    maker
        The package that builds rows for the studies. Its own functions are passed over.
    """

    def __init__(self, cells: Mapping[str, object], maker: str) -> None:
        super().__init__(cells)
        callers = (f for f in _walk_stack() if f.f_globals.get("__package__") != maker)
        self.sources = _find_sources(callers)


def note_opened(contents: object, name: str) -> None:
    """Remember that the object `contents` is the file `name`, for as long as the object lives."""
    key = id(contents)
    _OPENED[key] = name
    weakref.finalize(contents, _OPENED.pop, key)


def _walk_stack() -> Iterator[FrameType]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_filename != __file__:
            yield frame


def _find_sources(frames: Iterable[FrameType]) -> ClaimSources:
    functions: list[Function] = []
    for frame in frames:
        code = frame.f_code
        if code.co_name == "<module>":
            script = Path(frame.f_globals.get("__file__", code.co_filename))
            return ClaimSources(
                functions or [Function(code.co_name, _name_source_file(script), 1)], None
            )
        file = _name_source_file(Path(code.co_filename))
        functions.insert(0, Function(code.co_qualname, file, code.co_firstlineno))
        given = inspect.getargvalues(frame)
        names = [*given.args, given.varargs, given.keywords, *code.co_freevars]
        files = set(_find_files([given.locals.get(name) for name in names if name], set()))
        # A function that was given no file at all had its numbers worked out by a caller.
        if files and None not in files:
            return ClaimSources(functions, sorted(filter(None, files)))
    return ClaimSources(functions, None)


def _find_files(value: Any, seen: set[int]) -> Iterator[str | None]:
    """Yield the opened files that a value holds, and None for each thing of unknown origin."""
    if id(value) in _OPENED:
        yield _OPENED[id(value)]
    elif type(value) in _PLAIN or isinstance(value, TracedRow | ModuleType | type):
        return
    elif id(value) not in seen:
        seen.add(id(value))
        parts = _list_parts(value)
        if parts is None:
            yield None
        for part in parts or ():
            yield from _find_files(part, seen)


def _list_parts(value: Any) -> list[Any] | None:
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list | tuple | set | frozenset):
        return list(value)
    if isinstance(value, MethodType):
        return [value.__self__]
    if isinstance(value, FunctionType):
        return [*inspect.getclosurevars(value).nonlocals.values(), *(value.__defaults__ or ())]
    if type(value).__module__.startswith(f"{LIBRARY.name}.") and hasattr(value, "__dict__"):
        return list(vars(value).values())
    return None


def _name_source_file(file: Path) -> str:
    file = file.resolve()
    if file.is_relative_to(LIBRARY) and not file.is_relative_to(LIBRARY / "_pipeline"):
        return file.relative_to(LIBRARY.parent).as_posix()
    return (file.relative_to(PIPELINE) if file.is_relative_to(PIPELINE) else file).as_posix()
