"""What a claim rests on, read off the calls that are under way as its row is made.

The job notes each file that it opens. A function that was handed such files whole, and no other
array, can have used those files alone. One that was handed any other array may hold values from
anywhere, so its caller is asked instead, up to the script and all of the job's inputs.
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
    name: str
    #: Within the package, as `bestmember/...`; within the pipeline; or else absolute.
    file: str
    line: int

    def today(self) -> "Function":
        """With its present path and line, since a comment can move it and rerun nothing."""
        home = LIBRARY.parent if self.file.startswith(f"{LIBRARY.name}/") else PIPELINE
        path = home / self.file
        try:
            nodes = ast.walk(ast.parse(path.read_bytes()))
        except (OSError, SyntaxError):
            return self
        own = self.name.rpartition(".")[2]
        lines = [n.lineno for n in nodes if isinstance(n, ast.FunctionDef) and n.name == own]
        line = min(lines, key=lambda line: abs(line - self.line), default=self.line)
        shown = path.relative_to(PIPELINE) if path.is_relative_to(PIPELINE) else path
        return Function(self.name, shown.as_posix(), line)


@dataclass(frozen=True)
class ClaimSources:
    #: From the function that was handed the files to the one that made the row.
    functions: list[Function]
    #: None if it may be any of the job's inputs.
    inputs: list[str] | None


class TracedRow(dict[str, object]):
    """A table's row that knows its basis. Calls within the package `maker` are passed over."""

    def __init__(self, cells: Mapping[str, object], maker: str) -> None:
        super().__init__(cells)
        self.basis = _basis(f for f in _callers() if f.f_globals.get("__package__") != maker)


def note_opened(contents: object, name: str) -> None:
    key = id(contents)
    _OPENED[key] = name
    weakref.finalize(contents, _OPENED.pop, key)


def _callers() -> Iterator[FrameType]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_filename != __file__:
            yield frame


def _basis(frames: Iterable[FrameType]) -> ClaimSources:
    functions: list[Function] = []
    for frame in frames:
        code = frame.f_code
        if code.co_name == "<module>":
            script = Path(frame.f_globals.get("__file__", code.co_filename))
            return ClaimSources(functions or [Function(code.co_name, _name_of(script), 1)], None)
        file = _name_of(Path(code.co_filename))
        functions.insert(0, Function(code.co_qualname, file, code.co_firstlineno))
        given = inspect.getargvalues(frame)
        names = [*given.args, given.varargs, given.keywords, *code.co_freevars]
        files = set(_files_in([given.locals.get(name) for name in names if name], set()))
        # With no file at all, its numbers were worked out by a caller.
        if files and None not in files:
            return ClaimSources(functions, sorted(filter(None, files)))
    return ClaimSources(functions, None)


def _files_in(value: Any, seen: set[int]) -> Iterator[str | None]:
    """The opened files that a value holds, and None for each thing of unknown origin."""
    if id(value) in _OPENED:
        yield _OPENED[id(value)]
    elif type(value) in _PLAIN or isinstance(value, TracedRow | ModuleType | type):
        return
    elif id(value) not in seen:
        seen.add(id(value))
        parts = _parts(value)
        if parts is None:
            yield None
        for part in parts or ():
            yield from _files_in(part, seen)


def _parts(value: Any) -> list[Any] | None:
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


def _name_of(file: Path) -> str:
    file = file.resolve()
    if file.is_relative_to(LIBRARY) and not file.is_relative_to(LIBRARY / "_pipeline"):
        return file.relative_to(LIBRARY.parent).as_posix()
    return (file.relative_to(PIPELINE) if file.is_relative_to(PIPELINE) else file).as_posix()
