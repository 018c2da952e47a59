"""Each container gives the same archive, within its limits; and the lines of docs/formats.md."""

import bz2
import contextlib
import gzip
import json
import lzma
import re
import shlex
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bestmember import InputError, InputWarning, load, read_archive
from bestmember.readers.formats import compression, parquet

TABLE = b"init,lead,t\n2024-01-31,24,1.5\n"
OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
40.0,-105.0,1600.0,-25200,America/Denver,MST

time,temperature_2m (°C),temperature_2m_member01 (°C),rain (mm),rain_member01 (mm)
2024-03-01T00:00,5,6,1,0
2024-03-01T01:00,15,16,0,2

time,rain_sum (mm),rain_sum_member01 (mm)
2024-03-01,1,2
"""


def flat(array):
    return array.data.ravel().tolist()


@pytest.mark.parametrize("suffix", ["csv.gz", "csv.bz2", "csv.xz", "csv.zip", "xlsx", "parquet"])
def test_tables_in_any_container(suffix, long_table, assert_same, tmp_path):
    write = {"xlsx": long_table.to_excel, "parquet": long_table.to_parquet}
    write.get(suffix, long_table.to_csv)(tmp_path / f"a.{suffix}")
    assert_same(read_archive((tmp_path / f"a.{suffix}").rename(tmp_path / "unnamed")))


def test_partitioned_parquet_with_lists_of_members(tmp_path):
    frame = pd.DataFrame({"site": ["A", "B"], "init": pd.Timestamp("2024-01-31 01:00+01:00")})
    frame = frame.assign(step=pd.Timedelta(days=1), t=[[1.0, 2.0], [3.0, 4.0]])
    frame.to_parquet(tmp_path / "set", partition_cols=["site"])
    archive = read_archive(tmp_path / "set")
    assert flat(archive["forecast"].sel(location="B", init="2024-01-31", lead=24)) == [3, 4]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("version", [2, 3])
def test_zarr(version, small, assert_same, tmp_path):
    small.to_zarr(tmp_path / "in" / "store", zarr_format=version)
    assert_same(read_archive(tmp_path / "in"))
    assert_same(read_archive(shutil.make_archive(tmp_path / "a", "zip", tmp_path / "in" / "store")))


def test_zarrs_default_fill_is_a_value(tmp_path):
    run = xr.Dataset({"tp": ("lead", [0.0, 1.0])}, {"init": pd.Timestamp("2024"), "lead": [0, 24]})
    zero = {name: {"_FillValue": 0} for name in ("tp", "lead")}
    run.to_zarr(tmp_path / "a", zarr_format=2, encoding=zero)
    archive = read_archive(tmp_path / "a")
    assert (flat(archive["forecast"]), flat(archive["lead"])) == ([0, 1], [0, 24])


def test_a_value_outside_the_stated_range():
    def read(values, **options):
        labels = {"init": np.datetime64("2024-03-01", "ns"), "step": 24}
        forecast = xr.DataArray(values, labels, "member", attrs={"valid_min": 0})
        return flat(read_archive(forecast, **options)["forecast"])

    with pytest.warns(InputWarning, match="1 value outside the valid range.*read as missing"):
        np.testing.assert_equal(read([5.0, -1.0]), [5, np.nan])
    with pytest.warns(InputWarning, match="the range was taken to be wrong"):
        assert read([5.0, -1.0, -2.0]) == [5, -1, -2]
    assert read([5.0, -1.0], ignore="valid_min") == [5, -1]


def test_opendocument(tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    lines = ("".join(map(cell.format, line.split(","))) for line in TABLE.decode().split())
    rows = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as packed:
        packed.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        packed.writestr("META-INF/manifest.xml", "<manifest/>")
        packed.writestr("content.xml", f'<table:table table:name="Runs">{rows}</table:table>')
    assert flat(read_archive(tmp_path / "a.ods")["forecast"]) == [1.5]


def test_a_grib_level_is_picked(write_grib):
    keys = {"shortName": "t", "typeOfLevel": "isobaricInhPa"}
    path = write_grib("a.grib", *((hpa / 4, keys | {"level": hpa}) for hpa in (500, 850)))
    forecast = read_archive(path, variable="t@850", at=(50, 5))["forecast"]
    assert (flat(forecast), forecast.attrs["level"]) == ([212.5], "850 hPa")


def test_sheets(tmp_path):
    path = tmp_path / "a.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["us"]}).to_excel(book, sheet_name="Notes")
        runs = pd.DataFrame({"init": [pd.Timestamp("2024-01-31")], "lead": 24, "t": 1.5})
        runs.to_excel(book, sheet_name="Runs", startrow=2, startcol=1)
        pd.DataFrame({"date": [20240201.0], "t": 2}).to_excel(book, sheet_name="Seen")
    with pytest.raises(InputError, match=r"several sheets: Runs, Seen\. .* --sheet NAME"):
        read_archive(path)
    archive = read_archive(path, sheet="runs", obs=path, obs_sheet="Seen")
    assert (flat(archive["forecast"]), flat(archive["observed"])) == ([1.5], [2])
    with pd.ExcelWriter(path) as book:
        runs.to_excel(book)
        book.sheets["Sheet1"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="1,048,576 rows by 16,384 columns"):
        read_archive(path)


def test_open_meteo_places_in_csv_and_json(read_text):
    places = [
        {"latitude": north, "longitude": 5, "utc_offset_seconds": offset}
        | {
            "hourly_units": {"rain": "mm"},
            "hourly": {"time": ["2024-03-01T03:00"], "rain": [north]},
        }
        for north, offset in ((50, 0), (51, 3600))
    ]
    table = (
        "location_id,latitude,longitude,utc_offset_seconds / 0,50,5,0 / 1,51,5,3600 /  / "
        "location_id,time,rain (mm) / 0,2024-03-01T03:00,50 / 1,2024-03-01T03:00,51"
    )
    for text in (json.dumps(places), table):
        rain = read_text(text, init="2024-03-01")["forecast"]
        assert (rain.sel(location="50N 5E", lead=3), rain.sel(location="51N 5E", lead=2)) == (
            50,
            51,
        )
        assert (rain.attrs["units"], flat(rain["window"])) == ("mm", [1, 1])


def test_open_meteos_daily_sum_is_of_the_local_day(read_text):
    archive = read_text(OPEN_METEO, variable="rain_sum", init="2024-03-01")
    assert [flat(archive[name]) for name in ("forecast", "lead", "window")] == [[1, 2], [31], [24]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"1," * 600_000, "line 1, is longer than 1,000,000 characters"),
        (b"init," + b"a," * 30_000 + b"\n1,2", "more than 20,000 columns"),
        *((pack(TABLE * 100), "unpacks to more than") for pack in (gzip.compress, bz2.compress)),
        (lzma.compress(TABLE)[:-30], "damaged xz"),
        (gzip.compress(b"CDF\x01"), "Unpack it first"),
        (TABLE + b"\n" * 200_000, "far fewer cells"),
        (b'```json\n{"a": 1}', "damaged JSON"),
        (b"PAR1xx", "damaged or unsupported Parquet"),
        (b"\xd0\xcf\x11\xe0xx", "damaged or locked spreadsheet"),
        (b'{"a": ', "damaged JSON"),
        (b'{"hourly": {"time": [1], "t": []}}', "not as Open-Meteo returns it"),
        (b'{"error": true, "reason": "No such model"}', "No such model"),
        (OPEN_METEO.encode(), "holds 2 tables"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message, read_text, monkeypatch):
    monkeypatch.setattr(compression, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match=message):
        read_text(content)


@pytest.mark.parametrize(
    ("inside", "module", "message"),
    [
        (["xl/workbook.xml"], "python_calamine", r"pip install 'bestmember\[excel\]'"),
        (["zarr.json"], "zarr", r"pip install 'bestmember\[zarr\]'"),
        (["a.csv", "b.csv"], "zarr", r"holds a\.csv, b\.csv"),
    ],
)
def test_zip_files_that_cannot_be_read(inside, module, message, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with zipfile.ZipFile(tmp_path / "a", "w") as packed:
        for name in inside:
            packed.writestr(name, "")
    with pytest.raises(InputError, match=message):
        read_archive(tmp_path / "a")


@pytest.mark.parametrize(
    ("content", "module", "extra"),
    [(b"PAR1", "pyarrow", "parquet"), (b"GRIB\0\0\0\2", "cfgrib", "grib")],
)
def test_a_missing_extra_is_named(content, module, extra, read_text, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install 'bestmember\[{extra}\]'"):
        read_text(content)


def test_parquet_with_too_many_cells(long_table, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "_MOST_CELLS", 100)
    long_table.to_parquet(tmp_path / "a")
    with pytest.raises(InputError, match="more than 100 cells"):
        read_archive(tmp_path / "a")


def test_empty_rows_wider_than_the_header(read_text):
    assert flat(read_text(TABLE + b",,,,,,\n")["forecast"]) == [1.5]


def test_a_folder_whose_files_have_no_suffix(tmp_path):
    (tmp_path / "run.001").write_bytes(TABLE)
    (tmp_path / "README").write_text("Forecasts")
    assert flat(read_archive(tmp_path)["forecast"]) == [1.5]


NAMES = [
    "init",
    "time",
    "valid",
    "lead",
    "member",
    "site",
    "obs",
    "t",
    "t",
    "m1",
    "m2",
    "day1",
    "day2",
    "model",
    "year",
    "hdate",
    "lat",
    "lon",
    *("hour", "minute", "month", "day", "doy", "cycle", "issue_hour", "time", "end"),
    *("tz", "utc_offset", "unit", "obs_flag", "site_no", "scale_factor", "lead_days"),
]
CELLS = [
    "",
    "0",
    "1",
    "24",
    "-3",
    "1e400",
    "nan",
    "2020",
    "2024-01-31",
    "2024-02",
    "a",
    "mean",
    '"',
    *("12:30", "0.5", "9999", "EST", "+25", "bad", "T", '"+0021,1"', "kt", "²"),
]


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
@settings(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(NAMES), min_size=2, max_size=4), st.data())
def test_any_table_gives_an_archive_or_a_refusal(read_text, names, data):
    row = st.lists(st.sampled_from(CELLS), min_size=len(names), max_size=len(names))
    rows = [["2024-01-01", *cells] for cells in data.draw(st.lists(row, min_size=1, max_size=3))]
    with contextlib.suppress(InputError):
        archive = read_text(" / ".join(map(",".join, [["date", *names], *rows])))
        assert archive["forecast"].dims[-3:] == ("init", "member", "lead")


def test_the_line_for_each_common_source(root, cli, write_grib, rain):
    ecmwf = [(0.002, rain("0-24", centre="ecmf")), (0.005, rain("0-48", centre="ecmf"))]
    write_grib("ens.grib", *((v, keys | {"paramId": 228}) for v, keys in ecmwf))
    Path("gauge.csv").write_text("time,rain (mm)\n2024-03-02 00:00,2\n2024-03-03 00:00,3")
    for value, steps in ((1, "0-3"), (3, "0-6"), (4, "6-9"), (9, "6-12")):
        write_grib(f"gefs/gep01.{steps}", (value, rain(steps)))
    mean = {"centre": "kwbc", "productDefinitionTemplateNumber": 12, "shortName": "tp"}
    write_grib("gefs/geavg.f006", (99, mean | {"stepRange": "0-6"}))
    Path("open-meteo.csv").write_text(OPEN_METEO)
    hdate = pd.to_datetime(["2020-01-04", "2021-01-04"])
    coords = {"hdate": hdate, "time": pd.Timestamp("2024-01-04"), "step": 24}
    xr.Dataset({"t2m": ("hdate", [1.0, 2.0])}, coords).to_netcdf("reforecasts.nc")
    Path("2024030112_river.csv").write_text("GMT,RIV,RIV\n,QINE,QINE\n2024-03-01 13:00:00,1,2")
    expected = {
        "ECMWF GRIB": ([24, 48], [2, 3]),
        "GEFS": ([6, 9, 12], [3, 6, 9]),
        "Open-Meteo": ([7, 8], [5, 15, 6, 16]),
        "Reforecasts": ([24], [1, 2]),
        "River forecasts": ([1], [28.316847, 56.633693]),
    }
    page = (root / "docs/formats.md").read_text()
    lines = dict(re.findall(r"(?m)^\| ([^|]+) \| `bestmember (convert [^`]+)`", page))
    assert lines.keys() == expected.keys()
    for source, (leads, values) in expected.items():
        cli(*shlex.split(lines[source]))
        assert flat(load("a.nc")["lead"]) == leads
        assert flat(load("a.nc")["forecast"]) == pytest.approx(values)
