"""The claims that a results folder holds."""

import csv
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.paths import CLAIMS
from bestmember.provenance.stamps import read_receipt, sha256

Rows = list[dict[str, str]]

_NEEDED = ("id", "paper", "statement", "published", "reproduced", "low", "high", "data", "verdict")
_VERDICTS = ("agrees", "differs", "unclear")


def study_tables(results: Path) -> list[Path]:
    return sorted(results.glob(f"*/{CLAIMS}"))


def claims_in(results: Path) -> Rows:
    """The studies' own rows, since the first release could leave the gathered ones behind.

    Where the gathered table has been edited, its rows are what a reader sees, and they count.
    """
    gathered, receipt = results / CLAIMS, read_receipt(results, CLAIMS)
    tables = study_tables(results)
    if gathered.is_file():
        edited = receipt is None or receipt.sha256 != sha256(gathered)
        tables = [gathered, *tables, *[gathered] * edited]
    return list({row["id"]: row for table in tables for row in read_claims(table)}.values())


def read_claims(table: Path) -> Rows:
    """A table of claims, which someone may have edited or saved from a spreadsheet."""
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
