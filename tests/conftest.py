import os
import shutil
import socket
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pytest
from filelock import FileLock
from hypothesis import settings
from tests import job_server
from tests.environment import clear_own_folder, find_mirror
from tests.released.pins import FORMAT_2

from bestmember.archive.layout import make_archive
from bestmember.storage.files import atomic, write_text

ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line(
        "markers", 'pipeline: starts jobs or is slow, so `-m "not pipeline"` leaves it out'
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the pipeline's tests. The slow ones count too, since any `-m` replaces `not slow`."""
    for item in items:
        starts_jobs = "users_python" in getattr(item, "fixturenames", ())
        in_workflow = item.path.is_relative_to(ROOT / "tests" / "workflow")
        if starts_jobs or in_workflow or item.get_closest_marker("slow"):
            item.add_marker("pipeline")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared_data():
    """The folder whose `formats/` holds other projects' sample files. They are not downloaded."""
    if not (SHARED_DATA / "formats").is_dir():
        pytest.skip("other projects' sample files are not in ../shared/data/formats")
    return SHARED_DATA


@pytest.fixture(scope="session")
def mirror(tmp_path_factory):
    """A folder that holds every public data set, to be given as `public_data.base_url`."""
    return find_mirror(SHARED_DATA, tmp_path_factory.mktemp("public"))


@pytest.fixture(scope="session")
def format_2(tmp_path_factory):
    """A folder of files as the commit 12bdd65 wrote them. Copy any that a test changes."""
    folder = tmp_path_factory.mktemp("format_2")
    with tarfile.open(FORMAT_2) as packed:
        packed.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="session")
def users_python():
    """A Python with just the packages that users get, in `.venv/users`.

    The peer libraries bring dask, which xarray imports on sight, and that would double the time of
    most jobs. An environment that `./run` did not make is used as it is, and never written to.
    """
    uv, lock = Path(sys.executable).with_name("uv"), ROOT / "envs" / "requirements.lock"
    if not (uv.exists() and Path(sys.prefix, "installed-development.lock").is_file()):
        return Path(sys.executable)
    home = Path(sys.prefix, "users")
    python, marker = home / "bin" / "python", home / "installed"
    wanted = lock.read_text() + (ROOT / "pyproject.toml").read_text()
    with FileLock(home.with_suffix(".lock")):
        if not marker.is_file() or marker.read_text() != wanted:
            clear_own_folder(marker)
            install = [uv, "--quiet", "pip", "install", "--python", python, "--compile-bytecode"]
            make = [uv, "--quiet", "venv", "--allow-existing", "-p", sys.executable, home]
            subprocess.run(make, check=True)
            # As in ./run, which says why `true` stands in for the compiler.
            no_compiler = os.environ | {"CC": "true", "LDSHARED": "true"}
            subprocess.run(
                [*install, "-c", lock, "--no-cache", "immutables"], check=True, env=no_compiler
            )
            subprocess.run([*install, "--require-hashes", "-r", lock], check=True)
            subprocess.run([*install, "--no-deps", "-e", ROOT], check=True)
            marker.write_text(wanted)
    return python


@pytest.fixture(scope="session")
def forked_jobs(users_python):
    """While it lasts, that Python's jobs start from a `job_server`."""
    if users_python == Path(sys.executable) or sys.platform != "linux":  # forks are safe on Linux
        yield
        return
    (packages,) = users_python.parents[1].glob("lib/*/site-packages")
    with atomic(packages / "job_server.py") as copy:
        shutil.copyfile(job_server.__file__, copy)
    # The name puts it after the file that adds the library to the path.
    write_text("import job_server; job_server.hand_over()\n", packages / "zz_job_server.pth")
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX) as listener,
        pytest.MonkeyPatch.context() as patch,
    ):
        listener.bind(f"{folder}/jobs")
        listener.listen()
        with subprocess.Popen(
            [users_python, "-m", "job_server", str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        ):
            listener.close()  # so that a job fails, and does not wait, if the server has died
            patch.setenv(job_server.ADDRESS, f"{folder}/jobs")
            yield


@pytest.fixture(scope="session")
def command(users_python, forked_jobs):
    """Run `bestmember` in a process of its own, and insist on an exit status."""

    def run(*words, status=0, **options):
        line = [users_python, "-m", "bestmember", *map(str, words)]
        done = subprocess.run(line, capture_output=True, text=True, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Run `bestmember` in this process and in `tmp_path`; return all that it printed."""
    from bestmember.cli.main import run

    monkeypatch.chdir(tmp_path)

    def call(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            run([str(word) for word in words])
        printed = "".join(capsys.readouterr())
        assert (ended.value.code or 0) == status, printed
        return printed

    return call


@pytest.fixture(scope="session")
def weather():
    """Make daily forecasts whose verification is one more member, plus `noise` and less `bias`."""

    def make(days=200, members=8, leads=4, stations=("A", "B"), noise=1.0, bias=0.0, seed=0):
        rng = np.random.default_rng(seed)
        shape = (len(stations), days, 1, leads)
        centre = 10 + 4 * rng.standard_normal(shape)
        spread = rng.uniform(0.3, 2.5, (*shape[:2], 1, 1))
        runs = centre + spread * rng.standard_normal((*shape[:2], members + 2, leads))
        return make_archive(
            runs[:, :, 2:] + bias,
            runs[:, :, 0] + noise * rng.standard_normal(runs[:, :, 0].shape),
            runs[:, :, 1] + bias,
            init=np.datetime64("2020-01-01", "ns") + np.arange(days) * np.timedelta64(1, "D"),
            lead=24 * np.arange(1, leads + 1),
            units="degC",
            location=list(stations),
        )

    return make
