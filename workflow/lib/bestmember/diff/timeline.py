"""A folder's runs, each with what it changed, as `bestmember history` lists them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from textwrap import shorten
from typing import Any

from bestmember.claims.ledger import VERDICTS, counts
from bestmember.claims.phrases import list_caveats
from bestmember.claims.qualifiers import CHANGED_SETTINGS
from bestmember.config.changes import find_changes, find_changes_from_defaults, format_value
from bestmember.provenance.claim_tables import list_stale
from bestmember.provenance.history import Run

_SETTINGS_SHOWN = 3
_MARKS = {
    "as published": "",
    CHANGED_SETTINGS: "!",
    "simulated stand-in": "*",
    "real stand-in": "+",
}


def build_timeline(runs: Sequence[Run], damaged: Mapping[int, str]) -> list[dict[str, Any]]:
    """Return plain data for each run, oldest first: its outcome, changed settings and verdicts.

    Parameters
    ----------
    runs
        A folder's history. The first run's settings are compared with the defaults, and each other
        run's with those of the run before.
    damaged
        What is wrong with each entry that cannot be used, by number. That becomes its status.
    """
    entries = [_describe(run, before) for before, run in zip([None, *runs], runs, strict=False)]
    blank = {"started": "", "ended": None, "commit": "unknown", "files_written": None}
    empty = ("targets", "changed_settings", "findings", "caveats", "stale_claims")
    for number, damage in damaged.items():
        entries.append({"number": number, "status": damage, **blank, **{key: [] for key in empty}})
    return sorted(entries, key=lambda entry: entry["number"])


def _describe(run: Run, before: Run | None) -> dict[str, Any]:
    settings = (
        find_changes(before.config, run.config)
        if before
        else find_changes_from_defaults(run.config)
    )
    stale = list_stale(run.claims)
    stale_groups = {(claim["paper"], claim["data"]) for claim in run.claims if claim["id"] in stale}
    return {
        "number": run.number,
        "started": run.started,
        "ended": run.ended,
        "status": run.status,
        "commit": run.commit,
        "targets": run.request["targets"],
        "files_written": len(run.outputs),
        "changed_settings": [asdict(change) for change in settings],
        "findings": [
            {"paper": paper, "data": data, **tally, "stale": (paper, data) in stale_groups}
            for (paper, data), tally in counts(run.claims).items()
        ],
        "caveats": list_caveats(run.claims),
        "stale_claims": stale,
    }


def format_timeline(entries: Sequence[dict[str, Any]]) -> Iterator[str]:
    """Yield the lines of a table with a row for each of `build_timeline`'s entries, and a key."""
    groups = list(
        dict.fromkeys((f["paper"], f["data"]) for entry in entries for f in entry["findings"])
    )
    labels = [_abbreviate(paper) + _MARKS.get(data, "?") for paper, data in groups]
    header = ["run", "started (UTC)", "commit", "files", *labels, "targets and changed settings"]
    rows = [header, *(_format_row(entry, groups) for entry in entries)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
    if groups:
        papers = {_abbreviate(paper): paper for paper, _ in groups}
        marks = {_MARKS[data]: data for _, data in groups if _MARKS.get(data)}
        yield f"\nFindings as {'/'.join(VERDICTS)}."
        yield "; ".join(f"{short} {long}" for short, long in (papers | marks).items()) + "."
    if any(entry["stale_claims"] for entry in entries):
        yield "A count marked `stale` includes claims that the run did not recompute."
    for caveat in dict.fromkeys(caveat for entry in entries for caveat in entry["caveats"]):
        numbers = [str(entry["number"]) for entry in entries if caveat in entry["caveats"]]
        yield f"{'Runs' if len(numbers) > 1 else 'Run'} {', '.join(numbers)}: {caveat}"


def _format_row(entry: dict[str, Any], groups: list[tuple[str, str]]) -> list[str]:
    if entry["files_written"] is None:
        advice = f"(cannot be read: its entry is {entry['status']}; see `bestmember audit`)"
        return [str(entry["number"]), "-", "-", "-", *("-" for _ in groups), advice]
    tallies = {}
    for found in entry["findings"]:
        tally = "/".join(str(found[verdict]) for verdict in VERDICTS)
        tallies[found["paper"], found["data"]] = f"{tally} stale" if found["stale"] else tally
    settings = [
        f"{change['key']}={shorten(format_value(change['new']), 30, placeholder=' ...')}"
        for change in entry["changed_settings"]
    ]
    words = [*entry["targets"], *settings[:_SETTINGS_SHOWN]]
    if entry["status"] != "succeeded":
        words.insert(0, f"({entry['status']})")
    if len(settings) > _SETTINGS_SHOWN:
        words.append(f"and {len(settings) - _SETTINGS_SHOWN} more")
    return [
        str(entry["number"]),
        entry["started"][:16].replace("T", " "),
        entry["commit"],
        str(entry["files_written"]),
        *(tallies.get(group, "-") for group in groups),
        " ".join(words),
    ]


def _abbreviate(paper: str) -> str:
    return "".join(re.findall(r"\b[A-Z]", paper)) or paper
