"""A run that a person can follow."""

import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.request import Request
from bestmember.storage.files import read_table

LAUNCH = [sys.executable, "-m", "bestmember", "reproduce", "-s", "Snakefile"]


def test_a_run_takes_a_short_line_for_each_job(new_toy):
    lines = new_toy().splitlines()
    assert [re.sub(r" \(\d+ s\)", "", line) for line in lines[2:4]] == [
        "[3/4] north/fit",
        "[4/4] south/fit",
    ]
    assert lines[-1] == "Report: results/report.html" and len(lines) < 10
    assert "localrule north_fit:" in next(new_toy.directory.glob(".snakemake/log/*")).read_text()
    assert "localrule south_fit:" in new_toy("-R", "south_fit", "--verbose")
    assert new_toy("-R", "south_fit", "--quiet", "all") == ""


def test_a_terminal_gets_a_bar(new_toy):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen(LAUNCH, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        screen = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                screen += chunk
    assert "━" in screen.decode() and b"4/4" in screen and b"[4/4]" not in screen


def test_a_failure_shows_its_cause_and_leaves_a_true_report(toy):
    failing = (
        "if job.params.name == 'south':\n    print('Warning: odd', file=sys.stderr)\n    1 / 0\n"
    )
    toy.edit("scripts/fit.py", "value = ", f"import sys\n{failing}value = ")
    said = toy(status=1)
    assert "Failed: south/fit\n  Error: ZeroDivisionError: division by zero\n  Its log: " in said
    assert "south/fit: Warning: odd" in said and "Traceback" not in said
    assert "Traceback" in (toy.results / "logs/south/fit.log").read_text()
    gathered = read_table(toy.results / "claims.csv")
    assert [(row["id"], row["stale"] == "yes") for row in gathered] == [
        ("north", False),
        ("south", True),
    ]
    toy.edit("scripts/fit.py", "1 / 0", "import os; os.kill(os.getpid(), 9)")
    assert "It died with <Signals.SIGKILL" in toy(status=1)


def test_a_closed_pipe_and_a_failing_job_end_the_run(new_toy):
    new_toy.edit("scripts/source.py", "job.write", "1 / 0\njob.write")
    for options in ([], ["--verbose"]):
        reading, writing = os.pipe()
        os.close(reading)
        done = subprocess.run([*LAUNCH, *options], stdout=writing, stderr=writing, timeout=120)
        os.close(writing)
        assert done.returncode == 1


def test_the_help_is_one_screen_of_our_targets_and_stages(root, cli, tmp_path):
    text = subprocess.run([root / "run", "--help"], capture_output=True, text=True).stdout
    assert text == cli("reproduce", "--help") and len(text.splitlines()) <= 24
    found = plan_request(tmp_path, Request(targets=["all", "public_data"]))
    stages = {stage for job in found.jobs for stage in job.stages} - {
        "gather_claims",
        "league_table",
    }
    assert {study.name for study in found.info.studies} | stages <= set(re.findall(r"\w+", text))
    assert re.fullmatch(r"bestmember \d+\.\d+\.\d+\n", cli("--version"))
