"""Read forecasts and observations, in whatever form they come, as an archive."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.assembly.assembling import assemble
from bestmember.readers.description import summary
from bestmember.readers.formats.opening import open_each
from bestmember.readers.interpret.dates import DATE_ORDERS
from bestmember.readers.interpret.interpret import understand
from bestmember.readers.interpret.positions import Point, parse_point
from bestmember.readers.interpret.run_starts import given_start
from bestmember.readers.interpret.time_zones import time_zone
from bestmember.readers.interpret.window import parse_window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.own_archive import own_archive
from bestmember.readers.read_log import ReadLog
from bestmember.readers.sources import Source, sources_in
from bestmember.readers.vocabulary import check_roles
from bestmember.util.text import format_list

Place = str | Sequence[float]


def read_archive(
    inputs: Source | Iterable[Source],
    *,
    obs: Source | Iterable[Source] | None = None,
    variable: str | None = None,
    at: Place | Sequence[Place] | None = None,
    obs_variable: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    obs_units: str | None = None,
    to_units: str | None = None,
    lead: float | None = None,
    lead_units: str | None = None,
    timezone: str | None = None,
    obs_timezone: str | None = None,
    obs_tolerance: float = 0.0,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: float | Sequence[float] = (),
    quantity: str | None = None,
    window: str | float | None = None,
    obs_window: str | float | None = None,
    to_window: str | float | None = None,
    init: object = None,
    each_file: str | None = None,
    sheet: str | None = None,
    obs_sheet: str | None = None,
) -> xr.Dataset:
    """Read NetCDF, Zarr, GRIB, tables or xarray objects as one archive.

    Parameters
    ----------
    inputs, obs
        The forecasts, and any observations that are not beside them: files, folders, patterns
        or xarray objects.
    variable, obs_variable
        The variable or column to read, where there are several.
    at
        Points to pick from a grid, each `(latitude, longitude)`, `"LAT,LON"` or `"NAME=LAT,LON"`.
    columns
        For each role that cannot be guessed, its column or dimension: `{"init": "Lauf"}`.
    units, obs_units, to_units
        The unit of the forecasts and of the observations, over any label; and the one wanted.
    lead, lead_units
        The lead in hours of forecasts that state none; the unit of bare leads, if not hours.
    timezone, obs_timezone
        The zone of times that state none, if not UTC.
    obs_tolerance
        How many minutes an observation may be from the valid time.
    date_order, decimal, encoding
        For an ambiguous table: `dmy`, `mdy` or `ymd`; `.` or `,`; a name such as `cp1250`.
    missing
        Further values that mean missing.
    quantity
        What all the values are of, as `t2m` or `t@850 hPa`, whatever the files call them.
    window, obs_window, to_window
        The time that a total, mean or extreme covers, over any label: for the forecasts `start`,
        `step`, `6h`, `resets:6h` or `none`; for the observations `24h`, or `+24h` if it follows
        their time; and the hours that are wanted, or `keep`. By default, the observations' window.
    init
        The start of a run that states none: a time, or `first` for its first valid time.
    each_file
        `member` or `location`, if that is what tells the files apart.
    sheet, obs_sheet
        The sheet to read from a workbook that has several.

    Returns
    -------
    An archive: `forecast(..., init, member, lead)`, and any `observed` and `best_guess`. A
    variable of over 128 MB stays on disk until it is indexed. `account_of` tells how the input
    was understood.

    References
    ----------
    `docs/formats.md` lists the layouts and names that are recognised.

    Examples
    --------
    >>> labels = {"time": np.datetime64("2024-01-31", "ns"), "step": 24}
    >>> run = xr.DataArray([274.15, 275.65], labels, "number", attrs={"units": "K"})
    >>> read_archive(run, to_units="degC")["forecast"].sel(lead=24).values
    array([[1. , 2.5]])
    """
    options = ReaderOptions(
        variable=variable,
        obs_variable=obs_variable,
        columns=columns or {},
        units=units,
        obs_units=obs_units,
        to_units=to_units,
        lead=lead,
        lead_units=lead_units,
        timezone=timezone,
        obs_timezone=obs_timezone,
        obs_tolerance=obs_tolerance,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        missing=tuple(map(float, np.atleast_1d(missing))),
        quantity=quantity,
        window=window,
        obs_window=obs_window,
        to_window=to_window,
        init=init,
        each_file=each_file,
        sheet=sheet,
        obs_sheet=obs_sheet,
    )
    _check(options)
    points, account = _points(at), ReadLog()
    sources = sources_in(inputs, account)
    if not sources:
        raise InputError("No input was given.")
    observations = sources_in(() if obs is None else obs, account)
    plain = len(sources) == 1 and not (points or observations) and options == ReaderOptions()
    archive = own_archive(sources[0], account) if plain else None
    if archive is None:
        archive = _through_the_stages(sources, observations, points, options, account)
    archive.encoding |= {"account": str(account), "guesses": account.guesses}
    return archive


def _through_the_stages(
    sources: Sequence[Path | xr.Dataset],
    observations: Sequence[Path | xr.Dataset],
    points: Sequence[Point],
    options: ReaderOptions,
    account: ReadLog,
) -> xr.Dataset:
    own = options.without_obs() if observations else options
    inputs = open_each(sources, "the dataset", own, account)
    theirs = replace(options, sheet=options.obs_sheet)
    apart = open_each(observations, "the observations", theirs, account) if observations else None
    try:
        return assemble(understand(inputs, apart, points, options, account), options, account)
    except MemoryError:
        raise InputError("The input does not fit in memory. Read it in parts.") from None


def account_of(archive: xr.Dataset) -> str:
    """In plain words: how `read_archive` understood its input, and what the archive holds."""
    told = archive.encoding.get("account", "").splitlines()
    return "\n".join([*told, "The archive holds", *(f"  {line}" for line in summary(archive))])


def _points(at: Any) -> list[Point]:
    single = isinstance(at, str) or (at is not None and len(at) and isinstance(at[0], Real))
    return [parse_point(point) for point in ([at] if single else () if at is None else at)]


def _check(options: ReaderOptions) -> None:
    check_roles(options.columns)
    for zone in filter(None, (options.timezone, options.obs_timezone)):
        time_zone(zone)
    if options.date_order not in (None, *DATE_ORDERS):
        raise InputError(f"--date-order must be one of {format_list(DATE_ORDERS)}.")
    if options.each_file not in (None, "member", "location"):
        raise InputError(f"--each-file takes member or location, not {options.each_file}.")
    given_start(options, ReadLog(quiet=True))
    wanted = None if options.to_window == "keep" else options.to_window
    windows = {
        "--window": options.window,
        "--obs-window": options.obs_window,
        "--to-window": wanted,
    }
    for flag, window in windows.items():
        if window is not None:
            parse_window(window, flag)
    if options.decimal not in (None, ".", ","):
        raise InputError("--decimal must be a point or a comma.")
    for flag, value in (("--lead", options.lead), ("--obs-tolerance", options.obs_tolerance)):
        if value is not None and not 0 <= value <= 1e5:
            raise InputError(f"{flag} must lie between 0 and 100,000, not {value:g}.")
