"""Each way to label an array, and each refusal, with the answer spelt out."""

import sys

import numpy as np
import pytest
import xarray as xr

from bestmember import InputError, InputWarning, make_archive, read_archive, save

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")

START = np.datetime64("2024-01-31", "ns")
HOUR = np.timedelta64(1, "h")
VALID = START + np.array([24, 48]) * HOUR
GRID = {"lat": [50.0, 51.0], "lon": [10.0, 11.0]}


def along_x(**coords):
    return xr.Dataset({"t2m": ("x", [1.0, 2.0])}, coords)


def case(dims=(), values=1.0, /, **coords):
    """Forecasts of one start and one lead."""
    return xr.Dataset({"t2m": (dims, values)}, {"init": START, "lead": 24, **coords})


def observe(dims=(), values=3.0, /, name="obs", **coords):
    """Observations at that case's valid time."""
    return xr.Dataset({name: (dims, values)}, coords).expand_dims(time=VALID[:1])


def flat(array):
    return array.data.ravel().tolist()


FIELD = case(("lat", "lon"), [[1.0, 2], [3, 4]], **GRID)
SITES = case("site", [1.0, 2], site=["A", "B"], lat=("site", [50, 51]), lon=("site", [10, 11]))
LEADS = ("x", [24, 48])


@pytest.mark.parametrize(
    "coords",
    [
        {"time": START, "step": LEADS},
        {"issued": "31 Jan 2024", "fhour": ("x", ["f024", "f048"])},
        {"start": 20240131, "lead_days": ("x", [1, 2])},
        {"init": START, "valid_time": ("x", VALID)},
        {"init": START, "time": ("x", VALID)},
        {"init": START, "lead": ("x", VALID)},
        {"init": START, "time": ("x", [1, 2], {"units": "days"})},
        {"time": START, "valid_time": ("x", VALID)},
        {"time": ("x", VALID), "lead": LEADS},
        {"S": ((), 30, {"units": "days since 2024-01-01"}), "lead": LEADS},
        {"init": ((), 30, {"units": "days since 2024-01-01", "calendar": "noleap"}), "step": LEADS},
    ],
)
def test_starts_and_leads(coords):
    archive = read_archive(along_x(**coords))
    assert archive["init"].data == [START]
    assert (flat(archive["lead"]), flat(archive["forecast"])) == ([24, 48], [1, 2])


def test_the_start_in_a_file_name(tmp_path):
    along_x(time=("x", VALID)).to_netcdf(tmp_path / "run_2024013112.nc")
    assert flat(read_archive(tmp_path / "run_*.nc")["lead"]) == [12, 36]


def test_a_time_that_cf_calls_valid():
    dataset = along_x(time=((), VALID[1], {"standard_name": "time"}), lead=LEADS)
    with pytest.warns(InputWarning, match="--column init=time"):
        assert list(read_archive(dataset)["init"].data) == [START, VALID[0]]
    assert read_archive(dataset, columns={"init": "time"})["init"].data == [VALID[1]]


def test_starts_by_valid_times_add_no_leads():
    coords = {"init": [START, VALID[0]], "time": VALID}
    archive = read_archive(xr.DataArray([[1, np.nan], [np.nan, 2]], coords))
    assert (flat(archive["lead"]), flat(archive["forecast"])) == ([24], [1, 2])


def test_model_time_keeps_its_unit():
    archive = read_archive(along_x(init=7.0, lead=("x", [0.5, 1], {"units": "MTU"})))
    assert (flat(archive["lead"]), archive["lead"].attrs["units"]) == ([0.5, 1], "MTU")


ENSEMBLE = case("number", [1.0, 2.0])


