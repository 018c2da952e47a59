"""Each way to write a table, with the answer spelt out. A warning that no test expects fails."""

import gzip

import numpy as np
import pytest

from bestmember import InputWarning

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")

HEAD = "init,lead,forecast / "
ROW = "2024-01-31,24,1.5"
NAN = pytest.approx(np.nan, nan_ok=True)


def flat(array):
    values = array.data.ravel()
    return (np.datetime_as_string(values, "m") if values.dtype.kind == "M" else values).tolist()


def only_case(archive):
    return [flat(archive[name]) for name in ("init", "lead", "forecast")]


@pytest.mark.parametrize(
    "table",
    [
        "init;lead;forecast / 2024-01-31;24;1,5",
        "init\tlead\tforecast / 2024-01-31\t24\t1.5",
        "init|lead|forecast / 2024-01-31|24|1.5",
        "init  lead forecast /  2024-01-31 00:00   24 1.5",
        "init lead forecast / 1 2024-01-31 24 1.5",
        '"Init", "LEAD", "Forecast" / "2024-01-31", "24", "1.5"',
        f"#{HEAD}# a comment / {ROW}",
        f"A title, with a comma /  / {HEAD},, / {ROW} /  / ",
        f"{HEAD}UTC,h,- / {ROW}",
        f"{HEAD}{ROW} / {HEAD}{ROW}",
        f",{HEAD}0,{ROW}",
        f"station,{HEAD},{ROW}",
        f"{HEAD}{ROW}\x1a",
        f"{HEAD}{ROW}".replace(" / ", "\r"),
        *(
            f"{HEAD}{ROW}".replace(" / ", "\r\n").encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        gzip.compress(f"init,lead,forecast\n{ROW}".encode(), mtime=0),
        "reftime,fhour,value / 2024-01-31,24,1.5",
        "issued,Lead time (days),t2m / 2024-01-31,1,1.5",
        "start,leaddays,t2m / 2024-01-31,1,1.5",
        f"{HEAD}UTC,days,- / 2024-01-31,1,1.5",
        "time,step,t2m / 2024-01-31,24,1.5",
        "init,valid,t2m / 2024-01-31,2024-02-01,1.5",
        "init,time,t2m / 2024-01-31,2024-02-01,1.5",
        "date,valid,t2m / 2024-01-31,2024-02-01,1.5",
        "valid,lead,t2m / 2024-02-01,24,1.5",
        "init,valid,lead,t2m / 2024-01-31,2024-02-01,24,1.5",
    ],
)
def test_one_forecast_however_it_is_saved(table, read_text):
    assert only_case(read_text(table)) == [["2024-01-31T00:00"], [24], [1.5]]


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        *(
            ("init", text, {})
            for text in (
                *("2024-01-31 12:00", "2024-01-31T12:00:00Z", "2024-01-31T13:00+01:00"),
                *("2024013112", "202401311200", "20240131T12Z", "2024/01/31 12:00"),
                *("31/01/2024 12:00", "01/31/2024 12:00 PM", "31.1.24 12:00", "31 Jan 2024 12:00"),
                *("2024-01-31 12 UTC", "2024-01-31 13:00 CET", "31 Jan 2024 13:00 UTC+1"),
                *("2024年1月31日 12:00", "1706702400", "1706702400000"),
            )
        ),
        ("init", "24-01-31 12:00", {"date_order": "ymd"}),
        ("init", "2024-01-31 13:00", {"timezone": "Europe/Berlin"}),
        ("init", "2024-01-31 07:00", {"timezone": "est"}),
        ("init", "2024-01-31 08:30", {"timezone": "UTC-03:30"}),
        ("init (CET)", "2024-01-31 13:00", {}),
        ("unixtime", "1706702400", {}),
        ("date,hour", "20240131,12", {}),
        ("date,time", "2024-01-31,1200", {}),
        ("init,time", "2024-01-31,12:00", {}),
        ("init_date,init_hour", "2024-01-31,12Z", {}),
        ("year,month,day,hour", "2024,1,31,12", {}),
    ],
)
def test_starts(header, cells, options, read_text):
    archive = read_text(f"{header},lead,forecast / {cells},24,1.5", **options)
    assert flat(archive["init"]) == ["2024-01-31T12:00"]


