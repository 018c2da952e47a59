"""The command `bestmember convert`, which writes users' files as one NetCDF archive."""

from pathlib import Path
from typing import Annotated

import typer

from bestmember.cli.inputs import InputPaths, Inputs
from bestmember.errors import InputError


def convert(
    context: typer.Context,
    paths: InputPaths,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="ARCHIVE.nc", help="The archive to write.")
    ],
) -> None:
    """Turn forecasts and observations into an archive, and say how they were understood."""
    from bestmember.readers.reading import account_of
    from bestmember.storage.outputs import check_output
    from bestmember.storage.save import save

    if output.suffix.lower() in (".csv", ".txt", ".grib", ".xlsx", ".parquet", ".zarr", ".json"):
        raise InputError(f"An archive is NetCDF. Call it {output.with_suffix('.nc')}.")
    inputs = Inputs(paths, context.obj)
    check_output(output, "archive", inputs.files)
    archive = inputs.read(print_guesses=False)  # The description below includes them.
    print(account_of(archive))
    save(archive, output)
    print(f"Wrote {output}")
