"""The names under which results are exported, and the patterns by which a user chooses them."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from bestmember.errors import InputError
from bestmember.util.text import format_list

_SUFFIXES = (".png", ".pdf", ".svg", ".csv", ".tex", ".txt")


def name_export(result: str) -> str:
    """Return a result's name in an export: its path, without `figures/` and without a suffix.

    >>> name_export("lorenz95/figures/fig02_closure.png")
    'lorenz95/fig02_closure'
    """
    path = PurePosixPath(result)
    last = path.stem if path.suffix in _SUFFIXES else path.name
    return "/".join([*(part for part in path.parts[:-1] if part != "figures"), last])


def choose(patterns: Iterable[str], names: Collection[str], plural: str) -> list[str]:
    """Return those of the `names` that match any pattern, in their own order.

    A pattern may hold the shell's wildcards, and may leave out a name's folders.

    >>> choose(["fig0*"], ["a/fig01", "a/fig10", "b/fig02"], "figures")
    ['a/fig01', 'b/fig02']

    Raises
    ------
    InputError
        If a pattern matches nothing. `plural` says in the message what the names are of.
    """
    chosen = set()
    for pattern in patterns:
        found = [n for n in names if fnmatchcase(n, pattern) or fnmatchcase(n, f"*/{pattern}")]
        if not found and not names:
            raise InputError(f"`{pattern}` cannot be exported: there are no {plural} to choose.")
        if not found:
            near = [name for name in names if pattern.lower() in name.lower()]
            near = near or get_close_matches(pattern, names, cutoff=0.5)
            hint = "Did you mean {}?" if near else "They are {}."
            hint = hint.format(format_list(near or names, 6))
            raise InputError(f"None of the {plural} is called `{pattern}`. {hint}")
        chosen.update(found)
    return [name for name in names if name in chosen]
