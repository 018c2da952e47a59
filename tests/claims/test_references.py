"""The papers are cited alike wherever they are cited."""

from pathlib import Path

import pytest
import yaml

from bestmember.claims import verdicts
from bestmember.claims.references import REFERENCES

ROOT = Path(__file__).parents[2]


def test_every_paper_of_the_claims_has_a_reference():
    assert set(REFERENCES) == {
        verdicts.ROULSTON_SMITH,
        verdicts.FORTIN_FAVRE,
        verdicts.BUIZZA_RICHARDSON_PALMER,
        verdicts.SMITH_GILMOUR,
    }


@pytest.mark.parametrize("paper", REFERENCES)
def test_the_docs_and_the_citation_file_repeat_the_reference(paper):
    reference = REFERENCES[paper]
    page = (ROOT / "docs/method.md").read_text(encoding="utf-8").replace("*", "")
    assert all(part in page for part in (str(reference), reference.url, reference.note))

    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["references"]
    (entry,) = [each for each in cited if each["title"] == reference.title]
    assert entry.get("doi", "") == reference.doi
    assert str(entry.get("year", "undated")) == reference.year
    for author in entry["authors"]:
        assert f"{author['family-names']}, {author['given-names']}" in reference.authors
