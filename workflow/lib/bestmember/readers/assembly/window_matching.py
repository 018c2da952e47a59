"""Converting forecast totals, means and extremes to the window of time that is observed.

A window's *bounds* are the leads at which it opens and closes, as in `archive/windows.py`.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from bestmember.archive.calendars import add_leads
from bestmember.archive.windows import STATISTICS, Bounds, TimeWindows, window_bounds
from bestmember.errors import InputError
from bestmember.readers.assembly.joining import join
from bestmember.readers.assembly.window_inference import count_rises, find_usual_step
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.valid_times import DAY
from bestmember.readers.interpret.window_spec import WindowSpec, parse_window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list


def label_by_window_end(pieces: Sequence[Piece]) -> list[Piece]:
    """Relabel each value with the lead or time at which its window closes."""

    def relabel(piece: Piece) -> Piece:
        if not (piece.window and piece.window.ahead):
            return piece
        dim, hours = "lead" if "lead" in piece.labels else "valid", piece.window.ahead
        return piece.with_labels(**{dim: add_leads(piece.labels[dim], hours)})

    return [relabel(piece) for piece in pieces]


def _list_bounds(pieces: Sequence[Piece]) -> Iterator[list[Bounds]]:
    """Yield for each piece the bounds of its window at each of its leads."""
    leads = np.unique(np.concatenate([piece.labels["lead"] for piece in pieces]))
    steps = np.diff(leads, prepend=0)
    if len(leads) > 1:
        steps[0] = min(steps[:2]) if steps[0] > 0 else steps[1]
    for piece in pieces:
        own, window = piece.labels["lead"], piece.window
        if window is None or window.hours == math.inf:
            hours = own
        elif window.hours is None:
            hours = steps[np.searchsorted(leads, own)]
        elif window.resets:
            hours = np.where(own > 0, window.hours - (-own) % window.hours, 0)
        else:
            hours = np.full(len(own), window.hours)
        yield [window_bounds(*pair) for pair in zip(own.tolist(), hours.tolist(), strict=True)]


def _collect_windows(pieces: Sequence[Piece]) -> TimeWindows:
    """Collect the distinct windows of one variable's pieces, sorted by the lead that closes them.

    Raises `InputError` if the pieces mix statistics, or if only some of them state a window.
    """
    stated = {piece.window.statistic: piece for piece in pieces if piece.window}
    if len(stated) > 1:
        kinds = [f"{STATISTICS[key]} in {piece.source}" for key, piece in stated.items()]
        raise InputError(f"The input mixes {' and '.join(kinds)}. Read each on its own.")
    for piece in pieces:
        # The field at lead 0 covers no time, and often does not say so.
        if not piece.window and piece.labels["lead"].any():
            raise InputError(
                f"{next(iter(stated.values())).source} states the window of time that its values "
                f"cover, and {piece.source} does not. State it for all with --window."
            )
    bounds = {each for own in _list_bounds(pieces) for each in own}
    return TimeWindows(next(iter(stated)), sorted(bounds, key=lambda each: each[::-1]))


def join_windows(
    pieces: Sequence[Piece], labels: Mapping[str, np.ndarray], wanted: TimeWindows
) -> xr.Variable:
    """Join pieces into one lazy variable, converting their values to the `wanted` windows.

    If no piece states a window, the values are taken to cover the wanted ones already.
    """
    if not any(piece.window for piece in pieces):
        return join(pieces, labels)
    available = _collect_windows(pieces)
    index = {each: position for position, each in enumerate(available.bounds)}
    by_window = [
        piece.with_labels(lead=np.array([index[each] for each in own]))
        for piece, own in zip(pieces, _list_bounds(pieces), strict=True)
    ]
    values = join(by_window, {**labels, "lead": np.arange(len(index))})
    return (
        values
        if available.bounds == wanted.bounds
        else available.combine(values, wanted.bounds, rain=pieces[0].quantity.is_rain)
    )


@dataclass(frozen=True)
class WindowMatch:
    """The outcome of matching the forecasts' windows with those of the observations.

    Attributes
    ----------
    windows
        The window that the archive has at each lead.
    observed
        The observations, labelled by the ends of their windows.
    hours
        The time that each observation covers, if the observations are a time series.
    """

    windows: TimeWindows
    observed: list[Piece]
    hours: float | None = None


def match_windows(
    forecasts: Sequence[Piece],
    observed: Sequence[Piece],
    further: Mapping[str, np.ndarray],
    options: ReaderOptions,
    log: ReadLog,
) -> WindowMatch:
    """Choose the archive's window at each lead.

    That is the window which the user asked for, or else the shortest that both the forecasts and
    the observations can give. Leads with no such window are left out. Raises `InputError` if no
    lead has one, or if the two hold different statistics.
    """
    available, observed, hours, observed_windows = (
        _collect_windows(forecasts),
        list(observed),
        None,
        None,
    )
    observed = [p if p.window and p.window.sure else replace(p, window=None) for p in observed]
    if observed and "lead" in observed[0].labels:
        observed = label_by_window_end(
            _infer_windows_by_lead(observed, forecasts, available, options, log)
        )
        observed_windows = _collect_windows(observed) if observed[0].window else None
    elif observed:
        observed, hours = _infer_series_window(
            observed, forecasts, available, further, options, log
        )
    for piece in observed:
        if piece.window and piece.window.statistic != available.statistic:
            raise InputError(
                f"The forecasts are {STATISTICS[available.statistic]}, and the observations in "
                f"{piece.source} {STATISTICS[piece.window.statistic]}. If a label is wrong, "
                f"give the right one as in --obs-window {available.statistic}:24h."
            )

    def is_verifiable(each: Bounds) -> bool:
        if hours:
            return abs(math.remainder(each[1] - each[0], hours)) < 1e-4
        return observed_windows is None or bool(observed_windows.terms(each))

    leads = sorted({closes for _, closes in available.bounds})
    if options.to_window == "keep":
        wanted = _keep_windows(available, choose=False)
    elif options.to_window is not None:
        asked = parse_window(options.to_window, "--to-window")
        assert asked and asked.hours
        wanted = [
            each for lead in leads if available.terms(each := window_bounds(lead, asked.hours))
        ]
    elif hours or (observed_windows and observed_windows.bounds != available.bounds):
        found = (next(filter(is_verifiable, available.ending_at(lead)), None) for lead in leads)
        wanted = [each for each in found if each]
    else:
        wanted = _keep_windows(available, choose=True)
    if not any(map(is_verifiable, wanted)):
        other = (
            f"the observations' window of {hours:g} h"
            if hours
            else f"the observations' {observed_windows}"
        )
        other = other if wanted or options.to_window is None else f"--to-window {options.to_window}"
        named = format_list((f"{lead:g}" for lead in leads), 5)
        raise InputError(
            f"The forecasts are {available}, at the leads {named}, "
            f"and cannot be brought to {other}. Check --window, --obs-window and --to-window."
        )
    windows = TimeWindows(available.statistic, wanted)
    if wanted != available.bounds:
        log.guess(f"The forecasts are {available}, and were brought to {windows}.")
    if lost := sorted(set(leads) - {closes for _, closes in wanted} - {0}):
        named = format_list((f"{lead:g}" for lead in lost), 5)
        log.guess(f"No such window ends at the leads {named}, which were left out.")
    return WindowMatch(windows, observed, hours)


def _keep_windows(available: TimeWindows, *, choose: bool) -> list[Bounds]:
    """Pick one of the forecasts' own windows for each lead.

    If a lead has several, `choose` must be true. The windows since the start are then taken if
    every lead has one, and otherwise the shortest.
    """
    shortest = {closes: (opens, closes) for opens, closes in available.bounds}
    if len(shortest) == len(available.bounds):
        return available.bounds
    if not choose:
        opens, closes = next(each for each in available.bounds if each != shortest[each[1]])
        raise InputError(
            f"The forecasts have several windows at one lead: {opens:g} to {closes:g} h, and "
            f"{shortest[closes][0]:g} to {closes:g} h. Choose a length with --to-window HOURS."
        )
    whole = [(0.0, closes) for closes in shortest]
    return whole if set(whole) <= set(available.bounds) else list(shortest.values())


def _infer_windows_by_lead(
    observed: list[Piece],
    forecasts: Sequence[Piece],
    available: TimeWindows,
    options: ReaderOptions,
    log: ReadLog,
) -> list[Piece]:
    """Give a window to observations that are labelled by start and lead, if they state none."""
    if any(piece.window for piece in observed) or options.obs_window is not None:
        return observed
    since_start = len(available.bounds) > 1 and not any(opens for opens, _ in available.bounds)
    if available.statistic == "sum" and since_start and not count_rises(observed):
        log.warn(
            "The observations state no window, and were read as totals since the lead before. "
            "If not, give --obs-window HOURS."
        )
        return [replace(piece, window=WindowSpec("sum", None)) for piece in observed]
    log.guess("The observations state no window, and were taken to cover that of the forecasts.")
    return copy_forecast_windows(observed, forecasts)


def copy_forecast_windows(pieces: Sequence[Piece], forecasts: Sequence[Piece]) -> list[Piece]:
    """Give each piece that states no window the window that the forecasts have at the same lead.

    A piece is split if that window differs between its leads.
    """
    windows = {
        lead - (piece.window.ahead if piece.window else 0): piece.window
        for piece in forecasts
        for lead in piece.labels["lead"]
    }
    result = []
    for piece in pieces:
        if piece.window and piece.window.sure:
            result.append(piece)
            continue
        own = [windows.get(lead) for lead in piece.labels["lead"]]
        for window in filter(None, dict.fromkeys(own)):
            chosen = np.flatnonzero([each == window for each in own])
            result.append(replace(piece.select("lead", chosen), window=window))
    return result or [replace(piece, window=None) for piece in pieces]


def match_instant_forecasts(
    observed: Sequence[Piece], first: Piece, options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    """Return the observations with which to verify forecasts that state no window.

    A *window* is the period that a total, mean or extreme covers. With `options.obs_window`, each
    observation is relabelled with the end of its window; otherwise none is changed. A warning is
    given if a time series surely holds totals, or means or extremes over more than an hour.

    `first` is a forecast piece, for messages. Raises `InputError` if the user asked for a
    conversion to another window.
    """
    if options.to_window not in (None, "keep"):
        raise InputError(
            f"--to-window needs leads in hours, and the window of the forecasts in {first.source}. "
            "State it with --window."
        )
    windows = [piece.window for piece in observed if piece.window and piece.window.sure]
    # A mean over a few minutes is how an instant is measured.
    windows = [each for each in windows if each.statistic == "sum" or (each.hours or 0) > 1]
    if windows and "valid" in observed[0].labels:
        log.warn(
            f"The observations are {STATISTICS[windows[0].statistic]} over {windows[0].hours:g} h, "
            "and the forecasts, which state no window, were taken to be the same. If not, give "
            "--window."
        )
    return list(observed) if options.obs_window is None else label_by_window_end(observed)


def _infer_series_window(
    observed: list[Piece],
    forecasts: Sequence[Piece],
    available: TimeWindows,
    further: Mapping[str, np.ndarray],
    options: ReaderOptions,
    log: ReadLog,
) -> tuple[list[Piece], float | None]:
    """Work out the period that each total, mean or extreme in an observed time series covers.

    Returns them labelled by the ends of their windows, and the hours that each covers, if known.
    """
    stated = {piece.window.hours for piece in observed if piece.window}
    if len(stated) > 1 and all(piece.window and piece.window.resets for piece in observed):
        # A reanalysis accumulates from the start of each short forecast. Only the longest totals
        # cover the time without overlapping.
        longest = max(filter(None, stated))
        stated = {longest}
        observed = [piece for piece in observed if piece.window and piece.window.hours in stated]
        log.guess(
            f"The observations count from each forecast's start. Those over {longest:g} h are used."
        )
    if len(stated) > 1 or stated & {None, math.inf}:
        raise InputError(
            f"The observations in {observed[0].source} do not all cover one length of time. "
            "Give those of one length, or state it with --obs-window HOURS."
        )
    if stated or options.obs_window is not None:
        return label_by_window_end(observed), next(iter(stated), None)
    daily = all(piece.dates_only for piece in observed)
    steps = [
        each[1] - each[0] for _, lead in available.bounds for each in available.ending_at(lead)[:1]
    ]
    hours = 24.0 if daily else find_usual_step(observed, further) or min(steps, default=0)
    if not hours:
        return observed, None
    stamps = np.concatenate([piece.labels["valid"] for piece in observed])
    midnight = hours == 24 and not np.any((stamps - np.datetime64(0, "s")) % DAY)
    # The observations are taken to be labelled as the forecasts are: at a window's end, start or
    # middle.
    own = next(piece.window for piece in forecasts if piece.window)
    share = own.ahead / own.hours if own.ahead and own.hours == hours else 0
    ahead = 24.0 if own.ahead and (daily or midnight) else share * hours
    what = f"{STATISTICS[available.statistic]} over the {hours:g} h"
    where = "up to" if not ahead else "from" if ahead == hours else "around"
    log.warn(
        f"The observations state no window, and were read as {what} {where} "
        f"{'the midnight that begins each date' if daily else 'each time'}. Give --obs-window "
        f"{hours:g}h for a window that ends then, or --obs-window +{hours:g}h for one that begins."
    )
    window = WindowSpec(available.statistic, hours, ahead=ahead)
    return label_by_window_end([replace(piece, window=window) for piece in observed]), hours