@pytest.mark.parametrize(
    ("dataset", "options", "expected"),
    [
        (ENSEMBLE.assign(t2m_obs=3, hres=4), {}, {"observed": [3], "best_guess": [4]}),
        (ENSEMBLE.assign(t2m_obs=3, tp_obs=4), {}, {"forecast": [1, 2]}),
        (ENSEMBLE.assign(tp=("number", [5, 6])), {"variable": "TP"}, {"forecast": [5, 6]}),
        (
            ENSEMBLE.assign(q=("number", [5, 6], {"standard_name": "rain"})),
            {"variable": "rain"},
            {"forecast": [5, 6]},
        ),
        (case("ens", [1.0, 2], ens=[b"b", b"a"]), {}, {"member_name": ["b", "a"]}),
        (case("k", [1.0, 2]), {"columns": {"member": "k"}}, {"member": [0, 1]}),
        (case("level", [1.0, 2], level=[850, 500]), {}, {"level": [850, 500]}),
        (
            case("k", [1.0, 2], id=("k", [7, 8], {"cf_role": "timeseries_id"})),
            {},
            {"location": ["7", "8"]},
        ),
        (
            case("variable", [1.0, 2], variable=["u", "v"]).rename(t2m="forecast"),
            {"variable": "v"},
            {"forecast": [2]},
        ),
        (FIELD, {}, {"latitude": [50, 51], "forecast": [1, 2, 3, 4]}),
        (FIELD, {"at": (50.9, 10.2)}, {"location": ["50.9N 10.2E"], "forecast": [3]}),
        (FIELD, {"at": ["P=50N,11°E", (51, 11)]}, {"location": ["P", "51N 11E"]}),
        (SITES, {"at": "51.1,11"}, {"location": ["B"], "forecast": [2]}),
        (
            case(
                ("y", "x"),
                [[1.0, 2], [3, 4]],
                a=(("y", "x"), [[50, 50.2], [51, 51.2]], {"units": "degrees_north"}),
                b=(("y", "x"), [[10, 11], [10.2, 11.2]], {"units": "degrees_east"}),
            ),
            {"at": "50.2,11"},
            {"forecast": [2]},
        ),
        (case(), {"obs": observe(name="tas").assign(wind=("time", [9]))}, {"observed": [3]}),
        (
            case(),
            {"obs": observe().assign_coords(time=VALID[:1] + HOUR), "obs_timezone": "CET"},
            {"observed": [3]},
        ),
        (SITES, {"obs": FIELD.drop_vars(["init", "lead"]).expand_dims(time=VALID[:1])},
         {"observed": [1, 4]}),
        (SITES, {"obs": [observe(lat=51, lon=11), observe("site", [5], site=["A"])]},
         {"observed": [5, 3]}),
        (FIELD, {"at": "50,10", "obs": observe("site", [3], site=["X"])}, {"observed": [3]}),
        (
            FIELD,
            {"obs": observe(("lat", "lon"), [[5, 6], [7, 8]], lat=[51.0002, 50], lon=[370, 371])},
            {"observed": [7, 8, 5, 6]},
        ),
    ],
)  # fmt: skip
def test_variables_and_places(dataset, options, expected):
    archive = read_archive(dataset.expand_dims("init"), **options)
    assert {name: flat(archive[name]) for name in expected} == expected


def test_a_control_beside_the_members_is_member_0():
    dataset = ENSEMBLE.expand_dims("init").assign(control=("init", [3.0]))
    assert flat(read_archive(dataset)["forecast"]) == [3, 1, 2]


@pytest.mark.parametrize(
    ("dataset", "options", "message"),
    [
        (ENSEMBLE.assign(tp=("number", [5, 6])), {}, "several variables: t2m, tp"),
        (ENSEMBLE, {"variable": "tp"}, "no variable `tp`. It has t2m"),
        (case("x", ["a"]), {}, "no variable of numbers"),
        (case("x", ["a"]), {"variable": "t2m"}, "does not hold numbers"),
        (case("x", []), {}, "`t2m` in the dataset is empty"),
        (ENSEMBLE.assign(obs=("number", [5, 6])), {}, "has members, so it cannot be `observed`"),
        (along_x(lead=LEADS), {}, "has no start time"),
        (along_x(init=("x", VALID)), {}, "has no lead"),
        (case(init=((), 1, {"units": "days since then"})), {}, "CF asks for units"),
        (case(init=np.datetime64("1690-01-01", "ns")), {}, "outside the years"),
        (
            case(init=((), 59, {"units": "days since 2024-01-01", "calendar": "360_day"})),
            {},
            "only its model calendar knows",
        ),
        (case(lead=np.nan), {}, "Every lead in the dataset is missing"),
        (along_x(init=START, lead=("x", [24, 24])), {}, "Duplicate values of `t2m` disagree"),
        (FIELD, {"at": "10,50"}, "lies outside what the dataset covers"),
        (SITES, {"at": ["50,10", "50.1,10"]}, "the same name or station"),
    ],
)
def test_refusals(dataset, options, message):
    with pytest.raises(InputError, match=message):
        read_archive(dataset, **options)


