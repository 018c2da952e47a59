"""Read the tables of claims in a results folder, and mark the claims that are stale."""

import csv
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.paths import CLAIMS, SET_ASIDE, SYSTEMS
from bestmember.provenance.stamps import read_receipt, sha256

#: The rows of a table of claims, each as text by column.
Rows = list[dict[str, str]]

#: The column of the gathered table that says, as `yes` or `no`, whether a claim is out of date.
STALE = "stale"

_NEEDED = ("id", "paper", "statement", "published", "reproduced", "low", "high", "data", "verdict")
_VERDICTS = ("agrees", "differs", "unclear")


def list_study_tables(results: Path) -> list[Path]:
    """Return the path of each study's and each system's table of claims in a results folder."""
    tables = [*results.glob(f"*/{CLAIMS}"), *results.glob(f"{SYSTEMS}/*/{CLAIMS}")]
    return sorted(path for path in tables if path.parent.name != SET_ASIDE)


def read_folder_claims(results: Path) -> Rows:
    """Return every claim of a results folder, with the gathered table's marks of staleness.

    The studies' own tables give the values, since the first release could leave the gathered table
    out of date. But if the gathered table has been edited, its values count: a reader sees those.
    Raises `InputError` if a table is damaged.
    """
    gathered, receipt = results / CLAIMS, read_receipt(results, CLAIMS)
    tables = list_study_tables(results)
    # `evaluate` makes no claims, so a file of that name in its folder is the user's own.
    if gathered.is_file() and (receipt or tables):
        edited = receipt is None or receipt.sha256 != sha256(gathered)
        tables = [gathered, *tables, gathered] if edited else [gathered, *tables]
    claims: dict[str, dict[str, str]] = {}
    for row in (row for table in tables for row in read_claims(table)):
        claims[row["id"]] = claims.get(row["id"], {}) | row
    return list(claims.values())


def read_claims(table: Path) -> Rows:
    """Read a table of claims, which someone may have edited or saved from a spreadsheet.

    Raises `InputError`, with the line, if a row lacks a column or has an unknown verdict.
    """
    try:
        with table.open(newline="", encoding="utf-8-sig", errors="replace") as file:
            rows = list(csv.DictReader(file))
    except (OSError, csv.Error) as error:
        raise InputError(f"Cannot read {table}: {error}.") from None
    for line, row in enumerate(rows, 2):
        if any(row.get(name) is None for name in _NEEDED) or row["verdict"] not in _VERDICTS:
            raise InputError(
                f"{table}, line {line}, is not a claim. `bestmember audit` says how to mend it."
            )
    return rows


def mark_stale(claims: Iterable[Mapping[str, str]], ids: Collection[str]) -> Rows:
    """Return copies of the claims in which the column `stale` says whether `ids` names them."""
    return [{**claim, STALE: "yes" if claim["id"] in ids else "no"} for claim in claims]


def list_stale(claims: Iterable[Mapping[str, str]]) -> list[str]:
    """Return the ids of the claims that are marked as stale. Earlier releases marked none."""
    return [claim["id"] for claim in claims if claim.get(STALE) == "yes"]
