"""`--scheduler`, on a real scheduler and two worker processes on loopback."""

import os
import signal
import socket
import sys
from pathlib import Path

import pytest
import xarray as xr
from distributed import Client, LocalCluster

import bestmember as bm
from bestmember.blocks import apply as apply
from bestmember.blocks import cluster as connecting
from bestmember.blocks import collect as collect
from bestmember.blocks import partition as partition
from bestmember.plugins import loading

pytestmark = [
    pytest.mark.xdist_group("cluster"),
    pytest.mark.filterwarnings("ignore::bestmember.InputWarning"),
]
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, **LOOPBACK) as running:
        yield running


@pytest.fixture
def archive(cli, weather, monkeypatch):
    # The path is relative, and the workers are in another folder.
    bm.save(weather(days=60, members=4, leads=2, stations=[f"S{n}" for n in range(12)]), "a.nc")
    monkeypatch.setattr(partition, "VALUES_IN_BLOCK", 1)
    monkeypatch.setattr(collect, "LARGE_BYTES", 1000)
    return "a.nc"


def tasks_done(cluster):
    with Client(cluster, set_as_default=False) as client:
        return client.run(lambda dask_worker: dask_worker.state.executed_count)


@pytest.mark.parametrize("method", ["best-member", "calibrated"])
def test_a_cluster_gives_the_same_files(method, archive, cli, cluster):
    before = tasks_done(cluster)
    for folder, where in (("here", []), ("there", ["--scheduler", cluster.scheduler_address])):
        cli("fit", archive, "--method", method, *where, "-o", f"{folder}/model.nc")
        use = (archive, "--model", f"{folder}/model.nc", "--from", "2020-02-20", *where, "-o")
        cli("dress", *use, f"{folder}/members.nc", "--size", 5)
        cli("dress", *use, f"{folder}/issued.csv", "--quantiles", 0.5, "--threshold", 9)
        cli("score", *use, f"{folder}/scores.csv")
    for file in Path("here").iterdir():
        assert file.read_bytes() == Path("there", file.name).read_bytes(), file.name
    assert all(count > before[worker] for worker, count in tasks_done(cluster).items())


def test_a_mistake_that_a_worker_finds_is_the_usual_message(archive, cli, cluster):
    there = ("--scheduler", cluster.scheduler_address)
    printed = cli("fit", archive, "--search-leads", 90, 99, *there, "-o", "m.nc", status=2)
    assert printed.startswith("Error: No lead lies between 90 and 99")
    assert [*Path().iterdir()] == [Path(archive)]


def test_a_killed_worker_loses_nothing(archive, cli, cluster, monkeypatch, tmp_path):
    cli("fit", archive, "-o", "here.nc")
    marker = tmp_path / "killed"

    def killed_midway(work, batch):
        if batch.region["location"].start == 6 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        from bestmember.blocks.apply import _work_on_batch

        return _work_on_batch(work, batch)

    monkeypatch.setattr(apply, "_work_on_batch", killed_midway)
    cli("fit", archive, "--scheduler", cluster.scheduler_address, "-o", "there.nc")
    assert marker.exists()
    xr.testing.assert_identical(bm.load("here.nc"), bm.load("there.nc"))


def test_no_scheduler_no_worker_and_no_extra_are_named(archive, cli, monkeypatch):
    monkeypatch.setattr(connecting, "_SECONDS_TO_CONNECT", 0.2)
    monkeypatch.setattr(connecting, "SECONDS_WITHOUT_WORKERS", 0.2)

    def refusal(address):
        return cli("fit", archive, "--scheduler", address, "-o", "m.nc", status=2)

    with socket.socket() as deaf:  # it holds a port, and never listens
        deaf.bind(("127.0.0.1", 0))
        assert "No scheduler answers" in refusal(f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert "needs an address" in refusal("")
    with LocalCluster(n_workers=0, **LOOPBACK) as empty:
        assert "has had no worker" in refusal(empty.scheduler_address)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "bestmember[cluster]" in refusal("anywhere")
    assert [*Path().iterdir()] == [Path(archive)]


def test_workers_get_a_plugin_that_they_cannot_read(archive, cli, cluster, root, monkeypatch):
    monkeypatch.setattr(loading, "_ADDED", {})
    Path("own_core.py").write_text((root / "examples/shifted.py").read_text())
    Path("sent.py").write_text("from own_core import OPTIONS, fit, predict")
    cli("fit", archive, "--plugin", "sent.py", "-o", "here.nc")
    Path("own_core.py").unlink()
    Path("sent.py").unlink()
    where = ("--scheduler", cluster.scheduler_address)
    cli("fit", archive, "--method", "sent", *where, "-o", "there.nc")
    xr.testing.assert_equal(bm.load("here.nc"), bm.load("there.nc"))
    cli("dress", archive, "--model", "there.nc", "--quantiles", "0.5", *where, "-o", "q.nc")
    expected = bm.quantiles(bm.load(archive), bm.load("here.nc"), [0.5])
    xr.testing.assert_allclose(bm.load("q.nc")["value"].drop_vars("valid_time"), expected)
