"""What a format's own library says of a file is what is read. Each test makes its own files."""

import itertools
import shutil
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from bestmember import InputError, InputWarning, read_archive

# The values are mere markers, which no thermometer would show.
pytestmark = pytest.mark.filterwarnings(
    "error::bestmember.InputWarning", "ignore:.*cannot be real", "ignore:.*outside the valid"
)

MEMBER = {"productDefinitionTemplateNumber": 1, "shortName": "2t"}


def flat(array):
    return array.data.ravel().tolist()


def write_scanned(path, sample, keys, values):
    eccodes = pytest.importorskip("eccodes")
    message = eccodes.codes_grib_new_from_samples(sample)
    for key, setting in keys.items():
        eccodes.codes_set(message, key, setting)
    eccodes.codes_set_values(message, np.array(values, float))
    path.write_bytes(eccodes.codes_get_message(message))
    eccodes.codes_release(message)
    return path


@pytest.mark.parametrize("scan", [*itertools.product((0, 1), repeat=4)])
def test_grib_in_every_scanning_order(scan, tmp_path):
    westward, northward, by_column, alternate = scan
    lons, lats = [-1, 0, 1][:: -1 if westward else 1], [50, 51][:: 1 if northward else -1]
    field = np.array([[10 * lat + lon for lon in lons] for lat in lats])
    field = field.T if by_column else field
    stored = [row[:: -1 if alternate and index % 2 else 1] for index, row in enumerate(field)]
    keys = {
        **{"Ni": 3, "Nj": 2, "iDirectionIncrement": 10**6, "jDirectionIncrement": 10**6},
        **{"iScansNegatively": westward, "jScansPositively": northward},
        **{"jPointsAreConsecutive": by_column, "alternativeRowScanning": alternate},
        "latitudeOfFirstGridPointInDegrees": lats[0],
        "latitudeOfLastGridPointInDegrees": lats[-1],
        "longitudeOfFirstGridPointInDegrees": lons[0] % 360,
        "longitudeOfLastGridPointInDegrees": lons[-1] % 360,
    }
    path = write_scanned(tmp_path / "f.grib", "regular_ll_sfc_grib2", keys, np.ravel(stored))
    found = read_archive(path, at=["50,-1", "51,0", "51,1"])
    assert flat(found["forecast"]) == [499, 510, 511]


def test_a_projected_grid_is_placed_or_says_why_not(tmp_path):
    keys = {"Nx": 3, "Ny": 2, "DxInMetres": 10**5, "DyInMetres": 10**5, "jScansPositively": 1}
    keys |= {"latitudeOfFirstGridPointInDegrees": 50, "longitudeOfFirstGridPointInDegrees": 0}
    sample, path = "polar_stereographic_sfc_grib2", tmp_path / "f.grib"
    write_scanned(path, sample, keys | {"jPointsAreConsecutive": 1}, [1, 4, 2, 5, 3, 6])
    assert flat(read_archive(path, at=["50.9,0", "50,1.3"])["forecast"]) == [4, 2]
    write_scanned(path, sample, keys | {"jScansPositively": 0}, range(6))
    with pytest.warns(InputWarning, match="scanning order"), pytest.raises(InputError):
        read_archive(path, at="50,0")


@pytest.mark.parametrize(("start", "leads"), [(20240101, [0, 1]), (20231217, [1, 2])])
def test_a_seasonal_forecast_is_for_its_verifying_month(start, leads, write_grib):
    keys = {"localDefinitionNumber": 16, "dataDate": start}
    months = [(n, keys | {"verifyingMonth": 202400 + n, "forecastMonth": n}) for n in (1, 2)]
    path = write_grib("f.grib", *months, sample="regular_ll_sfc_grib1")
    assert flat(read_archive(path, at="50,4")["lead"]) == leads


