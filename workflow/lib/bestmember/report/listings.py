"""The source code that the report shows: scripts, functions, and the functions that those call."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bestmember.provenance.claim_sources import Function
from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.paths import PIPELINE

#: How many calls are followed from a script or a claim. The whole library would double the page.
_DEPTH = 2
#: The packages that read, write and arrange, and hold none of the science.
_PLUMBING = ("config", "errors", "pipeline", "plotting", "plugins", "provenance", "storage", "util")

_Definition = ast.FunctionDef | ast.ClassDef


@dataclass(eq=False)
class Listing:
    """The text of one script, function or class."""

    anchor: str
    #: The name of the function or class, or "" for a whole script.
    name: str
    file: str
    line: int
    text: str
    #: The library's functions and classes that the text uses, as far as they were followed.
    calls: list["Listing"] = field(default_factory=list)
    #: How many further calls have been followed from here.
    depth: int = 0


@dataclass(frozen=True)
class _Module:
    lines: list[str]
    tree: ast.Module
    definitions: dict[str, _Definition]
    #: The dotted name for which each name that is imported from the library stands.
    imports: dict[str, str]


class Listings:
    """The listings that the report links to, collected as it does so and shown at its end."""

    def __init__(self) -> None:
        self.shown: dict[tuple[str, str], Listing] = {}
        self._modules: dict[str, _Module | None] = {}

    def link_script(self, file: str) -> Listing:
        """Return the listing of a rule's script, with those of the functions that it calls."""
        return self._add(file, "", _DEPTH)

    def link_function(self, function: Function) -> Listing:
        """Return the listing of a function that made a claim, or of the one that encloses it."""
        name = function.name.partition(".")[0]
        return self._add(function.file, "" if name == "<module>" else name, _DEPTH)

    def _add(self, file: str, name: str, depth: int) -> Listing:
        module = self._read(file)
        definition = module.definitions.get(name) if module else None
        if (file, name) not in self.shown:
            line, text = 1, "This code is not in the present version."
            if module and definition:
                line = min(node.lineno for node in [definition, *definition.decorator_list])
                text = "\n".join(module.lines[line - 1 : definition.end_lineno])
            elif module and not name:
                text = "\n".join(module.lines)
            self.shown[file, name] = Listing(f"code-{len(self.shown) + 1}", name, file, line, text)
        listing = self.shown[file, name]
        if module and (definition or not name) and depth > listing.depth:
            listing.depth = depth
            used = dict.fromkeys(self._find_uses(file, module, definition or module.tree))
            listing.calls = [self._add(*each, depth - 1) for each in used if each != (file, name)]
        return listing

    def _find_uses(self, file: str, module: _Module, code: ast.AST) -> Iterator[tuple[str, str]]:
        """Yield the file and name of each of the library's definitions that some code names."""
        for node in ast.walk(code):
            dotted = ""
            if isinstance(node, ast.Name) and node.id in module.definitions:
                yield file, node.id
            elif isinstance(node, ast.Name):
                dotted = module.imports.get(node.id, "")
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                home = module.imports.get(node.value.id)
                dotted = f"{home}.{node.attr}" if home else ""
            if dotted and dotted.split(".")[1] not in _PLUMBING:
                package, _, name = dotted.rpartition(".")
                other = self._read(path := package.replace(".", "/") + ".py")
                if other and name in other.definitions:
                    yield path, name

    def _read(self, file: str) -> _Module | None:
        if file not in self._modules:
            home = LIBRARY.parent if file.startswith(f"{LIBRARY.name}/") else PIPELINE
            self._modules[file] = _parse_module(home / file)
        return self._modules[file]


def _parse_module(path: Path) -> _Module | None:
    try:
        text = path.read_text("utf-8")
        tree = ast.parse(text)
    except (OSError, SyntaxError, ValueError):
        return None
    imports = {
        alias.asname or alias.name: f"{node.module}.{alias.name}"
        for node in tree.body
        if isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == LIBRARY.name
        for alias in node.names
    }
    definitions = {node.name: node for node in tree.body if isinstance(node, _Definition)}
    return _Module(text.rstrip().split("\n"), tree, definitions, imports)
