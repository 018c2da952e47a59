"""A time, zone, unit, place or quality flag that a file states is used, or else reported."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from bestmember import InputError, InputWarning, load, read_archive

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning", "ignore:.*holds no dates")

NOON = np.datetime64("2024-01-31T12:00", "ns")
HOUR = np.timedelta64(1, "h")
# One forecast of 5, valid at noon.
FORECAST = "init,lead_hours,{} / 2024-01-31,12,5"
PLAIN = FORECAST.format("forecast")


def flat(array):
    return array.data.ravel().tolist()


def forecast_array(**attrs):
    labels = {"init": NOON - 12 * HOUR, "lead": 12 * HOUR}
    return xr.Dataset({"forecast": ((), 5.0, attrs)}, labels)


def series(values=(7.0,), name="obs", time=None, **attrs):
    time = NOON + HOUR * np.arange(len(values)) if time is None else time
    return xr.Dataset({name: ("time", list(values), attrs)}, {"time": time})


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("issue_date,issue_hour", "2024-01-31,12", {}),
        ("IssueDate,IssueHour", "2024-01-31 00:00:00,12", {}),
        ("ref_date,ref_hr", "20240131,12", {}),
        ("base_date,base_time", "20240131,1200", {}),
        ("date,cycle", "20240131,12", {}),
        ("date,init_hour", "2024-01-31,12", {}),
        ("init,cycle", "2024-01-31,12Z", {}),
        ("init_year,init_month,init_day,init_hour", "2024,1,31,12", {}),
        ("YY,MM,DD,hh,mm", "24,01,31,12,00", {}),
        ("year,doy,hour", "2024,31,12", {}),
        ("date,time,half", "2024-01-31,12:00,PM", {}),
        ("date,time", "45322,0.5", {}),
        ("date,time", "2024-01-31,12.00", {}),
        ("date,hour,minute,tz", "2024-01-31,17,30,+05:30", {}),
        ("date,hour,tz", "2024-01-31,17.5,5.5", {}),
        ("model_run_time", "2024-01-31 12:00", {}),
        ("a,b,c", "2024-01-31,11,60", {"columns": {"init": "a+b"}, "timezone": "UTC-1"}),
        ("a,b,c,d", "2024,1,31,12", {"columns": {"init": "a+b+c+d"}}),
    ],
)
def test_a_start_in_several_columns(header, cells, options, read_text):
    table = f"{header},lead_hours,forecast / {cells},6,1"
    assert read_text(table, **options)["init"].data == [NOON]


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("run_20240131_120000.csv", ""),
        ("f_2024-01-31T12-00.csv", ""),
        ("f.20240131.12.csv", ""),
        ("f_20240131_12UTC.csv", ""),
        ("f.csv", "# Issue date: 2024-01-31 / # Issue hour: 12 / "),
        ("f.csv", "# Model run time: 2024-01-31 13:00 / # Time zone: CET / "),
    ],
)
def test_a_start_in_the_name_or_the_heading(name, heading, read_text):
    found = read_text(f"{heading}valid,forecast / 2024-01-31T18:00Z,1", name=name)
    assert found["init"].data == [NOON]


@pytest.mark.parametrize(
    ("obs", "options"),
    [
        ("time,tz_cd,obs / 2024-01-31 06:00,CST,7", {}),
        ("time,tz_cd,obs / 2024-01-31 07:00,EST,7", {"timezone": "UTC"}),
        ("time,UTC Offset,obs / 2024-01-31 22:00,10,7", {}),
        ("time,gmt_offset_minutes,obs / 2024-01-31 07:00,-300,7", {}),
        ("time,gmtoffset,obs / 2024-01-31 13:00,3600,7", {}),
        ("time,tzOffset,obs / 2024-01-31 08:30,-0330,7", {}),
        ("time,zone,obs / 2024-01-31 13:00,Europe/Oslo,7", {}),
        ("time,z,obs / 2024-01-31 13:00,1,7", {"columns": {"timezone": "z"}}),
        ("time_utc,timezone,obs / 2024-01-31 12:00,Asia/Tokyo,7", {}),
        ("time (UTC+10),obs / 2024-01-31 22:00,7", {}),
        ("time_cet,obs / 2024-01-31 13:00,7", {}),
        ("time,obs / 2024-01-31 13:00 Europe/Oslo,7", {}),
        ("# All times are in AEST / time,obs / 2024-01-31 22:00,7", {}),
        ("# Timezone: local standard time (UTC-5) / time,obs / 2024-01-31 07:00,7", {}),
        ("# Download time was 2024-02-01 09:00 EST / time,obs / 2024-01-31 12:00,7", {}),
        ("time,tz,obs / 2024-01-31T12:00Z,IST,7", {}),
        ("Datum,Uhrzeit,obs / 31.01.2024,12:00,7", {}),
        ("# STN,YYYYMMDD,HH,obs / 1,20240130,24,6 / 1,20240131,12,7", {}),
        ("date,time,obs / 2024-01-31,12,6 / 2024-01-31,1200,7", {}),
        ("time,obs / 2024-01-31 18:00,7", {"obs_shift": "-6h"}),
        ("time,obs / 2024-01-30 12:00,7", {"obs_shift": "1 day"}),
        ("time,obs / 2023-12-31 12:00,7", {"obs_shift": "1mo"}),
        ("time,obs / 2024-01-31 12:00,70 / 2024-01-31 13:00,-9999", {"obs_scale": 0.1}),
        ("time,obs / 2024-01-31 12:00,7 / 2024-01-31 13:00,Ice", {"missing": "ice"}),
        ("time,obs / 2024-01-31 12:00,7 E / 2024-01-31 13:00,8", {"keep_flags": "E"}),
        ("time,obs,qc / 2024-01-31 12:00,0,bad / 2024-01-31 12:00,7,good", {}),
        ("time,obs,air_quality / 2024-01-31 12:00,7,poor", {}),
        ("date,hour,min,obs / 2024-01-31,12,3,7 / 2024-01-31,13,4,8", {}),
        ("time,obs,wind,wind_flag / 2024-01-31 12:00,7,1,bad", {}),
        ("time,obs,hydrologic_unit,created_at / 2024-01-31 12:00,7,0102,2024-03-01", {}),
    ],
)
def test_the_observation_at_noon_is_found(obs, options, read_text):
    assert flat(read_text(PLAIN, obs=obs, **options)["observed"]) == [7]


@pytest.mark.parametrize(
    ("obs", "options", "message"),
    [
        ("date,slot,obs / 2024-01-31,06:00,1 / 2024-01-31,12:00,7", {}, r"valid=date\+slot"),
        ("time,tz,obs / 2024-01-31 12:00,IST,7", {}, "'IST'.*--obs-timezone"),
        ("time,utc_offset,obs / 2024-01-31 12:00,-300,7", {}, "-300.*--obs-timezone"),
        ("Zeitpunkt,obs / 2024-01-31 12:00,7", {}, "--column valid=Zeitpunkt"),
        ("time,obs / 2024-01-31 12:00,T", {}, "--trace=T"),
        ("time,obs / 2024-01-31 12:00,7s", {}, "--keep-flags 's'"),
        ("time,obs / 2024-01-31 12:00,7", {"obs_shift": "soon"}, "--obs-shift takes"),
        ("time,obs / 2024-01-31 12:00,7", {"obs_scale": 0}, "other than 0"),
        ("time,WindDir / 2024-01-31 12:00,7", {}, "is a direction"),
        ("time,dd (deg) / 2024-01-31 12:00,7", {}, "components"),
    ],
)
def test_what_cannot_be_used_is_refused(obs, options, message, read_text):
    with pytest.raises(InputError, match=message):
        read_text(PLAIN, obs=obs, **options)


@pytest.mark.parametrize(
    ("obs", "options", "message"),
    [
        ("time,end,obs / 2024-01-31 12:00,2024-01-31 13:00,7", {}, "--column valid=end"),
        ("# Times are UTC, not CET / time,obs / 2024-01-31 12:00,7", {}, "--obs-timezone"),
        ("time,obs,fan_status / 2024-01-31 12:00,7,bad / 2024-01-31 13:00,7,ok", {}, "flags ok"),
        ("# Scale factor: 0.1 / time,obs / 2024-01-31 12:00,7", {}, "--obs-scale 0.1"),
        ("time,obs (deg x10) / 2024-01-31 12:00,7", {}, "--obs-units"),
        ("time,obs,qc / 2024-01-31 12:00,7,1 / 2024-01-31 13:00,7,4", {}, "--keep-flags 1"),
        *(
            ("time,obs / 2024-01-31T12:00Z,7", {name: value}, f"--{flag}.* has no effect")
            for name, flag, value in (
                ("obs_timezone", "obs-timezone", "CET"),
                ("lead", "lead", 6),
                ("init", "init", "first"),
                ("date_order", "date-order", "dmy"),
                ("sheet", "sheet", "A"),
                ("keep_flags", "keep-flags", "A"),
                ("ignore", "ignore", "tz"),
                ("columns", "column", {"valid": "when"}),
            )
        ),
    ],
)
def test_what_was_not_used_is_named(obs, options, message, read_text):
    with pytest.warns(InputWarning, match=message):
        assert flat(read_text(PLAIN, obs=obs, **options)["observed"]) == [7]


@pytest.mark.parametrize(
    ("quantity", "obs"),
    [
        ("wind (m/s)", "time,wind_kmh / {},18"),
        ("wind (m/s)", "time,WindSpeed_km_h / {},18"),
        ("wind (km/h)", "time,wind_ms / {},1.3888889"),
        ("wind (m/s)", "time,UOM,value / {},km/h,18"),
        ("wind (m/s)", "time,t_unit,t,wind_unit,wind / {},degC,1,km/h,18"),
        ("wind (m/s)", "# Unit of measure: km/h / time,value / {},18"),
        ("rain (mm)", "time,precip_in / {},0.1968504"),
        ("rain (mm)", "time,rain_tenths_mm / {},50"),
        ("t2m (degC)", "time,temp (tenths of degC) / {},50"),
        ("t2m (degC)", "# T : Temperature (in 0.1 degrees Celsius) at 1.50 m / time,T / {},50"),
        (
            "flow (m3/s)",
            "#  1  00060  Discharge, cubic feet per second / time,1_00060 / {},176.5733",
        ),
    ],
)
def test_a_unit_is_found_wherever_it_is_stated(quantity, obs, read_text):
    found = read_text(FORECAST.format(quantity), obs=obs.format("2024-01-31 12:00"))
    assert flat(found["observed"]) == pytest.approx([5], 1e-5)


def test_a_spare_column_called_valid_is_no_dimension(read_text):
    table = "init,when,valid,forecast / 2024-01-31,2024-02-01,a,1 / 2024-01-31,2024-02-01,b,2"
    with pytest.raises(InputError, match="duplicate rows"):
        read_text(table, columns={"valid": "when"})


def test_a_lead_in_two_parts_is_reported(read_text):
    with pytest.warns(InputWarning, match="differs from"):
        read_text("init,lead_hours,lead_days,forecast / 2024-01-31,6,2,1")
    assert flat(read_text("init,lead_hours,lead_days,forecast / 2024-01-31,30,2,1")["lead"]) == [30]


def test_the_unit_of_the_lead_in_a_column(read_text):
    found = read_text("init,lead,lead_unit,forecast / 2024-01-31,2,days,1")
    assert (flat(found["lead"]), found["forecast"].attrs["units"]) == ([48], "1")


@pytest.mark.parametrize(
    ("name", "flags", "options"),
    [
        ("QualityCode", ("Good", "Rejected"), {}),
        ("obs_qc", ("", "FAIL"), {}),
        ("status", ("valid", "invalid"), {}),
        ("flag", ("1", "4"), {"keep_flags": [1, 2]}),
        ("obs_cd", ("A", "P"), {"keep_flags": "A"}),
        ("mark", ("x", "y"), {"keep_flags": "x", "columns": {"quality": "mark"}}),
    ],
)
def test_flagged_observations_are_missing(name, flags, options, read_text):
    rows = [f"2024-01-31,{lead},5,7,{flag}" for lead, flag in zip((6, 12), flags, strict=True)]
    found = read_text(" / ".join([f"init,lead_hours,forecast,obs,{name}", *rows]), **options)
    np.testing.assert_equal(flat(found["observed"]), [7, np.nan])
    assert flat(found["forecast"]) == [5, 5]


@pytest.mark.parametrize(
    ("flags", "attrs", "options"),
    [
        ([1, 4], {"flag_values": [1, 4], "flag_meanings": "good_data bad_data"}, {}),
        (
            [1, 3],
            {"flag_masks": [1, 2], "flag_meanings": "adjusted range_test_failed"},
            {"keep_flags": "adjusted"},
        ),
        ([0, 2], {"flag_masks": [1, 2], "flag_meanings": "adjusted range_test_failed"}, {}),
        ([0, 9], {}, {"keep_flags": 0}),
    ],
)
def test_cf_flags(flags, attrs, options):
    forecast = xr.DataArray([5.0, 5], {"init": NOON, "lead": HOUR * np.arange(2)}, "lead")
    obs = series([7.0, 0], "t", ancillary_variables="t_qc").assign(t_qc=("time", flags, attrs))
    np.testing.assert_equal(
        flat(read_archive(forecast, obs=obs, **options)["observed"]), [7, np.nan]
    )


@pytest.mark.parametrize("trace", ["T", "-1"])
def test_a_trace_of_rain_is_zero(trace, read_text):
    options = {"trace": -1} if trace == "-1" else {}
    found = read_text(
        FORECAST.format("rain"), obs=f"time,obs / 2024-01-31 12:00,{trace}", **options
    )
    assert flat(found["observed"]) == [0]


@pytest.mark.parametrize(
    ("ours", "theirs", "outcome"),
    [
        ("location / 01234567", "usgs_site_code / 1234567", None),
        ("location / Oslo", "station_no,station_nm / 18700,OSLO - BLINDERN", None),
        ("lat,lon / 59.9,10.7", "lat,lon / 59.94,10.72", None),
        ("location / 01234567", "gauge_no / 07654321", InputError),
        ("site_no / 01234567", "station / 07654321", InputError),
        ("icao / KJFK", "ICAO / KLAX", InputError),
        ("lat,lon / 59.9,10.7", "dec_lat_va,dec_long_va / 41.9,12.5", InputError),
        ("lat,lon / 40,105", "lat,lon / 40 N,105 W", InputError),
        ("lat,lon / 59.9,10.7", "lat,lon / 60.9,10.7", InputWarning),
        ("location / Oslo", "place / Rome", InputWarning),
        ("station,lat,lon / A,59.9,10.7", "station,lat,lon / A,41.9,12.5", InputWarning),
    ],
)
def test_observations_of_another_place(ours, theirs, outcome, read_text):
    def read():
        forecast = "{},init,lead_hours,forecast / {},2024-01-31,12,5".format(*ours.split(" / "))
        obs = "{},time,obs / {},2024-01-31 12:00,7".format(*theirs.split(" / "))
        return flat(read_text(forecast, obs=obs)["observed"])

    if outcome:
        with pytest.raises(outcome, match=r"km away|--ignore"):
            read()
    else:
        assert read() == [7]


def test_each_gauge_finds_its_station(read_text):
    forecasts = "station,init,lead_hours,forecast / 01,2024-01-31,12,5 / 02,2024-01-31,12,6"
    rows = {site: f"{site},2024-01-31 12:00,{value}\n" for site, value in (("02", 8), ("01", 7))}
    for site, row in rows.items():
        Path(f"{site}.csv").write_text(f"site_no,time,flow\n{row}")
    together = "site_no,time,flow\n" + "".join(rows.values())
    for obs in (together, ["02.csv", "01.csv"]):
        assert flat(read_text(forecasts, obs=obs)["observed"]) == [7, 8]


def test_a_place_in_the_attributes():
    forecast = forecast_array().assign_coords(lat=59.9, lon=10.7).assign_attrs(station_id="N01")
    with pytest.raises(InputError, match="km away"):
        read_archive(forecast, obs=series().assign_attrs(latitude=41.9, longitude=12.5))
    with pytest.raises(InputError, match=r"`station_id`.* is N02"):
        read_archive(forecast, obs=series().assign_attrs(station_id="N02"))
    other = series().assign_attrs(station_id="N02")
    assert flat(read_archive(forecast, obs=other, ignore="station_id")["observed"]) == [7]


@pytest.mark.parametrize(
    ("time", "options"),
    [
        *(
            (("time", [hours], {"units": f"hours since 2024-01-31{rest}"}), {})
            for hours, rest in (
                *((22, " 00:00:00 UTC+10"), (7, " 00:00 EST"), (13, " 0:0:0.0 +0100")),
                *((6, " 00:00:00 -6:00"), (12, "T00:00:00Z"), (12, " 00:00:0.0 0:00")),
                *((13, " 00:00 (Europe/Oslo)"), (13, " GMT+1"), (0, " 12Z")),
            )
        ),
        (("time", [13], {"units": "hours since 2024-01-31", "time_zone": "CET"}), {}),
        (("time", [6], {"units": "hours since 2024-01-31 00:00 CST"}), {"obs_timezone": "UTC-6"}),
        (["2024-01-31 13:00", "2024-01-31T13:00Z"], {"obs_timezone": "CET"}),
        (["2024-01-31T12:00Z", "2024-01-31 15:00"], {"obs_timezone": "CET"}),
    ],
)
def test_the_zone_of_an_array(time, options):
    obs = series([7.0, 8][: len(time) if isinstance(time, list) else 1], time=time)
    assert flat(read_archive(forecast_array(), obs=obs, **options)["observed"]) == [7]


def test_times_in_single_precision_are_rounded_to_what_they_stand_for():
    days = np.float32([45320 + 13 / 24])
    obs = series(time=("time", days, {"units": "days since 1900-01-01"}))
    assert flat(read_archive(forecast_array(), obs=obs, obs_shift="-1h")["observed"]) == [7]


def test_the_zone_of_observations_by_start_and_lead():
    labels = {"init": [NOON - 11 * HOUR], "lead": [12 * HOUR]}
    obs = xr.DataArray([[7.0]], labels, name="obs")
    assert flat(read_archive(forecast_array(), obs=obs, obs_timezone="CET")["observed"]) == [7]


def test_a_zone_beside_encoded_times_is_only_reported():
    with pytest.warns(InputWarning, match="names the time zone CET.*--obs-timezone"):
        found = read_archive(forecast_array(), obs=series().assign_attrs(timezone="CET"))
    assert flat(found["observed"]) == [7]


@pytest.mark.parametrize(
    ("name", "attrs"),
    [("wind", {"Units": "km/h"}), ("wind_kmh", {}), ("wind", {"long_name": "Wind speed (km/h)"})],
)
def test_the_unit_of_an_array(name, attrs):
    obs = series([18.0], name, **attrs)
    assert flat(read_archive(forecast_array(units="m/s"), obs=obs)["observed"]) == [5]


@pytest.mark.parametrize(
    ("coords", "attrs"),
    [
        ({"analysis_time": [NOON]}, {}),
        ({"t0": ("one", [NOON], {"standard_name": "forecast_reference_time"})}, {}),
        ({"issue_date": NOON - 12 * HOUR, "issue_hour": 12}, {}),
        ({}, {"model_initialization_time": "2024-01-31_12:00:00"}),
        ({}, {"init_date": 20240131, "cycle": 12}),
    ],
)
def test_a_start_beside_the_values(coords, attrs):
    forecast = series([5.0], "flow", [NOON + 6 * HOUR]).assign_coords(coords).assign_attrs(attrs)
    assert flat(read_archive(forecast)["lead"]) == [6]


def test_a_file_for_each_member_and_time_as_the_national_water_model_writes_them():
    files = [
        xr.Dataset(
            {"streamflow": ("feature_id", [10.0 * member + lead, 0]), "crs": b""},
            {"feature_id": [101, 179], "time": [NOON + lead * HOUR], "reference_time": [NOON]},
            {"ensemble_member_number": member},
        )
        for member in (2, 1)
        for lead in (3, 6)
    ]
    assert flat(read_archive(files)["forecast"].sel(location="101")) == [13, 16, 23, 26]


def test_the_versions_of_era5_are_one_series():
    forecast = xr.DataArray([5.0, 5, 5], {"init": NOON, "lead": HOUR * np.arange(3)}, "lead")
    labels = {"time": NOON + HOUR * np.arange(3), "expver": [1, 5]}
    obs = xr.DataArray([[7, np.nan], [8, 0], [np.nan, 9]], labels)
    assert flat(read_archive(forecast, obs=obs)["observed"]) == [7, 8, 9]


@pytest.mark.parametrize("date", ["15/06/{}", "15-Jun-{}"])
def test_years_of_two_digits_are_not_in_the_future(date, read_text):
    rows = [f"{date.format(year)},24,1" for year in ("55", "72", "05")]
    found = read_text(" / ".join(["init,lead_hours,forecast", *rows]))
    assert pd.DatetimeIndex(found["init"]).year.tolist() == [1955, 1972, 2005]


@pytest.mark.parametrize("lead", ["lead_months", "lead_days"])
def test_leads_are_not_added_to_years(lead, read_text):
    with pytest.raises(InputError, match="cannot be added"):
        read_text(f"init,{lead},forecast / 1990,3,1", obs="time,obs / 1993,1")


@pytest.mark.parametrize(
    "obs",
    [
        'STATION,DATE,TMP,DEW\n1,2024-01-31T12:00:00,"+0070,1","-0010,1"\n'
        '1,2024-01-31T12:00:00,"+0990,3","+9999,9"\n1,2024-01-31T13:00:00,"+9999,9","+0010,A"',
        "# Made-up\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00010\t1_00010_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s\n"
        "USGS\t01\t2024-01-31 07:00\tEST\t7\tA\nUSGS\t01\t2024-01-31 08:00\tEST\tEqp\tP\n"
        "USGS\t01\t2024-01-31 09:00\tEST\t7\tP",
        "date,slot,obs\n2024-01-31,06:00,1\n2024-01-31,12:00,7",
    ],
)
def test_the_command_in_a_refusal_works(obs, cli):
    Path("f.csv").write_text(FORECAST.format("t2m (degC)").replace(" / ", "\n"))
    Path("my obs.txt").write_text(obs)
    refusal = cli("convert", "f.csv", "--obs", "my obs.txt", "-o", "a.nc", status=2)
    cli(*shlex.split(refusal.splitlines()[-1])[1:])
    assert flat(load("a.nc")["observed"]) == [7]
