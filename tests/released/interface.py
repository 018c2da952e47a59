"""List what the project offers its users today, in the form in which it is pinned."""

import csv
import inspect
import re
import shlex
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from io import StringIO
from pathlib import Path
from typing import Literal, get_args, get_origin

import numpy as np
import typer
from pydantic import BaseModel
from tests.released.pins import read_pins

import bestmember as bm
from bestmember.cli.main import app, run
from bestmember.config.loading import Config
from bestmember.dressing.methods import METHODS
from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.request import Request, read_config_files

LIBRARY = Path(bm.__file__).parent
ROOT = LIBRARY.parents[2]
#: Together, these targets make every result that is released.
TARGETS = ["all", "public_data", "sensitivity"]
#: The evaluation whose tables are pinned.
EVALUATE = shlex.split("evaluate forecasts.csv --no-league --threshold 10 --cost-loss 0.1 -o study")

#: The modules that `docs/python.md` declares public, by package.
_PUBLIC_MODULES = {
    "verification": "scores events value correlation improvement calibration multivariate "
    "bootstrap",
    "dynamics": "lorenz63 moore_spiegel lorenz95 lorenz96 model2 radial_basis",
    "perturbations": "propagator vectors breeding ensembles analogues twins linearity window "
    "shadowing",
}
#: One command for each form of table that the commands write.
_TABLE_COMMANDS = [
    "score a.nc --model m.nc -o out.csv",
    "dress a.nc --model m.nc --size 2 -o out.csv",
    "dress a.nc --model m.nc --quantiles 0.1,0.9 -o out.csv",
    "dress a.nc --model m.nc --threshold 10 -o out.csv",
    "dress a.nc --model m.nc --threshold 10 --below -o out.csv",
    "dress a.nc --model m.nc --quantiles 0.5 --threshold 10 -o out.csv",
    "linearity a.nc -o out",
]


def _spell_default(value) -> str:
    # A function's own spelling holds its address, which changes from run to run.
    return "<function>" if inspect.isfunction(value) else repr(value)


def list_arguments(function) -> list[str]:
    """Spell each argument as `a`, `a=1`, `*, a=1` if it is by keyword only, `*` or `**`."""
    stars = {"KEYWORD_ONLY": "*, ", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    if inspect.isclass(function) and issubclass(function, BaseException):
        return []
    return [
        stars.get(p.kind.name, "")
        + ("" if p.kind.name.startswith("VAR") else p.name)
        + ("" if p.default is p.empty else f"={_spell_default(p.default)}")
        + (", /" if p.kind is p.POSITIONAL_ONLY else "")
        for p in inspect.signature(function).parameters.values()
    ]


def list_python(pinned=()) -> dict[str, list[str]]:
    """Map each public function, class, method and property to its arguments.

    A name that a public module only imports counts if it is in `pinned`: its code may have moved.
    """
    public = {f"bestmember.{name}": getattr(bm, name) for name in bm.__all__}
    extend = import_module("bestmember.extend")
    public |= {f"bestmember.extend.{name}": getattr(extend, name) for name in extend.__all__}
    for package, modules in _PUBLIC_MODULES.items():
        for path in (f"bestmember.{package}.{module}" for module in modules.split()):
            for name, value in vars(import_module(path)).items():
                is_own = getattr(value, "__module__", None) == path or f"{path}.{name}" in pinned
                if is_own and callable(value) and not name.startswith("_"):
                    public[f"{path}.{name}"] = value
    found = {name: list_arguments(value) for name, value in public.items()}
    for owner, value in public.items():
        for name, member in inspect.getmembers(value) if inspect.isclass(value) else ():
            if not name.startswith("_") and inspect.isfunction(member):
                found[f"{owner}.{name}"] = list_arguments(member)
            elif not name.startswith("_") and isinstance(member, property):
                found[f"{owner}.{name}"] = []
    return found


def list_commands() -> dict[str, list[str]]:
    """Map each command to its flags, and `--method` to its choices."""
    main = typer.main.get_command(app)
    found = {
        name: sorted(f for p in command.params for f in (*p.opts, *p.secondary_opts) if f[0] == "-")
        for name, command in {"bestmember": main, **main.commands}.items()
    }
    # Snakemake parses the flags of `reproduce`. Those that the help text names are released.
    flags = re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*", _read_help())
    return found | {"reproduce": sorted(set(flags)), "fit --method": sorted(METHODS)}


def list_config() -> dict[str, list[str]]:
    """Map each dotted config key to the words that it takes, if it is a choice."""

    def unpack(annotation) -> Iterator:
        yield annotation
        for inner in get_args(annotation):
            yield from unpack(inner)

    def walk(section, prefix) -> Iterator[tuple[str, list[str]]]:
        for key, field in section.model_fields.items():
            types = list(unpack(field.annotation))
            words = {word for t in types if get_origin(t) is Literal for word in get_args(t)}
            yield prefix + key, sorted(map(str, words))
            for inner in types:
                if (
                    not get_origin(inner)
                    and inspect.isclass(inner)
                    and issubclass(inner, BaseModel)
                ):
                    yield from walk(inner, f"{prefix}{key}.")

    return dict(walk(Config, ""))


def list_targets() -> dict[str, list[str]]:
    """List the rules that can be asked for by name, and the stages."""
    line = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--list-target-rules"]
    request = Request(targets=TARGETS, files=read_config_files([ROOT / "config/quick.yaml"]))
    with tempfile.TemporaryDirectory() as folder:
        listed = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=True)
        jobs = plan_request(Path(folder), request).jobs
    rules = re.findall(r"(?m)^(\w+)(?: \(|$)", listed.stdout)
    # Snakemake lists no rule with a wildcard. If that is only `scenario`, the gate takes its name.
    rules += [job.rule for job in jobs if job.wildcards.keys() == {"scenario"}]
    stages = re.search(r"(?m)^Stages.*\n((?: .*\n)+)", _read_help())[1].split()
    # The last two stand for the files that are written as a run ends.
    return {name: [] for name in (*rules, *stages, "all_claims", "report_page")}


