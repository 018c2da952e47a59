"""The record states what happened, and each remedy that `audit` prints mends."""

import json
import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
from rocrate.rocrate import ROCrate

from bestmember import load
from bestmember.errors import InputError
from bestmember.pipeline.docs import require_results_of
from bestmember.pipeline.request import Request
from bestmember.provenance.stamps import read_receipt, write_receipt


@pytest.fixture
def follow(users_python, forked_jobs):
    def run(*remedies):
        path = os.pathsep.join([str(users_python.parent), os.defpath])
        for remedy in dict.fromkeys(remedies):
            subprocess.run(remedy, shell=True, check=True, env={**os.environ, "PATH": path})

    return run


def test_one_remedy_mends_every_kind_of_damage(new_toy, follow):
    toy = new_toy
    Path("gone.yaml").write_text("stations.bin_width: 3\nstations.last_start: 2001-01-01")
    toy("--configfile", "gone.yaml")
    Path("gone.yaml").unlink()
    toy.edit("Snakefile", '"south/claims.csv"', '"south/new/claims.csv"')
    (toy.results / "north/left.csv").unlink()
    (toy.results / "north/right.csv").write_text("reproduced\n7\n")
    (toy.results / "provenance/north/claims.csv.json").unlink()
    (toy.results / "report.html").write_text("<")
    (toy.results / "ro-crate-metadata.json").unlink()
    (toy.results / "north/my $notes.txt").write_text("mine")
    moved = toy.results.rename("a copy").absolute()
    found = toy.findings(folder=moved)
    assert dict(found.keys()) == {
        "north/claims.csv": "unrecorded",
        "north/left.csv": "deleted",
        "north/my $notes.txt": "stray",
        "north/right.csv": "edited",
        "report.html": "edited",
        "ro-crate-metadata.json": "missing",
        "south/claims.csv": "left over",
        "south/new/claims.csv": "missing",
    }
    follow(*found.values())
    toy.results = moved
    assert not toy.findings() and toy.claims() == {"north": 3, "south": 4}
    assert Path("a copy/set-aside/audit-1/north/my $notes.txt").read_text() == "mine"


def test_the_remedy_for_a_wrong_value_behind_a_good_receipt_mends(toy, follow):
    toy("north")
    name = "south/claims.csv"
    receipt = read_receipt(toy.results, name)
    toy.edit(f"results/{name}", ",1,1,1,", ",2,2,2,")
    write_receipt(toy.results, name, receipt.stamp, receipt.started, receipt.ended)
    toy("north")
    found = toy.findings("--recompute")
    assert list(found) == [(name, "differs")]
    follow(*found.values())
    assert toy.claims()["south"] == 1 and not toy.findings()


def test_each_run_has_its_own_action_config_and_outputs(toy):
    toy("south", "--config", "stations.bin_width=3")
    toy("north", "--config", "stations.bin_width=3", "lorenz95.b=9")
    toy("north", "--config", "stations.bin_width=3", "lorenz95.b=9")
    crate = ROCrate(toy.results)
    runs = {}
    for action in (a for a in crate.get_by_type("CreateAction") if a.id.startswith("#run")):
        facts = {each["name"]: each["value"] for each in action["object"]}
        width = json.loads(facts["config"])["stations"]["bin_width"]
        runs[action["name"]] = width, {file.id for file in action["result"]}
        assert facts["git_commit"]
    assert runs == {
        "Run 1: all": (2, {"north/left.csv", "north/right.csv", "north/claims.csv"}),
        "Run 2: south": (3, {"south/claims.csv", "claims.csv"}),
        "Run 3: north": (3, {"report.html"}),
        "Run 4: north": (3, set()),
    }
    (included,) = crate.mainEntity["hasPart"]
    assert "def track_results" in (toy.results / included.id).read_text()


def test_the_record_lists_no_file_that_is_gone(toy):
    toy.edit("Snakefile", '"south/claims.csv"', '"south/new/claims.csv"')
    assert "Left over: south/claims.csv" in toy()
    (toy.results / "south/claims.csv").unlink()
    assert list(toy.findings()) == [("ro-crate-metadata.json", "stale")]
    toy()
    assert not toy.findings() and not ROCrate(toy.results).get("south/claims.csv")


