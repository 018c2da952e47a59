"""`bestmember diff` and `bestmember history`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli.provenance import AsJson, Directory, InDirectory
from bestmember.errors import InputError

if TYPE_CHECKING:
    from bestmember.diff.snapshots import Snapshot


def diff(
    sides: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[A [B]]",
            help="Results folders, or the numbers of runs. By default, the last two runs.",
        ),
    ] = None,
    directory: InDirectory = Path(),
    published: Annotated[
        bool, typer.Option("--published", help="Compare with the values in docs/results.md.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Say why two runs differ, from which stage on, and which claims moved; exit 1 if they do."""
    from bestmember.diff import published as release
    from bestmember.diff.difference import compare
    from bestmember.diff.format import difference_json, difference_lines

    sides = sides or []
    if len(sides) > 2 - published:
        raise InputError("diff takes two folders or runs at most, or one with --published.")
    if len(sides) == 1 and not published and not sides[0].isdecimal():
        directory = Path(sides.pop())
    if published:
        side = _snapshot(sides[0] if sides else directory, directory)
        difference = release.against_published(side)
        differs, lines = bool(difference.moves), release.published_lines(difference)
        extra = {"differs": differs, "likeness": release.likeness(difference)}
    else:
        difference = compare(*(_snapshot(side, directory) for side in _two(sides, directory)))
        differs, lines, extra = bool(difference), difference_lines(difference), {}
    print(
        json.dumps(difference_json(difference) | extra, indent=1) if as_json else "\n".join(lines)
    )
    raise typer.Exit(int(differs))


def history(directory: Directory = Path(), as_json: AsJson = False) -> None:
    """List a folder's runs, with their commits, changed settings and counts of findings."""
    from bestmember.diff.timeline import timeline, timeline_lines
    from bestmember.provenance.history import read_history
    from bestmember.provenance.paths import results_folder

    runs = read_history(results_folder(directory))
    if not runs:
        raise InputError(f"{directory} has no history: its record and its runs are gone.")
    entries = timeline(runs)
    print(json.dumps(entries, indent=1) if as_json else "\n".join(timeline_lines(entries)))


def _two(sides: list[str], directory: Path) -> list[str]:
    """One run is set against the latest."""
    from bestmember.provenance.history import read_history
    from bestmember.provenance.paths import results_folder

    if len(sides) == 2:
        return sides
    numbers = [str(run.number) for run in read_history(results_folder(directory))]
    chosen = [*sides, *numbers[-1:]] if sides else numbers[-2:]
    if len(chosen) < 2:
        raise InputError(
            f"{results_folder(directory)} has not seen two runs. Name two folders, or use "
            "--published."
        )
    return chosen


def _snapshot(side: str | Path, directory: Path) -> "Snapshot":
    from bestmember.diff.snapshots import of_folder, of_run
    from bestmember.provenance.paths import results_folder

    if isinstance(side, str) and side.isdecimal():
        return of_run(results_folder(directory), int(side))
    return of_folder(results_folder(Path(side)))
