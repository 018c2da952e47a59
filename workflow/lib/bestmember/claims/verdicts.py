"""The one rule by which a paper's statement agrees, differs or stays unclear."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Data = Literal["as published", "simulated stand-in", "real stand-in"]
Verdict = Literal["agrees", "differs", "unclear"]

ROULSTON_SMITH = "Roulston and Smith"
FORTIN_FAVRE = "Fortin and Favre"
BUIZZA_RICHARDSON_PALMER = "Buizza, Richardson and Palmer"
SMITH_GILMOUR = "Smith and Gilmour"


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% range. NaN bounds mean that the range is not known."""

    value: float
    low: float
    high: float


def exactly(value: float) -> Estimate:
    """A result of arithmetic, with no uncertainty."""
    return Estimate(float(value), float(value), float(value))


def over_replicates(values: ArrayLike) -> Estimate:
    """The mean of independent replicates, and Student's range for one further run like them."""
    from scipy.special import stdtrit

    runs = np.asarray(values, dtype=float).ravel()
    mean = float(runs.mean())
    if len(runs) < 2:
        return Estimate(mean, np.nan, np.nan)
    reach = float(stdtrit(len(runs) - 1, 0.975) * runs.std(ddof=1) * np.sqrt(1 + 1 / len(runs)))
    return Estimate(mean, mean - reach, mean + reach)


def over_resamples(value: ArrayLike, resampled: ArrayLike) -> Estimate:
    """A value, and the central 95% of its bootstrap resamples."""
    draws = np.asarray(resampled, dtype=float).ravel()
    draws = draws[~np.isnan(draws)]
    low, high = np.quantile(draws, [0.025, 0.975]) if len(draws) > 1 else (np.nan, np.nan)
    return Estimate(np.asarray(value, dtype=float).item(), float(low), float(high))


def resampled_estimate(values: ArrayLike) -> Estimate:
    """The same from the result of a `Resampler`, which holds the value and then its resamples."""
    value, *resampled = np.asarray(values, dtype=float).ravel()
    return over_resamples(value, resampled)


def site_id(site: str) -> str:
    """A place as part of a claim's id.

    >>> site_id("List auf Sylt, 24 h")
    'sylt_24h'
    """
    return "_".join(site.lower().replace(",", "").replace(" h", "h").split()[-2:])


def number_verdict(published: str, estimate: Estimate, data: Data) -> Verdict:
    """A number agrees when the range meets the interval that rounds to it, as it was printed."""
    if data != "as published" or np.isnan([estimate.low, estimate.high]).any():
        return "unclear"
    half_unit = 0.5 * 10.0 ** int(Decimal(published).as_tuple().exponent)
    value = float(published)
    meets = estimate.low <= value + half_unit and estimate.high >= value - half_unit
    return "agrees" if meets else "differs"


def direction_verdict(low: float, high: float) -> Verdict:
    """The verdict on "this is positive", from the range."""
    return "agrees" if low > 0 else "differs" if high < 0 else "unclear"


@dataclass
class Claims:
    """The rows of a `claims.csv`, collected for one paper on one kind of data."""

    paper: str
    data: Data
    rows: list[dict[str, object]] = field(default_factory=list)
    #: Put before each id, and each statement, where several archives test the same claims.
    prefix: str = ""
    place: str = ""

    def number(self, id: str, statement: str, published: str, estimate: Estimate) -> None:
        """A published value, as text so that its rounding is known. A stand-in cannot judge it."""
        verdict = number_verdict(published, estimate, self.data)
        self._add(id, statement, published, estimate, verdict)

    def above(self, id: str, statement: str, estimate: Estimate, bound: float = 0) -> None:
        """A direction: the paper says that this, usually a paired difference, exceeds `bound`."""
        verdict = direction_verdict(estimate.low - bound, estimate.high - bound)
        self._add(id, statement, f"> {bound:g}", estimate, verdict)

    def below(self, id: str, statement: str, estimate: Estimate, bound: float = 0) -> None:
        """A direction: the paper says that this is less than `bound`."""
        verdict = direction_verdict(bound - estimate.high, bound - estimate.low)
        self._add(id, statement, f"< {bound:g}", estimate, verdict)

    def _add(
        self, id: str, statement: str, published: str, estimate: Estimate, verdict: Verdict
    ) -> None:
        self.rows.append(
            {
                "id": self.prefix + id,
                "paper": self.paper,
                "statement": f"{self.place}: {statement}" if self.place else statement,
                "published": published,
                "reproduced": float(f"{estimate.value:.6g}"),
                "low": float(f"{estimate.low:.6g}"),
                "high": float(f"{estimate.high:.6g}"),
                "data": self.data,
                "verdict": verdict,
            }
        )
