"""The default target on the quick config: its files, its report and the docs made from it."""

import base64
import json
import re
import shutil
import subprocess

import pytest

from bestmember.archive.layout import valid_time
from bestmember.files import open_netcdf, read_table
from bestmember.report.docs import refresh

pytestmark = pytest.mark.xdist_group("everything")

# Runs in a frame of the given width, since a headless window cannot be as narrow as a phone.
PROBE = """<iframe src="report.html" width="{width}" height="800" onload="
const page = this.contentDocument, pictures = [...page.images];
document.body.textContent = JSON.stringify({{
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  drawn: pictures.filter(picture => picture.naturalWidth > 0).length,
  fetched: this.contentWindow.performance.getEntriesByType('resource').length,
  claims: page.querySelectorAll('.claims .verdict').length}})"></iframe>"""


def test_claims_have_the_agreed_form(everything):
    claims = read_table(everything.results / "claims.csv")
    assert ",".join(claims[0]).startswith(
        "id,paper,statement,published,reproduced,low,high,data,verdict,source,kind,finding,figure"
    )
    drawn = {path.stem for path in everything.results.glob("*/figures/*.png")}
    assert all(claim["source"] and claim["figure"] in {"", *drawn} for claim in claims)
    assert len({claim["id"] for claim in claims}) == len(claims)
    assert {claim["verdict"] for claim in claims} <= {"agrees", "differs", "unclear"}
    by_id = {claim["id"]: claim for claim in claims}
    assert float(by_id["closure_alpha"]["reproduced"]) == pytest.approx(-0.137, abs=0.01)
    assert float(by_id["hybrid_beats_best_guess_ignorance"]["reproduced"]) > 0


def test_no_forecast_is_scored_on_what_it_was_fitted_to(everything):
    pairs = [(t, t.with_name("validation.nc")) for t in everything.results.glob("*/*/training.nc")]
    assert pairs
    for training, validation in pairs:
        assert valid_time(open_netcdf(training)).max() < valid_time(open_netcdf(validation)).min()


def test_every_variable_is_described(everything):
    for path in everything.results.glob("*/data/*.nc"):
        with open_netcdf(path) as dataset:
            assert dataset.attrs["bestmember_format"] == 2
            for name, variable in dataset.data_vars.items():
                assert {"long_name", "units"} <= variable.attrs.keys(), (path, name)


def test_the_report_holds_every_figure_with_a_caption(everything):
    page = (everything.results / "report.html").read_text()
    for picture in everything.results.glob("*/figures/*.png"):
        assert picture.with_suffix(".pdf").is_file()
        assert base64.b64encode(picture.read_bytes()).decode() in page, picture
    assert not re.search(r"<figcaption>\s*<details>", page)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
@pytest.mark.parametrize("width", [360, 1200])
def test_the_report_in_a_browser(width, everything, tmp_path):
    shutil.copy(everything.results / "report.html", tmp_path)
    (tmp_path / "probe.html").write_text(PROBE.format(width=width))
    flags = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--dump-dom"]
    quiet = ["--disable-background-networking", f"--user-data-dir={tmp_path}/profile"]
    line = ["chromium", *flags, *quiet, (tmp_path / "probe.html").as_uri()]
    page = subprocess.run(line, capture_output=True, text=True, timeout=120).stdout
    assert json.loads(re.search(r"<body>(\{.*\})", page)[1]) == {
        "overflow": 0,
        "drawn": len(list(everything.results.glob("*/figures/*.png"))),
        "fetched": 0,
        "claims": len(read_table(everything.results / "claims.csv")),
    }


def test_snakemakes_own_report(lorenz95, tmp_path):
    lorenz95.command(*lorenz95.words(), "--report", tmp_path / "own.html")
    assert "fig07_skill_by_lead" in (tmp_path / "own.html").read_text()


def test_docs_are_refreshed_from_a_run(everything, tmp_path):
    (tmp_path / "README.md").write_text("<!-- headlines -->\n<!-- end -->\nkept\n<!-- end -->\n")
    refresh(everything.results, tmp_path)
    readme = (tmp_path / "README.md").read_text()
    assert readme.count("ignorance_gain_lead2") == 1 and "kept" in readme.split()
    refresh(everything.results, tmp_path)
    assert (tmp_path / "README.md").read_text() == readme
    results = (tmp_path / "docs/results.md").read_text()
    assert all(row["id"] in results for row in read_table(everything.results / "claims.csv"))
    assert (tmp_path / "docs/pictures/fig07_skill_by_lead.png").is_file()
