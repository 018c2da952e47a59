"""The one rule by which a paper's statement agrees, differs or stays unclear."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal, Self, TypedDict, Unpack

from bestmember.claims.estimates import Estimate
from bestmember.provenance.claim_sources import TracedRow

Data = Literal["as published", "simulated stand-in", "real stand-in"]
Verdict = Literal["agrees", "differs", "unclear"]
#: `docs/method.md` says what each means. Only findings are counted.
Kind = Literal["finding", "restatement", "check", "design", "context"]

ROULSTON_SMITH = "Roulston and Smith"
FORTIN_FAVRE = "Fortin and Favre"
BUIZZA_RICHARDSON_PALMER = "Buizza, Richardson and Palmer"
SMITH_GILMOUR = "Smith and Gilmour"

#: What "about" and "close" allow, and what "substantially" must exceed, as a share of the value.
TOLERANCE = 0.15
# A range wider than this share of a published number would have met quite another number too.
_WIDEST = 0.5
_INF = float("inf")


def site_id(site: str) -> str:
    """A place as part of a claim's id.

    >>> site_id("List auf Sylt, 24 h")
    'sylt_24h'
    """
    return "_".join(site.lower().replace(",", "").replace(" h", "h").split()[-2:])


def number_verdict(published: str, estimate: Estimate, *, approximate: bool = False) -> Verdict:
    """A number agrees when a range that is narrow enough to tell meets the values that it covers.

    It covers those that round to it as it was printed, or those within `TOLERANCE` if approximate.
    """
    value = float(published)
    half_unit = 0.5 * 10.0 ** int(Decimal(published).as_tuple().exponent)
    reach = TOLERANCE * abs(value) if approximate else half_unit
    if estimate.low > value + reach or estimate.high < value - reach:
        return "differs"
    telling = estimate.high - estimate.low <= max(_WIDEST * abs(value), 2 * reach)
    return "agrees" if telling else "unclear"


def interval_verdict(estimate: Estimate, low: float, high: float) -> Verdict:
    """The verdict on "this lies between `low` and `high`", either of which may be infinite."""
    if estimate.low > high or estimate.high < low:
        return "differs"
    # An unknown bound is NaN, which matters only on a side that has a limit.
    above, below = estimate.low > low or low == -_INF, estimate.high < high or high == _INF
    return "agrees" if above and below else "unclear"


class Role(TypedDict, total=False):
    """How a row counts. By default it is a finding of its own."""

    kind: Kind
    #: The id, less its prefix, of the finding that it is a part of or restates.
    finding: str


@dataclass
class Claims:
    """The rows of a `claims.csv`, collected for one paper on one kind of data."""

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

    def at(self, place: str, prefix: str) -> Self:
        """A view that adds to the same rows, for one of several sites."""
        return replace(self, place=place, prefix=prefix)

    def about(self, source: str, figure: str = "") -> Self:
        """A view that adds to the same rows, on this part of the paper and this figure of ours."""
        return replace(self, source=source, figure=figure and self.figure_prefix + figure)

    def number(
        self,
        id: str,
        statement: str,
        published: str,
        estimate: Estimate,
        *,
        approximate: bool = False,
        **role: Unpack[Role],
    ) -> None:
        """A published value, as text so that its rounding is known, against the range of one run.

        A stand-in cannot judge it, unless it is a `check` or the stand-in's own `design`.
        """
        verdict = number_verdict(published, estimate, approximate=approximate)
        if self.data != "as published" and role.get("kind") not in ("check", "design"):
            verdict, role = "unclear", {"kind": "context", **role}
        self._add(id, statement, published, estimate, verdict, **role)

    def above(
        self, id: str, statement: str, estimate: Estimate, bound: float = 0, **role: Unpack[Role]
    ) -> None:
        """A direction: the paper says that this, usually a paired difference, exceeds `bound`."""
        self.between(id, statement, estimate, bound, _INF, **role)

    def below(
        self, id: str, statement: str, estimate: Estimate, bound: float = 0, **role: Unpack[Role]
    ) -> None:
        """A direction: the paper says that this is less than `bound`."""
        self.between(id, statement, estimate, -_INF, bound, **role)

    def between(
        self,
        id: str,
        statement: str,
        estimate: Estimate,
        low: float,
        high: float,
        **role: Unpack[Role],
    ) -> None:
        """The paper puts this between two bounds. It is judged by the range of the mean."""
        # A cell that starts with a hyphen and is no number would be escaped as a formula.
        span = f"{'−' * (low < 0)}{abs(low):g} to {high:g}"
        published = f"< {high:g}" if low == -_INF else span
        published = f"> {low:g}" if high == _INF else published
        mean = estimate.of_mean()
        self._add(id, statement, published, mean, interval_verdict(mean, low, high), **role)

    def always(self, id: str, statement: str, share: float, **role: Unpack[Role]) -> None:
        """The paper says that something holds in every case, so one exception refutes it."""
        verdict: Verdict = "agrees" if share == 1 else "differs" if share < 1 else "unclear"
        self._add(id, statement, "1", Estimate(share, share, share), verdict, **role)

    def _add(
        self,
        id: str,
        statement: str,
        published: str,
        estimate: Estimate,
        verdict: Verdict,
        kind: Kind = "finding",
        finding: str = "",
    ) -> None:
        shared = self.prefix if self.finding_prefix is None else self.finding_prefix
        row = {
            "id": self.prefix + id,
            "paper": self.paper,
            "statement": f"{self.place}: {statement}" if self.place else statement,
            "published": published,
            "reproduced": float(f"{estimate.value:.6g}"),
            "low": float(f"{estimate.low:.6g}"),
            "high": float(f"{estimate.high:.6g}"),
            "data": self.data,
            "verdict": "unclear" if kind == "context" else verdict,
            "source": self.source,
            "kind": kind,
            "finding": shared + (finding or id),
            "figure": self.figure,
        }
        self.rows.append(TracedRow(row, maker=__package__))
