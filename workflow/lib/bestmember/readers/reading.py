"""Reading forecasts and observations, in whatever form they come, as an archive."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import VARIABLES, check_archive, further_dims
from bestmember.archive.predictors import keep_predictors
from bestmember.errors import InputError
from bestmember.provenance.stamps import STAMP_KEY
from bestmember.readers.assembly.assembling import assemble
from bestmember.readers.assembly.checks.pairing import check_pairing
from bestmember.readers.assembly.common_units import compare_scales
from bestmember.readers.assembly.screening import screen
from bestmember.readers.description import describe_archive
from bestmember.readers.formats import netcdf_file
from bestmember.readers.formats.opening import detect_format, open_each
from bestmember.readers.interpret.dates import DATE_ORDERS
from bestmember.readers.interpret.directions import describe_direction
from bestmember.readers.interpret.interpret import interpret_inputs
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.overrides import parse_shift
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import Point, parse_point
from bestmember.readers.interpret.start_times import parse_init_option
from bestmember.readers.interpret.time_zones import parse_time_zone
from bestmember.readers.interpret.window_spec import parse_window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.predictors import PredictorReader
from bestmember.readers.read_log import ReadLog
from bestmember.readers.sources import Source, expand_sources
from bestmember.readers.unused_flags import warn_of_unused_flags
from bestmember.readers.vocabulary import check_roles
from bestmember.storage.files import open_netcdf
from bestmember.util.text import format_list
from bestmember.util.tiles import IN_MEMORY_BYTES

Place = str | Sequence[float]
Code = str | float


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
    missing: Code | Sequence[Code] = (),
    quantity: str | None = None,
    window: str | float | None = None,
    obs_window: str | float | None = None,
    to_window: str | float | None = None,
    init: object = None,
    each_file: str | None = None,
    sheet: str | None = None,
    obs_sheet: str | None = None,
    trace: Code | Sequence[Code] = (),
    scale: float | None = None,
    obs_scale: float | None = None,
    obs_shift: str | float | None = None,
    keep_flags: Code | Sequence[Code] = (),
    ignore: str | Sequence[str] = (),
    predictors: str | Sequence[str] = (),
    optional_predictors: Sequence[str] = (),
    earlier_starts: Callable[[np.ndarray], np.ndarray] | None = None,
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
        For each role that cannot be guessed, its column or dimension: `{"init": "Lauf"}`. A time
        may be built from several: `{"valid": "day+hour"}`.
    units, obs_units, to_units
        The unit of the forecasts and that of the observations, which override the files' labels;
        and the unit to convert both to.
    lead, lead_units
        The lead in hours of forecasts that state none; the unit of bare leads, if not hours.
    timezone, obs_timezone
        The zone of times that state none, if not UTC.
    obs_tolerance
        How many minutes an observation may be from the valid time.
    date_order, decimal, encoding
        For an ambiguous table: `dmy`, `mdy` or `ymd`; `.` or `,`; a name such as `cp1250`.
    missing, trace
        Further numbers or texts that mean missing; and those that mean too little to measure,
        which are read as 0.
    scale, obs_scale
        A factor by which to multiply the forecasts, or the observations, to bring them to their
        unit.
    obs_shift
        A time to add to the observations' times, such as `30min`, `-6h`, `1d` or `1mo`.
    keep_flags
        The quality flags of the values to keep, such as `"A,P"`. Values with other flags are read
        as missing.
    ignore
        Columns, variables or attributes to read as if they were not there.
    quantity
        What all the values are of, as `t2m` or `t@850 hPa`, whatever the files call them.
    window, obs_window, to_window
        The time that each total, mean or extreme covers, which overrides the files' labels.
        `window` is for the forecasts: `start`, `step`, `6h`, `resets:6h` or `none`. `obs_window` is
        `24h` for the hours before an observation's time, or `+24h` for those after it. `to_window`
        is the length to convert to, or `keep`; by default, that of the observations.
    init
        The start of a forecast that states none: a time, or `first` for its first valid time.
    each_file
        `member` or `location`, if that is what tells the files apart.
    sheet, obs_sheet
        The sheet to read from a workbook that has several.
    predictors, optional_predictors
        Other columns or variables of the forecasts' files, with or without members, from which
        `fit` may learn. An optional one may be absent, as on a morning when it is late.
    earlier_starts
        For a live forecast: a function from the input's starts to further ones, which the archive
        gets with their observations and no forecasts. Observations that verify nothing yet are
        then no error.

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
    >>> forecast = xr.DataArray([274.15, 275.65], labels, "number", attrs={"units": "K"})
    >>> read_archive(forecast, to_units="degC")["forecast"].sel(lead=24).values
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
        missing=_as_tuple(missing),
        trace=_as_tuple(trace),
        scale=scale,
        obs_scale=obs_scale,
        obs_shift=obs_shift,
        keep_flags=tuple(
            flag.strip() for each in _as_tuple(keep_flags) for flag in as_label(each).split(",")
        ),
        ignore=_as_tuple(ignore),
        quantity=quantity,
        window=window,
        obs_window=obs_window,
        to_window=to_window,
        init=init,
        each_file=each_file,
        sheet=sheet,
        obs_sheet=obs_sheet,
        earlier_starts=earlier_starts,
    )
    _check_options(options)
    points, log = _parse_points(at), ReadLog()
    sources = expand_sources(inputs, log)
    if not sources:
        raise InputError("No input was given.")
    observations = expand_sources(() if obs is None else obs, log)
    plain = len(sources) == 1 and not (points or observations) and options == ReaderOptions()
    archive = _open_own_archive(sources[0], log) if plain else None
    names = [predictors] if isinstance(predictors, str) else list(predictors)
    if archive is None:
        others = PredictorReader(names, optional_predictors, options, log)
        archive = _read_in_stages(sources, observations, points, options, log, others)
        warn_of_unused_flags(options, log)
    elif names and not optional_predictors:
        archive = keep_predictors(archive, names)
    archive.encoding |= {"account": str(log), "guesses": log.guesses}
    return archive


def _open_own_archive(source: Path | xr.Dataset, log: ReadLog) -> xr.Dataset | None:
    """Open an archive that this package wrote, keeping all its variables and attributes.

    Returns None if the source is anything else, or if it needs the repairs of the three stages, as
    it does if it holds codes for missing values.
    """
    if not isinstance(source, Path) or detect_format(source) is not netcdf_file.FORMAT:
        return None
    if not netcdf_file.is_archive(source):
        return None
    archive = open_netcdf(source)
    check_archive(archive)
    if problem := describe_direction(str(source), "forecast", archive["forecast"].attrs):
        log.warn(problem)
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
            (piece,), sample = screen([Piece(role, str(source), role, variable, labels)], log)
            if piece.missing or (role == "forecast" and not sample.size):
                return None
            samples[role] = sample
    compare_scales(samples, None, log, refuse=False)
    check_pairing(archive, samples, log)
    # These attributes describe this very file, and would be false of anything made from it.
    for key in (STAMP_KEY, "history"):
        archive.attrs.pop(key, None)
    log.note("The input is already an archive.")
    return archive


def _read_in_stages(
    sources: Sequence[Path | xr.Dataset],
    observations: Sequence[Path | xr.Dataset],
    points: Sequence[Point],
    options: ReaderOptions,
    log: ReadLog,
    predictors: PredictorReader,
) -> xr.Dataset:
    forecast_options = options.without_obs() if observations else options
    inputs = predictors.set_aside(open_each(sources, "the dataset", forecast_options, log))
    obs_options = options.for_obs_files()
    obs_contents = (
        open_each(observations, "the observations", obs_options, log) if observations else None
    )
    try:
        pieces = interpret_inputs(inputs, obs_contents, points, options, log)
        return predictors.add_to(assemble(pieces, options, log), points)
    except MemoryError:
        raise InputError("The input does not fit in memory. Read it in parts.") from None


def account_of(archive: xr.Dataset) -> str:
    """Explain in plain words how `read_archive` understood its input, and what it found.

    Parameters
    ----------
    archive
        An archive as `read_archive` returned it. For any other, only the contents are described.
    """
    sentences = archive.encoding.get("account", "").splitlines()
    return "\n".join(
        [*sentences, "The archive holds", *(f"  {line}" for line in describe_archive(archive))]
    )


def _as_tuple(given: Any) -> tuple[Any, ...]:
    return tuple(np.atleast_1d(np.array(given, object)).tolist())


def _parse_points(at: Any) -> list[Point]:
    if at is None:
        return []
    single = isinstance(at, str) or (len(at) and isinstance(at[0], Real))
    return [parse_point(point) for point in ([at] if single else at)]


def _check_options(options: ReaderOptions) -> None:
    check_roles(options.columns)
    for zone in filter(None, (options.timezone, options.obs_timezone)):
        parse_time_zone(zone)
    if options.date_order not in (None, *DATE_ORDERS):
        raise InputError(f"--date-order must be one of {format_list(DATE_ORDERS)}.")
    if options.each_file not in (None, "member", "location"):
        raise InputError(f"--each-file takes member or location, not {options.each_file}.")
    parse_init_option(options, ReadLog(quiet=True))
    wanted = None if options.to_window == "keep" else options.to_window
    windows = {
        "--window": options.window,
        "--obs-window": options.obs_window,
        "--to-window": wanted,
    }
    for flag, window in windows.items():
        if window is not None:
            parse_window(window, flag)
    if options.obs_shift is not None:
        parse_shift(options.obs_shift)
    for flag, factor in (("--scale", options.scale), ("--obs-scale", options.obs_scale)):
        if factor is not None and not 1e-30 < abs(factor) < 1e30:
            raise InputError(f"{flag} must be a finite number other than 0, not {factor:g}.")
    if options.decimal not in (None, ".", ","):
        raise InputError("--decimal must be a point or a comma.")
    for flag, value in (("--lead", options.lead), ("--obs-tolerance", options.obs_tolerance)):
        if value is not None and not 0 <= value <= 1e5:
            raise InputError(f"{flag} must lie between 0 and 100,000, not {value:g}.")
