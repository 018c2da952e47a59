"""The command `bestmember example`, which writes simulated forecasts to try the others on."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from bestmember.errors import InputError

_CONTENTS = {
    "forecasts.csv": "past temperature forecasts, with their observations",
    "today.csv": "one morning's forecast",
    "observations.csv": "the last week's observations, up to that morning",
    "recent.csv": "that forecast, and the month before it as observed so far",
    "rain.csv": "past rain forecasts, for --lower-bound 0",
}


def example(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write to.")],
) -> None:
    """Write a small simulated archive and a morning's forecast, to try the other commands on."""
    from bestmember.chain.rows import rows_of
    from bestmember.cli.example_data import example_files
    from bestmember.storage.files import write_table

    if directory.is_file():
        raise InputError(f"{directory} is a file. Give the name of a folder.")
    for name in _CONTENTS:
        if os.path.lexists(directory / name):
            raise InputError(f"{directory} already holds {name}. Give a new folder.")
    for name, archive in example_files().items():
        write_table(
            rows_of(archive, ("location", "init", "lead") if "init" in archive else ()),
            directory / name,
        )
    print(f"Wrote simulated data, which are no real weather, to {directory}:")
    for name, content in _CONTENTS.items():
        print(f"  {name:<18}{content}")
    evaluate = ["bestmember", "evaluate", str(directory / "forecasts.csv")]
    print(f"Try:\n  {shlex.join([*evaluate, '-o', str(directory / 'study')])}")
