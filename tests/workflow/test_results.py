"""The default target on the quick config: its files, and the docs made from it."""

import pytest

from bestmember.archive.layout import valid_time
from bestmember.claims.ledger import conclusions, findings
from bestmember.claims.qualifiers import KEPT_STAND_IN_TABLE, read_flips
from bestmember.diff import published
from bestmember.pipeline.docs import write_docs
from bestmember.storage.files import open_netcdf, read_table

pytestmark = pytest.mark.xdist_group("everything")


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


def test_the_ledger_says_how_far_to_trust_each_claim(everything):
    claims = read_table(everything.results / "claims.csv")
    kinds = {claim["id"]: claim["kind"] for claim in claims}
    successors = {claim["superseded_by"] for claim in claims} - {""}
    assert successors and all(kinds[id] != "superseded" for id in successors)
    assert {each.paper for each in conclusions(claims)} == {claim["paper"] for claim in claims}
    # The quick config is too small to judge any paper.
    assert all(claim["caveat"] and claim["data"] != "as published" for claim in claims)
    flipped = {finding for finding, where in read_flips(KEPT_STAND_IN_TABLE).items() if where}
    assert flipped and flipped <= {claim["finding"] for claim in claims}
    assert not flipped & {finding["finding"] for finding in findings(claims)}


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


def test_snakemakes_own_report(lorenz95, tmp_path):
    lorenz95.command(*lorenz95.words(), "--report", tmp_path / "own.html")
    assert "fig07_skill_by_lead" in (tmp_path / "own.html").read_text()


def test_docs_are_refreshed_from_a_run(everything, tmp_path, monkeypatch, cli):
    (tmp_path / "README.md").write_text(
        "<!-- headlines -->\nold\n<!-- end -->\nkept\n<!-- end -->\n"
    )
    write_docs(everything.results, tmp_path, tmp_path / "published")
    readme = (tmp_path / "README.md").read_text().split()
    assert "old" not in readme and "kept" in readme and "**Fortin" in readme
    results = (tmp_path / "docs/results.md").read_text()
    claims = read_table(everything.results / "claims.csv")
    assert all(any(f"`{id}`" in results for id in row["ids"].split()) for row in findings(claims))
    assert "`gambling_return_of_0_6_bits`" not in results
    assert (tmp_path / "docs/pictures/fig07_skill_by_lead.png").is_file()
    assert (tmp_path / "docs/article.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setattr(published, "PUBLISHED", tmp_path / "published")
    assert f"identical (all {len(claims)} claims)" in cli("diff", "--published", everything.results)