@pytest.mark.parametrize(
    ("text", "options", "start"),
    [
        ("2024-01-31 24:00", {}, "2024-02-01T00:00"),
        ("01.02.2024", {}, "2024-02-01T00:00"),
        ("01/02/2024", {"date_order": "mdy"}, "2024-01-02T00:00"),
        ("02/02/1999", {}, "1999-02-02T00:00"),
    ],
)
def test_days(text, options, start, read_text):
    assert flat(read_text(f"{HEAD}{text},24,1.5", **options)["init"]) == [start]


@pytest.mark.parametrize(
    "lead",
    ["24", "24,0", "24 h", "+24h", "T+24", "f024", "1 day", "D+1", "24:00", "PT24H", "1440 min"],
)
def test_leads(lead, read_text):
    assert flat(read_text(f"init;lead;forecast / 2024-01-31;{lead};1.5")["lead"]) == [24]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (f"{HEAD}2024-01-31,1,1.5", {"lead_units": "days"}),
        ("init,forecast / 2024-01-31,1.5", {"lead": 24}),
        ("time,forecast / 2024-02-01,1.5", {"lead": 24}),
        ("time,forecast / 2024-02-01,1.5", {"name": "gefs_20240131_00z.csv"}),
        ("a,b,c / 2024-01-31,24,1.5", {"columns": {"init": "A", "lead": "b"}}),
        ("init,lead,t2m,wind / 2024-01-31,24,1.5,7", {"variable": "T2M"}),
        (f"variable,{HEAD}t2m,{ROW} / wind,2024-01-31,24,7", {"variable": "t2m"}),
        ("init,lead,hres / 2024-01-31,24,1.5", {"variable": "hres"}),
    ],
)
def test_flags_supply_what_a_table_lacks(table, options, read_text):
    assert only_case(read_text(table, **options)) == [["2024-01-31T00:00"], [24], [1.5]]


@pytest.mark.parametrize(
    ("text", "options", "value"),
    [
        ("1,234.5", {}, 1234.5),
        ("1.234,5", {}, 1234.5),
        ("1 234,5", {}, 1234.5),
        ("1'234.5", {}, 1234.5),
        ("1,234,567", {}, 1234567),
        ("−1.5", {}, -1.5),
        ("1.5D+2", {}, 150),
        ("1,234", {"decimal": ","}, 1.234),
        ("1,234", {"decimal": "."}, 1234),
        *((blank, {}, NAN) for blank in ("", "n/a", "NULL", "M", "--", "-999", "9.999e20")),
        ("-77", {"missing": [-77]}, NAN),
        ("-77", {"missing": -77}, NAN),
    ],
)
def test_numbers(text, options, value, read_text):
    archive = read_text(f'{HEAD}2024-01-30,24,2 / 2024-01-31,24,"{text}"', **options)
    assert flat(archive["forecast"]) == [2, value]


