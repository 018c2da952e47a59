import resource
import sys
from subprocess import PIPE, Popen

import netCDF4
import numpy as np
import pytest
import xarray as xr

import bestmember as bm
from bestmember.errors import InputError
from bestmember.storage.files import (
    atomic,
    open_netcdf,
    read_table,
    write_netcdf,
    write_table,
    write_text,
)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(RuntimeError), atomic(tmp_path / "a") as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_text_never_becomes_a_formula(tmp_path):
    write_table([{"a": "=1+1", "b": "-3.5", "c": float("nan"), "d": 'x,"y"'}], tmp_path / "t.csv")
    assert read_table(tmp_path / "t.csv") == [{"a": "'=1+1", "b": "-3.5", "c": "", "d": 'x,"y"'}]


def test_a_newer_format_is_refused(tmp_path):
    write_netcdf(xr.Dataset(), tmp_path / "a.nc", bestmember_format=99)
    with pytest.raises(InputError, match="newer release"):
        open_netcdf(tmp_path / "a.nc")


def test_two_writers_of_one_file_never_mix(tmp_path):
    with atomic(tmp_path / "a") as first:
        first.write_text("first")
        with atomic(tmp_path / "a") as second:
            second.write_text("second")
        assert (tmp_path / "a").read_text() == "second"
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "first")]


def _start_writer(path, before=""):
    """Start a process that stops half way through writing a file."""
    code = (
        "import sys; from bestmember.storage.files import atomic\n"
        f"from bestmember.util.startup import clean_up_on_termination\n{before}\n"
        "with atomic(sys.argv[1]): print(flush=True); input()"
    )
    writer = Popen([sys.executable, "-c", code, path], stdin=PIPE, stdout=PIPE)
    writer.stdout.readline()
    return writer


def test_the_next_writer_removes_a_dead_writers_draft_but_not_a_live_ones(tmp_path):
    with _start_writer(tmp_path / "a") as writer:
        write_text("new", tmp_path / "a")
        assert len(list(tmp_path.iterdir())) == 2
        writer.kill()
    write_text("new", tmp_path / "a")
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_a_terminated_command_leaves_no_draft(tmp_path):
    with _start_writer(tmp_path / "a", "clean_up_on_termination()") as writer:
        writer.terminate()
        writer.wait()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("large", [False, True])
def test_damage_anywhere_in_a_model_or_an_archive_is_refused(weather, tmp_path, monkeypatch, large):
    if large:
        monkeypatch.setattr("bestmember.storage.save.IN_MEMORY_BYTES", 2**12)
    archive, path = weather(days=100), tmp_path / "a.nc"
    for dataset, read in ((archive, bm.read_archive), (bm.fit(archive, "emos"), bm.load)):
        bm.save(dataset, path)
        read(path)
        whole, rng = path.read_bytes(), np.random.default_rng(0)
        for start in [0, len(whole) - 4096, *rng.integers(len(whole) - 4096, size=20)]:
            damaged = whole[:start] + bytes(4096) + whole[start + 4096 :]
            path.write_bytes(damaged)
            if damaged != whole:
                with pytest.raises(InputError):
                    read(path)


def test_a_deliberate_edit_is_not_taken_for_damage(weather, tmp_path):
    bm.save(weather(days=5), tmp_path / "a.nc")
    with xr.open_dataset(tmp_path / "a.nc", decode_timedelta=False) as archive:
        archive.isel(init=[0]).to_netcdf(tmp_path / "b.nc")
    assert bm.load(tmp_path / "b.nc").sizes["init"] == 1
    with netCDF4.Dataset(tmp_path / "a.nc", "r+") as file:
        file["observed"][:] = 3
    assert (bm.load(tmp_path / "a.nc")["observed"] == 3).all()


@pytest.mark.parametrize("write", [bm.save, lambda archive, path: write_text("x" * 10**5, path)])
def test_a_disk_that_takes_no_more_is_named_and_the_old_file_stays(weather, tmp_path, write):
    (tmp_path / "a.nc").write_text("old")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**14, usual[1]))
    try:
        with pytest.raises(InputError, match="largest size allowed"):
            write(weather(), tmp_path / "a.nc")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.nc", "old")]


def test_a_fault_of_the_program_is_not_blamed_on_the_disk(tmp_path):
    with pytest.raises(RuntimeError, match="a bug"), atomic(tmp_path / "a"):
        raise RuntimeError("a bug")


def test_equal_values_of_different_kinds_keep_their_own_spelling(tmp_path):
    columns = {"mixed": [1, True, 1.0], "zeros": [0.0, -0.0, np.nan], "text": ["=a", "=a", ""]}
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    write_table(rows * 400, tmp_path / "a.csv")
    wanted = "mixed,zeros,text\n" + "1,0,'=a\nTrue,-0,'=a\n1,,\n" * 400
    assert (tmp_path / "a.csv").read_text() == wanted
