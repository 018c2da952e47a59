"""`diff`, `history` and the published values, on the toy."""

import json
import shutil
from pathlib import Path

import pytest

from bestmember.diff import published
from bestmember.diff.snapshots import snapshot_folder
from bestmember.storage.files import read_table

NARROW = ("--config", "lorenz95.bin_width=1")


def as_json(cli, *words, status=0):
    return json.loads(cli(*words, "--json", status=status))


def test_runs_are_listed_and_compared(toy, cli):
    assert "has not seen two runs" in cli("diff", status=2)
    shutil.copytree(toy.results, "first copy")
    assert "Nothing differs: 2 claims compared" in cli("diff", "first copy", "results")
    toy(*NARROW)
    found = as_json(cli, "diff", status=1)
    assert found["cause"] == {
        "config": [{"key": "lorenz95.bin_width", "old": 2, "new": 1}],
        "code": [],
        "packages": [],
        "plugins": [],
        "inputs": [],
    }
    assert found["first_stages"] == [
        {"rule": "north_fit", "files": ["north/claims.csv"], "reasons": ["value: 2 -> 1"]}
    ]
    moved = [
        (m["id"], m["old"]["reproduced"], m["new"]["reproduced"]) for m in found["claims"]["moved"]
    ]
    assert moved == [("north", 3, -1), ("south", 1, -7)]
    by_folder = as_json(cli, "diff", "first copy", ".", status=1)
    assert {**by_folder, "old": "run 1", "new": "run 2"} == found
    assert "north  beyond  3 (exact) agrees -> −1 (exact) differs" in cli("diff", status=1)
    page = (toy.results / "report.html").read_text()
    assert "Not the defaults: 1 setting" in page
    assert "Since run 1: 1 setting and 2 claims changed, 2 with a new verdict" in page

    toy(*NARROW)
    assert "Nothing differs" in cli("diff") and (toy.results / "report.html").read_text() == page
    toy.edit("scripts/helper.py", "0", "1")
    toy(*NARROW)
    shutil.move(toy.results, "moved")
    shutil.rmtree(".snakemake")
    found = as_json(cli, "diff", "moved", status=1)
    assert [Path(script).name for script in found["cause"]["code"]] == ["source.py"]
    assert [(s["rule"], s["reasons"]) for s in found["first_stages"]] == [
        ("source", ["other code"])
    ]
    assert [move["id"] for move in found["claims"]["moved"]] == ["south"]  # north is 5 - 6
    assert as_json(cli, "diff", "1", "-d", "moved", status=1)["new"] == "run 4"
    assert "has no run 9" in cli("diff", "1", "9", "-d", "moved", status=2)

    runs = as_json(cli, "history", "moved")
    assert [len(run["changed_settings"]) for run in runs] == [0, 1, 0, 0]
    assert [run["findings"][0]["agrees"] for run in runs] == [2, 0, 0, 0]
    assert cli("history", "moved").splitlines()[2].endswith("0/2/0  all lorenz95.bin_width=1")


def test_an_edit_is_a_difference_and_is_marked_in_a_trace(toy, cli):
    assert "!" not in cli("trace", "south")
    shutil.copytree(toy.results, "copy")
    Path("copy/north/left.csv").write_text("reproduced\n9\n")
    found = as_json(cli, "diff", "results", "copy", status=1)
    assert found["cause"]["inputs"] == ["north/left.csv"]
    assert "! edited: its checksum is not the one recorded (left.csv)" in cli(
        "trace", "south", "-d", "copy"
    )
    assert "! edited" in cli("trace", "copy/south/claims.csv")
    toy.edit("scripts/fit.py", "- second", "+ second")
    said = cli("trace", "north")
    assert said.count("! stale: the code that fit.py reaches has changed") == 1
    assert as_json(cli, "trace", "north")["lineage"]["problem"] == "stale"
    assert "Did you mean north" in cli("trace", "nort", status=2)
    assert "holds no claims" in cli("trace", "north", "-d", "nowhere", status=2)
    Path("copy/north/claims.csv").write_text("id;paper\nnorth;A paper\n")
    assert "line 2, is not a claim" in cli("diff", "results", "copy", status=2)


@pytest.mark.parametrize(
    ("cells", "likeness"),
    [
        ("3,3,3,as published,agrees", "identical"),
        ("2.9,2.5,3.3,as published,agrees", "within range"),
        ("2.5,2.1,2.9,as published,agrees", "different"),
        ("2.9,-1,6,as published,unclear", "different"),
    ],
)
def test_against_published_values(cells, likeness, shared_toy, cli, monkeypatch, tmp_path):
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)
    published.publish(snapshot_folder(shared_toy), shared_toy / "claims.csv", tmp_path)
    table = (tmp_path / "claims.csv").read_text().replace("3,3,3,as published,agrees", cells)
    (tmp_path / "claims.csv").write_text(table + table.splitlines()[1].replace("north", "west"))
    words, status = ("diff", "--published", shared_toy), int(likeness != "identical")
    assert as_json(cli, *words, status=status)["likeness"] == likeness
    said = cli(*words, status=status)
    assert f"published values: {likeness} (" in said and "Not compared: 1 claim published" in said


def test_only_a_default_run_is_set_against_the_published_one(toy, monkeypatch, tmp_path):
    assert "published values" not in toy()
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)
    published.publish(snapshot_folder(toy.results), toy.results / "claims.csv", tmp_path)
    assert "Against the published values: identical (all 2 claims)." in toy()
    assert "published values" not in toy("north", "--config", "lorenz95.b=9")


@pytest.mark.parametrize(
    ("words", "status"),
    [(["results/north/left.csv"], 0), (["--omit-from", "fit"], 0), (["north"], 1)],
    ids=["one file", "a stage left out", "a failed run"],
)
def test_claims_that_were_not_recomputed_are_not_called_unmoved(words, status, toy, cli):
    shutil.copytree(toy.results, "before")
    if status:
        toy.edit("scripts/source.py", "job.write", "assert job.params.seed == 0\njob.write")
    assert "includes 2 stale claims" in toy(*words, "--config", "seed=1", status=status)
    assert [row["stale"] for row in read_table(toy.results / "claims.csv")] == ["yes", "yes"]
    assert [row["stale"] for row in read_table("before/claims.csv")] == ["no", "no"]
    for sides in ([], ["before", "results"]):
        said = cli("diff", *sides, status=1)
        assert "seed: 0 -> 1" in said and "2 claims (north, south), not recomputed" in said
        assert "No claim moved" not in said and (" failed, so" in said) == bool(status)
    claims = as_json(cli, "diff", status=1)["claims"]
    assert (claims["compared"], claims["stale"]) == (0, {"old": [], "new": ["north", "south"]})
    first, second = cli("history").splitlines()[1:3]
    assert "stale" not in first and "2/0/0 stale" in second
