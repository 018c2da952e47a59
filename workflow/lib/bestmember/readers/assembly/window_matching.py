"""Bringing totals, means and extremes to the window of their observations."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from bestmember.archive.calendars import add_leads
from bestmember.archive.windows import STATISTICS, Bounds, TimeWindows, window_bounds
from bestmember.errors import InputError
from bestmember.readers.assembly.joining import join
from bestmember.readers.assembly.silent_windows import rises, usual_step
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.valid_times import DAY
from bestmember.readers.interpret.window import Window, parse_window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list


def closing(pieces: Sequence[Piece]) -> list[Piece]:
    """Each value labelled with the time at which its window closes."""

    def moved(piece: Piece) -> Piece:
        if not (piece.window and piece.window.ahead):
            return piece
        dim, hours = "lead" if "lead" in piece.labels else "valid", piece.window.ahead
        return piece.labelled(**{dim: add_leads(piece.labels[dim], hours)})

    return [moved(piece) for piece in pieces]


def _spans(pieces: Sequence[Piece]) -> Iterator[list[Bounds]]:
    """Each piece's spans, lead by lead."""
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


def windows_in(pieces: Sequence[Piece]) -> TimeWindows:
    """All the spans of one variable's pieces, in the order of their leads."""
    stated = {piece.window.statistic: piece for piece in pieces if piece.window}
    if len(stated) > 1:
        kinds = [f"{STATISTICS[key]} in {piece.source}" for key, piece in stated.items()]
        raise InputError(f"The input mixes {' and '.join(kinds)}. Read each on its own.")
    for piece in pieces:
        # The first field of a run covers no time, and often does not say so.
        if not piece.window and piece.labels["lead"].any():
            raise InputError(
                f"{next(iter(stated.values())).source} states the window of time that its values "
                f"cover, and {piece.source} does not. State it for all with --window."
            )
    spans = {each for own in _spans(pieces) for each in own}
    return TimeWindows(next(iter(stated)), sorted(spans, key=lambda each: each[::-1]))


def join_windows(
    pieces: Sequence[Piece], labels: Mapping[str, np.ndarray], wanted: TimeWindows
) -> xr.Variable:
    """`join`, over the wanted spans. Values that state no window are taken to cover those."""
    if not any(piece.window for piece in pieces):
        return join(pieces, labels)
    have = windows_in(pieces)
    index = {each: position for position, each in enumerate(have.bounds)}
    by_span = [
        piece.labelled(lead=np.array([index[each] for each in own]))
        for piece, own in zip(pieces, _spans(pieces), strict=True)
    ]
    values = join(by_span, {**labels, "lead": np.arange(len(index))})
    return (
        values
        if have.bounds == wanted.bounds
        else have.combine(values, wanted.bounds, rain=pieces[0].quantity.is_rain)
    )


@dataclass(frozen=True)
class Match:
    """The archive's windows, the observations, and the `hours` that each of a series covers."""

    windows: TimeWindows
    observed: list[Piece]
    hours: float | None = None


def match_windows(
    forecasts: Sequence[Piece],
    observed: Sequence[Piece],
    further: Mapping[str, np.ndarray],
    options: ReaderOptions,
    account: ReadLog,
) -> Match:
    """At each lead, the window that is asked for, or else the shortest that can be verified."""
    have, observed, hours, theirs = windows_in(forecasts), list(observed), None, None
    observed = [p if p.window and p.window.sure else replace(p, window=None) for p in observed]
    if observed and "lead" in observed[0].labels:
        observed = closing(_beside(observed, forecasts, have, options, account))
        theirs = windows_in(observed) if observed[0].window else None
    elif observed:
        observed, hours = _series(observed, forecasts, have, further, options, account)
    for piece in observed:
        if piece.window and piece.window.statistic != have.statistic:
            raise InputError(
                f"The forecasts are {STATISTICS[have.statistic]}, and the observations in "
                f"{piece.source} {STATISTICS[piece.window.statistic]}. If a label is wrong, "
                f"give the right one as in --obs-window {have.statistic}:24h."
            )

    def verifiable(each: Bounds) -> bool:
        if hours:
            return abs(math.remainder(each[1] - each[0], hours)) < 1e-4
        return theirs is None or bool(theirs.terms(each))

    leads = sorted({closes for _, closes in have.bounds})
    if options.to_window == "keep":
        wanted = _as_they_are(have, choose=False)
    elif options.to_window is not None:
        asked = parse_window(options.to_window, "--to-window")
        assert asked and asked.hours
        wanted = [each for lead in leads if have.terms(each := window_bounds(lead, asked.hours))]
    elif hours or (theirs and theirs.bounds != have.bounds):
        found = (next(filter(verifiable, have.ending_at(lead)), None) for lead in leads)
        wanted = [each for each in found if each]
    else:
        wanted = _as_they_are(have, choose=True)
    if not any(map(verifiable, wanted)):
        other = (
            f"the observations' window of {hours:g} h" if hours else f"the observations' {theirs}"
        )
        other = other if wanted or options.to_window is None else f"--to-window {options.to_window}"
        raise InputError(
            f"The forecasts are {have}, at the leads {format_list((f'{x:g}' for x in leads), 5)}, "
            f"and cannot be brought to {other}. Check --window, --obs-window and --to-window."
        )
    windows = TimeWindows(have.statistic, wanted)
    if wanted != have.bounds:
        account.guess(f"The forecasts are {have}, and were brought to {windows}.")
    if lost := sorted(set(leads) - {closes for _, closes in wanted} - {0}):
        named = format_list((f"{lead:g}" for lead in lost), 5)
        account.guess(f"No such window ends at the leads {named}, which were left out.")
    return Match(windows, observed, hours)


