"""`./run` and the tests make their own environments, and leave everyone else's alone."""

import hashlib
import os
import shutil
import signal
import subprocess

import pytest
import yaml
from tests.environment import DATA_VARIABLE, clear_own_folder, find_mirror

from bestmember.errors import InputError
from bestmember.public import catalogue

# Stands in for Python. It says what it is asked to do, and kills ./run at the step in KILL_AT.
FAKE_PYTHON = """#!/bin/sh
case "$*" in
*_base_executable*) echo {path} ;;
*base_prefix*) echo {version} / ;;
*sys.exit*) exit {is_old} ;;
*) echo "{version} ran: $*" >&2 ;;
esac
case "$*" in
"-m venv .venv") mkdir .venv/bin .venv/lib; touch .venv/pyvenv.cfg; ln -s {path} .venv/bin/python ;;
*/dev/stdin) echo "CC=$CC $(head -n 1)" >&2 ;;
esac
case "$*" in *${{KILL_AT:-never}}*) touch .venv/lib/half; kill -KILL "$RUN_PID" $PPID ;; esac
"""


class Checkout:
    """A copy of `./run` and its lock files, with a fake Python."""

    def __init__(self, root, scratch):
        self.scratch, self.folder = scratch, scratch / "checkout"
        self.venv = self.folder / ".venv"
        shutil.copytree(root / "envs", self.folder / "envs")
        for name in ("run", "pyproject.toml"):
            shutil.copy(root / name, self.folder)

    def run(self, *words, version="3.11", status=0, **variables):
        """Return what `./run` printed."""
        python = self.scratch / f"python-{version}"
        if version:
            is_old = int(version != "3.14")
            python.write_text(FAKE_PYTHON.format(path=python, version=version, is_old=is_old))
            python.chmod(0o755)
        done = subprocess.run(
            ["sh", "-c", 'RUN_PID=$$ exec "$@"', "sh", self.folder / "run", *words],
            env=os.environ | {"PYTHON": str(python), **variables},
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done.stderr


@pytest.fixture
def checkout(root, tmp_path):
    return Checkout(root, tmp_path)


def read_files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("words", [[], ["rank_dressing", "-n"], ["test"]])
@pytest.mark.parametrize("is_link", [False, True])
def test_someone_elses_environment_is_refused_and_kept(words, is_link, checkout, tmp_path):
    theirs = tmp_path / "theirs" if is_link else checkout.venv
    (theirs / "lib").mkdir(parents=True)
    for name in ("pyvenv.cfg", "notes.txt", "lib/package.py"):
        (theirs / name).write_text("mine")
    if is_link:
        checkout.venv.symlink_to(theirs)
    before = read_files(theirs)
    assert ("is a link" if is_link else "not made by ./run") in checkout.run(*words, status=2)
    assert read_files(theirs) == before


def test_a_broken_link_is_refused(checkout, tmp_path):
    checkout.venv.symlink_to(tmp_path / "nowhere")
    assert "is a link" in checkout.run(status=2)
    assert not (tmp_path / "nowhere").exists()


def test_its_own_environment_is_used_through_a_link_but_not_made_again(checkout, tmp_path):
    checkout.run()
    checkout.venv.symlink_to(checkout.venv.rename(tmp_path / "elsewhere"))
    before = read_files(tmp_path / "elsewhere")
    assert "Installing" not in checkout.run()
    assert "is a link" in checkout.run(version="3.12", status=2)
    assert read_files(tmp_path / "elsewhere") == before


def test_an_environment_of_an_earlier_release_is_recognised(checkout, tmp_path):
    (checkout.venv / "bin").mkdir(parents=True)
    (checkout.venv / "bin/python").symlink_to(tmp_path / "python-3.11")
    (checkout.venv / "pyvenv.cfg").touch()
    (checkout.venv / "home").write_text(f"{checkout.folder}\n")
    assert "-m venv" not in checkout.run()
    assert "3.12 ran: -m venv" in checkout.run(version="3.12")


def test_a_moved_checkout_gets_a_new_environment_and_keeps_other_files(checkout, tmp_path):
    checkout.run()
    for name in ("notes.txt", "lib/package.py"):
        (checkout.venv / name).touch()
    checkout.folder = checkout.folder.rename(tmp_path / "moved")
    printed = checkout.run()
    assert "Making .venv again" in printed and "Installing" in printed
    assert (checkout.folder / ".venv/notes.txt").exists()
    assert not (checkout.folder / ".venv/lib/package.py").exists()


@pytest.mark.parametrize("step", ["venv", "requirements.lock"])
def test_a_killed_installation_starts_afresh(step, checkout):
    checkout.run(KILL_AT=step, status=-signal.SIGKILL)
    assert (checkout.venv / "lib/half").exists()
    assert "bestmember.pipeline.launch" in checkout.run()
    assert not (checkout.venv / "lib/half").exists()
    assert "Installing" not in checkout.run()


@pytest.mark.parametrize(
    ("version", "message"),
    [
        ("3.99", "is Python 3.99, and the pinned packages need Python 3.11 to 3."),
        ("3.10", "is Python 3.10, and"),
        (None, "cannot be run"),
    ],
)
def test_an_unsupported_python_is_refused_before_anything_is_cleared(version, message, checkout):
    checkout.run()
    before = read_files(checkout.venv)
    assert message in checkout.run(version=version, status=2)
    assert read_files(checkout.venv) == before


def test_python_3_14_needs_no_compiler(checkout):
    assert "immutables" not in checkout.run(version="3.13")
    assert "CC=true immutables==" in checkout.run(version="3.14")


@pytest.mark.parametrize("is_link", [False, True])
def test_the_tests_clear_only_a_folder_of_their_own(is_link, tmp_path):
    folder, marker = tmp_path / "users", tmp_path / "users/installed"
    clear_own_folder(marker)
    (folder / "lib").mkdir()
    clear_own_folder(marker)
    assert list(folder.iterdir()) == [marker]
    (folder / "notes.txt").touch()
    if is_link:
        folder.symlink_to(folder.rename(tmp_path / "theirs"))
    else:
        marker.unlink()
    with pytest.raises(pytest.fail.Exception, match="Move it aside"):
        clear_own_folder(marker)
    assert (folder / "notes.txt").exists()


def test_hosted_ci_cannot_skip_the_public_data(tmp_path, monkeypatch):
    monkeypatch.delenv(DATA_VARIABLE, raising=False)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as outcome:
        find_mirror(tmp_path, tmp_path)
    assert outcome.type is pytest.fail.Exception


def test_the_public_data_are_fetched_to_the_folder_that_is_named(tmp_path, monkeypatch):
    files = {"a.csv": hashlib.sha256(b"data").hexdigest()}
    monkeypatch.setattr(catalogue.DataSet, "list_files", lambda self: files)
    monkeypatch.setattr(catalogue, "BASE_URL", str(tmp_path))
    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path / "cache"))
    with pytest.raises(InputError, match="Cannot fetch"):
        find_mirror(tmp_path, tmp_path)
    (tmp_path / "a.csv").write_bytes(b"data")
    assert (find_mirror(tmp_path, tmp_path) / "a.csv").read_bytes() == b"data"


def test_hosted_ci_has_every_python_and_the_public_data(root):
    job = yaml.safe_load((root / ".github/workflows/ci.yaml").read_text())["jobs"]["ci"]
    settings = {key: value for step in job["steps"] for key, value in step.get("with", {}).items()}
    assert sorted(settings["python-version"].split()) == (root / "envs/pythons").read_text().split()
    assert DATA_VARIABLE in job["env"] and DATA_VARIABLE in settings["path"]
