"""Large inputs stay on disk, are decompressed once, and travel as small pickles."""

import pickle

import numpy as np
import pytest
import xarray as xr

from bestmember import InputError, make_archive, read_archive
from bestmember.readers.assembly import assembling, joining
from bestmember.readers.assembly.checks import possible_values
from bestmember.readers.formats import chunk_cache, netcdf_file
from bestmember.readers.formats import grib as grib_format

MEMBER = {"productDefinitionTemplateNumber": 1, "shortName": "2t", "step": 24}


@pytest.fixture(autouse=True)
def all_is_large(monkeypatch):
    for module in (assembling, possible_values):
        monkeypatch.setattr(module, "IN_MEMORY_BYTES", 80)
    monkeypatch.setattr(chunk_cache, "FEWEST_VALUES", 1)


@pytest.fixture
def decoded(monkeypatch):
    """The offset of each GRIB field that is decoded."""
    offsets, field = [], grib_format._FieldArray._decode_field
    monkeypatch.setattr(
        grib_format._FieldArray,
        "_decode_field",
        lambda self, at: offsets.append(at) or field(self, at),
    )
    return offsets


@pytest.fixture
def grib(write_grib):
    kinds = [{"number": n, "typeOfProcessedData": 4 if n else 3} for n in range(3)]
    return write_grib("a.grib", *((280 + n, MEMBER | keys) for n, keys in enumerate(kinds)))


def test_each_grib_field_is_decoded_once_for_all_bands(grib, decoded):
    forecast = read_archive(grib)["forecast"]
    for row in range(0, forecast.sizes["latitude"], 10):
        band = pickle.loads(pickle.dumps(forecast.isel(latitude=slice(row, row + 10))))
        assert (band.values[..., 0, :, 0] == [280, 281, 282]).all()
    assert len(decoded) == 3


def test_with_no_room_in_the_cache_fields_are_decoded_again(grib, decoded, monkeypatch):
    monkeypatch.setattr(chunk_cache, "_get_chunk_file", lambda process: None)
    assert read_archive(grib)["forecast"][3, 4].values.ravel().tolist() == [280, 281, 282]
    assert len(decoded) == 6


@pytest.mark.filterwarnings("ignore:Consolidated")
@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_any_part_of_a_compressed_array(name, tmp_path):
    values = np.arange(3 * 7 * 5.0).reshape(3, 7, 5)
    labels = {"lat": range(7), "lon": range(5), "init": np.datetime64("2024-03-01"), "lead": 24}
    dataset = xr.Dataset({"t": (("member", "lat", "lon"), values)}, labels)
    if name == "a.nc":
        dataset.to_netcdf(tmp_path / name, encoding={"t": {"zlib": True, "chunksizes": (2, 3, 4)}})
    else:
        dataset.to_zarr(tmp_path / name, encoding={"t": {"chunks": (2, 3, 4)}})
    forecast = pickle.loads(pickle.dumps(read_archive(tmp_path / name)["forecast"]))
    expected = values.transpose(1, 2, 0)[:, :, None, :, None]
    for part in (
        np.s_[:],
        np.s_[2:5],
        np.s_[::-2, 4],
        np.s_[[6, 0, 0, 4]],
        np.s_[[0, 0, 2]],
        np.s_[3:3],
    ):
        np.testing.assert_array_equal(forecast[part], expected[part])


def test_repeated_grib_messages_must_agree(write_grib):
    same = write_grib("same.grib", (280, MEMBER), (280, MEMBER))
    assert read_archive(same, at=(50, 5))["forecast"].item() == 280
    with pytest.raises(InputError, match=r"disagree in .*: 280 and 281"):
        read_archive(write_grib("a.grib", (280, MEMBER), (281, MEMBER)))


def test_centres_in_one_grib_file_stay_apart(write_grib):
    fields = (280, MEMBER | {"centre": "ecmf"}), (285, MEMBER | {"centre": "egrr"})
    forecast = read_archive(write_grib("tigge.grib", *fields), at=(50, 5))["forecast"]
    assert [forecast.sel(centre=name).item() for name in ("ecmf", "egrr")] == [280, 285]


@pytest.mark.parametrize("on_disk", [True, False])
def test_a_read_that_skips_its_copy_is_whole_and_leaves_the_source_alone(
    tmp_path, monkeypatch, on_disk
):
    monkeypatch.setattr(joining, "_WORTH_NOT_COPYING", 1)
    monkeypatch.setattr(netcdf_file, "_EAGER_BYTES", 0)
    values = np.random.default_rng(0).normal(size=(4, 3, 2))
    source = make_archive(values.copy(), init=range(4), lead=[1, 2])
    source.to_netcdf(tmp_path / "a.nc")
    forecast = read_archive(tmp_path / "a.nc" if on_disk else source)["forecast"]
    first = forecast.compute()
    first.data[:] = 0
    np.testing.assert_array_equal(forecast.squeeze(), values)
    np.testing.assert_array_equal(source["forecast"], values)
