"""Mark claims whose verdicts depend on the run's settings, or on a stand-in's."""

from collections.abc import Iterable
from pathlib import Path

from bestmember.claims.ledger import Claim, fill_columns

#: What the column `data` holds in place of "as published", if the claim has a caveat.
NOT_AS_PUBLISHED = "not as published"
#: What the column `robustness` holds for a finding whose verdict no setting changed.
HOLDS_THROUGHOUT = "same at every setting tried"

#: Where the target `stand_ins` writes its table of findings, within the results.
STAND_IN_TABLE = "stand_ins/findings.csv"
#: A copy of that table, for runs that did not make it. `./run docs` keeps it up to date.
KEPT_STAND_IN_TABLE = Path(__file__).parents[1] / "published" / "stand_ins.csv"


def add_caveat(rows: list[dict[str, object]], caveat: str) -> list[dict[str, object]]:
    """Write a caveat about the run's settings into every claim, in place, and return the claims.

    Parameters
    ----------
    rows
        The rows of a `Claims`. Their verdicts stay, but none remains labelled "as published".
    caveat
        The text from `config.caveats.describe_caveat`. If it is empty, nothing changes.
    """
    for row in rows:
        row["caveat"] = caveat
        if caveat and row["data"] == "as published":
            row["data"] = NOT_AS_PUBLISHED
    return rows


def add_robustness(
    claims: Iterable[Claim], stand_in_table: Iterable[Claim]
) -> list[dict[str, str]]:
    """Return the claims with every column, and with what other settings of a stand-in showed.

    A finding whose verdict changes with those settings becomes `untestable`, and so is not counted.
    Its rows keep the verdicts of the present settings.

    Parameters
    ----------
    claims
        The rows of studies' own tables of claims.
    stand_in_table
        The rows of `STAND_IN_TABLE` or of its kept copy.
    """
    varied = {(row["finding"], row["paper"], row["data"]): row for row in stand_in_table}
    rows = [fill_columns(claim) for claim in claims]
    for row in rows:
        reruns = varied.get((row["finding"], row["paper"], row["data"]))
        # The table says nothing about a finding that an earlier release judged by another rule.
        if reruns is None or row["kind"] != "finding" or not row["rule"]:
            continue
        if reruns["holds_throughout"] != "yes":
            reason = f"The verdict turns on the stand-in's settings ({reruns['flips_at']})."
            row["kind"], row["robustness"] = "untestable", reruns["flips_at"]
            row["note"] = f"{reason} {row['note']}".strip()
        elif not row["caveat"]:
            row["robustness"] = HOLDS_THROUGHOUT
    return rows
