"""Read forecasts and observations, in whatever form they come, as an archive."""

import glob
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, cast

import numpy as np
import xarray as xr

from bestmember.archive.assembly import IN_MEMORY_BYTES, all_labels, assemble, tidy_forecasts
from bestmember.archive.grib import grib_role, open_grib
from bestmember.archive.labelled import forecasts_in_dataset, observations_in_dataset
from bestmember.archive.layout import VARIABLES, check_archive
from bestmember.archive.names import check_roles
from bestmember.archive.options import Account, ReaderOptions, counted, listed
from bestmember.archive.pieces import Piece
from bestmember.archive.points import parse_point, pick_points
from bestmember.archive.screening import screen
from bestmember.archive.summary import summary
from bestmember.archive.tables import forecasts_in_table, observations_in_table
from bestmember.archive.text import EmptyFile
from bestmember.archive.times import DATE_ORDERS, time_zone
from bestmember.errors import InputError
from bestmember.files import open_netcdf
from bestmember.progress import track
from bestmember.provenance.stamps import STAMP_KEY

Source = str | os.PathLike[str] | xr.Dataset | xr.DataArray
_SUFFIXES = (
    ".nc",
    ".nc4",
    ".cdf",
    ".grib",
    ".grib2",
    ".grb",
    ".grb2",
    ".csv",
    ".tsv",
    ".txt",
    ".gz",
)


def read_archive(
    inputs: Source | Iterable[Source],
    *,
    obs: Source | Iterable[Source] | None = None,
    variable: str | None = None,
    at: Any = None,
    **options: Any,
) -> xr.Dataset:
    """Read NetCDF, GRIB, tables or xarray objects as one archive.

    `inputs` and `obs` take files, folders, patterns or xarray objects. `at` takes a point or a
    list of them, each `(latitude, longitude)`, `"LAT,LON"` or `"NAME=LAT,LON"`. The other
    keywords are the fields of `ReaderOptions`. A variable of over 128 MB stays on disk until it
    is indexed. `account_of` tells how the input was understood.

    >>> archive = read_archive("gefs/*.csv", variable="tmp2m", obs="station.nc")  # doctest: +SKIP
    """
    settings, account = _checked(ReaderOptions(variable=variable, **options)), Account()
    single = isinstance(at, str) or (at is not None and len(at) and isinstance(at[0], Real))
    points = [parse_point(point) for point in ([at] if single else () if at is None else at)]
    sources = _sources(inputs)
    if not sources:
        raise InputError("No input was given.")
    observations = _sources(() if obs is None else obs)
    plain = len(sources) == 1 and not (points or observations) and settings == ReaderOptions()
    archive = _own_archive(sources[0], account) if plain else None
    if archive is None:

        def forecasts(source: Path | xr.Dataset) -> list[Piece]:
            # With --obs, --obs-variable speaks of those files alone.
            own = replace(settings, obs_variable=None) if observations else settings
            found = _forecasts(source, own, account)
            return [
                pick_points(piece, points, account)
                if points and piece.role != "observed"
                else piece
                for piece in found
            ]

        pieces = tidy_forecasts(_read_each(sources, forecasts, account))
        if observations:
            if any(piece.role == "observed" for piece in pieces):
                account.note("The observations of --obs replace those beside the forecasts.")
            pieces = [piece for piece in pieces if piece.role != "observed"]
            like = next(piece for piece in pieces if piece.role == "forecast")
            stations = list(all_labels(pieces).get("location", ()))
            pieces += _read_each(
                observations, lambda s: _observations(s, like, stations, settings, account), account
            )
        _check_used(pieces, settings)
        archive = assemble(pieces, settings, account)
    archive.encoding["account"] = str(account)
    return archive


def account_of(archive: xr.Dataset) -> str:
    """In plain words: how `read_archive` understood its input, and what the archive holds."""
    told = archive.encoding.get("account", "").splitlines()
    return "\n".join([*told, "The archive holds", *(f"  {line}" for line in summary(archive))])


def _checked(options: ReaderOptions) -> ReaderOptions:
    check_roles(options.columns)
    for zone in filter(None, (options.timezone, options.obs_timezone)):
        time_zone(zone)
    if options.date_order not in (None, *DATE_ORDERS):
        raise InputError(f"--date-order must be one of {listed(DATE_ORDERS)}.")
    if options.decimal not in (None, ".", ","):
        raise InputError("--decimal must be a point or a comma.")
    for flag, value in (("--lead", options.lead), ("--obs-tolerance", options.obs_tolerance)):
        if value is not None and not 0 <= value <= 1e6:
            raise InputError(f"{flag} must lie between 0 and 1,000,000, not {value:g}.")
    return replace(options, missing=tuple(map(float, np.atleast_1d(options.missing))))