@pytest.mark.parametrize(
    ("header", "cells", "options", "expected"),
    [
        ("m10,m2,m1", "3,2,1", {}, {"forecast": [1, 2, 3]}),
        ("m1,m2,control", "1,2,3", {}, {"forecast": [3, 1, 2]}),
        ("run1,run2,t500,t850", "1,2,3,4", {}, {"forecast": [1, 2]}),
        ("t_1,t_2,w_1,w_2", "1,2,3,4", {"variable": "w"}, {"forecast": [3, 4]}),
        (
            "gfs,icon,x",
            "1,2,3",
            {"columns": {"members": "icon,g*"}},
            {"forecast": [2, 1], "member_name": ["icon", "gfs"]},
        ),
        (
            "obs,fcst,e0,e1,p0,p1",
            "1,2,3,4,0,0",
            {},
            {"observed": [1], "best_guess": [2], "forecast": [3, 4]},
        ),
        ("m1,t2m_obs,hres", "1,2,3", {}, {"observed": [2], "best_guess": [3]}),
        ("m1,gauge", "1,2", {"obs_variable": "gauge"}, {"observed": [2]}),
        ("t2m,t2m_obs,tp_obs", "1,2,3", {"variable": "t2m"}, {"observed": [2]}),
        ("m1,t2m_obs,tp_obs", "1,2,3", {"obs_variable": "tp_obs"}, {"observed": [3]}),
        ("m1,lat,lon,elev", "1,52.5,−3,80", {}, {"longitude": [-3], "elevation": [80]}),
        ("m1,station", "1,'=A", {}, {"location": ["=A"]}),
    ],
)
def test_columns(header, cells, options, expected, read_text):
    archive = read_text(f"init,lead,{header} / 2024-01-31,24,{cells}", **options)
    assert {name: flat(archive[name]) for name in expected} == expected


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("member", ["02", "1.0", "ctrl"], {"forecast": [3, 2, 1]}),
        (
            "member",
            ["1", "mean", "obs", "HRES"],
            {"forecast": [1], "observed": [3], "best_guess": [4]},
        ),
        ("station", ["s10", "s2"], {"location": ["s2", "s10"], "forecast": [2, 1]}),
        ("lat,lon", ["50,350", "-5,10"], {"location": ["5S 10E", "50N 10W"]}),
        ("station,lat", ["B,50", "A,40"], {"latitude": [40, 50]}),
        ("replicate", ["a", "b"], {"replicate": ["a", "b"]}),
    ],
)
def test_labels_of_rows(header, rows, expected, read_text):
    lines = [f"{row},2024-01-31,24,{value}" for value, row in enumerate(rows, 1)]
    archive = read_text(f"{header},{HEAD}{' / '.join(lines)}")
    assert {name: flat(archive[name]) for name in expected} == expected


@pytest.mark.parametrize(
    ("table", "options", "units", "value"),
    [
        (f"{HEAD}{ROW}", {}, "1", 1.5),
        (f"init,lead,forecast (°C) / {ROW}", {}, "degC", 1.5),
        (f"init,lead,forecast_mm / {ROW}", {}, "mm", 1.5),
        (f"{HEAD}UTC,h,[m/s] / {ROW}", {}, "m/s", 1.5),
        (f"unit,{HEAD}m,{ROW}", {"to_units": "mm"}, "mm", 1500),
        (f"# units: $^oC$ / {HEAD}{ROW}", {"to_units": "K"}, "K", 274.65),
        (f"init,lead,forecast (K) / {ROW}", {"units": "C"}, "degC", 1.5),
    ],
)
def test_units(table, options, units, value, read_text):
    forecast = read_text(table, **options)["forecast"]
    assert (forecast.attrs["units"], flat(forecast)) == (units, [value])


TWO = f"station,{HEAD}01001,2024-01-31,12,1 / B,2024-01-31,12,2"


@pytest.mark.parametrize(
    ("obs", "options"),
    [
        ("time,station,obs / 2024-01-31 12:00,B,4 / 2024-01-31 12:00,01001,3", {}),
        ("time,station,t / 2024-01-31 12:00,b,4 / 2024-01-31 12:00,1001,3", {}),
        ("time,B,01001 / 2024-01-31 12:00,4,3", {}),
        ("time,B,01001 / 2024-01-31 11:50,4,3 / 2024-01-31 12:20,9,9", {"obs_tolerance": 30}),
        ("time,B,01001 / 2024-01-31 21:00,4,3", {"obs_timezone": "JST"}),
        ("init,lead,B,01001 / 2024-01-31,12,4,3", {}),
        ("init,lead,B,01001 / 2024-01-30,36,4,3", {}),
        (
            "time,station,a,b / 2024-01-31 12:00,B,9,4 / 2024-01-31 12:00,01001,9,3",
            {"obs_variable": "b"},
        ),
    ],
)
def test_observations_find_their_station_and_time(obs, options, read_text):
    assert flat(read_text(TWO, obs=obs, **options)["observed"]) == [3, 4]


