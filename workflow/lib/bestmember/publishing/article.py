"""Typeset the replication article from an export of the results.

The text is in `workflow/report/article/`. It reads the export's `claims.json` and figures, as any
user's manuscript would, and a file `run.json` with the settings and the verdicts on whole findings.
"""

import json
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typst

from bestmember.claims import ledger, phrases
from bestmember.claims.ledger import Claim
from bestmember.claims.qualifiers import add_robustness
from bestmember.claims.references import REFERENCES
from bestmember.errors import InputWarning
from bestmember.provenance.paths import CLAIMS, PIPELINE
from bestmember.publishing.export import Contents, write_export
from bestmember.publishing.print_format import PrintFormat
from bestmember.storage.files import read_table, write_text

#: The folder of the article's Typst files.
SOURCES = PIPELINE / "workflow" / "report" / "article"


@contextmanager
def prepare_article(
    results: Path,
    *,
    studies: Sequence[str],
    figures: Mapping[str, str],
    flips: Mapping[str, str],
    settings: Mapping[str, Any],
    changes: Sequence[str],
) -> Iterator[Callable[[str], bytes]]:
    """Export results into a scratch folder, and yield a function that typesets the article there.

    That function takes the text for the PDF's keywords, such as a stamp, and returns the PDF.

    Parameters
    ----------
    results
        The results folder. Whether it is up to date is not checked here.
    studies
        The studies whose claims the article quotes.
    figures
        The printed width of each figure, by the name of its PNG file within `results`.
    flips
        Where each finding flips with the settings of a stand-in, from `read_flips`.
    settings
        The section `lorenz95` of the config.
    changes
        The settings that are not the defaults, each as `key=value`.
    """
    tables = {study: read_table(results / study / CLAIMS) for study in studies}
    claims = {study: add_robustness(rows, flips) for study, rows in tables.items()}
    contents = Contents(
        claims={f"{study}/{CLAIMS}": rows for study, rows in claims.items()},
        figures={name: PrintFormat(width) for name, width in figures.items()},
    )
    run = {
        "settings": settings,
        "changes": changes,
        "caveats": phrases.list_caveats(row for rows in claims.values() for row in rows),
        "outcome": declare_outcome(claims["lorenz95"]),
        "studies": {study: _summarise_study(rows) for study, rows in claims.items()},
        "references": {paper: asdict(each) for paper, each in REFERENCES.items()},
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # the first page prints the caveats
            write_export(results, contents, folder)
        write_text(json.dumps(run), folder / "run.json")
        for source in SOURCES.glob("*.typ"):
            shutil.copyfile(source, folder / source.name)
        # With only Typst's own fonts and no date, equal results give equal bytes on any machine.
        yield lambda keywords: typst.compile(
            folder / "article.typ", ignore_system_fonts=True, sys_inputs={"keywords": keywords}
        )


def declare_outcome(claims: Iterable[Claim]) -> str:
    """Return the outcome of a replication in a word or two, from the rows of its `claims.csv`.

    It is `none` if any row has a caveat about the settings. Otherwise it is `not replicated` if a
    main conclusion differs, `undecided` if one is unclear or none is tested, `replicated` if every
    finding agrees without exception, and else `partly replicated`.
    """
    claims = list(claims)
    if phrases.list_caveats(claims):
        return "none"
    findings = ledger.findings(claims)
    main = {finding["verdict"] for finding in findings if finding["conclusion"]}
    if main != {"agrees"}:
        return "not replicated" if "differs" in main else "undecided"
    whole = all(phrases.format_verdict(finding) == "agrees" for finding in findings)
    return "replicated" if whole else "partly replicated"


def _summarise_study(claims: Sequence[Claim]) -> dict[str, Any]:
    """Return a study's findings and main conclusions, each with the verdict on all of its rows."""

    def describe(finding: Claim) -> dict[str, str]:
        copied = {key: finding[key] for key in ("id", "source", "data")}
        return copied | {"verdict": phrases.format_verdict(finding)}

    return {
        "findings": [describe(finding) for finding in ledger.findings(claims)],
        "untestable": len(ledger.untestable_findings(claims)),
        "conclusions": [
            describe(finding) | {"text": conclusion.text}
            for conclusion in ledger.conclusions(claims)
            for finding in conclusion.findings
        ],
    }
