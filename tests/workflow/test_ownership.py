"""A user's file survives whatever name it has, and a run's own good files survive a failure."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

import bestmember as bm
from bestmember.pipeline.evaluation import _plan_written_files
from bestmember.pipeline.request import Request

RERUN = ("--config", "seed=1")
# The first job to start says so, and then waits until the file `hold` is gone.
HOLD = """
import pathlib, time
if pathlib.Path("hold").exists():
    pathlib.Path("held").touch()
while pathlib.Path("hold").exists():
    time.sleep(0.02)
"""


def contents(folder):
    files = (path for path in folder.rglob("*") if ".snakemake" not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in files if path.is_file()}


def plant(folder, names):
    """Put a file of the user's under each name, and return their distinct contents."""
    planted = {name: f"My own notes,\nsaved as {name}\n".encode() for name in names}
    for name, text in planted.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text)
    return planted


def test_a_new_folder_is_refused_whichever_name_the_users_file_has(toy):
    toy()
    names = contents(toy.results)
    assert {"report.html", "logs/north/fit.log", "provenance/runs/000001.json"} <= names.keys()
    for name in [*names, "north", "logs/north", "provenance"]:
        shutil.rmtree(toy.results)
        planted = plant(toy.results, [name])
        assert re.search(f"already holds {name}|{name} is a file", toy(status=2))
        assert contents(toy.results) == planted


@pytest.mark.parametrize("part", ["results", "logs", "records", "everything"])
def test_a_rerun_loses_no_file_of_the_users_whatever_its_name(toy, part):
    toy()
    names = contents(toy.results).keys() - {"provenance/.lock"}
    logs = {name for name in names if name.startswith("logs/")}
    records = {name for name in names if name.startswith(("provenance/", "."))}
    chosen = {"results": names - logs - records, "logs": logs, "records": records}
    planted = plant(toy.results, chosen.get(part, names))
    refused = part in ("records", "everything")  # nothing shows any more that the folder is ours
    printed = toy(*RERUN, status=2 if refused else 0)
    assert set(planted.values()) <= set(contents(toy.results).values())
    if not refused:
        assert printed.count("was set aside as") == len(planted)
        assert "set aside" not in toy("--config", "seed=2")


def test_each_edit_is_kept_under_a_number_of_its_own(toy):
    toy()
    for note in ("first", "second"):
        for name in ("north/left.csv", "logs/north/left.log", "provenance/north/right.csv.json"):
            with (toy.results / name).open("a") as file:
                file.write(note)
        assert "north/left.csv has been changed, so it was set aside as" in toy()
    kept = contents(toy.results / "set-aside")
    assert kept["north/left.1.csv"] == b"reproduced\n4\nfirst"
    assert kept["north/left.2.csv"] == b"reproduced\n4\nsecond"
    assert kept["logs/north/left.2.log"].endswith(b"second")
    assert kept["provenance/north/right.csv.1.json"].endswith(b"first")
    assert (toy.results / "north/left.csv").read_text() == "reproduced\n4\n"


def test_a_dry_run_moves_nothing_and_deleting_all_output_spares_an_edit(toy):
    toy()
    planted = plant(toy.results, ["south/claims.csv"])
    before = contents(toy.results)
    toy("--dry-run")
    assert contents(toy.results) == before
    toy("--delete-all-output")
    assert not (toy.results / "north/claims.csv").exists()
    assert planted["south/claims.csv"] in contents(toy.results).values()


def test_a_failed_job_keeps_its_earlier_output(toy):
    toy()
    before = contents(toy.results / "north")
    with (toy.directory / "scripts/source.py").open("a") as script:
        script.write("assert job.params.seed == 0\n")
    toy()
    assert "Failed: north" in toy(*RERUN, status=1)
    assert contents(toy.results / "north") == before
    toy()
    assert not toy.ran


@pytest.fixture
def held_run(toy):
    """A run with another seed, in a process group of its own, whose jobs are waiting."""
    script = toy.directory / "scripts/source.py"
    script.write_text(script.read_text().replace("job.write", f"{HOLD}\njob.write"))
    toy()
    (toy.directory / "hold").touch()
    line = [sys.executable, "-m", "bestmember", "reproduce", "-s", "Snakefile", *RERUN]
    # A suite that was started in the background ignores Ctrl-C, and the run would inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(line, preexec_fn=heed, **options) as run:
        while not (toy.directory / "held").exists() and run.poll() is None:
            time.sleep(0.02)
        yield run
        (toy.directory / "hold").unlink(missing_ok=True)


def test_the_jobs_of_a_killed_run_cannot_overwrite_the_next_run(toy, held_run):
    os.killpg(held_run.pid, signal.SIGSTOP)
    held_run.kill()
    held_run.wait()
    (toy.directory / "hold").unlink()
    try:
        assert "set aside" not in toy("--config", "seed=2")
        before = contents(toy.results)
    finally:
        os.killpg(held_run.pid, signal.SIGCONT)
    held_run.stderr.read()  # it ends when the last of the old jobs does
    assert contents(toy.results) == before
    assert before["north/left.csv"] == b"reproduced\n6\n"


def test_ctrl_c_gets_one_plain_message_and_loses_nothing(toy, held_run):
    os.killpg(held_run.pid, signal.SIGINT)
    printed = held_run.stderr.read()
    assert held_run.wait() == 130
    assert "Stopped by Ctrl-C" in printed
    assert not {"Traceback", "memory.", "Failed:", "Error:"} & set(printed.split())
    assert (toy.results / "north/left.csv").read_text() == "reproduced\n4\n"


def test_evaluate_spares_its_input_and_the_users_files_under_every_name(cli, weather, tmp_path):
    settings = ["evaluate.threshold=15", "evaluate.league=true"]
    names = _plan_written_files(Request("workflow/rules/evaluate.smk", ".", assignments=settings))
    assert {"overview.csv", "event.csv", "ro-crate-metadata.json", "model.nc"} <= set(names)
    archive = weather(days=120, leads=3)
    for name in ("model.nc", "data/training.nc", "data/archive.nc"):
        bm.save(archive, tmp_path / "own" / name)
        before = contents(tmp_path / "own")
        assert "also an input" in cli("evaluate", f"own/{name}", "-o", "own", status=2)
        assert contents(tmp_path / "own") == before
        shutil.rmtree(tmp_path / "own")
    for name in ("overview.csv", "event.csv", "ro-crate-metadata.json", "figures"):
        planted = plant(tmp_path / "own", [name])
        with pytest.raises(bm.InputError, match=f"already holds {name}"):
            bm.evaluate(archive, tmp_path / "own", threshold=15)
        assert contents(tmp_path / "own") == planted
        shutil.rmtree(tmp_path / "own")


def test_linearity_spares_its_input_and_the_users_files(cli, weather, tmp_path):
    bm.save(weather(days=3, members=5), tmp_path / "a.nc")
    assert "set aside" not in cli("linearity", "a.nc", "-o", "lin") + cli(
        "linearity", "a.nc", "-o", "lin"
    )
    planted = plant(tmp_path / "lin", contents(tmp_path / "lin"))
    assert "also an input" in cli("linearity", "lin/linearity.csv", "-o", "lin", status=2)
    assert cli("linearity", "a.nc", "-o", "lin").count("was set aside as") == len(planted)
    assert set(planted.values()) <= set(contents(tmp_path / "lin").values())
