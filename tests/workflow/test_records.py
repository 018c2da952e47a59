"""`audit`, `history`, `diff` and `trace` tell the truth of a folder whose records were changed."""

import json
import platform
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from filelock import FileLock

from bestmember.pipeline.checking import check_folder
from bestmember.provenance import history
from bestmember.provenance.code import packages
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.freshness import FreshnessChecker
from bestmember.provenance.stamped_files import write_result
from bestmember.provenance.stamps import Stamp, sha256

CRATE, ENTRY = "ro-crate-metadata.json", "provenance/runs/000001.json"


@pytest.fixture
def results(shared_toy, cli, monkeypatch):
    """A copy of the toy's results in the current directory."""
    monkeypatch.setattr(sys, "path", [*sys.path])  # Snakemake adds each Snakefile's folder
    return Path(shutil.copytree(shared_toy, "results")).absolute()


def run_audit(cli, folder="results", status=1):
    """Return the answers, and the problem of each file."""
    found = json.loads(cli("audit", "-d", folder, "--json", status=status))
    answers = {key: answer["holds"] for key, answer in found["answers"].items()}
    return answers, {each["file"]: each["problem"] for each in found["findings"]}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_an_untouched_copy_gets_four_yeses(results, cli):
    (results / "set-aside").mkdir()
    (results / "set-aside/claims.csv").write_text("mine")
    said = cli("audit")
    assert said.count("? Yes.") == 4 and "all are intact and up to date" in said
    assert "Nothing differs: 2 claims" in cli("diff", "1", "results")


@pytest.mark.parametrize(
    ("record", "old", "new", "blamed"),
    [
        ("provenance/north/left.csv.json", '"seed": 0,', '"seed": 42,', "north/left.csv"),
        ("provenance/north/left.csv.json", '"seal"', '"unsealed"', "north/left.csv"),
        ("provenance/claims.csv.json", '"started": "2', '"started": "1', "claims.csv"),
        (CRATE, "CompletedActionStatus", "FailedActionStatus", CRATE),
        (CRATE, "MIT licence", "GPL", CRATE),
        (ENTRY, '"verdict": "agrees"', '"verdict": "differs"', ENTRY),
        ("provenance/workflows/*/**/Snakefile", "A toy", "A game", "provenance/workflows/"),
    ],
)
def test_an_edited_record_is_named_and_the_code_is_not_blamed(
    record, old, new, blamed, results, cli
):
    (path,) = results.glob(record)
    edit(path, old, new)
    answers, problems = run_audit(cli)
    assert answers["files"] is False and answers["code"] and answers["settings"]
    damaged = [name for name, problem in problems.items() if problem in ("edited", "unrecorded")]
    assert len(damaged) == 1 and damaged[0].startswith(blamed)
    assert "stale" not in problems.values()


def test_trace_marks_an_edited_receipt(results, cli):
    edit(results / "provenance/north/left.csv.json", '"seed": 0,', '"seed": 42,')
    assert "! edited: its receipt" in cli("trace", "results/south/claims.csv")


@pytest.mark.parametrize("damage", ["unreadable", "deleted"])
def test_a_damaged_entry_is_neither_dropped_nor_replaced(damage, results, cli):
    """Run 2 had another config, so the files must not be judged by that of run 1."""
    first = history.read_history(results)[0]
    request = {**first.request, "assignments": ["seed=5"]}
    second = history.start_run(results, request, first.config, first.workflow)
    history.end_run(results, second, [], succeeded=True)
    entry = results / history.name_entry(2)
    entry.write_bytes(entry.read_bytes()[:200]) if damage == "unreadable" else entry.unlink()
    answers, problems = run_audit(cli)
    assert problems[history.name_entry(2)] == damage and "stale" not in problems.values()
    assert answers["files"] is False and answers["settings"] is None
    assert "repeat the command that made this folder" in cli("audit", status=1)
    assert cli("history", "-d", "results").splitlines()[2].split()[0] == "2"
    assert f"its entry is {damage}" in cli("history")
    assert "Run 2 of" in cli("diff", status=2)
    assert history.start_run(results, request, first.config, first.workflow).number == 3


