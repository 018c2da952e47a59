"""Read a plug-in without running it: its name, the user's files that it imports, and their hash."""

import hashlib
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.provenance.code.fingerprint import LIBRARY, Code, Fingerprinter
from bestmember.provenance.code.packages import find_packages, read_versions

_NAME = re.compile(r"[a-z][a-z0-9_-]*")
#: A plug-in's file is imported under this prefix, so that it may bear the name of any package.
_PREFIX = "bestmember_plugin_"
_DIGITS = 12


@dataclass(frozen=True)
class Plugin:
    """A plug-in, as its files were when they were read."""

    name: str
    #: The dotted name under which its module is imported.
    module: str
    #: The file of that module.
    path: Path
    #: A hash of the user's own code and data files. It ignores comments, docstrings and layout.
    code: str
    #: The content of each of those files, by its path within a copy of the plug-in.
    files: Mapping[str, bytes] = field(repr=False)
    #: The folder that holds each top-level module of the user's that the plug-in imports.
    roots: Mapping[str, Path]
    #: The names that its module defines, or imports one by one.
    names: frozenset[str] = field(repr=False)
    #: The values that replace the defaults in its `OPTIONS`.
    options: Mapping[str, Any] = field(default_factory=dict)
    #: Whether a job's stamp vouches for `code`, which must then cover all that the plug-in imports.
    is_stamped: bool = False

    @property
    def is_installed(self) -> bool:
        """Whether it is the entry point of an installed package, and not a file."""
        return not self.module.startswith(_PREFIX)


def name_plugin(path: str | Path) -> str:
    """Return the name of the plug-in in a file, which is the file's stem in lower case.

    Raises `InputError` if the file's name is not fit for a plug-in. The file need not exist.
    """
    path = Path(path)
    if path.suffix != ".py":
        raise InputError(f"A plug-in is a Python file, whose name ends in .py, and {path} is not.")
    return check_name(path.stem.lower(), str(path))


def check_name(name: str, origin: str) -> str:
    """Return a plug-in's name, or raise `InputError` about `origin` if it is not a plain word."""
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{origin} cannot be a plug-in under the name `{name}`. Rename it so that it starts "
            "with a letter, and holds only the letters a to z, digits, - and _."
        )
    return name


def read_file(path: str | Path, folders: Iterable[str | Path] = ()) -> Plugin:
    """Read the plug-in in a file. Raises `InputError` if it is missing, or has a syntax error.

    The modules that it imports are sought beside it, then in `folders`, and then where Python
    would find them.
    """
    path = Path(path).expanduser().absolute()
    name = name_plugin(path)
    if not path.is_file():
        raise InputError(f"The plug-in {path} does not exist.")
    module = _PREFIX + name.replace("-", "_")
    return _read(name, module, path, [path.parent, *map(Path, folders)])


def read_installed(name: str, module: str) -> Plugin:
    """Read the plug-in `name`, which is the dotted `module` of an installed package."""
    top, *inner = module.split(".")
    root = _find_root(_find_spec(top))
    stem = Path(root or "", top, *inner)
    path = next((p for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()), None)
    if root is None or path is None:
        raise InputError(
            f"An installed package offers the plug-in `{name}` as the module {module}, which has "
            "no Python file. Install that package again."
        )
    return _read(name, module, path, [], {top: root})


def describe_dependencies(plugin: Plugin) -> dict[str, Any]:
    """Return a hash of the part of this library that a plug-in uses, and its packages' versions."""
    follower = _Follower(plugin.module, plugin.path, [], plugin.roots, into_library=True)
    with _explain_unreadable():
        code = follower.follow_module(plugin.module, plugin.path)
    imports = {name for names in code.imports.values() for name in names}
    if plugin.is_installed:  # its compiled code and data show only in its version
        imports.add(plugin.module.partition(".")[0])
    return {"library": _hash(code), "packages": read_versions(find_packages(imports))}


def is_installed_file(path: Path) -> bool:
    """Tell whether a file belongs to Python, to an installed package or to this library."""
    homes = [LIBRARY, *(Path(home, "lib") for home in (sys.prefix, sys.base_prefix))]
    in_packages = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_packages or any(map(path.resolve().is_relative_to, map(Path.resolve, homes)))


