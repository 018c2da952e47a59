import pickle
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import bestmember as bm
from bestmember.storage.netcdf import open_lazily

# A crash would take pytest down, so this has a process of its own.
SEVERAL_HANDLES = """
import gc, pickle
import xarray as xr
import bestmember as bm
from bestmember.storage.netcdf import open_lazily

def again(opening):
    for _ in range(3):
        assert list(opening("x.nc")["location"].values) == ["Oslo", "Bergen"]
        gc.collect()

ours = [bm.read_archive("x.nc"), bm.read_archive("x.nc", units="K"), open_lazily("x.nc", 0)]
ours += pickle.loads(pickle.dumps(ours))
for opening in (bm.load, bm.read_archive, xr.load_dataset):
    again(opening)
with xr.open_dataset("x.nc") as theirs:
    again(bm.load)
    again(bm.read_archive)
    print({float(each["forecast"].sum()) for each in [*ours, theirs]})
"""


@pytest.fixture
def stored(tmp_path):
    values = np.arange(4.0).reshape(2, 1, 2, 1)
    archive = bm.make_archive(values, init=[0], lead=[24], location=["Oslo", "Bergen"])
    bm.save(archive, tmp_path / "x.nc")
    return tmp_path / "x.nc"


def test_a_file_with_text_can_be_opened_many_times_at_once(stored):
    command = [sys.executable, "-c", SEVERAL_HANDLES]
    done = subprocess.run(command, cwd=stored.parent, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "{6.0}\n"), done.stderr


def test_a_pickled_slice_is_read_from_any_folder(stored, monkeypatch):
    monkeypatch.chdir(stored.parent)
    sent = pickle.dumps(open_lazily("x.nc", 0).isel(location=[1]))
    monkeypatch.chdir(stored.parent.parent)
    assert pickle.loads(sent)["forecast"].values.ravel().tolist() == [2, 3]


def test_another_file_in_its_place_is_never_read(stored):
    lazy = open_lazily(stored, 0)
    bm.save(lazy.isel(location=[1]), stored)
    with pytest.raises(bm.InputError, match="has changed since it was opened"):
        lazy.load()
    stored.unlink()
    with pytest.raises(bm.InputError, match="is not there now"):
        lazy.load()


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_64BIT"])
@pytest.mark.parametrize("eager_bytes", [0, 1000])
def test_it_decodes_as_xarray_does(tmp_path, kind, eager_bytes):
    days = np.array(["2024-01-01", "2024-01-02"], "datetime64[ns]")
    dataset = xr.Dataset(
        {"packed": ("day", [1.5, np.nan]), "note": ((), "é"), "flag": ("day", [True, False])},
        {"day": days, "name": ("day", ["a", "bc"]), "height": 2.0},
    )
    packing = {"dtype": "int16", "scale_factor": 0.5, "_FillValue": -1}
    dataset.to_netcdf(tmp_path / "a.nc", format=kind, encoding={"packed": packing})
    ours, theirs = open_lazily(tmp_path / "a.nc", eager_bytes), xr.load_dataset(tmp_path / "a.nc")
    xr.testing.assert_identical(ours, theirs)
    assert [ours[name].dtype for name in theirs.variables] == [
        variable.dtype for variable in theirs.variables.values()
    ]
