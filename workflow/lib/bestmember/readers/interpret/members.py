"""Telling an ensemble's members from what files store among them, such as means and quantiles."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from bestmember.readers.interpret.piece import Piece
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


def find_summaries(labels: Iterable[str]) -> set[str]:
    """Pick out the labels, such as `mean`, `q10` or `0.9`, that name a summary of an ensemble."""
    labels = {label for label in labels if len(label) < 100}
    found = {x for x in labels if _LEVEL.fullmatch(x) or _SUMMARY.fullmatch(split_name(x)[0])}
    # A word such as the `mean` of `t2m_mean` marks a summary, unless every label has one. Then it
    # describes the quantity.
    worded = set(filter(_SUMMARY_WORD.search, labels))
    found.update(worded if worded != labels else ())
    for letter in "pq":
        numbered = {x: int(x[1:]) for x in labels if re.fullmatch(f"(?i){letter}[0-9]+", x)}
        numbers = set(numbered.values())
        # p1, p2, p3 count perturbed members, and p10, p50, p90 do not.
        if len(labels) > 1 and not any(n + 1 in numbers or n < 5 for n in numbers):
            found.update(numbered)
    return found


def classify_members(labels: np.ndarray, log: ReadLog) -> np.ndarray:
    """Give each member label its true role: "forecast", "observed" or "best_guess".

    A summary such as `mean` gets the empty string, and is to be left out.
    """
    summaries = find_summaries(labels)
    if summaries:
        named = format_list(label for label in dict.fromkeys(labels) if label in summaries)
        log.guess(f"These are summaries and not members, so they were left out: {named}.")
    roles = [role_of(label) for label in labels]
    roles = [role if role in ("observed", "best_guess") else "forecast" for role in roles]
    found = np.where([label in summaries for label in labels], "", np.array(roles))
    for role in ("observed", "best_guess"):
        if role in found:
            log.note(f"The member {format_list(labels[found == role])} is {ROLE_WORDS[role]}.")
    return found


def split_by_role(piece: Piece, log: ReadLog) -> Iterator[Piece]:
    """Split a forecast piece into its true members and any observation or best guess among them.

    Summaries such as the mean are dropped. A piece that has no members is yielded unchanged.
    """
    if piece.role != "forecast" or "member" not in piece.labels:
        yield piece
        return
    roles = classify_members(piece.labels["member"], log)
    if (roles == "forecast").all():
        yield piece
    elif "forecast" in roles:
        yield piece.select("member", np.flatnonzero(roles == "forecast"))
    for index in np.flatnonzero((roles != "forecast") & (roles != "")):
        yield replace(piece.slice_at("member", int(index)), role=str(roles[index]))


def sort_members(labels: np.ndarray) -> np.ndarray:
    """Sort numbered member labels upwards, with the control first. Named ones keep their order."""
    # The negative one of a pair of perturbations comes just before the positive one.
    bare = {label: re.sub(r"(?<=[0-9]) (negative|high-resolution)$", "", label) for label in labels}
    if len({re.sub(r"[0-9]+", "#", x) for x in bare.values() if x != "control"}) > 1:
        return labels
    return np.array(
        sorted(labels, key=lambda x: (x != "control", natural_sort_key(bare[x]), x == bare[x])),
        object,
    )
