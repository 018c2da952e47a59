"""A fingerprint of the code that a script reaches, blind to comments, docstrings and layout.

The unit is a top-level definition. From a script, every name that is used is followed to the
function, class or constant behind it, in this library or in any module that is not an installed
package. Code that cannot be followed, such as a call of `exec`, counts as reaching all of the
library and all of the scripts.

A *choice* is a module that is loaded by name from a table, as a dressing method is. Each choice has
a fingerprint of its own, and a job's stamp names those that the job loaded. With the same code,
settings and inputs the job would load the same ones, so no other choice can matter to it.
"""

import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bestmember.provenance.code.definitions import (
    ANYWHERE,
    ON_IMPORT,
    WHOLE,
    Definition,
    Reference,
    parse_definitions,
)

LIBRARY = Path(__file__).resolve().parents[2]

#: The name under which a script stands among the modules.
SCRIPT = "__main__"

_PACKAGE = "bestmember"


@dataclass(frozen=True)
class Code:
    """The code that a script reaches."""

    #: Of the script and what it reaches, short of the `choices`.
    fingerprint: str
    #: Every file that was read on the way, those of the choices too.
    files: frozenset[Path]
    #: The fingerprint of each module that the script may load by name from a table.
    choices: dict[str, str]
    #: The third-party modules that each choice imports, and under `SCRIPT` those of the script.
    imports: dict[str, frozenset[str]]


class Fingerprinter:
    """A follower of scripts into their code, which parses each module only once.

    Parameters
    ----------
    library
        The folder of the package `bestmember`.
    read
        A function that returns a file's bytes. It is called once for each file.
    """

    #: Whether code that cannot be followed counts as reaching the modules beside the script.
    takes_neighbours = True

    def __init__(
        self, library: Path = LIBRARY, read: Callable[[Path], bytes] = Path.read_bytes
    ) -> None:
        self.library, self.read = library, cache(read)
        self.parse = cache(lambda path, module: parse_definitions(self.read(path), path, module))
        self.locate = cache(self._locate)
        self._choices: dict[tuple[str, Path], Code] = {}

    def follow(self, script: Path) -> Code:
        """Return all that a script reaches. Raises `SyntaxError` or `OSError` for a bad file."""
        return self.follow_module(SCRIPT, script)

    def follow_module(self, start: str, script: Path) -> Code:
        """Return all that the module named `start` reaches, given its file as `script`."""
        own = _Search(self, script).follow(start)
        choices, files, imports, waiting = {}, own.files, own.imports, set(own.choices)
        while waiting:
            module = waiting.pop()
            if (module, script.parent) not in self._choices:
                self._choices[module, script.parent] = _Search(self, script).follow(module)
            choice = self._choices[module, script.parent]
            choices[module] = choice.fingerprint
            files, imports = files | choice.files, imports | choice.imports
            waiting |= choice.choices.keys() - choices.keys()
        return Code(own.fingerprint, files, choices, imports)

    def _locate(self, module: str, beside: Path) -> Path | None:
        """Return a module's file or a package's folder, or None if it is installed."""
        parts = module.split(".")
        if parts[0] in sys.stdlib_module_names or not all(map(str.isidentifier, parts)):
            return None
        if parts[0] == _PACKAGE:
            stems = [self.library.joinpath(*parts[1:])]
        else:
            stems = [folder.joinpath(*parts) for folder in (beside, *list_import_folders())]
        for stem in stems:
            if stem.with_name(f"{stem.name}.py").is_file():
                return stem.with_name(f"{stem.name}.py")
            if stem.is_dir() and any(stem.glob("*.py")):
                return stem
        return None


def list_import_folders() -> list[Path]:
    """Return the folders in which a job finds modules that are not Python's or installed."""
    homes = [Path(home, "lib") for home in (sys.prefix, sys.base_prefix)]
    folders = (Path(entry).absolute() for entry in dict.fromkeys(sys.path))
    return [
        folder
        for folder in folders
        if not folder.name.endswith("-packages") and not any(map(folder.is_relative_to, homes))
    ]


