"""Labelling files that each hold one member or one station, and say which only in their names."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bestmember.readers.formats.opening import SUFFIXES
from bestmember.readers.interpret.label_text import normalize_member
from bestmember.readers.interpret.members import find_summaries
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import role_of
from bestmember.util.text import format_list

_TIMES = re.compile(
    r"(?<![0-9])(19|20)[0-9]{2}-?[01][0-9]-?[0-3][0-9](T?([0-9]{2}){1,2})?(?![0-9])"
    r"|(?<![a-z0-9])(t?[0-9]{2}z|f[0-9]{3})(?![a-z0-9])",
    re.IGNORECASE,
)
_MEMBER = re.compile(
    r"(?<![a-z0-9])(?:(?:member|mem|ens|gep|pf|[mepr])[_-]?([0-9]{1,4})(?:i[0-9]+p[0-9]+\w*)?"
    r"|control|ctrl|cf|(?:ge)?c00)(?![a-z0-9])",
    re.IGNORECASE,
)


def _extract_label(source: str) -> str:
    """Reduce a file's name to a label, by removing suffixes, times and words such as `obs`."""
    path = Path(source)
    while path.suffix.lower() in {*SUFFIXES, ".json"}:
        path = path.with_suffix("")
    words = re.split(r"[\s_.]+", _TIMES.sub("", path.name))
    return "_".join(w for w in words if w.strip("-") and role_of(w) not in ("forecast", "observed"))


def label_by_file(pieces: Sequence[Piece], dim: str, log: ReadLog) -> list[Piece]:
    """Label each piece along `dim` with its file's name, or its folder's if all names are alike."""
    names = {piece.source: _extract_label(piece.source) for piece in pieces}
    if len(set(names.values())) == 1 and (len(names) > 1 or not any(names.values())):
        folders = {source: Path(source).absolute().parent.name for source in names}
        names = folders if len(set(folders.values())) > 1 or not any(names.values()) else names
    log.note(f"Each file is a {dim}: {format_list(dict.fromkeys(names.values()), 5)}.")
    return [_set_label(piece, dim, names[piece.source]) for piece in pieces]


def drop_summary_files(pieces: Sequence[Piece], log: ReadLog) -> list[Piece]:
    """Leave out files whose names, such as `t_ensmean.nc`, show a summary and not a member.

    Nothing is left out if every file looks like a summary.
    """
    summaries = find_summaries(_extract_label(piece.source) for piece in pieces)
    left = [
        p.source for p in pieces if _extract_label(p.source) in summaries and not _has_members(p)
    ]
    if not left or len(left) == len(pieces):
        return list(pieces)
    named = format_list(dict.fromkeys(left), 5)
    log.guess(f"These files hold summaries and not members, so they were left out: {named}.")
    return [piece for piece in pieces if piece.source not in left]


def _has_members(piece: Piece) -> bool:
    return len(piece.labels.get("member", ())) > 1


def _set_label(piece: Piece, dim: str, name: str) -> Piece:
    own = piece.labels.get(dim, ())
    labels = [f"{name}_{label}" for label in own] if len(own) > 1 else [name]
    return piece.with_labels(**{dim: np.array(labels, object)})


def label_members_by_file(pieces: Sequence[Piece], log: ReadLog) -> list[Piece]:
    """Label pieces as members if their files are named like `r1.nc` and `r2.nc`.

    This applies only if the files do not tell members apart themselves, and several of them cover
    the same cases. Otherwise the pieces come back unchanged.
    """
    if len({label for piece in pieces for label in piece.labels.get("member", ["0"])}) > 1:
        return list(pieces)
    names: dict[str, str] = {}
    cases: dict[tuple[object, ...], set[str]] = {}
    for piece in drop_summary_files(pieces, ReadLog()):
        found = [*_MEMBER.finditer("/".join(Path(piece.source).parts[-2:]))]
        if not found:
            return list(pieces)
        names[piece.source] = name = normalize_member(found[-1][1] or "control")
        first = (piece.window, *(piece.labels[dim][0] for dim in sorted(piece.labels)))
        cases.setdefault(first, set()).add(name)
    if max(map(len, cases.values())) == 1:
        return list(pieces)
    log.guess("Each file was taken for one member, numbered as in its name.")
    pieces = drop_summary_files(pieces, log)
    return [_set_label(piece, "member", names[piece.source]) for piece in pieces]
