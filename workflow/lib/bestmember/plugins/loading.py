"""Find a plug-in by its name, import it, and show the user any error in its code."""

import importlib
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from bestmember.errors import InputError, warn
from bestmember.plugins import source
from bestmember.plugins.source import Plugin
from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.code.pinning import renew_compiled

#: The kinds of plug-in. An installed package offers each under the entry point `bestmember.KIND`.
KINDS = ("methods", "systems")

_ADDED: dict[str, Plugin] = {}
#: The version of each plug-in that was last imported, and its module.
_IMPORTED: dict[str, tuple[str, ModuleType]] = {}
_IMPORTING = threading.RLock()


class PluginError(InputError):
    """An exception in a user's own code. The message holds their part of the traceback."""


def register(plugin: Plugin) -> None:
    """Make a plug-in known by its name in this process, in place of any other of that name.

    Raises `InputError` if two plug-ins import different modules under one name.
    """
    for other in (other for other in _ADDED.values() if other.name != plugin.name):
        for top in plugin.roots.keys() & other.roots.keys():
            shared = plugin.files.keys() & other.files.keys()
            own = (name for name in shared if name.partition("/")[0] in (top, f"{top}.py"))
            differ = any(plugin.files[name] != other.files[name] for name in own)
            if differ and plugin.roots[top] != other.roots[top]:
                raise InputError(
                    f"{other.path} and {plugin.path} import different modules that are both "
                    f"called `{top}`. Rename one of them."
                )
    _ADDED[plugin.name] = plugin


def list_entry_points(*kinds: str) -> dict[str, str]:
    """Return the module of each plug-in that installed packages offer, by the plug-in's name.

    `kinds` may be "methods", "systems" or, by default, both. Raises `InputError` if two packages
    offer one name.
    """
    from importlib.metadata import entry_points

    found: dict[str, str] = {}
    for kind in kinds or KINDS:
        for entry in entry_points(group=f"{LIBRARY.name}.{kind}"):
            if found.setdefault(entry.name, entry.module) != entry.module:
                raise InputError(
                    f"Two installed packages offer a plug-in `{entry.name}`: {found[entry.name]} "
                    f"and {entry.module}. Uninstall one of them."
                )
    return found


def list_added() -> list[str]:
    """List the names of the plug-ins that this process has been given."""
    return list(_ADDED)


def find_plugin(name: str, *kinds: str) -> Plugin | None:
    """Return the plug-in that was given, or else is installed, under a name. Nothing is run."""
    if name not in _ADDED and (module := list_entry_points(*kinds).get(name)):
        register(source.read_installed(source.check_name(name, module), module))
    return _ADDED.get(name)


def load_plugin(plugin: Plugin) -> ModuleType:
    """Import a plug-in, once for each version of its code, and return its module.

    Raises
    ------
    InputError
        If its files have changed since they were read, or importing them fails.
    """
    version = f"{plugin.code} {plugin.path}"
    with _IMPORTING:
        if plugin.name not in _IMPORTED or _IMPORTED[plugin.name][0] != version:
            _IMPORTED[plugin.name] = version, _import(plugin)
        return _IMPORTED[plugin.name][1]


@contextmanager
def blame(plugin: Plugin) -> Iterator[None]:
    """Turn an exception in a `with` block that calls a plug-in into a `PluginError`.

    An `InputError` passes through, since it explains itself.
    """
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        shown = traceback.TracebackException.from_exception(error)
        frames = [frame for frame in shown.stack if not frame.filename.startswith("<frozen ")]
        while frames and _is_caller(frames[0].filename):
            del frames[0]
        shown.stack[:] = frames
        text = "".join(shown.format()).rstrip()
        raise PluginError(f"The plug-in {plugin.path} failed.\n{text}") from error


def _is_caller(filename: str) -> bool:
    path = Path(filename)
    return path.is_relative_to(LIBRARY) or path.name == "contextlib.py"


def locate(plugin: Plugin) -> dict[str, Any]:
    """Return where another process can find a plug-in, as plain data.

    That is an installed plug-in's `module`, or else a file's `path` and the `folders` of its
    imports.
    """
    if plugin.is_installed:
        return {"module": plugin.module}
    folders = sorted({str(root) for root in plugin.roots.values()})
    return {"path": str(plugin.path), "folders": folders}


def read_located(name: str, record: Mapping[str, Any]) -> Plugin:
    """Read the plug-in that a job's param `plugins` describes in `record`.

    Raises `InputError` if its code is no longer that with which the job was planned.
    """
    plugin = read_at(name, record["unstamped"])
    if plugin.code != record["code"]:
        raise InputError(f"{plugin.path} was changed after the run was planned. Run it again.")
    return replace(plugin, options=record.get("options", {}), is_stamped=True)


def read_at(name: str, place: Mapping[str, Any]) -> Plugin:
    """Read, but do not run, the plug-in `name` from the module or path that `locate` returned."""
    if "module" in place:
        return source.read_installed(name, place["module"])
    return source.read_file(place["path"], place["folders"])


class _Finder:
    """A finder of just those modules of the user's that are in some plug-in's hash.

    Putting the plug-in's folder on `sys.path` instead would let any file there shadow a package.
    """

    def __init__(self) -> None:
        self.plugin_roots: dict[str, Path] = {}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        root = self.plugin_roots.get(name)
        return PathFinder.find_spec(name, [str(root)]) if root else None


_FINDER = _Finder()


def _import(plugin: Plugin) -> ModuleType:
    if read_at(plugin.name, locate(plugin)).code != plugin.code:
        raise InputError(f"{plugin.path} was changed after it was read. Try again.")
    _forget_modules(plugin)
    for root in {plugin.path.parent, *plugin.roots.values()}:
        for name in plugin.files:
            if name.endswith(".py"):
                renew_compiled(root / name)
    importlib.invalidate_caches()
    if plugin.is_installed:
        with blame(plugin):
            return importlib.import_module(plugin.module)
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    _FINDER.plugin_roots.update(plugin.roots)
    spec = spec_from_file_location(plugin.module, plugin.path)
    assert spec and spec.loader  # as for any file that ends in .py
    # Dataclasses and numba's cache look a module up by its name.
    module = sys.modules[plugin.module] = module_from_spec(spec)
    with blame(plugin):
        spec.loader.exec_module(module)
    _check_tracked(plugin)
    return module


def _check_tracked(plugin: Plugin) -> None:
    """Complain of the user's modules that can be found only now that the plug-in has run."""
    roots = read_at(plugin.name, locate(plugin)).roots
    for top in sorted(roots.keys() - plugin.roots.keys()):
        problem = (
            f"{plugin.path} finds `{top}` only by changing sys.path, so an edit to that module "
            f"would go unnoticed. Move it beside the plug-in, or add {roots[top]} to PYTHONPATH."
        )
        if plugin.is_stamped:
            raise InputError(problem)
        warn(problem)


def _forget_modules(plugin: Plugin) -> None:
    """Forget earlier imports of the user's modules, which may be older, or another plug-in's."""
    for top, root in () if plugin.is_installed else plugin.roots.items():
        file = getattr(sys.modules.get(top), "__file__", None)
        if file and top not in _FINDER.plugin_roots and not Path(file).is_relative_to(root):
            raise InputError(
                f"{plugin.path} imports its own module `{top}`, but that name is taken by {file}. "
                "Rename the module."
            )
        for name in [name for name in sys.modules if name.partition(".")[0] == top]:
            del sys.modules[name]
