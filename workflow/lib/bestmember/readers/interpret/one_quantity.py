"""Making sure that an archive holds one quantity, such as temperature at 2 m, and no other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS
from bestmember.util.text import format_list


def choose_companion(
    role: str,
    candidates: Mapping[str, Quantity],
    forecast_quantity: Quantity,
    others: Iterable[Quantity],
    source: str,
    options: ReaderOptions,
    log: ReadLog,
) -> str | None:
    """Choose the column or variable that is the forecasts' observation, best guess or control.

    Parameters
    ----------
    role
        Which of the three to choose.
    candidates
        The quantity of each name that suggests this role, such as `obs_t2m`.
    forecast_quantity
        The forecasts' quantity.
    others
        The file's other quantities. A candidate that belongs to one of those is passed over.
    source
        The file's name, for messages.
    options, log
        The user's options, and the log of the reading.

    Returns
    -------
    The name, or None if no candidate fits.

    Raises
    ------
    InputError
        If several candidates fit.
    """
    if len(candidates) == 1 and (options.quantity or _is_chosen(role, options)):
        return next(iter(candidates))
    rivals = [other for other in others if not other.matches(forecast_quantity)]
    possible = [
        name
        for name, quantity in candidates.items()
        if not quantity.contradicts(forecast_quantity) and not any(map(quantity.matches, rivals))
    ]
    possible = [
        name for name in possible if candidates[name].matches(forecast_quantity)
    ] or possible
    if len(possible) > 1:
        raise InputError(
            f"{source} has several columns that could be `{role}`: {format_list(possible)}. "
            f"Choose one with --column {role}=NAME."
        )
    if candidates and not possible:
        log.warn(
            f"{format_list(candidates)} seems to be of another quantity than the forecasts, and "
            f"was left out. If it is {ROLE_WORDS[role]}, give --column "
            f"{role}={next(iter(candidates))}."
        )
    return possible[0] if possible else None


def _is_chosen(role: str, options: ReaderOptions) -> bool:
    return role in options.columns or (role == "observed" and bool(options.obs_variable))


def unify_quantity(pieces: Sequence[Piece], options: ReaderOptions, log: ReadLog) -> list[Piece]:
    """Give every piece the forecasts' quantity, or the one that the user stated.

    Unless the user stated one, raises `InputError` if the pieces seem to hold different quantities.
    """
    if options.quantity:
        name, _, level = options.quantity.partition("@")
        return [replace(piece, quantity=Quantity.from_name(name, level)) for piece in pieces]
    distinct = {(piece.role, piece.quantity): piece for piece in pieces}
    forecasts = [piece for (role, _), piece in distinct.items() if role == "forecast"]
    for first in forecasts:
        for piece in distinct.values():
            _check_same_quantity(first, piece, options)
    ours = forecasts[0].quantity
    for role, theirs in distinct:
        if role == "observed" and ours.may_differ(theirs) and not _is_chosen(role, options):
            log.guess(f"{theirs} was taken for the observations of {ours}.")
    names = [piece.quantity.name for piece in forecasts]
    names += [piece.quantity.name for piece in distinct.values() if piece.quantity.kind]
    levels = (piece.quantity.level for piece in forecasts)
    whole = Quantity(next(filter(None, names), ""), next(filter(None, levels), ""))
    return [replace(piece, quantity=whole) for piece in pieces]


def _check_same_quantity(first: Piece, piece: Piece, options: ReaderOptions) -> None:
    ours, theirs = first.quantity, piece.quantity
    # Observations come under all sorts of names, so only a known conflict counts. Forecasts must
    # match.
    differ = ours.may_differ(theirs) if piece.role == "forecast" else ours.contradicts(theirs)
    if differ and not _is_chosen(piece.role, options):
        way = "Name the right file" if piece.role == "observed" else "Read each on its own"
        raise InputError(
            f"{first.source} forecasts {ours}, but {piece.source} holds {theirs}. {way}, or, if "
            f"they are the same quantity, say so with --quantity {ours.name or 'NAME'}."
        )
