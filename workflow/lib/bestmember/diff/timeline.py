"""A folder's runs, each with what it changed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from textwrap import shorten
from typing import Any

from bestmember.claims.ledger import VERDICTS, counts
from bestmember.claims.phrases import list_caveats
from bestmember.claims.qualifiers import CHANGED_SETTINGS
from bestmember.config.changes import as_typed, changes, from_defaults
from bestmember.provenance.history import Run

_SETTINGS_SHOWN = 3
_MARKS = {
    "as published": "",
    CHANGED_SETTINGS: "!",
    "simulated stand-in": "*",
    "real stand-in": "+",
}


def timeline(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """The first run's settings are set against the defaults, and each other's against the last."""
    return [
        {
            "number": run.number,
            "started": run.started,
            "ended": run.ended,
            "status": run.status,
            "commit": run.commit,
            "targets": run.request["targets"],
            "files_written": len(run.outputs),
            "changed_settings": [
                asdict(change)
                for change in (
                    changes(before.config, run.config) if before else from_defaults(run.config)
                )
            ],
            "findings": [
                {"paper": paper, "data": data, **tally}
                for (paper, data), tally in counts(run.claims).items()
            ],
            "caveats": list_caveats(run.claims),
        }
        for before, run in zip([None, *runs], runs, strict=False)
    ]


def timeline_lines(entries: Sequence[dict[str, Any]]) -> Iterator[str]:
    groups = list(
        dict.fromkeys((f["paper"], f["data"]) for entry in entries for f in entry["findings"])
    )
    labels = [_initials(paper) + _MARKS.get(data, "?") for paper, data in groups]
    header = ["run", "started (UTC)", "commit", "files", *labels, "targets and changed settings"]
    rows = [header, *(_row(entry, groups) for entry in entries)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
    if groups:
        papers = {_initials(paper): paper for paper, _ in groups}
        marks = {_MARKS[data]: data for _, data in groups if _MARKS.get(data)}
        yield f"\nFindings as {'/'.join(VERDICTS)}."
        yield "; ".join(f"{short} {long}" for short, long in (papers | marks).items()) + "."
    for caveat in dict.fromkeys(caveat for entry in entries for caveat in entry["caveats"]):
        numbers = [str(entry["number"]) for entry in entries if caveat in entry["caveats"]]
        yield f"{'Runs' if len(numbers) > 1 else 'Run'} {', '.join(numbers)}: {caveat}"


def _row(entry: dict[str, Any], groups: list[tuple[str, str]]) -> list[str]:
    tallies = {
        (found["paper"], found["data"]): "/".join(str(found[verdict]) for verdict in VERDICTS)
        for found in entry["findings"]
    }
    settings = [
        f"{change['key']}={shorten(as_typed(change['new']), 30, placeholder=' ...')}"
        for change in entry["changed_settings"]
    ]
    more = len(settings) - _SETTINGS_SHOWN
    words = [
        *[f"({entry['status']})"] * (entry["status"] != "succeeded"),
        *entry["targets"],
        *settings[:_SETTINGS_SHOWN],
        *[f"and {more} more"] * (more > 0),
    ]
    return [
        str(entry["number"]),
        entry["started"][:16].replace("T", " "),
        entry["commit"],
        str(entry["files_written"]),
        *(tallies.get(group, "-") for group in groups),
        " ".join(words),
    ]


def _initials(paper: str) -> str:
    return "".join(re.findall(r"\b[A-Z]", paper)) or paper
