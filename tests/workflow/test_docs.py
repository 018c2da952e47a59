"""The examples in the README and the docs work, and their links lead somewhere.

Every `python` block is run, and so is every `bestmember` line of an `sh` block, with these limits:

- A `./run` or `bestmember reproduce` line is only planned, with `--dry-run`. That checks its
  targets, flags and settings, and runs no job. The line with `--report` runs, on the quick config.
- A `sweep` is only planned too, so `diff` finds none of its runs. `test_sweeps.py` runs both.
- `evaluate` gets `--no-league`, `audit` loses `--recompute`, and `--profile slurm` is dropped.
- `evaluate --plugin` needs the league, so it only loads its file. `test_evaluate.py` runs it.
- The lines in `NOT_RUN`, `bash` blocks, and commands in running text or tables, are not run at all.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bestmember as bm
from bestmember.provenance.history import end_run, read_history, start_run
from bestmember.provenance.ro_crate import write_crate

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "config/README.md",
    *sorted(ROOT.glob("docs/*.md")),
]
# These install something, or would run this suite, the benchmarks or the full-size studies.
NOT_RUN = (
    "./run test",
    "./run bench",
    "./run docs",
    "./run check",
    "pip ",
    "tests/workflow/prove_slurm",
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    slow = {("configuration.md", "sh"): pytest.mark.slow, ("sweeps.md", "sh"): pytest.mark.slow}
    cases = [
        pytest.param(page, id=page.name, marks=slow.get((page.name, language), ()))
        for page in PAGES
        if blocks(page, language)
    ]
    return pytest.mark.parametrize("page", cases)


@pytest.fixture
def users_folder(weather, lorenz95, tmp_path, monkeypatch):
    """The files that the pages speak of."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])  # Snakemake adds each Snakefile's folder
    archive = weather(days=100, members=9, leads=2, stations=("Oslo", "Bergen"))
    archive = archive.assign_coords(init=archive["init"].data.astype("M8[D]") + 1400)
    table = archive.to_dataframe().reset_index()
    table.to_csv("forecasts.csv", index=False)
    table[table["init"] == table["init"].max()].drop(columns="observed").to_csv(
        "today.csv", index=False
    )
    bm.save(archive, "ensemble.nc")
    (method,) = blocks(ROOT / "docs/own-method.md", "py")
    Path("shifted.py").write_text(method)
    shutil.copytree(lorenz95.results, "results")
    Path("other").symlink_to("results")
    (first,) = read_history(Path("results"))
    again = start_run(Path("results"), first.request, first.config, first.workflow)
    end_run(Path("results"), again, first.claims, succeeded=True)
    write_crate(Path("results"), read_history(Path("results")))


@pages_with("sh")
@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_commands(page, users_folder, cli, command, monkeypatch):
    for settings in blocks(page, "yaml"):
        Path("mine.yaml").write_text(settings)
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    for line in (line for line in lines if line and not line.startswith(NOT_RUN)):
        program, *words = shlex.split(line, comments=True)
        if program == "cd":
            monkeypatch.chdir(*words)
            continue
        assert program in ("./run", "bestmember"), line
        if program == "./run" or words[0] == "reproduce":
            # Planned at full size; the other tests here run the same rules on the quick config.
            words = [word for word in words if word != "reproduce"]
            if "slurm" in words:
                words = [word for word in words if word not in ("--profile", "slurm")]
            limit = ["--configfile", "config/quick.yaml"] if "--report" in words else ["--dry-run"]
            cli("reproduce", *words, *limit)
        elif words[0] == "evaluate" and "--plugin" in words:
            assert "leave the league on" in cli(*words, "--no-league", status=2)
        elif words[0] in ("audit", "evaluate"):
            # Recomputing and the league take most of the time, and have tests of their own.
            quicker = ["--no-league"] if words[0] == "evaluate" else []
            command(*(word for word in words if word != "--recompute"), *quicker)
        elif words[0] == "sweep":
            cli(*words, "--dry-run")
        elif words[0] == "diff" and "=" in line:
            assert "no finished sweep" in cli(*words, status=2)
        elif words[0] == "diff":
            # The same run twice, so only the quick config against the published one differs.
            cli(*words, status=int("--published" in words))
        else:
            cli(*words)


@pages_with("python")
def test_python(page, users_folder):
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(blocks(page, "python"))], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
