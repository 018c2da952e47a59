"""A module as its top-level definitions, each with its text and the names that it uses."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.util import resolve_name
from pathlib import Path

#: The statements that run on import and bind no name.
ON_IMPORT = "<import>"
#: All of a module, and of a package's modules.
WHOLE = "*"

Reference = tuple[str, str]  # a module, and a name or `name.attribute` in it

#: What cannot be followed by reading, and so may reach any code.
ANYWHERE: Reference = ("<anywhere>", WHOLE)

_LOADERS = {"__import__", "eval", "exec", "import_module", "run_module", "run_path"}
_LOADING_ATTRIBUTES = {"addsitedir", "exec_module", "load_module", *_LOADERS} - {"eval"}
_LONGEST_PATH = 200


@dataclass
class Definition:
    text: str = ""
    references: set[Reference] = field(default_factory=set)
    #: Modules that it may load by name from a table. They count only for a job that does.
    choices: set[str] = field(default_factory=set)
    #: Data files that it names, relative to its module.
    files: set[Path] = field(default_factory=set)
    #: The names at the root of its decorators, which may register it somewhere.
    decorators: set[str] = field(default_factory=set)
    #: Where it comes from, if an import binds it.
    imported_from: str | None = None


def definitions(source: bytes, path: Path, module: str) -> dict[str, Definition]:
    """By name. Comments, docstrings and layout leave no trace."""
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
        self._package = module if path.name == "__init__.py" else module.rpartition(".")[0]
        self._tables = {
            name: statement.value
            for statement in tree.body
            if isinstance(statement, ast.Assign | ast.AnnAssign)
            for name in _bound_names(statement)
        }
        nodes = ast.walk(tree) if loads else ()
        calls = (node for node in nodes if isinstance(node, ast.Call))
        self._entries = {
            entry
            for call in calls
            for entry in self._modules_loaded(call)
            if entry is not call.args[0]
        }

    def read(self, statement: ast.stmt) -> Iterator[tuple[str, Definition]]:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
            for other in statement.orelse:
                yield from self.read(other)
        elif isinstance(statement, ast.Import | ast.ImportFrom):
            for name, source in self._imports(statement):
                text = ":".join(source) + "\n"
                # Under its own name, a loader is judged where it is called.
                hidden = source == ("sys", "path") or (source[1] in _LOADERS and source[1] != name)
                yield (
                    name,
                    Definition(text, {ANYWHERE if hidden else source}, imported_from=source[0]),
                )
                runs = {(source[0], ON_IMPORT), (".".join(source), ON_IMPORT)}
                yield ON_IMPORT, Definition(references=runs)
        else:
            definition = self._definition(statement)
            for name in _bound_names(statement) or [ON_IMPORT]:
                yield name, definition

    def _definition(self, statement: ast.stmt) -> Definition:
        found = Definition(ast.unparse(statement) + "\n")
        for decorator in getattr(statement, "decorator_list", ()):
            found.decorators.add(ast.unparse(decorator).partition("(")[0].partition(".")[0])
        followed: set[ast.AST] = set()
        for node in ast.walk(statement):
            if isinstance(node, ast.Call) and (modules := self._modules_loaded(node)):
                followed.add(node.func)
                for module in modules:
                    self._note_module(module, found)
            elif _hides_code(node) and node not in followed:
                found.references.add(ANYWHERE)
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                followed.add(node.value)
                found.references.add((self._module, f"{node.value.id}.{node.attr}"))
            elif isinstance(node, ast.Name) and node not in followed:
                found.references.add((self._module, WHOLE if node.id == "globals" else node.id))
            elif isinstance(node, ast.Import | ast.ImportFrom):
                found.references.update(source for _, source in self._imports(node))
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

    def _imports(self, node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, Reference]]:
        """The name that each part of an import binds, and where it comes from."""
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

    def _modules_loaded(self, call: ast.Call) -> list[ast.Constant]:
        """What `import_module` may load, if it is given a name or an entry of a literal table."""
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


def _hides_code(node: ast.AST) -> bool:
    if isinstance(node, ast.Attribute):
        on_path = node.attr == "path" and ast.unparse(node) == "sys.path"
        return on_path or node.attr in _LOADING_ATTRIBUTES
    return isinstance(node, ast.Name) and node.id in _LOADERS


def _bound_names(statement: ast.stmt) -> list[str]:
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