def test_parameters_with_no_name_are_told_apart_by_their_numbers(write_grib):
    fields = [(n, {"parameterCategory": 1, "parameterNumber": n, "step": n}) for n in (250, 251)]
    path = write_grib("f.grib", *fields)
    with pytest.raises(InputError, match=r"0\.1\.250, 0\.1\.251.*--variable"):
        read_archive(path, at="50,4")
    assert flat(read_archive(path, at="50,4", variable="0.1.251")["forecast"]) == [251]


def test_signed_pairs_of_members(write_grib):
    def member(value, number, kind):
        keys = MEMBER | {"number": number, "typeOfEnsembleForecast": kind}
        return write_grib(f"{value}.grib", (value, keys))

    files = [member(*each) for each in ((5, 2, 3), (4, 2, 2), (3, 1, 3), (2, 1, 2), (1, 0, 1))]
    found = read_archive(files, at="50,4")
    assert flat(found["forecast"]) == [1, 2, 3, 4, 5]
    assert flat(found["member_name"]) == ["0", "1 negative", "1", "2 negative", "2"]
    assert flat(read_archive([files[0], files[3]], at="50,4")["member_name"]) == ["1", "2"]


def test_what_was_appended_to_a_zarr_store_is_read(small, tmp_path):
    pytest.importorskip("zarr")
    store = tmp_path / "f.zarr"
    small.isel(init=[0]).to_zarr(store, zarr_format=2)
    stale = (store / ".zmetadata").read_bytes()
    small.isel(init=[1, 2]).to_zarr(store, append_dim="init")
    (store / ".zmetadata").write_bytes(stale)
    assert read_archive(store).sizes["init"] == 3


def test_parquet_keeps_a_counting_index(tmp_path):
    pytest.importorskip("pyarrow")
    table = pd.DataFrame({"init": "2024-01-31", "lead": 24, "forecast": [1.0, 2]})
    table.rename_axis("member").to_parquet(tmp_path / "f.parquet")
    assert flat(read_archive(tmp_path / "f.parquet")["forecast"]) == [1, 2]


def write_workbook(path, rows, after="", book=""):
    """Write a workbook from the XML inside each cell. Plain text and None are cells too."""
    pytest.importorskip("python_calamine")

    def cell(name, inside):
        if inside is None or "<" in inside:
            return f'<c r="{name}"{inside}</c>' if inside else ""
        return f'<c r="{name}" t="inlineStr"><is><t>{inside}</t></is></c>'

    body = "".join(
        f'<row r="{n}">{"".join(cell(f"{chr(c)}{n}", x) for c, x in enumerate(row, 65))}</row>'
        for n, row in enumerate(rows, 1)
    )
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="a" Type="{}" Target="{}"/></Relationships>'.format
    with zipfile.ZipFile(path, "w") as zipped:
        zipped.writestr("_rels/.rels", link(f"{office}/officeDocument", "xl/workbook.xml"))
        zipped.writestr(
            "xl/_rels/workbook.xml.rels", link(f"{office}/worksheet", "worksheets/s.xml")
        )
        sheets = '<sheets><sheet name="S" sheetId="1" r:id="a"/></sheets>'
        zipped.writestr(
            "xl/workbook.xml", f'<workbook xmlns:r="{office}">{sheets}{book}</workbook>'
        )
        sheet = f"<worksheet><sheetData>{body}</sheetData>{after}</worksheet>"
        zipped.writestr("xl/worksheets/s.xml", sheet)
    return path


HEADER = ["init", "lead", "forecast", "obs", "remark"]


@pytest.mark.parametrize(
    ("stored", "book"), [("", ""), ("<v></v>", ""), ("<v>0</v>", '<calcPr fullCalcOnLoad="1"/>')]
)
def test_a_formula_that_was_never_calculated_is_refused_if_it_is_needed(stored, book, tmp_path):
    formula, path = f"><f>C2+1</f>{stored}", tmp_path / "f.xlsx"
    write_workbook(path, [HEADER, ["2024-01-31", "24", "1", formula, "x"]], book=book)
    with pytest.raises(InputError, match=r"line 2, column `obs`: '=C2\+1' is a formula"):
        read_archive(path)
    write_workbook(path, [HEADER, ["2024-01-31", "24", "1", "2", formula]], book=book)
    assert flat(read_archive(path)["observed"]) == [2]


