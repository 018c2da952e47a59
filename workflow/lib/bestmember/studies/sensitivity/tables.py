"""Tables of the claims of every scenario, side by side."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any

from bestmember.chain.rows import Row

_GAIN_COLUMNS = ("scenario", "changes", "published", "reproduced", "low", "high", "verdict")
#: The published gain has one decimal, so it stands for the values within this distance.
_ROUNDING = 0.05


def tabulate_scenarios(
    scenarios: Sequence[Sequence[Any]], claims: Iterable[Iterable[Mapping[str, object]]]
) -> list[Row]:
    """Join the claims of all scenarios, and add the columns `scenario`, `changes` and `study`.

    Each item of `scenarios` is a name, a study and a mapping of the changed settings. `claims`
    holds their tables of claims, in the same order.
    """
    return [
        {
            "scenario": name,
            # The column is released with numbers as Python prints them, such as 4.0.
            "changes": "; ".join(
                f"{key}: {'null' if value is None else value}" for key, value in changes.items()
            ),
            # `study` was released as the column after `figure`, and keeps its place.
            **{name: claim[name] for name in takewhile(lambda name: name != "exceptions", claim)},
            "study": study,
            **claim,
        }
        for (name, study, changes), table in zip(scenarios, claims, strict=True)
        for claim in table
    ]


def tabulate_published_gain(rows: Iterable[Row]) -> list[Row]:
    """Select the paper's gain at lead 2 from `tabulate_scenarios`, and say how it is reached.

    The verdict `agrees` means only that one replicate could give the published gain. The further
    column `reached` tells a scenario that gives it on average from one that needs luck.
    """
    return [
        {**{name: row[name] for name in _GAIN_COLUMNS}, "reached": _describe_reach(row)}
        for row in rows
        if row["id"] == "ignorance_gain_lead2"
    ]


def _describe_reach(claim: Row) -> str:
    published, mean, low, high = (
        float(str(claim[name]) or "nan") for name in ("published", "reproduced", "low", "high")
    )
    if abs(mean - published) <= _ROUNDING:
        return "on average"
    if math.isnan(high - low):
        return "not on average"
    return "only by luck" if low - _ROUNDING <= published <= high + _ROUNDING else "no"
