"""The two tables of the target `stand_ins`: what the fits give, and which findings flip."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bestmember.chain.rows import Row
from bestmember.claims.ledger import findings

Table = Iterable[Mapping[str, str]]


def compare_fits(trials: Table, configured: Mapping[str, float]) -> list[Row]:
    """Set the value that each fit chose beside the config's, in one row for each key.

    Parameters
    ----------
    trials
        A row for each value that a fit tried, as `fits.search_grid` describes.
    configured
        The config's value of each fitted key.
    """
    return [
        {
            "key": trial["key"],
            "configured": configured[trial["key"]],
            "fitted": float(trial["value"]),
            "recovered": "yes" if float(trial["value"]) == configured[trial["key"]] else "no",
            "quantity": trial["quantity"],
            **{name: float(trial[name]) for name in ("target", "measured", "low", "high")},
        }
        for trial in trials
        if trial["chosen"] == "yes"
    ]


def find_flips(scenarios: Sequence[Sequence[Any]], tables: Iterable[Table]) -> list[Row]:
    """Say of each finding whether its verdict is the same in every rerun, and where it is not.

    Any change of verdict is a flip, whether toward the paper or away from it. So is a rerun in
    which the finding cannot be tested. A study that has no rerun is left out.

    Parameters
    ----------
    scenarios
        For each table, the scenario's name, its study and its changed settings by key. A study's
        own table has no changes.
    tables
        The rows of each scenario's `claims.csv`.
    """
    own: dict[str, list[dict[str, str]]] = {}
    reruns: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
    for (_, study, changes), table in zip(scenarios, tables, strict=True):
        if changes:
            setting = ", ".join(f"{key} {value:g}" for key, value in changes.items())
            reruns[study][setting] = {row["finding"]: row["verdict"] for row in findings(table)}
        else:
            own[study] = findings(table)
    return [_describe_flips(row, study, reruns[study]) for study in reruns for row in own[study]]


def _describe_flips(
    row: Mapping[str, str], study: str, reruns: Mapping[str, Mapping[str, str]]
) -> Row:
    flips = [
        f"{setting}: {verdict}"
        for setting, verdicts in reruns.items()
        if (verdict := verdicts.get(row["finding"], "not testable")) != row["verdict"]
    ]
    return {
        **{name: row[name] for name in ("finding", "paper", "data")},
        "study": study,
        **{name: row[name] for name in ("statement", "verdict")},
        "holds_throughout": "no" if flips else "yes",
        "flips_at": "; ".join(flips),
    }
