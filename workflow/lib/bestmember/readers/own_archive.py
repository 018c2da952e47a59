"""The short way for a file that this package wrote, which keeps all that it holds."""

import re
from pathlib import Path

import xarray as xr

from bestmember.archive.layout import VARIABLES, check_archive, further_dims
from bestmember.provenance.stamps import STAMP_KEY
from bestmember.readers.assembly.scale_checks import compare_scales
from bestmember.readers.assembly.screening import screen
from bestmember.readers.formats import netcdf
from bestmember.readers.formats.opening import format_of
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.read_log import ReadLog
from bestmember.storage.files import open_netcdf
from bestmember.util.tiles import IN_MEMORY_BYTES


def own_archive(source: Path | xr.Dataset, account: ReadLog) -> xr.Dataset | None:
    """One of this package's archives, with all that it holds, if it needs no repair."""
    if not isinstance(source, Path) or format_of(source) is not netcdf.FORMAT:
        return None
    if not netcdf.is_archive(source):
        return None
    archive = open_netcdf(source)
    check_archive(archive)
    texts = [
        archive[dim].values for dim in further_dims(archive) if archive[dim].dtype.kind in "OU"
    ]
    if any(re.search(r"[\t\n\r]", "".join(map(str, labels.tolist()))) for labels in texts):
        return None
    samples = {}
    for role in VARIABLES:
        if role in archive:
            variable = archive.variables[role]
            if variable.nbytes <= IN_MEMORY_BYTES:
                variable.load()
            labels = {str(dim): archive[dim].to_numpy() for dim in variable.dims}
            (piece,), sample = screen([Piece(role, str(source), role, variable, labels)], account)
            if piece.missing or (role == "forecast" and not sample.size):
                return None
            samples[role] = sample
    compare_scales(samples, None, account, refuse=False)
    # These tell of the file, and would be false of anything that is made from it.
    for key in (STAMP_KEY, "history"):
        archive.attrs.pop(key, None)
    account.note("The input is already an archive.")
    return archive