class _Search:
    """One walk from a script or a choice, which notes further choices and does not enter them."""

    def __init__(self, fingerprinter: Fingerprinter, script: Path) -> None:
        self._fingerprinter, self._script = fingerprinter, script
        self._files: set[Path] = set()
        self._texts: dict[Reference, str] = {}
        self._choices: set[str] = set()
        self._imports: set[str] = set()
        # Each is asked for once for every name that is followed.
        self._place, self._definitions = cache(self._find_place), cache(self._read_definitions)

    def follow(self, start: str) -> Code:
        """Return what the module `start` reaches, with empty fingerprints for the choices."""
        waiting = [(start, WHOLE)]
        seen = set(waiting)
        while waiting:
            further = set(self._follow(*waiting.pop())) - seen
            waiting += further
            seen |= further
        digest = hashlib.sha256()
        for (module, name), text in sorted(self._texts.items()):
            digest.update(f"{module}:{name}\n{text}".encode() if text else b"")
        choices, imports = dict.fromkeys(self._choices, ""), {start: frozenset(self._imports)}
        return Code(digest.hexdigest(), frozenset(self._files), choices, imports)

    def _follow(self, module: str, name: str) -> Iterator[Reference]:
        if module == ANYWHERE[0]:
            yield (_PACKAGE, WHOLE)
            if self._fingerprinter.takes_neighbours:
                yield from self._list_modules(self._script.parent, "")
                self._take_other_scripts()
            return
        place = self._place(module)
        if place is None:
            top = module.partition(".")[0]
            if top.isidentifier() and top not in sys.stdlib_module_names and not self._place(top):
                self._imports.add(top)
            return
        defined = self._definitions(module)
        yield from ((module, ON_IMPORT), (module.rpartition(".")[0], ON_IMPORT))
        if "." in name:
            yield self._resolve_attribute(module, name, defined)
        elif name == WHOLE:
            # Nothing imports from a script, so a module that it imports counts only by the
            # attributes that the script uses.
            used = (used for each in defined.values() for _, used in each.references)
            partly = {each.partition(".")[0] for each in used if "." in each and module == SCRIPT}
            yield from ((module, each) for each in defined.keys() - partly)
            yield from self._list_modules(place, f"{module}.") if place.is_dir() else ()
        elif name in defined:
            yield from self._take(module, name, defined)
        elif self._place(f"{module}.{name}"):
            yield (f"{module}.{name}", WHOLE)
        elif name != ON_IMPORT:
            yield ANYWHERE

    def _resolve_attribute(
        self, module: str, name: str, defined: dict[str, Definition]
    ) -> Reference:
        """Resolve `root.attribute`: to the attribute if `root` is a module, or else to `root`."""
        root, _, attribute = name.partition(".")
        binding = defined[root]
        if binding.imported_from and len(binding.references) == 1:
            ((home, bound),) = binding.references
            target = home if bound == WHOLE else f"{home}.{bound}"
            if self._place(target) and bound not in self._definitions(home):
                self._texts[module, root] = binding.text
                return target, attribute
        return module, root

    def _take(self, module: str, name: str, defined: dict[str, Definition]) -> Iterator[Reference]:
        definition = defined[name]
        self._texts[module, name] = definition.text + "".join(
            hashlib.sha256(self._fingerprinter.read(file)).hexdigest()
            for file in sorted(definition.files)
        )
        self._files |= definition.files
        self._choices |= definition.choices
        for home, used in definition.references:
            # A name that the module does not define is a local variable, or is built in.
            if home != module or used == WHOLE or used.partition(".")[0] in defined:
                yield home, used
        if definition.imported_from == module:
            yield f"{module}.{name}", WHOLE  # `from . import name`, in a package
        if name == ON_IMPORT:
            # One of our own decorators may register a definition that nothing names.
            for other, candidate in defined.items():
                if any(self._is_own(defined.get(root)) for root in candidate.decorators):
                    yield module, other

    def _is_own(self, definition: Definition | None) -> bool:
        if definition is None:
            return False
        return definition.imported_from is None or bool(self._place(definition.imported_from))

    def _take_other_scripts(self) -> None:
        scripts = next((p for p in self._script.parents if p.name == "scripts"), None)
        for file in scripts.rglob("*.py") if scripts else ():
            defined = self._fingerprinter.parse(file, SCRIPT)
            key = file.parent.name, file.name
            self._texts[key] = "".join(definition.text for definition in defined.values())
            self._files.add(file)

    def _find_place(self, module: str) -> Path | None:
        if module == SCRIPT:
            return self._script
        return self._fingerprinter.locate(module, self._script.parent)

    def _read_definitions(self, module: str) -> dict[str, Definition]:
        place = self._place(module)
        file = place / "__init__.py" if place and place.is_dir() else place
        if file is None or not file.is_file():
            return {}
        self._files.add(file)
        return self._fingerprinter.parse(file, module)

    @staticmethod
    def _list_modules(folder: Path, prefix: str) -> Iterable[Reference]:
        # `_pipeline` is the rules and scripts, which an installed package carries.
        stems = {entry.stem for entry in folder.iterdir()} - {"__init__", SCRIPT, "_pipeline"}
        return [(prefix + stem, WHOLE) for stem in stems]
