import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import snakemake.shell  # noqa: F401 (it keeps the stdout of its import, which must not be a test's)
from filelock import FileLock

from bestmember.pipeline.audit import audit
from bestmember.provenance.stamps import read_receipts
from bestmember.storage.files import read_table

QUICK = ("--configfile", "config/quick.yaml")


class Run:
    """A working directory in which the pipeline runs on the quick config."""

    def __init__(self, directory, command):
        self.directory, self.results, self.command = directory, directory / "results", command
        self.environment = dict(os.environ)

    def words(self, target="lorenz95", *options):
        return ["reproduce", target, "-d", str(self.directory), *QUICK, *options]

    def __call__(self, *assignments, target="lorenz95", options=()):
        """The jobs that ran, each as its rule and any wildcard other than the run."""
        before = dict(read_receipts(self.results))
        config = ("--config", *assignments) if assignments else ()
        self.command(*self.words(target, *options, *config), env=self.environment)
        ran = [
            r.stamp
            for name, r in read_receipts(self.results)
            if r != before.get(name) and "/" in name
        ]
        return {
            " ".join([s.rule, *(v for v in s.wildcards.values() if v != "lorenz95")]).removeprefix(
                "lorenz95_"
            )
            for s in ran
        }

    def contents(self, study="lorenz95"):
        files = (self.results / study).rglob("*.*")
        return {path.relative_to(self.results): path.read_bytes() for path in files}

    def copy(self, directory):
        shutil.copytree(self.directory, directory)
        return Run(directory, self.command)

    def with_own_code(self, root):
        """Run from a copy of the checkout, which the test may edit."""
        copy = self.directory / "checkout"
        for name in ("workflow", "config", "envs"):
            shutil.copytree(root / name, copy / name)
        shutil.copy(root / "Snakefile", copy)
        self.environment["PYTHONPATH"] = str(copy / "workflow" / "lib")
        return Path(copy / "workflow")


@pytest.fixture(scope="session")
def new_run(command, tmp_path_factory):
    return lambda: Run(tmp_path_factory.mktemp("run"), command)


@pytest.fixture(scope="session")
def lorenz95(command, tmp_path_factory):
    """Made once, by whichever worker asks first."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    run = Run(base / "lorenz95", command)
    with FileLock(base / "lorenz95.lock"):
        if not run.results.exists():
            run()
    return run


@pytest.fixture
def run(lorenz95, tmp_path):
    """A finished Lorenz-95 study that the test may change."""
    return lorenz95.copy(tmp_path / "run")


@pytest.fixture(scope="session")
def everything(lorenz95, tmp_path_factory):
    """The default target."""
    run = lorenz95.copy(tmp_path_factory.mktemp("all") / "run")
    run(target="all")
    return run


class Toy:
    """A copy of `toy/`, which is the current directory and is run in this process."""

    def __init__(self, directory, cli):
        shutil.copytree(Path(__file__).with_name("toy"), directory, dirs_exist_ok=True)
        self.directory, self.results, self.cli = directory, directory / "results", cli

    def __call__(self, *words, status=0):
        """All that the run printed. `ran` is then the files that its jobs wrote."""
        with self.watched():
            return self.cli("reproduce", "-s", self.directory / "Snakefile", *words, status=status)

    def snakemake(self, *words, status=0):
        with self.watched():
            line = [sys.executable, "-m", "snakemake", "-c2", *map(str, words)]
            done = subprocess.run(line, cwd=self.directory, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    @contextmanager
    def watched(self):
        before = dict(read_receipts(self.results))
        yield
        after = read_receipts(self.results)
        self.ran = {n.removesuffix(".csv") for n, r in after if r != before.get(n) and "/" in n}

    def edit(self, name, old, new):
        text = (self.directory / name).read_text()
        assert old in text
        (self.directory / name).write_text(text.replace(old, new))

    def claims(self):
        return {
            row["id"]: float(row["reproduced"]) for row in read_table(self.results / "claims.csv")
        }

    def findings(self, *options, folder=None):
        found = audit(folder or self.results, recompute="--recompute" in options).problems
        return {(finding.file, finding.problem): mend for finding, mend in found}


@pytest.fixture
def new_toy(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])  # Snakemake adds each Snakefile's folder
    toy = Toy(tmp_path / "toy", cli)
    monkeypatch.chdir(toy.directory)
    return toy


@pytest.fixture(scope="session")
def shared_toy(command, tmp_path_factory):
    """The results of one whole run, to be left as they are."""
    toy = Toy(tmp_path_factory.mktemp("toy"), None)
    command("reproduce", "-s", "Snakefile", cwd=toy.directory)
    return toy.results


@pytest.fixture
def toy(new_toy):
    """After one whole run, in which north is 4 x 2 - 5 = 3 and south is 3 x 2 - 5 = 1."""
    new_toy()
    return new_toy