def list_files() -> dict[str, list[str]]:
    """List the files that the quick config makes, leaving out each scenario's own data."""
    request = Request(targets=TARGETS, files=read_config_files([ROOT / "config/quick.yaml"]))
    with tempfile.TemporaryDirectory() as folder:
        names = [name for job in plan_request(Path(folder), request).jobs for name in job.outputs]
    return {name: [] for name in names if not re.match(r"sensitivity/.+/data/", name)}


def list_command_columns() -> dict[str, list[str]]:
    """Map each command of `_TABLE_COMMANDS` to the columns of the table that it writes."""
    values = np.random.default_rng(0).normal(10, 3, (2, 12, 7, 2))
    archive = bm.make_archive(
        values[:, :, 2:],
        values[:, :, 0],
        values[:, :, 1],
        init=np.arange("2020-01-01", "2020-01-13", dtype="M8[D]"),
        lead=[24, 48],
        location=["A", "B"],
    )
    found = {}
    for line in _TABLE_COMMANDS:
        with tempfile.TemporaryDirectory() as folder, chdir(folder), warnings.catch_warnings():
            warnings.simplefilter("ignore", bm.InputWarning)
            bm.save(archive, "a.nc")
            bm.save(bm.fit(archive), "m.nc")
            with suppress(SystemExit), redirect_stdout(StringIO()), redirect_stderr(StringIO()):
                run(line.split())
            (table,) = Path().rglob("*.csv")
            found[line] = _read_header(table)
    return found


def list_result_columns(results: Path, prefix: str = "") -> dict[str, list[str]]:
    """Map each table of a results folder to its columns, leaving out each scenario's own."""
    tables = [*results.glob("*.csv"), *results.glob("*/*.csv")]
    tables = [path for path in tables if path.stat().st_size]  # No rows means no header either.
    return {prefix + path.relative_to(results).as_posix(): _read_header(path) for path in tables}


def _read_header(table: Path) -> list[str]:
    with table.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


def _read_help() -> str:
    return (LIBRARY / "pipeline/help.txt").read_text("utf-8")


#: How to list each kind of pin that needs no results folder.
LISTERS = {
    "python": lambda: list_python(read_pins("python")),
    "commands": list_commands,
    "config": list_config,
    "targets": list_targets,
    "files": list_files,
    "command_columns": list_command_columns,
}
