"""Inputs that look like something else: each must be read for what it is, or be refused."""

import numpy as np
import pytest
import xarray as xr

from bestmember import InputError, InputWarning, read_archive
from bestmember.archive.scales import Extent
from bestmember.readers.interpret.units import convert_units, normalize_units

START = np.datetime64("2024-03-01", "ns")
ONE = "init,lead,member,t2m / 2024-03-01,24,1,5"
GAUGE = "time,rain (mm) / 2024-03-02 00:00,24 / 2024-03-03 00:00,25"


def flat(array):
    return array.values.ravel().tolist()


def read_log(archive):
    return " ".join(archive.encoding["guesses"])


def test_open_meteos_place_in_gmt_is_no_header(read_text):
    archive = read_text(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation / "
        "52.5,13.4,38.0,0,GMT,GMT /  / time,t,t_member01 / 2024-03-01T06:00,1,2",
        init="2024-03-01",
    )
    assert (flat(archive["forecast"]), flat(archive["lead"])) == ([1, 2], [6])


def test_a_heading_holds_for_the_start_too(read_text):
    archive = read_text(
        "Time zone: UTC+2 / Model run: 2024-03-01 02:00 / Variable: dewpoint / "
        "Missing value: -88 / valid,m1,m2 / 2024-03-02 02:00,1,-88"
    )
    assert (archive["init"].values[0], flat(archive["lead"])) == (START, [24])
    np.testing.assert_equal(flat(archive["forecast"]), [1, np.nan])
    assert archive["forecast"].attrs["quantity"] == "dewpoint"


def test_every_spelling_of_an_observing_station_is_matched(read_text):
    archive = read_text(
        "init,lead,site,t / 2024-03-01,24,OSLO,1 / 2024-03-01,48,OSLO,1",
        obs="time,site,t / 2024-03-02,oslo,2 / 2024-03-03,Oslo,3",
    )
    assert flat(archive["observed"]) == [2, 3]


@pytest.mark.parametrize("label", ["em", "es", "t2m_mean", "mean+1sd", "MME"])
def test_summaries_among_members(read_text, label):
    archive = read_text(f"{ONE} / 2024-03-01,24,{label},9")
    assert flat(archive["forecast"]) == [5] and label in read_log(archive)


def test_a_word_that_all_members_share_is_no_summary(read_text):
    archive = read_text("init,lead,member,t / 2024-03-01,24,a_mean,1 / 2024-03-01,24,b_mean,2")
    assert flat(archive["forecast"]) == [1, 2]


def test_summaries_by_a_column_of_their_own(read_text):
    head, case = "init,lead,type,member,t", " / 2024-03-01,24,"
    archive = read_text(case.join([head, "cf,0,1", "pf,1,2", "em,0,9"]))
    assert flat(archive["forecast"]) == [1, 2]
    with pytest.warns(InputWarning, match="give its members and not their summaries"):
        read_text(case.join(["init,lead,statistic,t", "mean,1", "sd,2"]))


@pytest.mark.parametrize("each_file", [None, "member"])
def test_a_file_of_the_mean_is_no_member(tmp_path, each_file):
    for name, value in {"mem1/t_mem1": 1, "mem2/t_mem2": 2, "all/t_ensmean": 9}.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(f"init,lead,t\n2024-03-01,24,{value}")
    archive = read_archive(tmp_path, each_file=each_file)
    assert flat(archive["forecast"]) == [1, 2] and "t_ensmean" in read_log(archive)


def test_a_single_forecast_beside_an_ensemble(read_text):
    lone = "init,lead,t2m / 2024-03-01,24,9"
    assert "taken for member 0, in f1.csv" in read_log(read_text(ONE, lone))


def test_whole_numbers_that_tell_rows_apart(read_text):
    table = "init,lead,version,m1,m2 / 2024-03-01,24,1,1,2 / 2024-03-01,24,2,3,4"
    assert flat(read_text(table)["forecast"].sel(version="2")) == [3, 4]
    with pytest.raises(InputError, match="--column member=NAME"):
        read_text("init,lead,run,forecast / 2024-03-01,24,1,1 / 2024-03-01,24,2,3")


@pytest.mark.parametrize(
    ("table", "leads", "units"),
    [
        ("init,forecast_day,t / 2024-03-01,2,1", [48], "hours"),
        ("init,target_month,t / 2024-03-01,2024-04,1 / 2024-03-01,2024-05,1", [1, 2], "months"),
        ("date,hdate,step,t / 20240104,20200104,24,1", [24], "hours"),
    ],
)
def test_names_of_times(read_text, table, leads, units):
    lead = read_text(table)["lead"]
    assert (flat(lead), lead.attrs["units"]) == (leads, units)


@pytest.mark.parametrize("lead", ["0-24", "0-24h"])
def test_a_range_is_no_lead(read_text, lead):
    with pytest.raises(InputError, match="is not a lead"):
        read_text(f"init,lead,t / 2024-03-01,{lead},5")


