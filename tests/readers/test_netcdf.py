import numpy as np
import pytest
import xarray as xr

from bestmember import InputError, read_archive, save
from bestmember.storage import save as saving


@pytest.fixture
def read(tmp_path):
    def reading(*datasets, **options):
        for number, dataset in enumerate(datasets):
            dataset.to_netcdf(tmp_path / f"{number}.nc")
        return read_archive(tmp_path, **options)

    return reading


@pytest.mark.parametrize(
    "names",
    [("time", "number", "step", "station"), ("reftime", "realization", "forecast_period", "site")],
)
def test_common_names_in_any_order(names, small, read, assert_same):
    renamed = small.rename(dict(zip(("init", "member", "lead", "location"), names, strict=True)))
    assert_same(read(renamed.transpose(*names[::-1])), ("forecast", "observed", "best_guess"))


def test_dimensions_known_only_by_standard_name(small, read, assert_same):
    for name, standard in (("member", "realization"), ("lead", "forecast_period")):
        small[name].attrs["standard_name"] = standard
    small["init"].attrs["standard_name"] = "forecast_reference_time"
    assert_same(read(small.rename(init="a", member="b", lead="c")))


@pytest.mark.parametrize(
    "lead",
    [
        ("lead", np.array([1, 2], "m8[D]").astype("m8[ns]")),
        ("lead", [1, 2], {"units": "days"}),
        ("lead", [86400, 172800], {"units": "s"}),
        ("lead", [24, 48]),
    ],
)
def test_leads_in_any_form(lead, small, read, assert_same):
    assert_same(read(small.assign_coords(lead=lead)))


def test_one_file_for_each_start_with_valid_times(small, read, assert_same):
    def issued(i):
        one = small.isel(init=i)
        valid = one["init"].data + np.array([1, 2], "m8[D]")
        return one.assign_coords(lead=valid).rename(lead="time", init="forecast_reference_time")

    assert_same(read(*map(issued, (2, 0, 1))))


def test_labelled_kelvin_and_float32(small, read, assert_same):
    kelvin = (small["observed"] + 273.15).astype("f4").assign_attrs(units="K")
    assert_same(read(small.assign(observed=kelvin)), atol=1e-4)


@pytest.mark.parametrize("longitudes", [[0, 90, 180, 270], [-180, -90, 0, 90]])
@pytest.mark.parametrize("at", ["40,-88", "40,272"])
def test_points_on_either_longitude_convention(longitudes, at, small):
    grid = xr.DataArray(np.mod([longitudes] * 2, 360), {"lat": [0, 45], "lon": longitudes})
    field = (0 * small["forecast"].isel(location=0, drop=True) + grid).rename("t2m")
    assert (read_archive(field, at=at)["forecast"] == 270).all()


def test_a_damaged_file_is_named(small, tmp_path):
    save(small, tmp_path / "a.nc")
    (tmp_path / "a.nc").write_bytes((tmp_path / "a.nc").read_bytes()[:900])
    with pytest.raises(InputError, match=r"a\.nc is a damaged"):
        read_archive(tmp_path / "a.nc")


def test_writing_in_blocks_loses_nothing(small, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "IN_MEMORY_BYTES", 100)
    save(small, tmp_path / "a.nc")
    xr.testing.assert_equal(read_archive(tmp_path / "a.nc"), small)


def test_grib_control_and_members_together(shared_data):
    import eccodes

    path = shared_data / "formats/metview/z500_ens.grib"
    archive, nearest = read_archive(path, at="50,350"), {}
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            value = eccodes.codes_grib_find_nearest(message, 50, -10)[0]["value"]
            nearest[eccodes.codes_get(message, "number")] = value
    assert archive["lead"].data.tolist() == [96]
    np.testing.assert_allclose(
        archive["forecast"].data.ravel(), [nearest[m] for m in range(51)], rtol=1e-6
    )


def test_climpred_sample(shared_data):
    folder = shared_data / "formats/climpred"
    forecasts, observed = next(folder.glob("GMAO*.nc")), next(folder.glob("RMM1*.nc"))
    archive = read_archive(forecasts, obs=observed, obs_variable="rmm1")
    raw = xr.open_dataset(forecasts, decode_timedelta=False)["RMM1"].transpose("S", "M", "L")
    np.testing.assert_array_equal(archive["forecast"], raw)
    first = archive.isel(lead=0)
    assert xr.corr(first["forecast"].mean("member"), first["observed"]) > 0.95


def test_verif_sample(shared_data):
    path = shared_data / "formats/verif/file1_ens.txt"
    header, row = [line.split() for line in path.read_text().splitlines() if line[:1] != "#"][:2]
    row = dict(zip(header, row, strict=True))
    case = read_archive(path).sel(location=row["location"]).isel(init=0, lead=0)
    assert case["forecast"].data[:2].tolist() == [float(row["e0"]), float(row["e1"])]
    assert (case["best_guess"], case["observed"]) == (float(row["fcst"]), float(row["obs"]))