def _read(
    name: str, module: str, path: Path, folders: list[Path], roots: Mapping[str, Path] | None = None
) -> Plugin:
    follower = _Follower(module, path, folders, roots or {}, into_library=False)
    with _explain_unreadable():
        code = follower.follow_module(module, path)
        compiled = [follower.read(file) for file in sorted(follower.compiled)]
    deepest_first = sorted({path.parent, *follower.roots.values()}, reverse=True)
    files = {}
    for file in sorted(code.files | follower.compiled):
        # In a copy, every top-level module lies beside the plug-in.
        inside = [root for top, root in follower.roots.items() if root / top in file.parents]
        inside = [] if file == path and module.startswith(_PREFIX) else inside
        inside += [root for root in deepest_first if root in file.parents]
        # A data file that lies elsewhere counts in the hash, but has no place in a copy.
        if inside and ".." not in (relative := file.relative_to(inside[0])).parts:
            files[relative.as_posix()] = follower.read(file)
    names = frozenset(follower.parse(path, module))
    return Plugin(name, module, path, _hash(code, *compiled), files, follower.roots, names)


def _hash(code: Code, *further: bytes) -> str:
    parts = " ".join([code.fingerprint, *(code.choices[name] for name in sorted(code.choices))])
    return hashlib.sha256(b"".join([parts.encode(), *further])).hexdigest()[:_DIGITS]


@contextmanager
def _explain_unreadable() -> Iterator[None]:
    try:
        yield
    except SyntaxError as error:
        line = f"\n    {error.text.strip()}" if error.text else ""
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.{line}") from None
    except OSError as error:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None


def _read_bytes(file: Path) -> bytes:
    content = file.read_bytes()
    if file.suffix == ".py" and b"\0" in content:
        raise InputError(f"Python cannot read {file}, which may be in UTF-16. Save it as UTF-8.")
    return content


class _Follower(Fingerprinter):
    """A follower of a plug-in's imports, which notes where the user's own modules lie."""

    # The folder of a plug-in may hold any number of unrelated and private files.
    takes_neighbours = False

    def __init__(
        self,
        module: str,
        path: Path,
        folders: list[Path],
        roots: Mapping[str, Path],
        *,
        into_library: bool,
    ) -> None:
        super().__init__(read=_read_bytes)
        self._module, self._path, self._folders = module, path, folders
        self._into_library = into_library
        self.roots, self.compiled = dict(roots), set[Path]()

    def _locate(self, module: str, beside: Path) -> Path | None:
        top, *inner = module.split(".")
        if module == self._module and module.startswith(_PREFIX):
            return self._path
        if top == LIBRARY.name:
            return super()._locate(module, beside) if self._into_library else None
        if top in sys.stdlib_module_names or not all(map(str.isidentifier, (top, *inner))):
            return None
        if top not in self.roots and (root := self._find_own_root(top)):
            self.roots[top] = root
        if top not in self.roots:
            return None
        stem = self.roots[top].joinpath(top, *inner)
        spec = PathFinder.find_spec(stem.name, [str(stem.parent)])
        if spec is None or spec.submodule_search_locations is not None:
            return stem if spec else None
        if (file := Path(str(spec.origin))).suffix == ".py":
            return file
        self.compiled.add(file)
        return None

    def _find_own_root(self, top: str) -> Path | None:
        usual = _find_spec(top)
        for folder in self._folders:
            spec = PathFinder.find_spec(top, [str(folder)])
            # As in Python, a folder without `__init__.py` gives way to a real package.
            if spec and spec.origin != str(self._path) and (spec.origin or usual is None):
                return folder
        root = _find_root(usual)
        is_own = root and not is_installed_file(root / top) and root / f"{top}.py" != self._path
        return root if is_own else None


def _find_spec(top: str) -> ModuleSpec | None:
    """Find a top-level module as Python would if it had loaded no plug-in. Nothing is imported."""
    finders = (finder for finder in sys.meta_path if not hasattr(finder, "plugin_roots"))
    # setuptools' stand-in for distutils is a finder that acts on being asked.
    specs = (finder.find_spec(top, None) for finder in finders if top not in ("distutils", "pip"))
    return next(filter(None, specs), None)


def _find_root(spec: ModuleSpec | None) -> Path | None:
    """Return the folder that holds a top-level module or package."""
    if spec is None:
        return None
    places = list(
        spec.submodule_search_locations or ([str(spec.origin)] if spec.has_location else [])
    )
    return Path(places[0]).absolute().parent if places else None
