"""What the rows of a `claims.csv` add up to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

#: From the strongest to the weakest.
_BY_STRENGTH = ("agrees", "unclear", "differs")
VERDICTS = ("agrees", "differs", "unclear")


def findings(rows: Iterable[Mapping[str, str]]) -> list[dict[str, str]]:
    """One row for each finding, paper and kind of data, in the order in which they first appear.

    A finding holds only if all of its rows do, at every site and by every score. So its row has the
    weakest verdict: of several, the one that it is named after, or else the first. The further
    column `ids` lists them all. A row with no `kind`, as in an older table, is its own finding.
    """
    parts = defaultdict(list)
    for row in rows:
        if (row.get("kind") or "finding") == "finding":
            parts[row.get("finding") or row["id"], row["paper"], row["data"]].append(row)
    return [
        {
            "source": "",
            "figure": "",
            **max(own, key=_decisiveness),
            "kind": "finding",
            "finding": finding,
            "ids": " ".join(row["id"] for row in own),
        }
        for (finding, _, _), own in parts.items()
    ]


def _decisiveness(row: Mapping[str, str]) -> tuple[int, bool]:
    return _BY_STRENGTH.index(row["verdict"]), row["id"] == row.get("finding")


def counts(rows: Iterable[Mapping[str, str]]) -> dict[tuple[str, str], dict[str, int]]:
    """For each paper and kind of data, how many findings have each verdict."""
    found: dict[tuple[str, str], dict[str, int]] = {}
    for row in findings(rows):
        tally = found.setdefault((row["paper"], row["data"]), dict.fromkeys(VERDICTS, 0))
        tally[row["verdict"]] += 1
    return found