def test_the_docs_go_by_the_files_and_not_by_earlier_requests(new_toy):
    default = Request(str(new_toy.directory / "Snakefile"))
    new_toy("south", "--config", "stations.bin_width=3")
    with pytest.raises(InputError, match=r"south/claims\.csv is stale"):
        require_results_of(default, new_toy.results)
    new_toy()
    require_results_of(default, new_toy.results)


@pytest.fixture
def released(cli, tmp_path):
    """A results folder and an `evaluate` folder, as the commit ecd37e8 made them."""
    with tarfile.open(Path(__file__).with_name("made_by_ecd37e8.tar.xz")) as packed:
        packed.extractall(tmp_path, filter="data")

    def problems(folder, status=1):
        return json.loads(cli("audit", folder, "--json", status=status))["findings"]

    return problems


@pytest.mark.slow
def test_results_of_the_first_release_open_and_are_brought_up_to_date(released, cli, follow):
    assert "rule lorenz95_truth" in cli("trace", "results/lorenz95/data/summary.nc")
    shutil.copy("results/lorenz95/data/summary.nc", "before.nc")
    found = released("results")
    # That release wrote no table of the values that a figure plots.
    others = [each for each in found if each["problem"] != "stale"]
    assert all(e["problem"] == "missing" and e["file"].endswith(".plotted.csv") for e in others)
    said = cli("audit", status=1)
    assert "intact? Yes." in said and "Is the code the same? It cannot be told." in said
    assert cli("history").splitlines()[1].startswith("1 ")
    assert "Nothing differs" in cli("diff", "results", shutil.copytree("results", "copy"))
    follow(*(finding["mend"] for finding in found))
    assert released("results", status=0) == []
    assert re.search(r"lorenz95_truth.* \(an earlier release", cli("diff", status=1))
    assert ROCrate("results").get("#run/1")["name"].startswith("Run 1: results/lorenz95")
    before, after = load("before.nc"), load("results/lorenz95/data/summary.nc")
    assert before["mean"].data == pytest.approx(after["mean"].sel(before["mean"].indexes).data)


@pytest.mark.slow
def test_an_evaluation_of_the_first_release_does_too(released, cli, command):
    assert "source forecasts.csv" in cli("trace", "study/figures/fig12_skill.png")
    assert "stale" in {finding["problem"] for finding in released("study")}
    command("evaluate", "forecasts.csv", "--no-league", "-o", "study")
    assert released("study", status=0) == []
    with Path("forecasts.csv").open("a") as source:
        source.write("\n")
    (problem,) = released("study")
    assert problem["file"] == "data/archive.nc" and "forecasts.csv has changed" in problem["detail"]
    Path("forecasts.csv").unlink()
    said = cli("audit", "study")
    assert "no longer where they were: forecasts.csv" in said and "up to date" not in said


def test_following_a_remedy_twice_loses_nothing(shared_toy, cli, follow):
    shutil.copytree(shared_toy, "results")

    def write_notes(text):
        Path("results/notes.txt").write_text(text)
        return json.loads(cli("audit", "--json", status=1))["findings"][0]["mend"]

    first = write_notes("first")
    follow(first)
    second = write_notes("second")
    subprocess.run(first, shell=True)  # out of date by now
    follow(second)
    kept = sorted(path.read_text() for path in Path("results/set-aside").rglob("notes.txt"))
    assert kept == ["first", "second"]
    cli("audit")


def test_the_remedy_for_damaged_records_keeps_the_latest_config(toy, cli, follow):
    toy("--config", "stations.bin_width=3")
    (toy.results / "provenance/runs/000002.json").write_text("{")
    toy.edit("results/provenance/north/left.csv.json", '"seed": 0,', '"seed": 42,')
    next(toy.results.glob("provenance/workflows/*/**/Snakefile")).write_text("# mine")
    found = toy.findings()
    assert "stale" not in {problem for _, problem in found}
    follow(*found.values())
    assert not toy.findings() and toy.claims() == {"north": 3, "south": 4}
    assert [run["number"] for run in json.loads(cli("history", "--json"))] == [1, 3]


def test_a_target_that_no_longer_exists_does_not_stop_the_audit(new_toy, follow):
    new_toy("results/north/left.csv", "results/north/right.csv")
    new_toy.edit("Snakefile", "left|right", "west|right")
    new_toy.edit("Snakefile", "north/left.csv", "north/west.csv")
    found = new_toy.findings()
    assert list(found) == [("north/left.csv", "left over")]
    follow(*found.values())
    assert not new_toy.findings()
