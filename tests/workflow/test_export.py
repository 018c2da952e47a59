"""`bestmember export` on the results of real runs."""

import json

import pytest
from pypdf import PdfReader

import bestmember as bm
from bestmember.storage.files import read_table

pytestmark = pytest.mark.filterwarnings("ignore:Not the paper's settings")


def test_figures_are_redrawn_for_print_from_the_stored_results(lorenz95, tmp_path):
    before = lorenz95.contents()
    chosen = {"figures": ["fig07*=17cm", "fig0[47]*"], "formats": ["pdf", "svg"]}
    done = bm.export(lorenz95.directory, tmp_path, claims="ignorance_gain_lead2", **chosen)
    assert list(done.claims) == ["ignorance_gain_lead2"]
    for (name, entry), width in zip(done.figures.items(), (84, 170), strict=True):
        (page,) = PdfReader(tmp_path / entry["pdf"][0]).pages
        assert page.mediabox.width == pytest.approx(width / 25.4 * 72)
        fonts = [font["/DescendantFonts"][0] for font in page["/Resources"]["/Font"].values()]
        assert fonts
        assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)  # TrueType
        assert "time units" in page.extract_text()
        assert entry["title"].startswith("Fig.")
        assert "Fig." not in page.extract_text()
        stored = f"{name.replace('/', '/figures/')}.plotted.csv"
        assert read_table(tmp_path / entry["values"]) == read_table(lorenz95.results / stored)
        assert f'href="{stored}"' in (lorenz95.results / "report.html").read_text()
    again = bm.export(lorenz95.directory, tmp_path, claims="ignorance_gain_lead2", **chosen)
    assert again.written == []
    assert lorenz95.contents() == before


@pytest.mark.slow
@pytest.mark.filterwarnings("error:.* is too crowded")
def test_every_figure_of_a_study_fits_one_column(lorenz95, tmp_path):
    figures = bm.export(lorenz95.directory, tmp_path).figures
    assert len(figures) == len(list(lorenz95.results.glob("lorenz95/figures/*.png")))


def test_stale_and_damaged_results_are_refused(toy, cli, tmp_path):
    paper = tmp_path / "paper"
    toy("north", "--config", "stations.bin_width=7")
    refusal = cli("export", "-o", paper, status=2)
    assert "south/claims.csv is stale" in refusal
    assert "To mend" in refusal
    assert not paper.exists()

    cli("export", "--study", "north", "-o", paper)
    assert json.loads((paper / "claims.json").read_text())["north"]["value"] == "3"
    assert "Did you mean north?" in cli("export", "--claim", "nort", "-o", paper, status=2)
    assert "results folder" in cli("export", "-o", toy.results / "paper", status=2)

    toy.edit("results/north/claims.csv", "3", "9")
    for choice in ((), ("--study", "north"), ("--claim", "north")):
        assert "claims.csv is " in cli("export", *choice, "-o", paper, status=2)
    assert json.loads((paper / "claims.json").read_text())["north"]["value"] == "3"
