"""`bestmember bundle` and `bestmember verify`."""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bestmember.cli.provenance import AsJson, Folder
from bestmember.errors import InputError

if TYPE_CHECKING:
    from bestmember.publishing.deposit.packing import Packed
    from bestmember.publishing.deposit.rerunning import Comparison
    from bestmember.publishing.deposit.verifying import Verification


def bundle(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The zip file to write.")
    ],
    folder: Folder = None,
    full: Annotated[
        bool, typer.Option("--full", help="Also pack the large intermediate files.")
    ] = False,
    with_forecasts: Annotated[
        bool,
        typer.Option(
            "--with-forecasts",
            help="Also pack your own forecasts, and the files that may hold copies of them.",
        ),
    ] = False,
    list_files: Annotated[
        bool, typer.Option("--list", help="Name every file that is packed or left out.")
    ] = False,
) -> None:
    """Pack results with their code, settings and provenance, as one zip file for an archive."""
    from bestmember.pipeline.bundling import bundle as bundle_folder
    from bestmember.provenance.paths import resolve_results_folder

    results = resolve_results_folder(folder or Path())
    packed = bundle_folder(results, output, full=full, with_forecasts=with_forecasts)
    print("\n".join(_format_packed(packed, every_file=list_files)))
    print(f"Wrote {output}, {_format_size(output.stat().st_size)}.")


def _format_packed(packed: "Packed", *, every_file: bool) -> Iterator[str]:
    from bestmember.publishing.deposit.layout import CODE
    from bestmember.publishing.deposit.packing import format_omissions
    from bestmember.util.text import format_count

    groups: dict[str, list[int]] = {}
    for name, size in sorted(packed.sizes.items()):
        depth = 1 if name.startswith(f"{CODE}/") else 2
        parts = name.split("/")
        is_single = every_file or len(parts) <= depth
        groups.setdefault(name if is_single else "/".join([*parts[:depth], ""]), []).append(size)
    width = max(map(len, groups))
    yield "Packed:"
    for name, sizes in groups.items():
        count = f"  in {format_count(len(sizes), 'file')}" if name.endswith("/") else ""
        yield f"  {name:<{width}}  {_format_size(sum(sizes)):>9}{count}"
    omitted = packed.manifest.omitted
    if omitted:
        yield "Left out, with their receipts kept:"
        yield from (f"  {line}" for line in format_omissions(packed.manifest))
    if every_file:
        yield from (f"  {reason:<10}  {name}" for name, reason in omitted.items())
    if "own" in omitted.values():
        yield "Without your forecasts nobody can rerun the deposit. --with-forecasts packs them."
    if {"own", "downloaded"}.intersection(omitted.values()):
        yield "The figures are packed, and some draw a few of those data as examples."


