"""The command `bestmember export`, which takes results into a manuscript."""

from pathlib import Path
from typing import Annotated

import typer

from bestmember.cli.flags import flag


def export(
    results: Annotated[
        Path,
        typer.Argument(metavar="[RESULTS]", help="A results folder, or the folder that holds it."),
    ] = Path(),
    *,
    output: Annotated[Path, flag("--output -o", "DIR", "The folder to write to.")],
    study: Annotated[list[str] | None, flag("--study", "NAME", "Only from this study.")] = None,
    claim: Annotated[list[str] | None, flag("--claim", "ID", "Export this claim.")] = None,
    figure: Annotated[
        list[str] | None,
        flag("--figure", "NAME[=WIDTH]", "Export this figure, perhaps at a width of its own."),
    ] = None,
    table: Annotated[list[str] | None, flag("--table", "NAME", "Export this table.")] = None,
    width: Annotated[
        str, flag("--width", "LENGTH", "The figures' width, in mm, cm, in or pt.")
    ] = "84mm",
    max_height: Annotated[
        str, flag("--max-height", "LENGTH", "Continue a taller figure in further files.")
    ] = "200mm",
    font_size: Annotated[
        float, flag("--font-size", "POINTS", "The size of the figures' type.")
    ] = 7,
    formats: Annotated[
        list[str] | None, flag("--format", "FORMAT", "pdf, svg or png. [default: pdf]")
    ] = None,
    prune: Annotated[
        bool, typer.Option("--prune", help="Delete earlier exports' files that this one lacks.")
    ] = False,
) -> None:
    """Write the numbers, tables and figures of fresh results for a LaTeX or Typst manuscript.

    Everything is exported unless you choose claims, figures or tables. Each choice may be repeated,
    and may be a pattern in quotes, such as 'fig07*'.
    """
    from bestmember.pipeline import exporting
    from bestmember.util.text import format_count, format_list

    done = exporting.export(
        results,
        output,
        studies=study or (),
        claims=claim or (),
        figures=figure or (),
        tables=table or (),
        width=width,
        max_height=max_height,
        font_size=font_size,
        formats=formats or "pdf",
        prune=prune,
    )
    kinds = {"claim": done.claims, "figure": done.figures, "table": done.tables}
    counts = [format_count(len(index), kind) for kind, index in kinds.items() if index]
    print(f"Exported to {output}: {', '.join(counts)}.")
    if done.written and done.unchanged:
        print(f"Written: {format_list(done.written)}.")
    print(f"{format_count(len(done.written), 'file')} written, {len(done.unchanged)} unchanged.")
    for name, entry in done.figures.items():
        if len(parts := next(v for v in entry.values() if isinstance(v, list))) > 1:
            print(f"{name} is too tall for one page, and goes on in {format_list(parts[1:])}.")
    if done.removed:
        print(f"Deleted: {format_list(done.removed)}.")
    if done.left:
        print(
            f"Left from an earlier export, and perhaps out of date: {format_list(done.left, 4)}. "
            "--prune deletes those that you have not edited."
        )
