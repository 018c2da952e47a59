import netCDF4
import numpy as np
import pytest
import xarray as xr

from bestmember.storage.compression import write_compressed
from bestmember.storage.files import load, write_netcdf

SHAPE, DIMS = (3, 5000, 10), ("replicate", "init", "lead")


def make_result():
    rng = np.random.default_rng(0)
    counts = rng.integers(1, 513, SHAPE)
    values = rng.normal(285, 4, SHAPE).astype("f4")
    values[0, 0, :4] = np.nan, np.inf, -0.0, 1e-42
    variables = {"count": counts.astype("u2"), "ignorance": np.log2(512 / counts), "value": values}
    small = {"mean": ("lead", rng.random(10)), "kind": ("replicate", list("abc")), "size": 3}
    return xr.Dataset({name: (DIMS, data) for name, data in variables.items()} | small)


def test_compression_keeps_every_bit_and_saves_space(tmp_path):
    result, paths = make_result(), [tmp_path / name for name in ("a.nc", "b.nc", "plain.nc")]
    for write, path in zip((write_compressed, write_compressed, write_netcdf), paths, strict=True):
        write(result, path, title="A trial")
    xr.testing.assert_identical(load(paths[0]), load(paths[2]))
    assert load(paths[0])["value"].values.tobytes() == result["value"].values.tobytes()
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].stat().st_size < 0.6 * paths[2].stat().st_size


@pytest.mark.parametrize("name", ["count", "ignorance", "value"])
def test_bytes_are_shuffled_only_where_that_is_smaller(tmp_path, name):
    result, sizes = make_result()[[name]], {}
    for shuffle in (False, True):
        encoding = {name: {"zlib": True, "complevel": 4, "shuffle": shuffle}}
        result.to_netcdf(tmp_path / "trial.nc", encoding=encoding)
        sizes[shuffle] = (tmp_path / "trial.nc").stat().st_size
    write_compressed(result, tmp_path / "a.nc")
    with netCDF4.Dataset(tmp_path / "a.nc") as file:
        assert file[name].filters()["shuffle"] == min(sizes, key=sizes.get)
