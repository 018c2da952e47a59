import pytest
import xarray as xr

from bestmember.errors import InputError
from bestmember.storage.files import atomic, open_netcdf, read_table, write_netcdf, write_table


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
