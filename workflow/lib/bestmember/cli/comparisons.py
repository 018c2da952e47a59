"""`bestmember diff` and `bestmember history`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli.provenance import AsJson, Folder, InDirectory
from bestmember.errors import InputError

if TYPE_CHECKING:
    from bestmember.diff.snapshots import Snapshot


def diff(
    sides: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[A [B]]",
            help="Results folders, the numbers of runs, or two runs of a sweep, each as its folder "
            "or as KEY=VALUE,KEY=VALUE. By default, the last two runs.",
        ),
    ] = None,
    directory: InDirectory = Path(),
    published: Annotated[
        bool, typer.Option("--published", help="Compare with the values in docs/results.md.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Say why two runs differ, from which stage on, and which claims moved; exit 1 if they do."""
    from bestmember.diff.difference import compare
    from bestmember.diff.format import difference_to_json, format_difference
    from bestmember.diff.published import compare_with_published, format_comparison, judge_likeness

    sides = sides or []
    if len(sides) > (1 if published else 2):
        raise InputError("diff takes two folders or runs at most, or one with --published.")
    if len(sides) == 1 and not published and not sides[0].isdecimal():
        directory = Path(sides.pop())
    if published:
        snapshot = _take_snapshot(sides[0] if sides else directory, directory)
        difference = compare_with_published(snapshot)
        differs, lines = bool(difference.moves), format_comparison(difference)
        extra = {"differs": differs, "likeness": judge_likeness(difference)}
    else:
        old, new = (_take_snapshot(side, directory) for side in _choose_sides(sides, directory))
        difference = compare(old, new)
        differs, lines, extra = bool(difference), format_difference(difference), {}
    if as_json:
        print(json.dumps(difference_to_json(difference) | extra, indent=1))
    else:
        print("\n".join(lines))
    raise typer.Exit(int(differs))


def history(
    folder: Folder = None, directory: InDirectory = Path(), as_json: AsJson = False
) -> None:
    """List a folder's runs, with their commits, changed settings and counts of findings."""
    from bestmember.diff.timeline import build_timeline, format_timeline
    from bestmember.provenance.history import find_damaged_entries, read_history
    from bestmember.provenance.paths import resolve_results_folder

    results = resolve_results_folder(directory / (folder or ""))
    entries = build_timeline(read_history(results), find_damaged_entries(results))
    if not entries:
        raise InputError(f"{results} has no history: its record and its runs are gone.")
    print(json.dumps(entries, indent=1) if as_json else "\n".join(format_timeline(entries)))


def _choose_sides(sides: list[str], directory: Path) -> list[str]:
    """Complete the two sides: one run is compared with the latest, and none means the last two."""
    from bestmember.provenance.history import find_damaged_entries, read_history
    from bestmember.provenance.paths import resolve_results_folder

    if len(sides) == 2:
        return sides
    results = resolve_results_folder(directory)
    numbers = sorted(
        [*(run.number for run in read_history(results)), *find_damaged_entries(results)]
    )
    chosen = [*sides, *map(str, numbers[-1:] if sides else numbers[-2:])]
    if len(chosen) < 2:
        raise InputError(f"{results} has not seen two runs. Name two folders, or use --published.")
    return chosen


def _take_snapshot(side: str | Path, directory: Path) -> "Snapshot":
    from bestmember.diff.scenarios import find_scenario, snapshot_scenario
    from bestmember.diff.snapshots import snapshot_folder, snapshot_run
    from bestmember.provenance.paths import resolve_results_folder

    if isinstance(side, str) and side.isdecimal():
        return snapshot_run(resolve_results_folder(directory), int(side))
    if scenario := find_scenario(str(side), directory):
        return snapshot_scenario(*scenario)
    return snapshot_folder(resolve_results_folder(Path(side)))
