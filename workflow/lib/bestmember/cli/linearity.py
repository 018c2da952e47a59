"""The command `bestmember linearity`, which tests an ensemble's pairs of opposite perturbations."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from bestmember.cli.flags import flag, switch
from bestmember.cli.inputs import InputPaths, Inputs
from bestmember.errors import InputError

_FILES = ("linearity.csv", "linearity.png", "linearity.pdf")
_MOST_LINES = 200


def linearity(
    context: typer.Context,
    paths: InputPaths,
    output: Annotated[
        Path, flag("--output -o", "DIR", "The folder for linearity.csv, .png and .pdf.")
    ] = Path("linearity"),
    control: Annotated[
        str | None, flag("--control", "MEMBER", "A member's label, or best_guess. [default: first]")
    ] = None,
    pairing: Annotated[
        str, flag("--pairing", "adjacent|halves", "Twins are 1 and 2, ..., or 1 and n + 1, ...")
    ] = "adjacent",
    latitudes: Annotated[
        tuple[float, float] | None, flag("--latitudes", "SOUTH NORTH", "The band of the norm.")
    ] = None,
    pool_starts: Annotated[bool, switch("--pool-starts", "Take the norm over all starts.")] = False,
) -> None:
    """Test whether an ensemble's twin perturbations still grow linearly."""
    from bestmember.chain.rows import rows_of
    from bestmember.perturbations.linearity import linearity as measure_linearity
    from bestmember.perturbations.twins import LINEAR_THETA
    from bestmember.plotting.style import escape_math
    from bestmember.plotting.twin_panels import plot_twin_statistics
    from bestmember.provenance.ownership import make_room, record_checksums
    from bestmember.storage.disk import require_writable
    from bestmember.storage.files import atomic, write_table
    from bestmember.storage.outputs import require_not_input

    inputs = Inputs(paths, context.obj)
    if output.is_file():
        raise InputError(f"{output} is a file. Give -o the name of a folder.")
    for name in _FILES:
        require_not_input(output / name, inputs.files)
    require_writable(output)
    archive = inputs.read()
    choices = {"control": control, "latitudes": latitudes, "pool_starts": pool_starts}
    found = measure_linearity(archive, pairing=pairing, **choices)  # type: ignore[arg-type]
    lead, how = found["lead"].to_numpy(), f"Control: {found.control}. Norm: {found.norm}."
    by_pair = {str(name): values.data.reshape(-1, len(lead)) for name, values in found.items()}
    step = -(-len(by_pair["theta"]) // _MOST_LINES)
    figure = plot_twin_statistics(
        "Linearity of twin perturbations",
        lead,
        {name: values[::step] for name, values in by_pair.items()},
        note=escape_math(how),
        lead_units=escape_math(found["lead"].attrs.get("units", "hours")),
    )
    for message in make_room(output, _FILES):
        print(message, file=sys.stderr)
    table, *pictures = (output / name for name in _FILES)
    write_table(rows_of(found), table)
    for picture in pictures:
        with atomic(picture) as draft:
            figure.savefig(draft, format=picture.suffix[1:])
    record_checksums(output, _FILES)

    print(f"{how} Medians over {found.sizes['twin']} pairs:")
    print(f"{'lead':>8}{'theta':>8}{'correlation':>13}{'magnitude difference':>22}{'linear':>8}")
    others = [dim for dim in found.dims if dim != "lead"]
    linear = (found["theta"] < LINEAR_THETA).where(found["theta"].notnull()).mean(others)
    medians = found.median(others).to_dataarray().transpose("lead", ...).data
    for hours, (theta, correlation, gap), share in zip(lead, medians, linear.data, strict=True):
        print(f"{hours:8g}{theta:8.2f}{correlation:13.2f}{gap:22.2f}{share:8.0%}")
    print(f"Wrote {output / 'linearity'}.csv, .png and .pdf")
