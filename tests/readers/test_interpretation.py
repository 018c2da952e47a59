"""Quantities, members, labels and layouts, each with the answer spelt out."""

import numpy as np
import pytest
import xarray as xr

from bestmember import InputError, InputWarning, read_archive, save
from bestmember.archive.quantities import Quantity
from bestmember.readers.reading import account_of

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")
CASE = "2024-01-31,24"
ONE = {"init": np.datetime64("2024-01-31", "ns"), "lead": 24}


def summarise(archive, expected):
    return {name: archive[name].data.ravel().tolist() for name in expected}


@pytest.mark.parametrize(
    ("first", "second", "same", "different"),
    [
        ("tmp2m", "air_temperature", True, False),
        ("t2m", "obs_2t", True, False),
        ("tp", "Rainfall", True, False),
        ("t2m", "d2m", False, True),
        ("t2m", "t850", False, True),
        ("u10", "u100", False, True),
        ("temperature_2m", "temperature_2m_max", False, True),
        ("t2m", "gauge", False, False),
        ("forecast", "value", False, False),
    ],
)
def test_quantities(first, second, same, different):
    one, other = Quantity.from_name(first), Quantity.from_name(second)
    assert (one.matches(other), one.contradicts(other)) == (same, different)


def test_different_quantities_need_the_users_word(read_text):
    t2m, d2m = f"init,lead,t2m / {CASE},1", "init,lead,d2m / 2024-01-30,24,2"
    rain = "time,precip / 2024-02-01,3"
    for tables, obs in (([t2m, d2m], None), ([t2m], rain)):
        with pytest.raises(InputError, match="say so with --quantity t2m"):
            read_text(*tables, obs=obs)
        assert read_text(*tables, obs=obs, quantity="t2m")["forecast"].attrs["quantity"] == "t2m"
    with pytest.warns(InputWarning, match="--column observed=obs_tp"):
        assert "observed" not in read_text(f"init,lead,t2m,obs_tp / {CASE},1,2")
    assert read_text(t2m, obs=rain, obs_variable="precip")["observed"].item() == 3


def test_levels_are_kept_apart():
    def at(level, units):
        return xr.Dataset({"t": 1.0}, {**ONE, "plev": ((), level, {"units": units})})

    assert read_archive([at(850, "hPa"), at(85000, "Pa")])["forecast"].attrs["level"] == "850 hPa"
    with pytest.raises(InputError, match=r"`t` at 850 hPa, but .* `t` at 500 hPa"):
        read_archive([at(850, "hPa"), at(500, "hPa")])


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (f"init,lead,t,t_member01 / {CASE},1,2", {}, {"member_name": ["control", "1"]}),
        (
            f"init,lead,t_a,t_member01_a,t_b,t_member01_b / {CASE},1,2,3,4",
            {"variable": "t_b"},
            {"forecast": [3, 4]},
        ),
        (f"init,lead,t_1,t_2,t_mean,t_obs / {CASE},1,2,3,4", {"columns": {"members": "t_*"}},
         {"forecast": [1, 2], "observed": [4]}),
        (f"init,lead,m1,m2 / {CASE},1,2", {"columns": {"members": "m2,m1"}}, {"forecast": [2, 1]}),
        (f"init,lead,member,t / {CASE},ukmo,1 / {CASE},q90,2 / {CASE},ec,3 / {CASE},SD,4", {},
         {"forecast": [1, 3], "member_name": ["ukmo", "ec"]}),
        (f"init,lead,member,t / {CASE},p02,2 / {CASE},p01,1", {}, {"forecast": [1, 2]}),
        ("init,member,day1,day2 / 2024-01-31,1,2,3", {}, {"lead": [24, 48], "forecast": [2, 3]}),
        ("date,t_6h,t_12h,obs_6h,obs_12h / 2024-01-31,1,2,3,4", {},
         {"lead": [6, 12], "forecast": [1, 2], "observed": [3, 4]}),
        ("init,Tag1,Tag2 / 2024-01-31,2,3", {"columns": {"leads": "Tag*"}, "lead_units": "d"},
         {"lead": [24, 48]}),
        (f"init,lead,A,A,B,B / {CASE},1,2,3,4", {},
         {"location": ["A", "B"], "forecast": [1, 2, 3, 4]}),
        (f"init,lead,t (K),t (K) / {CASE},274.15,275.15", {"to_units": "C"}, {"forecast": [1, 2]}),
        (f"model,init,lead,t / b,{CASE},1 / a,{CASE},2", {"obs": "time,obs / 2024-02-01,3"},
         {"model": ["a", "b"], "forecast": [2, 1], "observed": [3, 3]}),
        (f"system,init,lead,t / 4,{CASE},1 / 5,{CASE},2", {}, {"system_label": ["4", "5"]}),
        (f"level,init,lead,t / 850,{CASE},1 / 500,{CASE},2", {}, {"level": ["500", "850"]}),
        (f"site,init,lead,t / New York,{CASE},1 / new  york,2024-01-30,24,2", {},
         {"location": ["New York"], "forecast": [2, 1]}),
        (f'site,init,lead,t / "A\tb\nc",{CASE},1', {}, {"location": ["A b c"]}),
        ("Latitude: 50 / Issued: 2024-01-31 /  / time,m1 / 2024-02-01,1", {},
         {"latitude": [50], "lead": [24]}),
        ("station,lat,lon,start / A,50,5,2024-01-31 /  / time,m1 / 2024-02-01,1", {},
         {"longitude": [5], "lead": [24]}),
        (f"init,lead,output_type,output_type_id,value / {CASE},sample,1,1 / {CASE},mean,,2", {},
         {"forecast": [1]}),
        (f"init,lead,parameter,variable,value / {CASE},1,temp,1 / {CASE},2,temp,2",
         {"obs": "time,variable,obs / 2024-02-01,oxygen,9 / 2024-02-01,temperature,3"},
         {"forecast": [1, 2], "observed": [3]}),
    ],
)  # fmt: skip
def test_layouts(table, options, expected, read_text):
    assert summarise(read_text(table, **options), expected) == expected


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (f"init,lead,ens_1,ens_2,gefs_1,gefs_2 / {CASE},1,2,3,4", "gefs_1, gefs_2 may be members"),
        (f"site,init,lead,t / a,{CASE},1 / A,{CASE},2", "kept apart"),
        ("init,lead,t / 2024-01-31,1,1", "read as hours"),
        ("init,lead,t,obs / "
         + " / ".join(f"2024-01-{d + 10},24,{d % 3 / 1000},{d % 3}" for d in range(12)),
         "--obs-scale 0.001"),
    ],
)  # fmt: skip
def test_warnings(table, warning, read_text):
    with pytest.warns(InputWarning, match=warning):
        read_text(table)


