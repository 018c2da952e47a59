"""Mark claims whose verdicts depend on the run's settings, or on a stand-in's."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from bestmember.claims.ledger import Claim, fill_columns
from bestmember.provenance.claim_sources import ClaimSources, TracedRow
from bestmember.provenance.paths import CLAIMS
from bestmember.provenance.stamps import read_receipt
from bestmember.storage.files import read_table

#: What the column `data` holds in place of "as published", if the claim has a caveat.
CHANGED_SETTINGS = "changed settings"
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
            row["data"] = CHANGED_SETTINGS
    return rows


def read_flips(table: Path) -> dict[str, str]:
    """Read a table of the target `stand_ins` into the settings at which each finding flips.

    The keys are the ids of the findings that were rerun. A value is empty if no setting changed the
    verdict. A table that does not exist gives no findings.
    """
    return {row["finding"]: row["flips_at"] for row in read_table(table)} if table.is_file() else {}


def recall_flips(results: Path) -> dict[str, str]:
    """Return the flips with which a results folder's claims were last gathered, if any."""
    receipt = read_receipt(results, CLAIMS)
    return dict(receipt.stamp.parameters.get("flips", {})) if receipt else {}


def add_robustness(claims: Iterable[Claim], flips: Mapping[str, str]) -> list[dict[str, str]]:
    """Return the claims with every column, and with what other settings of a stand-in showed.

    A finding whose verdict changes with those settings becomes `untestable`, and so is not counted.
    Its rows keep the verdicts of the present settings.

    Parameters
    ----------
    claims
        The rows of studies' own tables of claims.
    flips
        The result of `read_flips` or `recall_flips`.
    """
    rows = [fill_columns(claim) for claim in claims]
    for row in rows:
        # A row with no `rule` is from an earlier release, whose verdicts were not those rerun.
        rerun = (row["kind"], row["data"]) == ("finding", "simulated stand-in") and row["rule"]
        # Nor does the table speak for settings so far from the defaults as to need a caveat.
        if rerun and row["finding"] in flips and (flips[row["finding"]] or not row["caveat"]):
            mark_robustness(row, flips[row["finding"]])
    return rows


def mark_robustness(row: dict[str, Any], flips: str) -> None:
    """Record in a finding's row what came of other values of settings that its paper leaves open.

    Parameters
    ----------
    row
        The row, which is changed in place. It keeps the verdict of the present settings.
    flips
        The settings that gave another verdict, as in "half-width 0: agrees". If there are any, the
        row becomes `untestable`.
    """
    if isinstance(row, TracedRow):  # it now rests on the caller's files too
        caller = TracedRow({}, maker=__package__).sources
        row.sources = ClaimSources(caller.functions + row.sources.functions, caller.inputs)
    row["robustness"] = flips or HOLDS_THROUGHOUT
    if flips:
        reason = f"The verdict turns on a setting of ours (here: {row['verdict']}; {flips})."
        row["kind"], row["note"] = "untestable", f"{reason} {row['note']}".strip()
