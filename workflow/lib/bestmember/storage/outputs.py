"""Check an output that the user has named, before any work is done.

Naming a file gives leave to replace it, since replacing an earlier output is normal. But a slip of
the keyboard must not cost a document, an input or years of past forecasts. So a file that plainly
holds something else is refused. An empty or a damaged output may always be replaced.
"""

import csv
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from bestmember.errors import InputError
from bestmember.storage.disk import require_writable
from bestmember.storage.files import follow_link

#: What a command writes. "results" are dressed forecasts or scores, as NetCDF or CSV.
OutputKind = Literal["archive", "model", "results", "figure"]

_NETCDF, _TEXT, _FIGURE = "NetCDF data", "text", "a figure"
_SIGNATURES = {
    b"\x89HDF": _NETCDF,
    b"CDF\x01": _NETCDF,
    b"CDF\x02": _NETCDF,
    b"CDF\x05": _NETCDF,
    b"PK\x03\x04": "a document or a zip file",
    b"\xd0\xcf\x11\xe0": "a document",
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GRIB": "GRIB data",
    b"PAR1": "Parquet data",
    b"\x1f\x8b": "compressed data",
}
_SUFFIXES = {_NETCDF: (".nc", ".nc4"), _TEXT: (".csv",), _FIGURE: (".png", ".pdf", ".svg")}
# How Matplotlib signs a PNG, a PDF and an SVG file. A paper's own producer comes after those of
# the figures that it includes, so the last one counts.
_PRODUCER = re.compile(rb"Software\0(.{10})|/Producer\s*\((.{10})|<dc:title>(Matplotlib)", re.S)
_DRESSED_COLUMN = re.compile(r"forecast|q[\d.e-]+|p_(above|below)_.+")
_SAMPLE_BYTES = 2**17
_LARGEST_FIGURE_BYTES = 2**26


def check_output(
    path: Path, kind: OutputKind, inputs: Iterable[Path], model: Path | None = None
) -> Path:
    """Check that a command may write a file that the user has named.

    Parameters
    ----------
    path
        The name given to `-o` or `--plot`.
    kind
        What the command will write there.
    inputs
        The files and folders that the command reads.
    model
        The file of the model that the command applies, if any.

    Returns
    -------
    The path to write to: `path` itself, or its target if it is a symbolic link.

    Raises
    ------
    InputError
        If the file is an input, plainly holds something else, or lies in a read-only folder.
    """
    require_not_input(path, inputs)
    if model and model.exists() and path.exists() and path.samefile(model):
        raise InputError(f"{path} is the model. Give the output another name.")
    if path.is_file() and (contents := _describe_other_contents(path, kind)):
        raise _refusal(path, contents)
    require_writable(follow_link(path).parent)
    return follow_link(path)


def require_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """Raise `InputError` if `path` is one of the inputs, under any name."""
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{path} is also an input. Give the output another name.")


def require_no_past_forecasts(path: Path, ensemble_size: int) -> None:
    """Raise `InputError` if the output `path` is a CSV table of past forecasts and observations.

    Dressed members have the same columns as raw ones, so `check_output` cannot tell the two apart.
    A table is taken for raw if it has `ensemble_size` members, as the command's input has.
    """
    rows = _read_first_rows(path) if path.suffix.lower() == ".csv" else []
    if rows and {"member", "observed"} <= rows[0].keys():
        members = {row["member"] for row in rows[:-1]}  # the last row may be cut short
        if len(members) == ensemble_size:
            raise _refusal(path, "past forecasts with their observations")


def _refusal(path: Path, contents: str) -> InputError:
    return InputError(
        f"{path} holds {contents}, which this command would destroy. Give the output another "
        "name, or move that file away first."
    )


def _read_first_rows(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        return []
    lines = _read_sample(path).decode("utf-8-sig", "replace").splitlines()
    return list(csv.DictReader(line[:10_000] for line in lines))


def _read_sample(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_SAMPLE_BYTES)


def _describe_other_contents(path: Path, kind: OutputKind) -> str | None:
    sample = _read_sample(path)
    if not sample.strip(b"\0 \r\n"):
        return None
    wanted = _NETCDF
    if kind == "figure":
        wanted = _FIGURE
    elif kind == "results" and path.suffix.lower() == ".csv":
        wanted = _TEXT
    if wanted == _FIGURE and _is_matplotlib_figure(path):
        return None
    found = next((name for start, name in _SIGNATURES.items() if sample.startswith(start)), None)
    if found == wanted == _NETCDF:
        return _describe_other_dataset(path, kind)
    if found:
        return found
    if path.suffix.lower() not in _SUFFIXES[wanted]:
        return "other data"
    if b"\0" in sample and not sample.startswith((b"\xff\xfe", b"\xfe\xff")):  # UTF-16 is text
        return "other data" if wanted == _TEXT else None  # else perhaps a damaged output
    if len(sample.splitlines()) < 2 and not sample.startswith(b"<"):
        return None  # a placeholder, or a table without rows
    if wanted != _TEXT:
        return _TEXT
    columns = set(map(str, next(iter(_read_first_rows(path)), ())))
    is_dressed = {"init", "lead"} <= columns and any(map(_DRESSED_COLUMN.fullmatch, columns))
    is_earlier_output = is_dressed or {"lead", "score", "mean"} <= columns
    return None if is_earlier_output else "a text or a table that is no output of bestmember"


def _is_matplotlib_figure(path: Path) -> bool:
    if path.stat().st_size > _LARGEST_FIGURE_BYTES:
        return False
    producers = _PRODUCER.findall(path.read_bytes())
    return bool(producers) and b"Matplotlib" in producers[-1]


def _describe_other_dataset(path: Path, kind: OutputKind) -> str | None:
    from bestmember.storage.netcdf import names_in

    try:
        names = names_in(path)
    except (OSError, RuntimeError, AttributeError):
        return None
    if "bestmember_format" not in names:
        return "NetCDF data from another program"
    if {"method", "options"} <= names and kind != "model":
        return "a fitted model"
    if "forecast" in names and "method" not in names and kind != "archive":
        return "an archive of forecasts"
    return None