def test_what_is_left_out_is_named(read_text, cli):
    archive = read_text(f"init,lead,m1,m2,spread,obs / {CASE},1,2,3,4")
    assert "These columns were left out: spread." in account_of(archive)
    assert "Note: These columns were left out: spread." in cli("score", "f0.csv", "-o", "s.csv")


def test_a_member_for_each_variable_or_label():
    dataset = xr.Dataset({"t_m2": 2.0, "t_m1": 1.0, "t_mean": 9.0, "obs": 3.0}, ONE)
    assert read_archive(dataset.expand_dims("init"))["forecast"].data.ravel().tolist() == [1, 2]
    labelled = xr.DataArray([1.0, 9, 3], {"member": ["a", "mean", "hres"], **ONE}, "member")
    expected = {"forecast": [1], "best_guess": [3]}
    assert summarise(read_archive(labelled), expected) == expected


def test_files_that_only_their_names_tell_apart(read_text):
    tables = [f"init,lead,t / {CASE},{value}" for value in (1, 2)]
    assert read_text(*tables, name="t_20240131_mem{}.csv").sizes["member"] == 2
    with pytest.raises(InputError, match="--each-file member"):
        read_text(*tables, name="x{}.csv")
    for role, name in (("member", "member_name"), ("location", "location")):
        archive = read_text(*tables, name="x{}_20240131.csv", each_file=role)
        assert archive[name].data.tolist() == ["x0", "x1"]
    models = [f"model,init,lead,t / {name},{CASE},1" for name in "ab"]
    assert read_text(*models)["model"].data.tolist() == ["a", "b"]


def test_an_archive_read_with_flags_keeps_what_it_knows(read_text):
    save(read_text(f"init,lead,member,t850 / {CASE},z,1 / {CASE},a,2"), "a.nc")
    again = read_archive("a.nc", units="degC")
    assert again["member_name"].data.tolist() == ["z", "a"]
    assert str(Quantity.from_attrs(again["forecast"].attrs)) == "`t850` at 850 hPa"


@pytest.mark.parametrize(
    ("units", "obs_units", "expected"),
    [
        ("m3/s", "cfs", 0.28316846592),
        ("kcfs", "CFS", 0.01),
        ("cms", "m³/s", 10),
        ("gpm", "m", 10),
        ("m of water equivalent", "mm", 0.01),
        ("mm", "IN", 254),
    ],
)
def test_everyday_units(units, obs_units, expected, read_text):
    archive = read_text(f"init,lead,m1,obs / {CASE},1,10", units=units, obs_units=obs_units)
    assert archive["observed"].item() == pytest.approx(expected)