@pytest.mark.parametrize(
    ("table", "obs"),
    [
        (f"init,lead,t2m / {ROW}", "time,wind,air_temperature / 2024-02-01,9,3"),
        (f"{HEAD}{ROW}", "time,station,obs / 2024-02-01,A,3"),
        (f"station,{HEAD}A,{ROW}", "time,obs / 2024-02-01,3"),
        (f"obs,{HEAD}9,{ROW}", "time,obs / 2024-02-01,3"),
        (f"init,lead,t2m (C) / {ROW}", "time,obs (K) / 2024-02-01,276.15"),
        (f"site,lat,lon,{HEAD}A,50,10,{ROW}", "time,site,lat,lon,obs / 2024-02-01,X,50.1,10,3"),
    ],
)
def test_observations_of_one_place(table, obs, read_text):
    assert flat(read_text(table, obs=obs)["observed"]) == [3]


def test_files_of_different_points_become_locations(read_text):
    archive = read_text(f"lat,lon,{HEAD}50,10,{ROW}", f"lat,lon,{HEAD}51,10,2024-01-31,24,2")
    assert (flat(archive["location"]), flat(archive["forecast"])) == (
        ["50N 10E", "51N 10E"],
        [1.5, 2],
    )


def test_999_is_weather_among_pressures(read_text):
    assert flat(read_text(f"{HEAD}2024-01-30,24,1002 / 2024-01-31,24,999")["forecast"])[1] == 999


def days(*values, header=HEAD):
    return header + " / ".join(f"2024-01-{day:02},24,{v}" for day, v in enumerate(values, 1))


GEFS = "forecast.date,ensembles,tmp2m / 2024-01-31 00:00,1,1 / {},1,2 / 2024-01-31 12:00,1,3"


@pytest.mark.parametrize(
    ("tables", "options", "warning", "name", "expected"),
    [
        ([f"{HEAD}45322.5,24,1"], {}, "spreadsheet's days", "init", ["2024-01-31T12:00"]),
        ([f"{HEAD}7,2,1"], {}, "holds no dates", "init", [7]),
        ([f"{HEAD}{ROW} / Source: us,,"], {}, "line 3 is not data", "forecast", [1.5]),
        ([f"{HEAD}{ROW} / Total,,1.5"], {}, "line 3 is not data", "forecast", [1.5]),
        (["init;lead;fc / 2024-01-31;24;1,234"], {}, "decimal marks", "forecast", [1.234]),
        ([f"{HEAD}2024-01-31,-6,1"], {}, "leads are negative", "lead", [-6]),
        ([f"{HEAD}{ROW}", "", HEAD], {}, "Skipped 2 empty files", "forecast", [1.5]),
        ([f"localtime,lead,fc / {ROW}"], {}, "read as UTC", "init", ["2024-01-31T00:00"]),
        ([f"init (IST),lead,fc / {ROW}"], {}, "read as UTC", "init", ["2024-01-31T00:00"]),
        ([days(1, -99.9)], {}, "-99.9 was read as missing", "forecast", [1, NAN]),
        ([days(-800, -999)], {}, "-999 was kept", "forecast", [-800, -999]),
        ([days(*range(9), 5000)], {}, "outlier 5000", "forecast", [*range(9), 5000]),
        ([days(5, 280)], {}, "mix Kelvin and Celsius", "forecast", [5, 280]),
        (
            [days(*(f"{v},{v + 500}" for v in range(10)), header="init,lead,fc,obs / ")],
            {},
            "hardly overlap",
            "forecast",
            [*range(10)],
        ),
        ([GEFS.format("2024-01-01 06:00")], {}, "out of sequence", "lead", [0, 6, 12]),
        ([TWO], {"obs": "date,B,01001 / 2024-01-31,4,3"}, "UTC day", "observed", [3, 4]),
        ([TWO], {"obs": "time,B / 2024-01-31 12:00,4"}, "location 01001", "observed", [NAN, 4]),
        *(
            ([f"site,{HEAD[:-3]}\n{name},{ROW}".encode(page)], {}, page, "location", [name])
            for name, page in (("Genève", "cp1252"), ("Санкт-Петербург", "cp1251"))
        ),
    ],
)
def test_a_guess_is_a_warning(tables, options, warning, name, expected, read_text):
    with pytest.warns(InputWarning, match=warning):
        assert flat(read_text(*tables, **options)[name]) == expected


def test_a_stated_encoding_needs_no_guess(read_text):
    table = f"site,init,lead,forecast\nŁódź,{ROW}".encode("cp1250")
    assert flat(read_text(table, encoding="cp1250")["location"]) == ["Łódź"]