def _check_used(pieces: Sequence[Piece], options: ReaderOptions) -> None:
    """A name that matched nothing is a typing error, not a wish to go without."""
    have = {piece.role for piece in pieces} | {dim for piece in pieces for dim in piece.labels}
    asked = {role: f"--column {role}={name}" for role, name in options.columns.items()}
    if options.obs_variable:
        asked["observed"] = f"--obs-variable {options.obs_variable}"
    for role in sorted(asked.keys() & {"observed", "best_guess", "location"} - have):
        raise InputError(f"{asked[role]} names nothing in {pieces[0].source}.")


def _sources(given: Source | Iterable[Source]) -> list[Path | xr.Dataset]:
    if isinstance(given, xr.DataArray):
        return [given.to_dataset(name=given.name or "value")]
    if isinstance(given, xr.Dataset):
        return [given]
    if not isinstance(given, str | os.PathLike):
        return [source for item in cast(Iterable[Source], given) for source in _sources(item)]
    return [*files_named(given)]


def files_named(given: str | os.PathLike[str]) -> list[Path]:
    """The files that a name, a folder or a pattern stands for."""
    path = Path(given).expanduser()
    if path.is_dir():
        files = [f for f in path.iterdir() if f.suffix.lower() in _SUFFIXES and f.name[0] != "."]
        if not files:
            raise InputError(f"The folder {path} holds no NetCDF, GRIB or table files.")
    else:
        # Not every shell expands patterns.
        files = [path] if path.exists() else [*map(Path, glob.glob(str(path)))]  # noqa: PTH207
        if not files:
            raise InputError(f"{path} does not exist.")
    return sorted(files)


def _read_each(
    sources: Sequence[Path | xr.Dataset],
    read: Callable[[Path | xr.Dataset], list[Piece]],
    account: Account,
) -> list[Piece]:
    pieces, empty = [], []
    for source in track(sources, "Reading", len(sources)):
        try:
            pieces += read(source)
        except EmptyFile:
            empty.append(source)
            if len(empty) == len(sources):
                raise
    if empty:
        account.doubt(f"Skipped {counted(len(empty), 'empty file')}: {listed(empty, 3)}.")
    if len(sources) > 1:
        account.note(f"Joined {counted(len(sources) - len(empty), 'file')}.")
    return pieces


def _kind(path: Path) -> str:
    """A file's format, by its first bytes and not its name."""
    try:
        with path.open("rb") as file:
            start = file.read(512)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        return "NetCDF"
    # A bulletin's heading may come before the first message, whose eighth byte is the edition.
    at = start.find(b"GRIB")
    return "GRIB" if at >= 0 and start[at + 7 : at + 8] in (b"\x01", b"\x02") else "table"


def _open(path: Path) -> xr.Dataset:
    try:
        return xr.open_dataset(
            path, engine="netcdf4", decode_times=False, decode_timedelta=False, cache=False
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is a damaged NetCDF file: {error}.") from error


def _own_archive(source: Path | xr.Dataset, account: Account) -> xr.Dataset | None:
    """One of this package's archives, with all that it holds, if it needs no repair."""
    if not isinstance(source, Path) or _kind(source) != "NetCDF":
        return None
    with _open(source) as raw:
        if "bestmember_format" not in raw.attrs or "forecast" not in raw:
            return None
    archive = open_netcdf(source)
    check_archive(archive)
    for role in VARIABLES:
        if role in archive:
            variable = archive.variables[role]
            if variable.nbytes <= IN_MEMORY_BYTES:
                variable.load()
            labels = {str(dim): archive[dim].to_numpy() for dim in variable.dims}
            (piece,), sample = screen([Piece(role, str(source), role, variable, labels)], account)
            if piece.missing or (role == "forecast" and not sample.size):
                return None
    # These tell of the file, and would be false of anything that is made from it.
    for key in (STAMP_KEY, "history"):
        archive.attrs.pop(key, None)
    account.note("The input is already an archive.")
    return archive


def _forecasts(source: Path | xr.Dataset, options: ReaderOptions, account: Account) -> list[Piece]:
    if isinstance(source, xr.Dataset):
        return forecasts_in_dataset(source, "the dataset", options, account)
    kind = _kind(source)
    if kind == "table":
        return forecasts_in_table(source, options, account)
    account.note(f"Read {kind}.")
    if kind == "NetCDF":
        return forecasts_in_dataset(_open(source), str(source), options, account)
    pieces = []
    for dataset in open_grib(source, options.variable, "--variable"):
        found = forecasts_in_dataset(dataset, str(source), replace(options, variable=None), account)
        pieces += [grib_role(piece, account) for piece in found]
    return pieces


def _observations(
    source: Path | xr.Dataset,
    like: Piece,
    stations: Sequence[str],
    options: ReaderOptions,
    account: Account,
) -> list[Piece]:
    if isinstance(source, xr.Dataset):
        return observations_in_dataset(source, "the observations", like, options, account)
    kind = _kind(source)
    if kind == "table":
        return observations_in_table(source, like, stations, options, account)
    if kind == "NetCDF":
        return observations_in_dataset(_open(source), str(source), like, options, account)
    return [
        piece
        for dataset in open_grib(source, options.obs_variable or options.variable, "--obs-variable")
        for piece in observations_in_dataset(dataset, str(source), like, options, account)
    ]
