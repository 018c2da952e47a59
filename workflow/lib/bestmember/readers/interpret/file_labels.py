"""Files that are each one member or one station, and say so only by their names."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bestmember.readers.formats.opening import SUFFIXES
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.labels import member_label
from bestmember.readers.interpret.members import summaries_among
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


def _stem(source: str) -> str:
    """A file's name without its suffixes, its times, and words such as `obs`."""
    path = Path(source)
    while path.suffix.lower() in {*SUFFIXES, ".json"}:
        path = path.with_suffix("")
    words = re.split(r"[\s_.]+", _TIMES.sub("", path.name))
    return "_".join(w for w in words if w.strip("-") and role_of(w) not in ("forecast", "observed"))


def labelled_by_file(pieces: Sequence[Piece], dim: str, account: ReadLog) -> list[Piece]:
    """Each file's values under the file's name, or its folder's where the names are alike."""
    names = {piece.source: _stem(piece.source) for piece in pieces}
    if len(set(names.values())) == 1 and (len(names) > 1 or not any(names.values())):
        folders = {source: Path(source).absolute().parent.name for source in names}
        names = folders if len(set(folders.values())) > 1 or not any(names.values()) else names
    account.note(f"Each file is a {dim}: {format_list(dict.fromkeys(names.values()), 5)}.")
    return [_with_label(piece, dim, names[piece.source]) for piece in pieces]


def without_summary_files(pieces: Sequence[Piece], account: ReadLog) -> list[Piece]:
    """Of files that are each a member, all but those such as `t_ensmean.nc`."""
    summaries = summaries_among(_stem(piece.source) for piece in pieces)
    left = [p.source for p in pieces if _stem(p.source) in summaries and not _has_members(p)]
    if not left or len(left) == len(pieces):
        return list(pieces)
    named = format_list(dict.fromkeys(left), 5)
    account.guess(f"These files hold summaries and not members, so they were left out: {named}.")
    return [piece for piece in pieces if piece.source not in left]


def _has_members(piece: Piece) -> bool:
    return len(piece.labels.get("member", ())) > 1


def _with_label(piece: Piece, dim: str, name: str) -> Piece:
    own = piece.labels.get(dim, ())
    labels = [f"{name}_{label}" for label in own] if len(own) > 1 else [name]
    return piece.labelled(**{dim: np.array(labels, object)})


def members_by_name(pieces: Sequence[Piece], account: ReadLog) -> list[Piece]:
    """Files like `r1.nc` and `r2.nc` are members, if each holds one run of the same cases."""
    if len({label for piece in pieces for label in piece.labels.get("member", ["0"])}) > 1:
        return list(pieces)
    names: dict[str, str] = {}
    cases: dict[tuple[object, ...], set[str]] = {}
    for piece in without_summary_files(pieces, ReadLog()):
        found = [*_MEMBER.finditer("/".join(Path(piece.source).parts[-2:]))]
        if not found:
            return list(pieces)
        names[piece.source] = name = member_label(found[-1][1] or "control")
        first = (piece.window, *(piece.labels[dim][0] for dim in sorted(piece.labels)))
        cases.setdefault(first, set()).add(name)
    if max(map(len, cases.values())) == 1:
        return list(pieces)
    account.guess("Each file was taken for one member, numbered as in its name.")
    pieces = without_summary_files(pieces, account)
    return [_with_label(piece, "member", names[piece.source]) for piece in pieces]
