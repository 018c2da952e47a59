"""Find a dressing method by its name, and make one of a plug-in."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from bestmember.dressing.methods import METHOD_OPTIONS, METHODS, Method, load_method
from bestmember.dressing.options import Options
from bestmember.errors import InputError
from bestmember.plugins import loading, source
from bestmember.plugins.hooks import FitHook, Hook, PlanHook, PredictHook, WarningsHook
from bestmember.plugins.source import Plugin
from bestmember.util.text import format_list

#: The attributes of a model that hold its plug-in's hash, and its own options as JSON.
CODE_KEY, OPTIONS_KEY = "plugin_code", "method_options"

_HOOKS = {
    "fit": FitHook,
    "predict": PredictHook,
    "plan": PlanHook,
    "fit_warnings": WarningsHook,
    "predict_warnings": WarningsHook,
}


def add_plugin(path: str | Path) -> str:
    """Run a plug-in's file, and return the name by which it can then be used.

    The name is the file's stem in lower case. Call this again after an edit to the file.

    Raises
    ------
    InputError
        If the file is missing, fails as it is imported, or has the name of a built-in method.
    """
    plugin = source.read_file(path)
    if plugin.name in METHODS:
        raise InputError(f"{plugin.path} has the name of a built-in method. Rename the file.")
    loading.register(plugin)
    loading.load_plugin(plugin)
    return plugin.name


def find_method_plugin(name: str) -> Plugin | None:
    """Return the plug-in behind a method's name, or None if it is built in or unknown."""
    return None if name in METHODS else loading.find_plugin(name, "methods")


def find_method(name: str) -> Method:
    """Return the built-in method or the plug-in of this name, or raise `InputError`."""
    if name in METHODS:
        return load_method(name)
    if plugin := find_method_plugin(name):
        return _adapt(plugin)
    known = {*loading.list_added(), *loading.list_entry_points("methods")}
    raise InputError(
        f"There is no method `{name}`. Choose from {', '.join([*METHODS, *sorted(known)])}. For "
        "one of your own, give its file to --plugin, or in Python to `extend.add_plugin`."
    )


def complete_options(options: Options) -> Options:
    """Fill in `options.own`, a plug-in's own settings, from the defaults in its `OPTIONS`.

    This imports the plug-in. Raises `InputError` for a key that the method does not have, or a
    value of the wrong type.
    """
    plugin = find_method_plugin(options.method)
    if plugin is None:
        if options.own:
            raise InputError(
                f"{options.method} is built in, and has no option `{next(iter(options.own))}`. "
                "--option and `method_options` are for plug-ins."
            )
        return options
    defaults = getattr(loading.load_plugin(plugin), "OPTIONS", {})
    own = _as_stored(defaults, f"`OPTIONS` in {plugin.path}")
    for key, value in _as_stored({**plugin.options, **options.own}, "`method_options`").items():
        if key not in own:
            offered = format_list(f"`{name}`" for name in own) if own else "none"
            raise InputError(f"{plugin.name} has no option `{key}`. Its `OPTIONS` are {offered}.")
        own[key] = _match_type(value, own[key], f"The option `{key}` of {plugin.name}")
    return replace(options, own=own)


def describe_plugin(options: Options) -> dict[str, str]:
    """Return the attributes by which a model names its plug-in. A built-in method has none."""
    plugin = find_method_plugin(options.method)
    return {CODE_KEY: plugin.code, OPTIONS_KEY: json.dumps(options.own)} if plugin else {}


def read_plugin_options(attributes: Mapping[str, Any], options: Options) -> Options:
    """Add to a model's options those of its plug-in, given the model's attributes.

    Raises `InputError` if the plug-in has been neither given nor installed.
    """
    name, plugin = options.method, find_method_plugin(options.method)
    if plugin is None:
        raise InputError(
            f"This model needs the plug-in `{name}`. Give its file with --plugin {name}.py, or in "
            "Python with `extend.add_plugin`, or install the package that offers it."
        )
    try:
        stored = dict(json.loads(attributes[OPTIONS_KEY]))
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"The model is damaged: its attribute `{OPTIONS_KEY}` cannot be read. Fit it again."
        ) from None
    # A later version of the plug-in may have gained options.
    return replace(options, own={**complete_options(options).own, **stored})


def explain_change(attributes: Mapping[str, Any], name: str) -> list[str]:
    """Return a warning if the method `name` is a plug-in that has changed since a model's fit."""
    plugin = find_method_plugin(name)
    if plugin is None or plugin.code == attributes.get(CODE_KEY):
        return []
    return [
        f"The plug-in {plugin.path}, or a file that it uses, has changed since this model was "
        "fitted. The two may no longer suit each other, so fit the model again."
    ]


def _adapt(plugin: Plugin) -> Method:
    """Return a plug-in's method, with each of its functions wrapped in a `Hook`."""
    names = vars(loading.load_plugin(plugin))
    method = names.get("METHOD")
    if not isinstance(method, Method):
        if missing := [f"`{name}`" for name in ("fit", "predict") if not callable(names.get(name))]:
            raise InputError(
                f"{plugin.path} is not a dressing method, since it lacks {format_list(missing)}. "
                "A method defines `fit(block, options)` and `predict(fitted, block, options)`."
            )
        used = [name for name in METHOD_OPTIONS if name != "season_days"]
        method = Method(fit=names["fit"], predict=names["predict"], uses_options=used)
    hooks: dict[str, Any] = {
        item.name: _HOOKS.get(item.name, Hook)(plugin, function)
        for item in fields(method)
        if callable(function := getattr(method, item.name))
    }
    return replace(method, **hooks)


def _as_stored(values: Any, subject: str) -> dict[str, Any]:
    """Return options as a saved model would give them back, so that saving changes nothing."""
    try:
        return json.loads(json.dumps({**values}, default=lambda number: number.tolist()))
    except (TypeError, ValueError, AttributeError):
        raise InputError(
            f"{subject} must be a dictionary of numbers, text, True, False, None or lists of "
            "these, so that a model can store it."
        ) from None


def _match_type(value: Any, default: Any, subject: str) -> Any:
    """Return a user's value for an option in the type of its default, or raise `InputError`."""
    if isinstance(default, str) and type(value) in (int, float):
        value = str(value)
    elif isinstance(value, str) and not isinstance(default, str):
        with suppress(ValueError):  # YAML takes 1e-3 for text
            value = value == "true" if value in ("true", "false") else float(value)
    if isinstance(value, float) and math.isnan(value):
        raise InputError(f"{subject} cannot be NaN.")
    if value is None or default is None or type(value) is type(default):
        return value
    if {type(value), type(default)} == {int, float}:
        return float(value) if isinstance(default, float) or value % 1 else int(value)
    raise InputError(
        f"{subject} takes a value like its default, {json.dumps(default)}, and not "
        f"{json.dumps(value)}."
    )
