import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

from bestmember.provenance.stamps import receipts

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
        before = dict(receipts(self.results))
        config = ("--config", *assignments) if assignments else ()
        self.command(*self.words(target, *options, *config), env=self.environment)
        ran = [r.stamp for name, r in receipts(self.results) if r != before.get(name)]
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
        for name in ("workflow", "config"):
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
