"""`bestmember convert`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli.reader_options import reads_archive
from bestmember.errors import InputError

if TYPE_CHECKING:
    import xarray as xr


@reads_archive
def convert(
    archive: "xr.Dataset",
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="ARCHIVE.nc", help="The archive to write.")
    ],
) -> None:
    """Turn forecasts and observations into an archive, and say how they were understood."""
    from bestmember.readers.reading import account_of
    from bestmember.storage.save import save

    if output.suffix.lower() in (".csv", ".txt", ".grib", ".xlsx", ".parquet", ".zarr", ".json"):
        raise InputError(f"An archive is NetCDF. Call it {output.with_suffix('.nc')}.")
    print(account_of(archive))
    save(archive, output)
    print(f"Wrote {output}")