def test_iris_names(tmp_path):
    starts = ("S", [770], {"units": "months since 1960-01-01", "calendar": "360"})
    labels = {"S": starts, "L": ("L", [0.5, 1.5], {"units": "months"}), "M": [1]}
    run = xr.Dataset({"sst": (("S", "L", "M"), [[[1.0], [2.0]]])}, labels)
    (tmp_path / "seen.csv").write_text("month,sst\n2024-03,3\n2024-04,4")
    assert flat(read_archive(run, obs=tmp_path / "seen.csv")["observed"]) == [3, 4]


def test_seasonal_grib(write_grib):
    local = {"centre": "ecmf", "setLocalDefinition": 1, "localDefinitionNumber": 16}
    months = [(n, local | {"verifyingMonth": 202402 + n, "forecastMonth": n}) for n in (1, 2)]
    archive = read_archive(write_grib("s.grib", *months, sample="regular_ll_sfc_grib1"), at=(50, 5))
    assert (flat(archive["lead"]), archive["lead"].attrs["units"]) == ([0, 1], "months")


def test_spherical_harmonics_are_refused(write_grib):
    with pytest.raises(InputError, match="spherical harmonics"):
        read_archive(write_grib("a.grib", (1, {}), sample="sh_pl_grib2"))


def test_groups_are_named(tmp_path):
    xr.Dataset({"t": 1.0}).to_netcdf(tmp_path / "a.nc", group="forecast")
    with pytest.raises(InputError, match="in groups: forecast"):
        read_archive(tmp_path / "a.nc")


def test_observations_of_another_quantity(read_text):
    with pytest.raises(InputError, match="holds `PRCP`"):
        read_text(ONE, obs="time,element,value / 2024-03-02,PRCP,5")
    words = {"long_name": "2 metre dewpoint temperature"}
    with pytest.raises(InputError, match="dewpoint"):
        read_text(ONE, obs=xr.Dataset({"x": ("time", [5.0], words)}, {"time": [START]}))
    assert "`lux` was taken for" in read_log(read_text(ONE, obs="time,lux / 2024-03-02,5"))
    assert "was taken for" not in read_log(read_text(ONE, obs="time,temp / 2024-03-02,5"))


def test_unlabelled_rain_at_another_step_than_the_gauge(read_text):
    table = "init,lead,tp / 2024-03-01,18,7 / 2024-03-01,24,6"
    with pytest.warns(InputWarning, match="every 6 h and the observations every 24 h"):
        read_text(table, obs=GAUGE)


def test_daily_means_against_instants(read_text):
    time = ("time", [24], {"units": "hours since 2024-03-01", "bounds": "edges"})
    means = {"tas": ("time", [6.0], {"cell_methods": "time: mean"})}
    seen = xr.Dataset(means | {"edges": (("time", "side"), [[0, 24]])}, {"time": time})
    with pytest.warns(InputWarning, match="observations are means over 24 h"):
        read_text(ONE, obs=seen)


def test_a_rate_is_verified_by_totals_as_advised(read_text):
    table = "init,lead,prate (mm/h) / 2024-03-01,12,0.5 / 2024-03-01,24,1.5"
    flags = {"obs": GAUGE, "window": "12h", "obs_window": "24h"}
    with pytest.raises(InputError, match="--obs-units 'mm/24h'"):
        read_text(table, **flags)
    archive = read_text(table, obs_units="mm/24h", **flags)
    assert (flat(archive["forecast"]), flat(archive["observed"])) == ([1], [1])


def test_a_stated_window_keeps_the_files_statistic():
    labels = {"init": START, "lead": [12, 24]}
    run = xr.DataArray([1.0, 3.0], labels, "lead", attrs={"cell_methods": "lead: maximum"})
    assert flat(read_archive(run, window="12h", to_window="24h")["forecast"]) == [3]


@pytest.mark.parametrize("totals", [{"0-6": 5, "0-12": 12}, {"0-6": 5, "6-12": 7}, {"0-12": 12}])
def test_a_reanalysis_in_short_forecasts(write_grib, rain, totals):
    runs = [(mm, rain(h, 0) | {"dataTime": at}) for at in (0, 1200) for h, mm in totals.items()]
    forecast = write_grib("f.grib", (20, rain("0-24")))
    archive = read_archive(forecast, obs=write_grib("era.grib", *runs), at=(50, 5))
    assert flat(archive["observed"]) == [24]


@pytest.mark.parametrize(
    ("source", "target", "value"),
    [("gpm", "m**2 s**-2", 9.80665), ("(0 - 1)", "%", 100), ("okta", "%", 12.5), ("KT", "kts", 1)],
)
def test_everyday_units(source, target, value):
    assert convert_units(np.ones(1), *map(normalize_units, (source, target))) == pytest.approx(
        value
    )


def test_cubic_metres_are_far_below_cubic_feet():
    feet = Extent(1100, 6000)
    assert feet.dwarfs(np.array([90, 160])) and not feet.dwarfs(np.array([700, 900]))