def test_merged_cells_calculated_formulas_and_errors(tmp_path):
    rows = [
        HEADER[:4],
        ["2024-01-31", "24", "1", "><f>C2+1</f><v>2</v>"],
        [None, "48", "3", ' t="e"><f>1/0</f><v>#DIV/0!</v>'],
    ]
    merged = '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>'
    with pytest.warns(InputWarning, match="#DIV/0!"):
        found = read_archive(write_workbook(tmp_path / "f.xlsx", rows, merged))
    np.testing.assert_equal(flat(found["observed"]), [2, np.nan])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b'<?xml version="1.0"?>\n<TimeSeries>\n<event date="2024-01-31" value="1"/>', "XML"),
        ('<TimeSeries xmlns="x">\n<event date="2024-01-31"/>'.encode("utf-16"), "XML"),
        (b"<!DOCTYPE html>\n<html><title>Log in</title>", "a web page"),
        (b"BUFR\0\0\x20\x04" + bytes(30), "BUFR"),
        (b"%PDF-1.7\n", "a PDF"),
    ],
)
def test_a_format_that_is_not_read_is_named(content, name, read_text):
    with pytest.raises(InputError, match=f"is {name}"):
        read_text(content)


@pytest.mark.parametrize(
    ("dtype", "attrs", "stored"),
    [
        ("i1", {"scale_factor": 0.25, "valid_range": np.int8([0, 100])}, [8, 120, 100, 0]),
        ("i2", {"scale_factor": -0.5, "add_offset": 3.0, "valid_min": np.int16(0)}, [8, -1, 0, 4]),
        ("i2", {"scale_factor": np.float32(1e-3), "add_offset": np.float32(9)}, [8, -32767, 1, 2]),
        ("u2", {}, [8, 65535, 1, 2]),
        ("f4", {"valid_max": np.float32(10.1)}, [8, 11, 10.1, 2]),
    ],
)
def test_values_are_masked_as_netcdf4_masks_them(dtype, attrs, stored, tmp_path):
    import netCDF4

    with netCDF4.Dataset(tmp_path / "f.nc", "w") as file:
        file.createDimension("member", 4)
        file.createVariable("t", dtype, "member")[:] = np.array(stored, dtype)
        file["t"].setncatts(attrs)
    with netCDF4.Dataset(tmp_path / "f.nc") as file:
        expected = file["t"][:].astype(float).filled(np.nan)
    assert np.isnan(expected).tolist() == [False, True, False, False]
    with xr.open_dataset(tmp_path / "f.nc") as dataset:
        found = read_archive(dataset.assign_coords(init=np.datetime64("2024-01-31"), lead=24))
    np.testing.assert_allclose(flat(found["forecast"]), expected, rtol=1e-6)


def test_an_unwritten_chunk_of_a_packed_zarr_array_is_reported(small, tmp_path):
    pytest.importorskip("zarr")
    forecast = small[["forecast"]].transpose("init", ...)
    packing = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 5.5}
    packing["chunks"] = (1, *forecast["forecast"].shape[1:])
    for name, marks in (("a", {}), ("b", {"_FillValue": -9, "fill_value": -9})):
        with warnings.catch_warnings(action="ignore"):
            forecast.to_zarr(tmp_path / name, zarr_format=3, encoding={"forecast": packing | marks})
        read_archive(tmp_path / name)
        shutil.rmtree(tmp_path / name / "forecast/c/1")
    count = forecast.sizes["init"]
    with pytest.warns(InputWarning, match=f"for 1 of its {count} chunks, .* read as 5.5\\."):
        assert (read_archive(tmp_path / "a")["forecast"].isel(init=1) == 5.5).all()
    assert read_archive(tmp_path / "b")["forecast"].isel(init=1).isnull().all()
