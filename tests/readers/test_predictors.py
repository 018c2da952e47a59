"""Predictors are read from any layout that forecasts may have, and stay with an archive."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bestmember as bm
from bestmember.archive.predictors import find_predictors

STARTS = pd.date_range("2024-01-01", periods=4)
LABELS = {"init": STARTS, "member": [1, 2, 3], "lead": [24, 48]}
CUBE = np.arange(24.0).reshape(4, 3, 2)
DATA = xr.Dataset(
    {
        "t2m": (tuple(LABELS), 5 + CUBE / 10),
        "wind": (tuple(LABELS), CUBE + 1),
        "cloud": (("init", "lead"), CUBE[:, 0] / 32),
    },
    LABELS,
)


def values(archive, name):
    return archive[find_predictors(archive)[name]]


def write_long(folder):
    DATA.to_dataframe().to_csv(folder / "f.csv")


def write_wide(folder):
    table = DATA[["t2m", "wind"]].to_dataframe().unstack("member")
    table.columns = [f"{name}_{member}" for name, member in table.columns]
    table.assign(cloud=DATA["cloud"].to_series()).to_csv(folder / "f.csv")


def write_rows(folder):
    DATA.to_dataarray("variable").rename("value").to_dataframe().to_csv(folder / "f.csv")


def write_netcdf(folder):
    DATA.to_netcdf(folder / "f.nc")


def write_a_file_each(folder):
    DATA[["t2m"]].to_netcdf(folder / "a.nc")
    DATA[["wind"]].isel(init=slice(None, None, -1)).to_netcdf(folder / "b.nc")
    DATA[["cloud"]].to_dataframe().to_csv(folder / "c.csv")


@pytest.mark.parametrize(
    "write", [write_long, write_wide, write_rows, write_netcdf, write_a_file_each]
)
def test_predictors_are_read_from_any_layout(write, tmp_path):
    write(tmp_path)
    archive = bm.read_archive(sorted(tmp_path.iterdir()), predictors=["wind", "cloud"])
    np.testing.assert_allclose(archive["forecast"], DATA["t2m"])
    np.testing.assert_allclose(values(archive, "wind"), DATA["wind"])
    cloud = values(archive, "cloud").broadcast_like(archive["forecast"]).isel(member=0)
    np.testing.assert_allclose(cloud, DATA["cloud"])
    assert "left out" not in archive.encoding["account"]


def test_a_predictor_keeps_its_own_unit_and_missing_codes(tmp_path):
    (tmp_path / "f.csv").write_text(
        "init,lead,obs,m1,m2,gust (m/s)\n"
        "2024-01-01,24,274,275,276,-999\n2024-01-02,24,275,276,277,3\n"
    )
    keywords = {"units": "K", "to_units": "degC", "missing": -999, "columns": {"members": "m*"}}
    archive = bm.read_archive(tmp_path / "f.csv", predictors="gust", **keywords)
    np.testing.assert_array_equal(values(archive, "gust").data.ravel(), [np.nan, 3])
    assert values(archive, "gust").attrs["units"] in ("m/s", "m s-1")


def test_an_archive_carries_its_predictors(tmp_path):
    given = {"wind": CUBE, "cloud/sky": CUBE[:, 0]}
    made = bm.make_archive(CUBE, init=STARTS, lead=[24, 48], units="m", predictors=given)
    bm.save(made, tmp_path / "a.nc")
    for keywords in ({}, {"to_units": "cm"}):
        archive = bm.read_archive(tmp_path / "a.nc", **keywords)
        for name, expected in given.items():
            np.testing.assert_array_equal(values(archive, name), expected)
        chosen = bm.read_archive(tmp_path / "a.nc", predictors="wind", **keywords)
        assert list(find_predictors(chosen)) == ["wind"]


def test_an_absent_or_unreadable_predictor_is_refused_unless_it_is_optional(tmp_path):
    path = tmp_path / "f.csv"
    path.write_text("init,lead,observed,m1,m2,sky\n2024-01-01,24,1,2,3,overcast\n")
    for name, problem in {"clod": "no column", "sky": "overcast", "observed": "not known"}.items():
        with pytest.raises(bm.InputError, match=problem):
            bm.read_archive(path, predictors=name)
    with pytest.warns(bm.InputWarning, match="`sky` cannot be read"):
        assert not find_predictors(bm.read_archive(path, optional_predictors=["clod", "sky"]))
    with pytest.raises(bm.InputError, match="shape"):
        bm.make_archive(CUBE, init=STARTS, lead=[24, 48], predictors={"wind": CUBE[0]})


def test_predictors_are_read_from_grib(write_grib):
    fields = [
        (value + step, {"shortName": name, "step": step})
        for name, value in {"2t": 280, "10u": 3}.items()
        for step in (6, 12)
    ]
    archive = bm.read_archive(write_grib("f.grib", *fields), predictors="10u", at="10,10")
    assert archive["forecast"].data.ravel().tolist() == [286, 292]
    assert values(archive, "10u").data.ravel().tolist() == [9, 15]