def _format_size(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 10**6 else f"{max(size / 1e3, 0.1):.1f} kB"


def verify(
    path: Annotated[
        Path, typer.Argument(metavar="DEPOSIT", help="A deposit's zip file, or its folder.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="Unpack a sound deposit in this new folder. With --rerun it is NAME-rerun "
            "by default.",
        ),
    ] = None,
    rerun: Annotated[
        bool,
        typer.Option(
            "--rerun",
            help="Run the deposit's code: build its environment, regenerate its results and "
            "compare the claims. Use this only on a deposit that you trust.",
        ),
    ] = False,
    no_install: Annotated[
        bool,
        typer.Option(
            "--no-install", help="Rerun with this Python's packages, not the locked ones."
        ),
    ] = False,
    cores: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The cores for a rerun. By default, all.")
    ] = None,
    mirror: Annotated[
        str | None,
        typer.Option(metavar="DIR|URL", help="Where a rerun finds the public data sets."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a deposit's files without running any of it; exit 1 if it is not sound."""
    from bestmember.publishing.deposit import opening, rerunning, verifying
    from bestmember.publishing.deposit.layout import RESULTS, SUMS

    if not rerun and (no_install or cores or mirror):
        raise InputError("--no-install, --cores and --mirror apply only with --rerun.")
    output = output or (Path(f"{path.resolve().stem}-rerun") if rerun else None)
    if output:
        opening.require_new_folder(output)
    screen = sys.stderr if as_json else sys.stdout
    with opening.open_deposit(path) as deposit:
        found = verifying.verify(deposit)
        if not as_json:
            _show(_format_verification(found))
        if rerun and found.manifest and not found.problems:
            rerunning.require_rerunnable(found.manifest)
        if output and not found.problems:
            opening.unpack(deposit, {*found.listed, SUMS}, output)
            print(f"Unpacked in {output}.", file=screen)
    fields: dict[str, Any] = {"ok": not found.problems, **asdict(found), "rerun": None}
    fields["checked"] = len(fields.pop("listed"))
    if output and found.problems:
        print("Nothing was unpacked or run.", file=screen)
    elif rerun and output and found.manifest:
        print("Now running the deposit's own code, as --rerun asks.", file=screen)
        try:
            new = rerunning.rerun(
                output, found.manifest, install=not no_install, cores=cores, mirror=mirror
            )
            comparison = rerunning.compare_results(output / RESULTS, new)
        except rerunning.RerunError as error:
            print(f"Not sound: {error}", file=screen)
            fields |= {"ok": False, "rerun": {"error": str(error)}}
        else:
            fields |= {"ok": comparison.likeness != "different", "rerun": asdict(comparison)}
            if not as_json:
                _show(_format_comparison(comparison, output / rerunning.RERUN / RESULTS))
    if as_json:
        print(json.dumps(fields, indent=1))
    raise typer.Exit(0 if fields["ok"] else 1)


def _show(lines: Iterator[str]) -> None:
    """Print lines that quote a deposit, whose text must not be able to steer the terminal."""
    for line in lines:
        print(line if line.isprintable() else ascii(line)[1:-1])


def _format_verification(found: "Verification") -> Iterator[str]:
    from bestmember.publishing.deposit.packing import format_omissions
    from bestmember.util.text import format_count, format_list

    yield from (f"{name}: {problem}" for name, problem in found.problems.items())
    if manifest := found.manifest:
        commit = "" if manifest.commit == "unknown" else f", commit {manifest.commit}"
        yield f"Made by bestmember {manifest.version}{commit}."
        yield from (f"Left out on purpose, {line}" for line in format_omissions(manifest))
        if differing := found.code_differences:
            count = format_count(len(differing), "file")
            yield f"This machine's code differs in {count}: {format_list(differing, 5)}."
        else:
            yield "This machine's code is the same as the deposit's."
        if found.environment_differences:
            yield "This machine's environment differs, which is no fault of the deposit:"
            yield from (f"  {difference}" for difference in found.environment_differences)
        else:
            yield "This machine's Python and packages are those that made the results."
    if found.problems:
        yield f"Not sound: {format_count(len(found.problems), 'problem')}, named above."
    else:
        yield f"{format_count(len(found.listed), 'file')} checked: all are intact."


def _format_comparison(found: "Comparison", new: Path) -> Iterator[str]:
    from bestmember.diff.format import format_moves
    from bestmember.util.text import format_count, format_list

    yield f"The new results are in {new}."
    yield from format_moves(found.moves)
    if found.unmatched:
        yield f"Only one side has these claims: {format_list(found.unmatched)}."
    if changed := found.changed_tables:
        yield f"{len(changed)} of {found.tables} other tables changed: {format_list(changed, 5)}."
    far = len(found.unmatched) + sum(m.turned or not m.within_range for m in found.moves)
    if found.claims and found.likeness == "different":
        yield (
            "On another processor, rounding can make a chaotic run an independent one, and then "
            "some claims leave their 95% ranges by chance."
        )
    if found.claims:
        detail = {
            "identical": f"all {format_count(found.claims, 'claim')}",
            "within range": f"{len(found.moves)} of {found.claims} claims moved, and none left "
            "its range",
            "different": f"{far} of {found.claims} claims left their range, changed their verdict "
            "or have no counterpart",
        }
    else:
        detail = {
            "identical": f"all {format_count(found.tables, 'table')}; there are no claims",
            "within range": "the tables differ only by rounding; there are no claims",
            "different": "the tables differ by more than rounding; there are no claims",
        }
    yield f"Against the deposit: {found.likeness} ({detail[found.likeness]})."
