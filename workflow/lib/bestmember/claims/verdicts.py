"""`Claims`, with which a study turns its estimates into the rows of a `claims.csv`."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, Self, TypedDict, Unpack

from bestmember.claims.estimates import Estimate, exactly
from bestmember.claims.rule import TOLERANCE as TOLERANCE
from bestmember.claims.rule import Bounds, Judgement, judge_bounds, judge_number, judge_share
from bestmember.provenance.claim_sources import TracedRow

Data = Literal["as published", "simulated stand-in", "real stand-in"]
#: `docs/method.md` says what each means. Only findings are counted. A row can also come to be
#: `untestable` or `superseded`, through the `Details` of those names.
Kind = Literal["finding", "restatement", "check", "design", "context", "extension"]

ROULSTON_SMITH = "Roulston and Smith"
FORTIN_FAVRE = "Fortin and Favre"
BUIZZA_RICHARDSON_PALMER = "Buizza, Richardson and Palmer"
SMITH_GILMOUR = "Smith and Gilmour"


def site_id(site: str) -> str:
    """Shorten the name of a place to a part of a claim's id.

    >>> site_id("List auf Sylt, 24 h")
    'sylt_24h'
    """
    return "_".join(site.lower().replace(",", "").replace(" h", "h").split()[-2:])


class Details(TypedDict, total=False):
    """The optional facts about a claim. Without them it is a counted finding of its own."""

    #: How the row counts. A control, reading or extension of our own is an `extension`.
    kind: Kind
    #: The id, less its prefix, of the finding that the row is a part of or restates.
    finding: str
    #: The units of the value, such as "bits". Leave it out for a pure number.
    units: str
    #: The paper's word or two, such as "much smaller", if the bound is our reading of them.
    words: str
    #: Marks one of the paper's main conclusions, and gives it as a short sentence with no stop.
    conclusion: str
    #: Why the statement cannot be tested here, as a sentence. The row is then not counted.
    untestable: str
    #: The id, less its prefix, of the row that now judges the statement. This row is not counted.
    superseded_by: str
    #: Anything else that a reader should see beside the verdict, as a sentence.
    note: str


@dataclass
class Claims:
    """The rows of a `claims.csv`, collected for one paper on one kind of data.

    `number`, `above`, `below`, `between` and `always` each judge a statement and append its row to
    `rows`. All take an id, the statement as a sentence, and the keywords of `Details`. `at`,
    `about` and `with_sample` return views, which append to the same rows.
    """

    paper: str
    data: Data
    rows: list[dict[str, object]] = field(default_factory=list)
    #: Put before each id, and each statement, where several archives test the same claims.
    prefix: str = ""
    place: str = ""
    #: Put before the ids of findings, if not `prefix`, so that several archives share them.
    finding_prefix: str | None = None
    figure_prefix: str = ""
    source: str = ""
    figure: str = ""
    #: Whether one replicate is an experiment of the paper's size. By default it is, except on a
    #: stand-in.
    paper_sized: bool | None = None
    #: The size and the unit of the sample behind estimates that have no replicates.
    sample: tuple[int, str] | None = None
    #: If false, every finding is an `extension`, since the data cannot speak for the paper.
    counted: bool = True

    def at(self, place: str, prefix: str) -> Self:
        """Return a view for one of several sites, whose ids start with `prefix`."""
        return replace(self, place=place, prefix=prefix)

    def about(self, source: str, figure: str = "") -> Self:
        """Return a view for the part `source` of the paper, which our `figure` shows."""
        return replace(self, source=source, figure=figure and self.figure_prefix + figure)

    def with_sample(self, size: int, unit: str = "cases") -> Self:
        """Return a view whose bootstrap ranges and shares rest on a sample of this size."""
        return replace(self, sample=(int(size), unit))

    def number(
        self,
        id: str,
        statement: str,
        published: str,
        estimate: Estimate,
        *,
        approximate: bool = False,
        **details: Unpack[Details],
    ) -> None:
        """Add a published number, which is judged against the range of one run.

        `published` is text, so that its rounding is known, and `approximate` says that the paper
        qualifies it with "about". On a stand-in the row is only `context`, unless its kind is
        `check` or `design`.
        """
        judgement = judge_number(published, estimate, approximate=approximate)
        if self.data != "as published" and details.get("kind") not in ("check", "design"):
            judgement = Judgement("unclear", "A stand-in cannot judge a published number.")
            details = {"kind": "context", **details}
        self._add(id, statement, published, "", estimate, judgement, details)

    def above(
        self,
        id: str,
        statement: str,
        estimate: Estimate,
        bound: float = 0,
        *,
        each: float | None = None,
        **details: Unpack[Details],
    ) -> None:
        """Add the statement that a quantity, usually a paired difference, exceeds `bound`.

        If `bound` stands for a word of size, such as "far", it applies to the mean alone: give as
        `each` the bound that a single cell must exceed.
        """
        cell_bounds = None if each is None else (each, math.inf)
        self._add_bounded(id, statement, estimate, (bound, math.inf), cell_bounds, details)

    def below(
        self,
        id: str,
        statement: str,
        estimate: Estimate,
        bound: float = 0,
        *,
        each: float | None = None,
        **details: Unpack[Details],
    ) -> None:
        """Add the statement that a quantity is less than `bound`, and each cell less than `each`.

        By default the cells have the same bound as their mean.
        """
        cell_bounds = None if each is None else (-math.inf, each)
        self._add_bounded(id, statement, estimate, (-math.inf, bound), cell_bounds, details)

    def between(
        self,
        id: str,
        statement: str,
        estimate: Estimate,
        low: float,
        high: float,
        **details: Unpack[Details],
    ) -> None:
        """Add the statement that a quantity lies between `low` and `high`."""
        self._add_bounded(id, statement, estimate, (low, high), None, details)

    def always(self, id: str, statement: str, share: float, **details: Unpack[Details]) -> None:
        """Add a statement that one case would refute, given the share of cases where it holds."""
        self._add(id, statement, "1", "", exactly(share), judge_share(share), details)

    def _add_bounded(
        self,
        id: str,
        statement: str,
        estimate: Estimate,
        bounds: Bounds,
        cell_bounds: Bounds | None,
        details: Details,
    ) -> None:
        paper_sized = self.data == "as published" if self.paper_sized is None else self.paper_sized
        judgement = judge_bounds(estimate, bounds, paper_sized=paper_sized, cell_bounds=cell_bounds)
        published, our_bound = _format_bounds(*bounds), ""
        if "words" in details or details.get("kind") == "extension" or not self.counted:
            published, our_bound = "", published
        self._add(id, statement, published, our_bound, estimate.of_mean(), judgement, details)

    def _add(
        self,
        id: str,
        statement: str,
        published: str,
        our_bound: str,
        estimate: Estimate,
        judgement: Judgement,
        details: Details,
    ) -> None:
        if unknown := details.keys() - Details.__optional_keys__:
            raise TypeError(f"The claim {id} has unknown details: {', '.join(sorted(unknown))}.")
        if not self.counted:
            details = {"kind": "extension", **details}
        kind: str = details.get("kind", "finding")
        if details.get("untestable"):
            kind, judgement = "untestable", _withhold(judgement, "It cannot be tested here.")
        elif kind == "context":
            judgement = _withhold(judgement, "Our value is context, and cannot judge the paper's.")
        if successor := details.get("superseded_by", ""):
            kind = "superseded"
        finding_prefix = self.prefix if self.finding_prefix is None else self.finding_prefix
        sample = (len(estimate.replicates), "replicates") if estimate.replicates else self.sample
        sample_size, sample_unit = sample or ("", "")
        weakest_cell, weakest_value = judgement.weakest_cell or ("", math.nan)
        row = {
            "id": self.prefix + id,
            "paper": self.paper,
            "statement": f"{self.place}: {statement}" if self.place else statement,
            "published": details.get("words", published),
            "reproduced": _round(estimate.value),
            "low": _round(estimate.low),
            "high": _round(estimate.high),
            "data": self.data,
            "verdict": judgement.verdict,
            "source": self.source,
            "kind": kind,
            "finding": finding_prefix + (details.get("finding") or id),
            "figure": self.figure,
            "exceptions": "; ".join(judgement.exceptions),
            "cells_agreeing": judgement.cells_agreeing if estimate.cells else "",
            "cells": len(estimate.cells) or "",
            "weakest_cell": weakest_cell,
            "weakest_value": _round(weakest_value),
            "our_bound": our_bound,
            "units": details.get("units", ""),
            "range_kind": _name_range(estimate),
            "sample_size": sample_size,
            "sample_unit": sample_unit,
            "sample_factor": judgement.sample_factor,
            "rule": judgement.rule,
            "conclusion": details.get("conclusion", ""),
            "superseded_by": successor and self.prefix + successor,
            "note": " ".join(filter(None, [details.get("untestable"), details.get("note")])),
            "place": self.place,
            # These two describe the settings, and `claims.qualifiers` fills them in.
            "caveat": "",
            "robustness": "",
            # The brackets keep a spreadsheet from reading a leading minus as a formula.
            "replicate_values": _format_replicates(estimate.replicates),
        }
        self.rows.append(TracedRow(row, maker=__package__))


def _withhold(judgement: Judgement, rule: str) -> Judgement:
    return replace(judgement, verdict="unclear", rule=rule, exceptions=(), sample_factor=math.nan)


def _format_bounds(low: float, high: float) -> str:
    if high == math.inf:
        return f"> {low:g}"
    if low == -math.inf:
        return f"< {high:g}"
    # A cell that starts with a hyphen and is no number would be escaped as a formula.
    return f"−{-low:g} to {high:g}" if low < 0 else f"{low:g} to {high:g}"


def _format_replicates(values: tuple[float, ...]) -> str:
    return f"[{', '.join(f'{value:.4g}' for value in values)}]" if values else ""


def _name_range(estimate: Estimate) -> str:
    if math.isnan(estimate.low) and math.isnan(estimate.high):
        return ""
    if estimate.runs:
        return "one run"
    return "exact" if estimate.low == estimate.high and not estimate.replicates else "mean"


def _round(value: float) -> float:
    return float(f"{value:.6g}")
