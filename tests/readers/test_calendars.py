"""Model calendars, months as leads, reforecasts, and forecasts with no start."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from bestmember import InputError, InputWarning, read_archive, save
from bestmember.archive.calendars import convert_calendar
from bestmember.archive.layout import valid_time

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")
STARTS = pd.to_datetime(["2020-01-01", "2020-02-01"])
DAYS = pd.date_range("2020-02-01", "2020-03-31")
MONTHS = pd.date_range("2020-01-15", periods=5, freq=pd.DateOffset(months=1))


def days(values):
    return np.datetime_as_string(np.asarray(values).ravel(), "D").tolist()


def forecasts_in(calendar, start=(26,)):
    init = ("init", list(start), {"units": "days since 2020-02-01", "calendar": calendar})
    coords = {"init": init, "lead": ("lead", [2, 3], {"units": "days"})}
    return xr.Dataset({"t": (("init", "lead"), np.full((len(start), 2), 300.0))}, coords)


@given(st.integers(-20_000, 20_000), st.sampled_from(["noleap", "all_leap", "360_day"]))
def test_a_date_survives_a_calendar_that_has_it(day, calendar):
    date = np.array([day], "datetime64[D]").astype("datetime64[ns]")
    back = convert_calendar(convert_calendar(date, "standard", calendar), calendar)
    lacking = {"noleap": "02-29", "360_day": "-31"}.get(calendar, "never")
    assert days(back) == (["NaT"] if days(date)[0].endswith(lacking) else days(date))


@pytest.mark.parametrize(
    ("calendar", "expected"),
    [("standard", [229, 301]), ("365_day", [301, 302]), ("360_day", [229, np.nan])],
)
def test_each_calendar_finds_its_dates(calendar, expected, tmp_path):
    obs = xr.DataArray(100.0 * DAYS.month + DAYS.day, {"time": DAYS})
    save(read_archive(forecasts_in(calendar)), tmp_path / "a.nc")
    for source in (forecasts_in(calendar), tmp_path / "a.nc"):
        archive = read_archive(source, obs=obs)
        np.testing.assert_equal(archive["observed"].data.ravel(), expected)
        assert days(archive["init"]) == ["2020-02-27"]
    valid = valid_time(archive).dt
    np.testing.assert_equal((100 * valid.month + valid.day).data.ravel(), expected)


def test_calendars_that_do_not_fit():
    with pytest.raises(InputError, match="different calendars, noleap and standard"):
        read_archive([forecasts_in("noleap"), forecasts_in("standard")])
    with pytest.warns(InputWarning, match="Left out 1 start"):
        assert days(read_archive(forecasts_in("360_day", (28, 29)))["init"]) == ["2020-02-29"]


@pytest.mark.parametrize(
    "coords",
    [
        {"lead": ("k", [0, 1], {"units": "months"})},
        {"forecastMonth": ("k", [1, 2])},
        {"lead": ("k", [0.5, 1.5], {"units": "months"}),
         "init": ("init", [720, 721], {"units": "months since 1960-01-01", "calendar": "360"})},
        {"time": (("init", "k"), MONTHS.values[[[0, 1], [1, 2]]])},
    ],
)  # fmt: skip
def test_months_as_leads(coords):
    dataset = xr.Dataset({"t": (("init", "k"), np.ones((2, 2)))}, {"init": STARTS, **coords})
    archive = read_archive(dataset, obs=xr.DataArray(1.0 * MONTHS.month, {"time": MONTHS}))
    assert (archive["lead"].data.tolist(), archive["lead"].attrs["units"]) == ([0, 1], "months")
    assert archive["observed"].data.tolist() == [[1, 2], [2, 3]]


def test_months_in_tables(read_text):
    monthly = "init,lead_months,t / 2020-01,1,1"
    assert read_text(monthly, obs="year,month,t / 2020,2,7")["observed"].item() == 7
    with pytest.raises(InputError, match="several observations in a month"):
        read_text(monthly, obs="time,t / 2020-02-01,7 / 2020-02-02,8")
    with pytest.raises(InputError, match="in months and in hours"):
        read_text(monthly, "init,lead,t / 2020-01-01,24,1")
    by_thirty = "init,lead (days),t / 2020-01-01,30,1 / 2020-01-01,60,1"
    with pytest.warns(InputWarning, match="read as calendar months"):
        assert read_text(by_thirty)["lead"].data.tolist() == [1, 2]
    assert read_text(by_thirty, lead_units="days")["lead"].data.tolist() == [720, 1440]


PAST = pd.to_datetime(["2018-01-01", "2019-01-01"])


@pytest.mark.parametrize(
    "coords",
    [
        {"hdate": ("year", PAST)},
        {"hdate": ("year", [20180101, 20190101])},
        {"year": [2018, 2019]},
        {"year": [1, 2], "valid_time": ("year", PAST + pd.Timedelta(days=1))},
    ],
)
def test_reforecasts_have_their_true_starts(coords):
    time = ((), STARTS[0], {"standard_name": "forecast_reference_time"})
    coords = {"time": time, "step": np.timedelta64(24, "h").astype("m8[ns]"), **coords}
    archive = read_archive(xr.Dataset({"t": ("year", [1.0, 2.0])}, coords))
    assert days(archive["init"]) == ["2018-01-01", "2019-01-01"]
    assert archive["forecast"].data.tolist() == [[[1]], [[2]]]


def test_reforecasts_of_unknown_years_are_refused():
    with pytest.raises(InputError, match="does not say of which years"):
        read_archive(
            xr.Dataset({"t": ("year", [1.0, 2.0])}, {"time": STARTS[0], "step": 24, "year": [1, 2]})
        )


@pytest.mark.parametrize(
    ("table", "options", "start", "lead"),
    [
        ("date,hdate,step,t / 2024-01-04,2020-01-04,24,1", {}, "2020-01-04", 24),
        ("init,year,step,t / 2024-02-29,2021,24,1", {}, "2021-02-28", 24),
        ("init,valid,step,t / 2024-01-04,2020-01-05,24,1", {}, "2020-01-04", 24),
        ("init,valid,horizon,t / 2024-01-04,2024-01-18,2,1", {}, "2024-01-04", 336),
        ("time,t / 2024-01-05,1", {"init": "2024-01-04"}, "2024-01-04", 24),
        ("time,t / 2024-01-05,1", {"init": "first"}, "2024-01-05", 0),
    ],
)
def test_starts_in_tables(table, options, start, lead, read_text):
    archive = read_text(table, **options)
    assert (days(archive["init"]), archive["lead"].item()) == ([start], lead)


def test_a_single_forecast_with_no_start():
    def every(hours):
        return xr.DataArray(
            np.ones(3), {"time": pd.date_range("2024-03-01", periods=3, freq=hours)}
        )

    with pytest.warns(InputWarning, match="read as one forecast"):
        assert read_archive(every("6h"))["lead"].data.tolist() == [0, 6, 12]
    with pytest.raises(InputError, match=r"--init TIME .* --lead HOURS"):
        read_archive(every("24h"))
    assert read_archive(every("24h"), init="2024-02-29")["lead"].data.tolist() == [24, 48, 72]
    with pytest.raises(InputError, match="neither `first` nor a time"):
        read_archive(every("24h"), init="soon")


def test_a_days_observation_verifies_all_its_hours_with_a_warning(read_text):
    table = "init,lead,t / 2024-01-01,12,1 / 2024-01-01,24,1"
    with pytest.warns(InputWarning, match="UTC day"):
        archive = read_text(table, obs="date,t / 2024-01-01,1 / 2024-01-02,2")
    assert archive["observed"].data.tolist() == [[1, 2]]