def test_an_archive_keeps_all_that_it_holds_unless_it_needs_repair(tmp_path):
    for value, expected, kept in ((2.0, 2, True), (-999.0, np.nan, False)):
        archive = make_archive([[[1.0], [value]]], init=[START], lead=[24]).assign_attrs(a="b")
        save(archive, tmp_path / "a.nc")
        found = read_archive(tmp_path / "a.nc")
        np.testing.assert_equal(
            (flat(found["forecast"]), "a" in found.attrs), ([1, expected], kept)
        )


@pytest.fixture
def grib(tmp_path):
    """Write messages, each a constant field, from (name, type, number, value)."""
    eccodes = pytest.importorskip("eccodes")

    def write(*fields, name="a.grib", step=24):
        with (tmp_path / name).open("wb") as file:
            for short, kind, number, value in fields:
                message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
                keys = {"shortName": short, "dataType": kind, "number": number}
                keys |= {"dataDate": 20240131, "dataTime": 0, "step": step}
                for key, setting in keys.items():
                    eccodes.codes_set(message, key, setting)
                size = eccodes.codes_get_size(message, "values")
                eccodes.codes_set_values(message, np.full(size, float(value)))
                eccodes.codes_write(message, file)
                eccodes.codes_release(message)
        return tmp_path / name

    return write


def test_grib_members_control_best_guess_and_analysis(grib):
    path = grib(
        ("2t", "pf", 1, 281), ("2t", "cf", 0, 280), ("2t", "fc", 0, 283), ("2d", "cf", 0, 1)
    )
    obs = grib(("2t", "an", 0, 284), name="obs.grib")
    archive = read_archive(path, obs=obs, variable="2t", at="50,10")
    found = [flat(archive[name]) for name in ("forecast", "best_guess", "observed")]
    assert found == [[280, 281], [283], [284]]


def test_grib_refusals(grib, monkeypatch):
    path = grib(("2t", "cf", 0, 280), ("2d", "cf", 0, 270))
    with pytest.raises(InputError, match=r"several variables; .* --variable NAME"):
        read_archive(path)
    with pytest.raises(InputError, match=r"no variable `tp`; .* --obs-variable NAME"):
        read_archive(case(), obs=path, obs_variable="tp")
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises(InputError, match="damaged or unsupported GRIB"):
        read_archive(path)
    monkeypatch.setattr(sys, "path", [])
    monkeypatch.delitem(sys.modules, "cfgrib")
    with pytest.raises(InputError, match=r"bestmember\[grib\]"):
        read_archive(path)


@pytest.mark.parametrize(("obs_zone", "obs_hour"), [(None, "02"), ("UTC+03:00", "03")])
def test_times_written_as_text_are_in_the_given_zone(obs_zone, obs_hour):
    observed = xr.Dataset({"obs": ("time", [3.0])}, {"time": [f"2024-02-01 {obs_hour}:00"]})
    forecast = case(init="2024-01-31 02:00")
    archive = read_archive(forecast, obs=observed, timezone="UTC+02:00", obs_timezone=obs_zone)
    assert archive["init"].values[0] == START
    assert flat(archive["observed"]) == [3]


def test_encoded_times_stay_in_utc_whatever_the_zone():
    with pytest.warns(InputWarning, match="--timezone has no effect"):
        assert read_archive(case(), timezone="UTC+02:00")["init"].values[0] == START