def test_only_a_run_that_holds_the_lock_is_running(results, cli):
    first = history.read_history(results)[0]
    with FileLock(results / "provenance/.lock"):
        history.start_run(results, first.request, first.config, first.workflow)
        (results / "claims.csv").unlink()  # as a run does before its first job
        assert "(running)" in cli("history")
    assert "2/0/0 stale  (failed)" in cli("history")
    said = cli("diff", status=1)
    assert "Run 2 failed" in said and "Stale in run 2: 2 claims" in said
    assert "No claim moved" not in said


@pytest.mark.parametrize(("python", "status"), [(platform.python_version(), 1), ("3.99.0", 0)])
def test_other_packages_are_expected_only_on_another_python(
    python, status, results, cli, monkeypatch
):
    monkeypatch.setattr(platform, "python_version", lambda: python)
    monkeypatch.setattr(
        packages,
        "_read_version",
        lambda name, read=packages._read_version: "0.1" if name == "cftime" else read(name),
    )
    answers, problems = run_audit(cli, status=status)
    assert answers == {"files": True, "code": True, "environment": False, "settings": True}
    assert set(problems.values()) == ({"stale"} if status else set())
    said = cli("audit", status=status)
    assert f"cftime was {version('cftime')} and is 0.1" in said and "up to date" not in said


@pytest.mark.parametrize("folder", ["results", "study"])
def test_an_earlier_release_is_not_accused(folder, format_2, cli):
    shutil.copytree(format_2 / folder, folder)
    answers, _ = run_audit(cli, folder)
    assert (answers["files"], answers["code"], answers["settings"]) == (True, None, None)
    said = cli("audit", folder, status=1)
    assert "under Python 3.11" in said and "has changed" not in said and "all are intact" in said


def test_an_earlier_releases_receipt_is_held_to_the_stamp_in_its_file(format_2, tmp_path):
    results, name = tmp_path / "results", "rank_dressing/data/underdispersive.nc"
    shutil.copytree(format_2 / "results", results)
    assert check_folder(results, None) == []
    edit(results / f"provenance/{name}.json", '"script": "', '"script": "other/')
    assert [(each.file, each.problem) for each in check_folder(results, None)] == [(name, "edited")]


def test_a_changed_source_makes_its_archive_stale(weather, tmp_path):
    source, study = tmp_path / "mine.csv", tmp_path / "study"
    source.write_text("one")
    stamp = Stamp("convert", "", "", {}, {}, None, {}, {}, {"mine.csv": sha256(source)})
    write_result(weather(days=3), study, "archive.nc", stamp, source_paths={"mine.csv": source})

    def check():
        return FreshnessChecker(study, CodeCache(tmp_path)).check_sources("archive.nc")

    assert check() is None
    source.write_text("two")
    assert check().detail == f"its source {source} has changed"
    source.unlink()
    assert check() is None


def test_shortened_text_is_edited_and_so_is_a_left_over(results, cli):
    edit(results / "claims.csv", "It is positive", "Yes")
    stamp = Stamp("gone", "", "", {}, {}, None, {}, {})
    for name in ("north/kept.txt", "north/noted.txt"):
        write_result("old", results, name, stamp)
    (results / "north/noted.txt").write_text("my notes")
    _, problems = run_audit(cli)
    assert problems == {
        "claims.csv": "edited",
        "north/kept.txt": "left over",
        "north/noted.txt": "edited",
    }
    (mend,) = (line for line in cli("audit", status=1).splitlines() if "To mend" in line)
    assert "mv -n results/north/kept.txt results/north/noted.txt results/set-aside/" in mend
    assert "rm " not in mend


def test_a_users_own_claims_file_beside_an_evaluation_is_left_alone(format_2, cli):
    shutil.copytree(format_2 / "study", "study")
    Path("study/claims.csv").write_text("mine\nall mine\n")
    assert "claims.csv" not in run_audit(cli, "study")[1]
    assert "Nothing differs" in cli("diff", "study", format_2 / "study")
