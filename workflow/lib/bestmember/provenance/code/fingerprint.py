"""A fingerprint of the code that a script reaches, blind to comments, docstrings and layout.

The unit is a top-level definition. From a script, every name that is used is followed to the
function, class or constant behind it, in this library or in any module that is not an installed
package. What cannot be followed counts as reaching all of the library and all beside the script.

A module that is loaded by name from a table, as a dressing method is, has a fingerprint of its own.
A job's stamp names those that it loaded. With the same code, settings and inputs it would load the
same ones, so no other can matter to it.
"""

import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from bestmember.provenance.code.definitions import (
    ANYWHERE,
    ON_IMPORT,
    WHOLE,
    Definition,
    Reference,
    definitions,
)

LIBRARY = Path(__file__).resolve().parents[2]

_PACKAGE = "bestmember"
_SCRIPT = "__main__"


@dataclass(frozen=True)
class Code:
    fingerprint: str
    #: Every file that was consulted.
    files: frozenset[Path]
    #: The fingerprint of each module that it may load from a table.
    choices: dict[str, str]


class Fingerprinter:
    """Fingerprints scripts, parsing each module once. `read` gives a file's bytes."""

    def __init__(
        self, library: Path = LIBRARY, read: Callable[[Path], bytes] = Path.read_bytes
    ) -> None:
        self.library, self.read = library, cache(read)
        self.parse = cache(lambda path, module: definitions(self.read(path), path, module))
        self.locate = cache(self._locate)
        self._chosen: dict[tuple[str, Path], Code] = {}

    def __call__(self, script: Path) -> str:
        return self.code(script).fingerprint

    def code(self, script: Path) -> Code:
        own = _Search(self, script).code(_SCRIPT)
        choices, files, waiting = {}, own.files, set(own.choices)
        while waiting:
            module = waiting.pop()
            if (module, script.parent) not in self._chosen:
                self._chosen[module, script.parent] = _Search(self, script).code(module)
            chosen = self._chosen[module, script.parent]
            choices[module], files = chosen.fingerprint, files | chosen.files
            waiting |= chosen.choices.keys() - choices.keys()
        return replace(own, files=files, choices=choices)

    def _locate(self, module: str, beside: Path) -> Path | None:
        """A module's file, or a package's folder; None for an installed package."""
        parts = module.split(".")
        if parts[0] in sys.stdlib_module_names or not all(map(str.isidentifier, parts)):
            return None
        if parts[0] == _PACKAGE:
            stems = [self.library.joinpath(*parts[1:])]
        else:
            stems = [folder.joinpath(*parts) for folder in (beside, *import_folders())]
        for stem in stems:
            if stem.with_name(f"{stem.name}.py").is_file():
                return stem.with_name(f"{stem.name}.py")
            if stem.is_dir() and any(stem.glob("*.py")):
                return stem
        return None


def import_folders() -> list[Path]:
    """Where a job finds modules that are neither Python's own nor installed."""
    homes = [Path(home, "lib") for home in (sys.prefix, sys.base_prefix)]
    folders = (Path(entry).absolute() for entry in dict.fromkeys(sys.path))
    return [
        folder
        for folder in folders
        if not folder.name.endswith("-packages") and not any(map(folder.is_relative_to, homes))
    ]


class _Search:
    """What a script, or a module that it may choose, reaches short of any further choice."""

    def __init__(self, source: Fingerprinter, script: Path) -> None:
        self._source, self._script = source, script
        self._files: set[Path] = set()
        self._texts: dict[Reference, str] = {}
        self._choices: set[str] = set()
        # Each is asked for once for every name that is followed.
        self._place, self._definitions = cache(self._find_place), cache(self._read_definitions)

    def code(self, start: str) -> Code:
        """Its `choices` have no fingerprints yet."""
        waiting = [(start, WHOLE)]
        seen = set(waiting)
        while waiting:
            further = set(self._follow(*waiting.pop())) - seen
            waiting += further
            seen |= further
        digest = hashlib.sha256()
        for (module, name), text in sorted(self._texts.items()):
            digest.update(f"{module}:{name}\n{text}".encode() if text else b"")
        return Code(digest.hexdigest(), frozenset(self._files), dict.fromkeys(self._choices, ""))

    def _follow(self, module: str, name: str) -> Iterator[Reference]:
        if module == ANYWHERE[0]:
            yield (_PACKAGE, WHOLE)
            yield from self._modules_in(self._script.parent, "")
            self._take_other_scripts()
            return
        place = self._place(module)
        if place is None:
            return
        defined = self._definitions(module)
        yield from ((module, ON_IMPORT), (module.rpartition(".")[0], ON_IMPORT))
        if "." in name:
            yield self._attribute(module, name, defined)
        elif name == WHOLE:
            # Nothing imports from a script, so of a module there only the attributes used count.
            used = (used for each in defined.values() for _, used in each.references)
            partly = {each.partition(".")[0] for each in used if "." in each and module == _SCRIPT}
            yield from ((module, each) for each in defined.keys() - partly)
            yield from self._modules_in(place, f"{module}.") if place.is_dir() else ()
        elif name in defined:
            yield from self._take(module, name, defined)
        elif self._place(f"{module}.{name}"):
            yield (f"{module}.{name}", WHOLE)
        elif name != ON_IMPORT:
            yield ANYWHERE

    def _attribute(self, module: str, name: str, defined: dict[str, Definition]) -> Reference:
        """Where `root.attribute` leads: into `root` if that is a module, or else to all of it."""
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
            hashlib.sha256(self._source.read(file)).hexdigest() for file in sorted(definition.files)
        )
        self._files |= definition.files
        self._choices |= definition.choices
        for home, used in definition.references:
            # Of the names in a module's own text, the others are local or built in.
            if home != module or used == WHOLE or used.partition(".")[0] in defined:
                yield home, used
        if definition.imported_from == module:
            yield f"{module}.{name}", WHOLE  # `from . import name`, in a package
        if name == ON_IMPORT:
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
            defined = self._source.parse(file, _SCRIPT)
            key = file.parent.name, file.name
            self._texts[key] = "".join(definition.text for definition in defined.values())
            self._files.add(file)

    def _find_place(self, module: str) -> Path | None:
        if module == _SCRIPT:
            return self._script
        return self._source.locate(module, self._script.parent)

    def _read_definitions(self, module: str) -> dict[str, Definition]:
        place = self._place(module)
        file = place / "__init__.py" if place and place.is_dir() else place
        if file is None or not file.is_file():
            return {}
        self._files.add(file)
        return self._source.parse(file, module)

    @staticmethod
    def _modules_in(folder: Path, prefix: str) -> Iterable[Reference]:
        # `_pipeline` is the rules and scripts, which an installed package carries.
        stems = {entry.stem for entry in folder.iterdir()} - {"__init__", _SCRIPT, "_pipeline"}
        return [(prefix + stem, WHOLE) for stem in stems]
