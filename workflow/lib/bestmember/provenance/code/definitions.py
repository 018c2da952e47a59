"""A source file as its top-level definitions, each with its text and the names that it uses."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.util import resolve_name
from itertools import groupby
from pathlib import Path

#: Stands in for a name: the statements that run on import and bind no name.
ON_IMPORT = "<import>"
#: Stands in for a name: all of a module, and all of a package's modules.
WHOLE = "*"

Reference = tuple[str, str]  # a module, and a name or `name.attribute` in it

#: The target of code that cannot be followed by reading it, and so may reach any other code.
ANYWHERE: Reference = ("<anywhere>", WHOLE)

_LOADERS = {"__import__", "eval", "exec", "import_module", "run_module", "run_path"}
_LOADING_ATTRIBUTES = {"addsitedir", "exec_module", "load_module", *_LOADERS} - {"eval"}
#: These modules load code that a stamp identifies in another way: plug-ins by the job's parameters,
#: and a figure's script by the stamp inside that figure, which is one of the job's inputs.
_TRACKED_LOADERS = (
    *("plugins.loading", "plugins.source", "provenance.code.fingerprint"),
    "publishing.redrawing",
)
_LONGEST_PATH = 200


@dataclass
class Definition:
    """All the top-level statements of a module that bind one name."""

    #: The statements, in a form that is the same on every Python.
    text: str = ""
    #: The names that the statements use.
    references: set[Reference] = field(default_factory=set)
    #: The modules that they may load by name from a table. One counts only for a job that loads it.
    choices: set[str] = field(default_factory=set)
    #: The data files that they name, by a path from the module's folder.
    files: set[Path] = field(default_factory=set)
    #: The first name in each decorator, which may register the definition somewhere.
    decorators: set[str] = field(default_factory=set)
    #: The module that the name comes from, if an import binds it.
    imported_from: str | None = None


def parse_definitions(source: bytes, path: Path, module: str) -> dict[str, Definition]:
    """Return a module's definitions by name. Comments, docstrings and layout leave no trace.

    `source` is the content of the file at `path`, and `module` is the dotted name under which that
    file is imported. Raises `SyntaxError` if the source cannot be parsed.
    """
    tree = ast.parse(source, str(path))
    _strip_docstrings(tree)
    reader = _Reader(tree, path, module, loads=b"import_module" in source)
    found = {ON_IMPORT: Definition()}
    for statement in tree.body:
        for name, part in reader.read(statement):
            whole = found.setdefault(name, Definition(imported_from=part.imported_from))
            whole.text += part.text
            whole.references |= part.references
            whole.choices |= part.choices
            whole.files |= part.files
            whole.decorators |= part.decorators
    return found


class _Reader:
    def __init__(self, tree: ast.Module, path: Path, module: str, *, loads: bool) -> None:
        self._folder, self._module = path.parent, module
        self._loads_tracked_code = module.removeprefix("bestmember.") in _TRACKED_LOADERS
        # The conditions of the `if` statements whose bodies never run.
        self._never = {"TYPE_CHECKING"}
        if module != "__main__":
            self._never.add("__name__ == '__main__'")
        self._package = module if path.name == "__init__.py" else module.rpartition(".")[0]
        self._tables = {
            name: statement.value
            for statement in tree.body
            if isinstance(statement, ast.Assign | ast.AnnAssign)
            for name in _list_bound_names(statement)
        }
        nodes = ast.walk(tree) if loads else ()
        calls = (node for node in nodes if isinstance(node, ast.Call))
        self._entries = {
            entry
            for call in calls
            for entry in self._find_loadable(call)
            if entry is not call.args[0]
        }

    def read(self, statement: ast.stmt) -> Iterator[tuple[str, Definition]]:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) in self._never:
            for other in statement.orelse:
                yield from self.read(other)
        elif isinstance(statement, ast.Import | ast.ImportFrom):
            for name, source in self._read_imports(statement):
                text = ":".join(source) + "\n"
                # A loader such as `import_module` is judged where it is called. Under another name
                # its calls would be missed.
                hidden = source == ("sys", "path") or (source[1] in _LOADERS and source[1] != name)
                yield (
                    name,
                    Definition(text, {ANYWHERE if hidden else source}, imported_from=source[0]),
                )
                runs = {(source[0], ON_IMPORT), (".".join(source), ON_IMPORT)}
                yield ON_IMPORT, Definition(references=runs)
        else:
            definition = self._read_definition(statement)
            for name in _list_bound_names(statement) or [ON_IMPORT]:
                yield name, definition

    def _read_definition(self, statement: ast.stmt) -> Definition:
        found = Definition(_serialise(statement) + "\n")
        for decorator in getattr(statement, "decorator_list", ()):
            found.decorators.add(ast.unparse(decorator).partition("(")[0].partition(".")[0])
        followed: set[ast.AST] = set()
        for node in ast.walk(statement):
            if isinstance(node, ast.Call) and (modules := self._find_loadable(node)):
                followed.add(node.func)
                for module in modules:
                    self._note_module(module, found)
            elif _hides_code(node) and node not in followed and not self._loads_tracked_code:
                found.references.add(ANYWHERE)
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                followed.add(node.value)
                found.references.add((self._module, f"{node.value.id}.{node.attr}"))
            elif isinstance(node, ast.Name) and node not in followed:
                found.references.add((self._module, WHOLE if node.id == "globals" else node.id))
            elif isinstance(node, ast.Import | ast.ImportFrom):
                found.references.update(source for _, source in self._read_imports(node))
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                if node.value.startswith("bestmember."):
                    self._note_module(node, found)
                elif self._names_a_file(node.value):
                    found.files.add(self._folder / node.value)
        return found

    def _note_module(self, name: ast.Constant, found: Definition) -> None:
        if name in self._entries:
            found.choices.add(str(name.value))
        else:
            found.references.add((str(name.value), WHOLE))

    def _read_imports(self, node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, Reference]]:
        """Yield each name that an import binds, and where it comes from."""
        for alias in node.names:
            if isinstance(node, ast.Import):
                top = alias.name.partition(".")[0]
                yield alias.asname or top, (alias.name if alias.asname else top, WHOLE)
                continue
            try:
                source = resolve_name("." * node.level + (node.module or ""), self._package)
            except ImportError:
                source = ANYWHERE[0]
            name = ON_IMPORT if alias.name == "*" else alias.asname or alias.name
            yield name, (source, alias.name)

    def _find_loadable(self, call: ast.Call) -> list[ast.Constant]:
        """Return what a call of `import_module` may load, given a literal or a literal table."""
        called = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
        if called != "import_module" or len(call.args) != 1:
            return []
        (argument,) = call.args
        options = [argument]
        if isinstance(argument, ast.Subscript):
            table = self._tables.get(ast.unparse(argument.value))
            options = table.values if isinstance(table, ast.Dict) else options
        names = [each for each in options if isinstance(each, ast.Constant)]
        return names if len(names) == len(options) and not call.keywords else []

    def _names_a_file(self, text: str) -> bool:
        plausible = "." in text and len(text) < _LONGEST_PATH and text.isprintable()
        return plausible and (self._folder / text).is_file()


def _serialise(node: object) -> str:
    """Write out a syntax tree in the same way on every Python.

    `ast.unparse` and `ast.dump` do not: they change their quotes and brackets, and later Pythons
    add fields. So empty fields are left out, and text is escaped to ASCII.
    """
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):
        return f"f({','.join(_serialise_f_string(node))})"
    if isinstance(node, ast.AST):
        fields = (
            f"{name}={_serialise(value)}"
            for name, value in sorted(ast.iter_fields(node))
            if value is not None and value != [] and name != "ctx"
        )
        return f"{type(node).__name__}({','.join(fields)})"
    if isinstance(node, list):
        return f"[{','.join(map(_serialise, node))}]"
    return ascii(node)


def _serialise_f_string(node: ast.JoinedStr) -> Iterator[str]:
    # Some Pythons split the literal text into several pieces, or add empty ones.
    for is_text, parts in groupby(node.values, lambda part: isinstance(part, ast.Constant)):
        if not is_text:
            yield from map(_serialise, parts)
        elif text := "".join(str(part.value) for part in parts if isinstance(part, ast.Constant)):
            yield ascii(text)


def _hides_code(node: ast.AST) -> bool:
    if isinstance(node, ast.Attribute):
        on_path = node.attr == "path" and ast.unparse(node) == "sys.path"
        return on_path or node.attr in _LOADING_ATTRIBUTES
    return isinstance(node, ast.Name) and node.id in _LOADERS


def _list_bound_names(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        parts = [part for target in targets for part in getattr(target, "elts", [target])]
        if all(isinstance(part, ast.Name) for part in parts):
            return [ast.unparse(part) for part in parts]
    return []


def _strip_docstrings(node: ast.AST) -> None:
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        node.body = [statement for statement in node.body if not _does_nothing(statement)]
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):  # most of the tree, and it holds no statement
            _strip_docstrings(child)


def _does_nothing(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Pass) or (
        isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    )