def _as_they_are(have: TimeWindows, *, choose: bool) -> list[Bounds]:
    """One span for each lead: of several, that since the start if all leads have it."""
    shortest = {closes: (opens, closes) for opens, closes in have.bounds}
    if len(shortest) == len(have.bounds):
        return have.bounds
    if not choose:
        opens, closes = next(each for each in have.bounds if each != shortest[each[1]])
        raise InputError(
            f"The forecasts have several windows at one lead: {opens:g} to {closes:g} h, and "
            f"{shortest[closes][0]:g} to {closes:g} h. Choose a length with --to-window HOURS."
        )
    whole = [(0.0, closes) for closes in shortest]
    return whole if set(whole) <= set(have.bounds) else list(shortest.values())


def _beside(
    observed: list[Piece],
    forecasts: Sequence[Piece],
    have: TimeWindows,
    options: ReaderOptions,
    account: ReadLog,
) -> list[Piece]:
    """Observations that have leads, with their window if it is not that of the forecasts."""
    if any(piece.window for piece in observed) or options.obs_window is not None:
        return observed
    since_start = len(have.bounds) > 1 and not any(opens for opens, _ in have.bounds)
    if have.statistic == "sum" and since_start and not rises(observed):
        account.doubt(
            "The observations state no window, and were read as totals since the lead before. "
            "If not, give --obs-window HOURS."
        )
        return [replace(piece, window=Window("sum", None)) for piece in observed]
    account.guess(
        "The observations state no window, and were taken to cover that of the forecasts."
    )
    return like_the_forecasts(observed, forecasts)


def like_the_forecasts(pieces: Sequence[Piece], forecasts: Sequence[Piece]) -> list[Piece]:
    """Values that state no window, with that of the forecasts which have their label."""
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


def without_windows(
    observed: Sequence[Piece], first: Piece, options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    """The observations of forecasts that state no window."""
    if options.to_window not in (None, "keep"):
        raise InputError(
            f"--to-window needs leads in hours, and the window of the forecasts in {first.source}. "
            "State it with --window."
        )
    windows = [piece.window for piece in observed if piece.window and piece.window.sure]
    # A mean over a few minutes is how an instant is measured.
    windows = [each for each in windows if each.statistic == "sum" or (each.hours or 0) > 1]
    if windows and "valid" in observed[0].labels:
        account.doubt(
            f"The observations are {STATISTICS[windows[0].statistic]} over {windows[0].hours:g} h, "
            "and the forecasts, which state no window, were taken to be the same. If not, give "
            "--window."
        )
    return list(observed) if options.obs_window is None else closing(observed)


def _series(
    observed: list[Piece],
    forecasts: Sequence[Piece],
    have: TimeWindows,
    further: Mapping[str, np.ndarray],
    options: ReaderOptions,
    account: ReadLog,
) -> tuple[list[Piece], float | None]:
    """Observations on a time axis, labelled where their windows close, and the hours of those."""
    stated = {piece.window.hours for piece in observed if piece.window}
    if len(stated) > 1 and all(piece.window and piece.window.resets for piece in observed):
        # A reanalysis counts from the start of each short run, and only whole runs tile the time.
        longest = max(filter(None, stated))
        stated = {longest}
        observed = [piece for piece in observed if piece.window and piece.window.hours in stated]
        account.guess(
            f"The observations count from each run's start. Those over {longest:g} h are used."
        )
    if len(stated) > 1 or stated & {None, math.inf}:
        raise InputError(
            f"The observations in {observed[0].source} do not all cover one length of time. "
            "Give those of one length, or state it with --obs-window HOURS."
        )
    if stated or options.obs_window is not None:
        return closing(observed), next(iter(stated), None)
    daily = all(piece.dates_only for piece in observed)
    steps = [each[1] - each[0] for _, lead in have.bounds for each in have.ending_at(lead)[:1]]
    hours = 24.0 if daily else usual_step(observed, further) or min(steps, default=0)
    if not hours:
        return observed, None
    stamps = np.concatenate([piece.labels["valid"] for piece in observed])
    midnight = hours == 24 and not np.any((stamps - np.datetime64(0, "s")) % DAY)
    # They are taken to be labelled as the forecasts are: where a window opens, or in its middle.
    own = next(piece.window for piece in forecasts if piece.window)
    share = own.ahead / own.hours if own.ahead and own.hours == hours else 0
    ahead = 24.0 if own.ahead and (daily or midnight) else share * hours
    what = f"{STATISTICS[have.statistic]} over the {hours:g} h"
    where = "up to" if not ahead else "from" if ahead == hours else "around"
    account.doubt(
        f"The observations state no window, and were read as {what} {where} "
        f"{'the midnight that begins each date' if daily else 'each time'}. Give --obs-window "
        f"{hours:g}h for a window that ends then, or --obs-window +{hours:g}h for one that begins."
    )
    window = Window(have.statistic, hours, ahead=ahead)
    return closing([replace(piece, window=window) for piece in observed]), hours
