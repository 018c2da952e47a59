"""The claims of every scenario, side by side."""

from collections.abc import Iterable, Mapping

from bestmember.chain.rows import Row
from bestmember.config.sensitivity import BASELINE

_GAIN_COLUMNS = ("scenario", "changes", "published", "reproduced", "low", "high", "verdict")


def scenario_rows(
    scenarios: Mapping[str, Mapping[str, object]], claims: Iterable[Iterable[Mapping[str, object]]]
) -> list[Row]:
    """Each claim with its scenario's changes. `claims` has the baseline's table first."""
    runs = {BASELINE: {}, **scenarios}
    return [
        {"scenario": name, "changes": "; ".join(f"{k}: {v}" for k, v in changes.items()), **claim}
        for (name, changes), table in zip(runs.items(), claims, strict=True)
        for claim in table
    ]


def published_gain_rows(rows: Iterable[Row]) -> list[Row]:
    """The paper's headline gain in each scenario, from `scenario_rows`."""
    gains = [row for row in rows if row["id"] == "ignorance_gain_lead2"]
    return [{name: row[name] for name in _GAIN_COLUMNS} for row in gains]
