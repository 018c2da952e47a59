"""The article says only what the claims that it is given bear out."""

import re
from pathlib import Path

import pytest

import bestmember
from bestmember.publishing.article import SOURCES, declare_outcome


def claim(id, verdict, **columns):
    return {
        "id": id,
        "paper": "P",
        "data": "as published",
        "verdict": verdict,
        "rule": "r",
        **columns,
    }


MAIN = {"conclusion": "It works"}


@pytest.mark.parametrize(
    ("claims", "outcome"),
    [
        ([claim("a", "agrees", **MAIN), claim("b", "agrees")], "replicated"),
        ([claim("a", "agrees", **MAIN), claim("b", "differs", kind="extension")], "replicated"),
        ([claim("a", "agrees", **MAIN), claim("b", "differs")], "partly replicated"),
        ([claim("a", "agrees", **MAIN), claim("b", "unclear")], "partly replicated"),
        ([claim("a", "agrees", exceptions="day 1", **MAIN)], "partly replicated"),
        ([claim("a", "agrees", **MAIN), claim("b", "unclear", **MAIN)], "undecided"),
        ([claim("a", "agrees")], "undecided"),
        ([claim("a", "unclear", **MAIN), claim("b", "differs", **MAIN)], "not replicated"),
        ([claim("a", "agrees", caveat="Too small.", **MAIN)], "none"),
    ],
)
def test_the_outcome_follows_from_the_findings(claims, outcome):
    assert declare_outcome(claims) == outcome


def test_the_files_that_a_reviewer_is_sent_to_exist():
    text = (SOURCES / "article.typ").read_text(encoding="utf-8")
    library = Path(bestmember.__file__).parent
    files = re.findall(r"`([\w/]+\.py)`", text)
    assert len(files) >= 5 and [name for name in files if not (library / name).is_file()] == []
