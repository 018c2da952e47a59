"""Each claim's values as a manuscript quotes them: as plain data, as LaTeX and as a table."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from bestmember.claims import phrases
from bestmember.claims.ledger import Claim, fill_columns
from bestmember.claims.moves import number
from bestmember.publishing.latex import define_lookups, format_latex
from bestmember.report.content import format_cell

#: The LaTeX commands, and the entry of `describe_claims` that each one prints.
_COMMANDS = {
    "claim": "value",
    "claimrange": "range",
    "claimunits": "units",
    "claimpublished": "published",
    "claimverdict": "verdict",
}
_COPIED = ("units", "statement", "paper", "data", "kind", "finding", "figure", "caveat")


def describe_claims(claims: Iterable[Claim]) -> dict[str, dict[str, Any]]:
    """Return the content of `claims.json`: by id, each claim's rounded text and its numbers.

    `claims` are rows of a `claims.csv`. The text is worded and rounded as in the report.
    """
    described = {}
    for row in map(fill_columns, claims):
        # Text that a spreadsheet would take for a formula is stored behind an apostrophe.
        claim = {key: format_cell(text) if text[:1] == "'" else text for key, text in row.items()}
        value, spread = phrases.format_numbers(claim)
        numbers = {key: number(claim, key) for key in ("reproduced", "low", "high")}
        described[claim["id"]] = {
            "value": value,
            "range": spread or "no range",
            "result": phrases.format_result(claim),
            "range_kind": claim.get("range_kind", ""),
            "sample": phrases.format_sample(claim),
            "published": phrases.format_published(claim),
            "verdict": phrases.format_verdict(claim),
            **{key: claim[key] for key in _COPIED},
            **{key: each if math.isfinite(each) else None for key, each in numbers.items()},
        }
    return described


def define_claim_commands(described: Mapping[str, Mapping[str, Any]]) -> str:
    """Return the content of `claims.tex`, from the result of `describe_claims`."""

    def typeset(text: str) -> str:
        return " ".join(map(format_latex, text.split()))

    commands = {
        command: {id: typeset(claim[key]) for id, claim in described.items()}
        for command, key in _COMMANDS.items()
    }
    return define_lookups(commands, "claim", "claims.tex")


def tabulate_claims(described: Mapping[str, Mapping[str, Any]]) -> list[dict[str, str]]:
    """Return a row for each claim, to be printed, from the result of `describe_claims`."""
    columns = {"Statement": "statement", "Data": "data", "Published": "published"}
    columns |= {"Reproduced": "result", "Verdict": "verdict"}
    return [{name: claim[key] for name, key in columns.items()} for claim in described.values()]
