"""Who is a member: not a mean, a quantile, the observation or the best guess."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS, role_of, split_name
from bestmember.util.text import format_list, natural_sort_key

_SUMMARY = re.compile(
    r"(ens(emble)?|ge)?(mean|avg|average|median|mode|spread|spr|sprd|sd|std|stdev|stddev|sigma|mu"
    r"|variance|var|em|es|mme|min|minimum|max|maximum|lower|upper|iqr|range|standarddeviation)"
    r"|(pct|perc|percentile|quantile)[0-9]+|[0-9]+(th|pct|percentile|thpercentile)"
)
_SUMMARY_WORD = re.compile(
    r"(?i)(?<![a-z])(ens(emble)?|ge)?(mean|avg|average|median|spread|spr|sd|std|stdev|stddev)(?![a-z])"
)
_LEVEL = re.compile(r"[qQpP]?0?[.,][0-9]*[1-9][0-9]*|[0-9.]+ ?%")


def summaries_among(labels: Iterable[str]) -> set[str]:
    """The labels, such as `mean`, `q10` or `0.9`, that are those of no run."""
    labels = {label for label in labels if len(label) < 100}
    found = {x for x in labels if _LEVEL.fullmatch(x) or _SUMMARY.fullmatch(split_name(x)[0])}
    # As in `t2m_mean`. A word that every label has tells of the values, and not of the run.
    worded = set(filter(_SUMMARY_WORD.search, labels))
    found.update(worded if worded != labels else ())
    for letter in "pq":
        numbered = {x: int(x[1:]) for x in labels if re.fullmatch(f"(?i){letter}[0-9]+", x)}
        numbers = set(numbered.values())
        # p1, p2, p3 count perturbed members, and p10, p50, p90 do not.
        if len(labels) > 1 and not any(n + 1 in numbers or n < 5 for n in numbers):
            found.update(numbered)
    return found


def roles_of_members(labels: np.ndarray, account: ReadLog) -> np.ndarray:
    """For each label: `forecast`, `observed`, `best_guess`, or empty if it is left out."""
    summaries = summaries_among(labels)
    if summaries:
        named = format_list(label for label in dict.fromkeys(labels) if label in summaries)
        account.guess(f"These are summaries and not members, so they were left out: {named}.")
    roles = [role_of(label) for label in labels]
    roles = [role if role in ("observed", "best_guess") else "forecast" for role in roles]
    found = np.where([label in summaries for label in labels], "", np.array(roles))
    for role in ("observed", "best_guess"):
        if role in found:
            account.note(f"The member {format_list(labels[found == role])} is {ROLE_WORDS[role]}.")
    return found


def by_role(piece: Piece, account: ReadLog) -> Iterator[Piece]:
    """A piece's true members, and apart from them any observation or best guess."""
    if piece.role != "forecast" or "member" not in piece.labels:
        yield piece
        return
    roles = roles_of_members(piece.labels["member"], account)
    if (roles == "forecast").all():
        yield piece
    elif "forecast" in roles:
        yield piece.select("member", np.flatnonzero(roles == "forecast"))
    for index in np.flatnonzero((roles != "forecast") & (roles != "")):
        yield replace(piece.at("member", int(index)), role=str(roles[index]))


def in_order(labels: np.ndarray) -> np.ndarray:
    """Numbered members count up from the control. Named ones stay as the file has them."""
    stems = {re.sub(r"[0-9]+", "#", label) for label in labels if label != "control"}
    if len(stems) > 1:
        return labels
    return np.array(sorted(labels, key=lambda x: (x != "control", natural_sort_key(x))), object)
