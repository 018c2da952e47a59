"""The flags `--plugin`, `--method` and `--option`, by which a command uses a user's own method."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from bestmember.cli.flags import flag
from bestmember.errors import InputError

Plugins = Annotated[
    list[Path] | None, flag("--plugin", "FILE.py", "A method of your own. Repeatable.")
]
OwnOptions = Annotated[
    list[str] | None, flag("--option", "KEY=VALUE", "One of that method's OPTIONS. Repeatable.")
]
ModelsMethod = Annotated[
    str | None, flag("--method", "NAME", "Stop unless the model is of this method.")
]


def add_plugins(paths: Sequence[Path] | None) -> list[str]:
    """Run the files given to `--plugin`, and return their methods' names."""
    if not paths:
        return []
    from bestmember.plugins.methods import add_plugin
    from bestmember.plugins.source import name_plugin

    files: dict[str, Path] = {}
    for path in paths:
        if (other := files.setdefault(name_plugin(path), path)).resolve() != path.resolve():
            raise InputError(f"The plug-ins {other} and {path} have the same name. Rename one.")
    return [add_plugin(path) for path in files.values()]


def choose_method(method: str | None, paths: Sequence[Path] | None) -> str:
    """Run the plug-ins, and return the method for `fit`: by default the plug-in, or best-member."""
    added = add_plugins(paths)
    if method is None and len(added) > 1:
        raise InputError(f"Choose one of {', '.join(added)} with --method.")
    return (method or next(iter(added), "best-member")).lower()


def parse_options(words: Sequence[str] | None) -> dict[str, Any]:
    """Parse the values of `--option`, each of which is read as it would be in a config file."""
    if not words:
        return {}
    from bestmember.config.yaml_text import parse_yaml

    options = {}
    for word in words:
        key, equals, text = word.partition("=")
        if not equals:
            raise InputError(f"--option takes KEY=VALUE, as in shrink=0.5, and got `{word}`.")
        options[key.strip()] = parse_yaml(text, f"--option {key}")
    return options


def prepare_model(
    model: Path | None, paths: Sequence[Path] | None, method: str | None, own: Sequence[str] | None
) -> None:
    """Run the plug-ins for `dress` or `score`, and hold the model to `--method` and `--option`.

    A model knows its method and options. These commands take the flags of `fit` all the same, so
    that a script can pass one set to each, but refuse a value that the model was not fitted with.
    """
    if not (paths or method or own):
        return
    if model is None:
        raise InputError("--plugin, --method and --option need --model, the result of `fit`.")
    from dataclasses import replace

    from bestmember.chain.compatibility import read_method
    from bestmember.plugins.methods import complete_options
    from bestmember.storage.files import open_netcdf

    add_plugins(paths)
    with open_netcdf(model) as fitted:
        _, stored = read_method(fitted)
        names = {stored.method, "auto"} if "reason" in fitted.attrs else {stored.method}
    if method and method.lower() not in names:
        raise InputError(f"{model} was fitted with the method {stored.method}, and not {method}.")
    given = parse_options(own)
    asked = complete_options(replace(stored, own=given)).own
    for key in (key for key in given if asked[key] != stored.own[key]):
        raise InputError(
            f"{model} was fitted with {key}={stored.own[key]}. To use {given[key]}, fit it again."
        )
