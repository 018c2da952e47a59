"""The claims of every scenario, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bestmember.chain.rows import Row

_GAIN_COLUMNS = ("scenario", "changes", "published", "reproduced", "low", "high", "verdict")


def scenario_rows(
    runs: Sequence[Sequence[Any]], claims: Iterable[Iterable[Mapping[str, object]]]
) -> list[Row]:
    """Each run's claims, with its name, study and changes, which are the items of `runs`."""
    return [
        {
            "scenario": name,
            # Not `as_typed`, which would turn a released cell's 4.0 into 4.
            "changes": "; ".join(
                f"{key}: {'null' if value is None else value}" for key, value in changes.items()
            ),
            **claim,
            "study": study,
        }
        for (name, study, changes), table in zip(runs, claims, strict=True)
        for claim in table
    ]


def published_gain_rows(rows: Iterable[Row]) -> list[Row]:
    """The paper's headline gain in each scenario, from `scenario_rows`."""
    gains = [row for row in rows if row["id"] == "ignorance_gain_lead2"]
    return [{name: row[name] for name in _GAIN_COLUMNS} for row in gains]
