"""Release 0.1's interface, from `released_interface.yaml`. Additions pass, and removals fail."""

import csv
import importlib
import inspect
from pathlib import Path

import pytest
import typer
import yaml

from bestmember import save
from bestmember.cli.main import app
from bestmember.config.loading import read_file

RELEASED = yaml.safe_load(Path(__file__).with_name("released_interface.yaml").read_text())
NAMES = [
    (module, *entry) for module, names in RELEASED["python"].items() for entry in names.items()
]


def arguments(function):
    """Each argument as released: `a`, `a=1`, `*, a=1` if by keyword only, `*a` or `**a`."""
    stars = {"KEYWORD_ONLY": "*, ", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    return [
        stars.get(p.kind.name, "")
        + ("" if p.kind.name.startswith("VAR") else p.name)
        + ("" if p.default is p.empty else f"={p.default!r}")
        + (", /" if p.kind is p.POSITIONAL_ONLY else "")
        for p in inspect.signature(function).parameters.values()
    ]


def broken_calls(released, now):
    """The arguments for which a released call would fail, or mean something else."""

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


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (["a", "b=1", "*, c=2"], []),
        (["a=0", "b=1", "c=2", "*, d=3"], []),
        (["a", "b=1"], ["*, c=2"]),
        (["a", "b=9", "*, c=2"], ["b=1"]),
        (["a", "z=0", "b=1", "*, c=2"], ["b=1"]),
        (["a", "*, b=1", "*, c=2"], ["b=1"]),
        (["a", "b=1", "*, c=2", "*, d"], ["*, d"]),
    ],
)
def test_what_counts_as_a_break(now, broken):
    assert broken_calls(["a", "b=1", "*, c=2"], now) == broken


@pytest.mark.parametrize(("module", "name", "released"), NAMES, ids=[n[1] for n in NAMES])
def test_python_names(module, name, released):
    found = importlib.import_module(module)
    for part in name.split("."):
        found = getattr(found, part)
    if released is not None:
        assert broken_calls(released, arguments(found)) == []


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_commands_and_flags(name):
    parameters = typer.main.get_command(app).commands[name].params
    flags = {flag for p in parameters for flag in (*p.opts, *p.secondary_opts)}
    assert set(RELEASED["commands"][name]) <= flags


def dotted(settings, prefix=""):
    for key, value in settings.items():
        yield from dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else ()
        yield f"{prefix}{key}"


def test_config_keys(root):
    keys = set(dotted(read_file(root / "config/config.yaml")))
    released = {f"{section}.{key}" for section, some in RELEASED["config"].items() for key in some}
    assert (released | set(RELEASED["config"])) - keys == set()


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
@pytest.mark.parametrize("line", RELEASED["columns"])
def test_csv_columns(line, cli, weather, tmp_path):
    save(weather(days=12, members=5, leads=2), "a.nc")
    cli("fit", "a.nc", "-o", "m.nc")
    cli(*line.split())
    (table,) = tmp_path.rglob("*.csv")
    released = RELEASED["columns"][line]
    assert next(csv.reader(table.read_text().splitlines()))[: len(released)] == released
