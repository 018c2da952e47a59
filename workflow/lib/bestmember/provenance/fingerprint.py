"""A fingerprint of the code that a script reaches, blind to comments, docstrings and layout.

The unit is a top-level definition. From a script, every name that is used is followed to the
function, class or constant behind it, through any imports of this library. A string that names one
of the library's modules, or a file beside the module, reaches all of that too.
"""

import ast
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1]

_PACKAGE = "bestmember"
_ON_IMPORT = "<import>"  # the statements that run on import and bind no name
_EVERYTHING = "*"

Reference = tuple[str, str]  # a module, and a name in it


@dataclass
class _Unit:
    text: str = ""
    references: set[Reference] = field(default_factory=set)


class Fingerprinter:
    """Fingerprints scripts, reading each of the library's modules once."""

    def __init__(self, library: Path = LIBRARY) -> None:
        self._library = library
        self._modules: dict[str, dict[str, _Unit]] = {}

    def __call__(self, script: Path) -> str:
        self._modules["__main__"] = self._parse(script, "__main__")
        digest = hashlib.sha256()
        for module, name in sorted(self._reach(("__main__", _EVERYTHING))):
            digest.update(f"{module}:{name}\n{self._modules[module][name].text}\n".encode())
        return digest.hexdigest()

    def _reach(self, start: Reference) -> set[Reference]:
        reached, seen, waiting = set(), {start}, [start]
        while waiting:
            module, name = waiting.pop()
            units = self._units(module)
            if name == _EVERYTHING:
                further = {(module, each) for each in units}
            elif name in units:
                reached.add((module, name))
                further = {*units[name].references, (module, _ON_IMPORT)}
            elif self._path(f"{module}.{name}"):
                further = {(f"{module}.{name}", _EVERYTHING)}
            else:
                further = set()
            waiting += further - seen
            seen |= further
        return reached

    def _path(self, module: str) -> Path | None:
        package, *parts = module.split(".")
        if package != _PACKAGE or not all(part.isidentifier() for part in parts):
            return None
        stem = self._library.joinpath(*parts)
        files = (stem / "__init__.py", *([stem.with_suffix(".py")] if parts else []))
        return next((file for file in files if file.is_file()), None)

    def _units(self, module: str) -> dict[str, _Unit]:
        if module not in self._modules:
            path = self._path(module)
            self._modules[module] = self._parse(path, module) if path else {}
        return self._modules[module]

    def _parse(self, path: Path, module: str) -> dict[str, _Unit]:
        tree = ast.parse(path.read_bytes(), str(path))
        _strip_docstrings(tree)
        beside = {f.name: f for f in path.parent.iterdir() if f.suffix not in ("", ".py")}
        units: dict[str, _Unit] = {}
        for statement in tree.body:
            if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
                continue
            for name, unit in self._definitions(statement, module, beside):
                whole = units.setdefault(name, _Unit())
                whole.text += unit.text + "\n"
                whole.references |= unit.references
        return units

    def _definitions(
        self, statement: ast.stmt, module: str, beside: dict[str, Path]
    ) -> Iterator[tuple[str, _Unit]]:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for name, source in _imports(statement):
                yield name, _Unit(":".join(source), {source})
            return
        unit = _Unit(ast.unparse(statement))
        for node in ast.walk(statement):
            if isinstance(node, ast.Name):
                unit.references.add((module, node.id))
            elif isinstance(node, ast.Import | ast.ImportFrom):
                unit.references.update(source for _, source in _imports(node))
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                if node.value.startswith(f"{_PACKAGE}."):
                    unit.references.add((node.value, _EVERYTHING))
                elif node.value in beside:
                    unit.text += hashlib.sha256(beside[node.value].read_bytes()).hexdigest()
        for name in _bound_names(statement) or [_ON_IMPORT]:
            yield name, unit


def _imports(node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, Reference]]:
    """The name that each part of an import binds, and where it comes from."""
    for alias in node.names:
        if isinstance(node, ast.ImportFrom):
            yield alias.asname or alias.name, (node.module or "", alias.name)
        else:
            yield alias.asname or alias.name.partition(".")[0], (alias.name, _EVERYTHING)


def _bound_names(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        parts = [part for target in targets for part in getattr(target, "elts", [target])]
        if all(isinstance(part, ast.Name) for part in parts):
            return [ast.unparse(part) for part in parts]
    return []


def _strip_docstrings(tree: ast.Module) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _does_nothing(statement)]


def _does_nothing(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Pass) or (
        isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    )
