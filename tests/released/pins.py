"""Store what has been released, and compare it with what the project offers today.

A pin is a name with a list: a function with its arguments, a command with its flags, a table with
its columns. The pins of each kind are in `pins/KIND.json`, which only `python -m tests.released`
writes.
"""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

FOLDER = Path(__file__).with_name("pins")
#: Models, archives, a results folder and an evaluation, as the commit 12bdd65 wrote them.
FORMAT_2 = Path(__file__).with_name("made_by_12bdd65.tar.xz")
HOW_TO_PIN = "If these are meant to be released, run `.venv/bin/python -m tests.released`."

Names = Mapping[str, list[str]]


def read_pins(kind: str) -> dict:
    return json.loads((FOLDER / f"{kind}.json").read_text("utf-8"))


def write_pins(kind: str, pins: Mapping) -> None:
    """Write one line for each name, so that a diff shows what was added."""
    lines = (f" {json.dumps(name)}: {json.dumps(pins[name])}" for name in sorted(pins))
    (FOLDER / f"{kind}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def find_broken_arguments(released: list[str], now: list[str]) -> list[str]:
    """List the arguments for which a released call would fail, or mean something else."""

    def serves(new, old):
        return new == old or ("=" not in old and new.startswith(f"{old}="))

    in_order = [old for old in released if not old.startswith("*")]
    places = [*now, *[""] * len(in_order)]
    broken = [old for old, new in zip(in_order, places, strict=False) if not serves(new, old)]
    for old in released[len(in_order) :]:
        forms = (old, old.removeprefix("*, "))
        if not any(serves(new, form) for new in now for form in forms):
            broken.append(old)
    required = [new for new in now if "=" not in new and new not in ("*", "**")]
    return broken + [n for n in required if not {n, f"*, {n}"} & {*released} and n not in broken]


def find_moved_columns(released: list[str], now: list[str]) -> list[str]:
    """List the columns that have left their place. A new column goes at the end."""
    return [name for place, name in enumerate(released) if now[place : place + 1] != [name]]


def find_missing_items(released: list[str], now: list[str]) -> list[str]:
    return [item for item in released if item not in now]


_COMPARISONS: dict[str, Callable[[list[str], list[str]], list[str]]] = {
    "python": find_broken_arguments,
    "command_columns": find_moved_columns,
    "result_columns": find_moved_columns,
}


def find_breaks(kind: str, pinned: Names, offered: Names) -> dict[str, list[str] | str]:
    """Map each pinned name that is no longer honoured to what it has lost."""
    compare = _COMPARISONS.get(kind, find_missing_items)
    lost = {n: compare(pinned[n], offered[n]) if n in offered else "gone" for n in pinned}
    return {name: items for name, items in lost.items() if items}


def find_unpinned(pinned: Names, offered: Names) -> dict[str, list[str]]:
    """Map each name that is new, or has something new, to its new items."""
    new = {name: find_missing_items(offered[name], pinned.get(name, [])) for name in offered}
    return {name: items for name, items in new.items() if items or name not in pinned}


def add_pins(kind: str, pinned: Names, offered: Names) -> dict[str, list[str]]:
    """Return the pins with all that is new. A pin that is broken stays as it was."""
    broken = find_breaks(kind, pinned, offered)
    return {**pinned, **{n: offered[n] for n in find_unpinned(pinned, offered) if n not in broken}}
