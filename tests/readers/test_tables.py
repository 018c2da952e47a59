import numpy as np
import pandas as pd
import pytest

from bestmember import InputError, InputWarning, read_archive


@pytest.fixture
def read(tmp_path):
    def reading(table, obs=None, saving=None, **options):
        path = tmp_path / "forecasts.csv"
        if isinstance(table, str):
            path.write_text(table)
        else:
            table.to_csv(path, index=False, **(saving or {}))
        if obs is not None:
            obs.to_csv(tmp_path / "obs.csv", index=False)
            options["obs"] = tmp_path / "obs.csv"
        return read_archive(path, **options)

    return reading


@pytest.fixture
def observations(long_table):
    time = long_table["init"] + pd.to_timedelta(long_table["lead"], "h")
    return long_table.assign(time=time)[["time", "location", "observed"]].drop_duplicates()


@pytest.mark.parametrize(
    "saving",
    [
        {},
        {"sep": ";", "decimal": ",", "encoding": "cp1252", "date_format": "%d.%m.%Y %H:%M"},
        {"sep": "\t", "encoding": "utf-16", "date_format": "%m/%d/%Y"},
        {
            "encoding": "utf-8-sig",
            "lineterminator": "\r\n",
            "date_format": "%Y%m%d%H",
            "quoting": 1,
        },
        {"date_format": "%d %b %Y"},
    ],
)
@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_a_long_table_as_people_save_it(saving, long_table, read, assert_same):
    assert_same(read(long_table.sample(frac=1, random_state=0), saving=saving))


def test_a_title_capitals_and_empty_rows(long_table, read, assert_same):
    text = long_table.rename(columns=str.upper).to_csv(index=False)
    assert_same(read("My forecasts\n\n" + text.replace("\n", "\n,,,,,\n", 3) + "\n\n"))


def test_a_wide_table(long_table, read, assert_same):
    wide = long_table.pivot(
        index=["init", "lead", "location", "observed"], columns="member", values="forecast"
    )
    assert_same(read(wide.add_prefix("m").reset_index()))


def test_flags_name_columns_that_cannot_be_guessed(long_table, read, assert_same):
    odd = long_table.rename(columns={"init": "Lauf", "observed": "Messung", "forecast": "Wert"})
    assert_same(read(odd, columns={"init": "Lauf", "observed": "Messung"}, variable="Wert"))


def test_observations_of_their_own_are_matched_and_converted(
    long_table, observations, read, assert_same
):
    kelvin = observations.assign(observed=observations["observed"] + 273.15)[::-1]
    forecasts = long_table.drop(columns="observed")
    assert_same(read(forecasts, kelvin, units="degC", obs_units="K"))
    with pytest.raises(InputError, match="Kelvin and the other in Celsius"):
        read(forecasts, kelvin)


def test_time_zones(long_table, observations, read, assert_same):
    forecasts = long_table.drop(columns="observed")
    local = observations.assign(time=observations["time"] + pd.Timedelta(hours=1))
    assert_same(read(forecasts, local, obs_timezone="Europe/Oslo"))
    assert_same(read(forecasts, local.assign(time=local["time"].astype(str) + "+01:00")))


def test_no_overlap_in_time_names_both_periods(long_table, observations, read):
    early = observations.assign(time=observations["time"] - pd.Timedelta(days=365))
    with pytest.raises(InputError, match=r"(?s)2020.*2019|2019.*2020"):
        read(long_table.drop(columns="observed"), early)


def test_ambiguous_day_and_month_need_a_flag(read):
    text = "init,lead,member,forecast\n01/02/2024,24,0,1.5\n03/04/2024,24,0,2.5\n"
    with pytest.raises(InputError, match="--date-order"):
        read(text)
    assert read(text, date_order="dmy")["init"].dt.month.data.tolist() == [2, 4]


def test_duplicates_pass_only_if_they_agree(long_table, read, assert_same):
    assert_same(read(pd.concat([long_table, long_table[:1]])))
    with pytest.raises(InputError, match="disagree"):
        read(pd.concat([long_table, long_table[:1].assign(forecast=3.21)]))


@pytest.mark.parametrize("gap", ["", "NA", "NaN", "-999", "-9999", "9.999e+20"])
def test_gaps_and_sentinels_are_missing(gap, long_table, read):
    table = long_table.astype({"forecast": object})
    table.loc[0, "forecast"] = gap
    assert int(read(table)["forecast"].isnull().sum()) == 1


def test_absent_rows_are_missing(long_table, read):
    assert int(read(long_table[3:])["forecast"].isnull().sum()) == 3


@pytest.mark.parametrize(("value", "message"), [("1e20", "outlier"), ("warm", "warm")])
def test_an_impossible_value_is_named(value, message, long_table, read):
    table = long_table.astype({"forecast": object})
    table.loc[5, "forecast"] = value
    with pytest.raises(InputError, match=message):
        read(table)


def test_a_doubtful_sentinel_is_a_warning(long_table, read):
    long_table.loc[0, "forecast"] = -99.9
    with pytest.warns(InputWarning, match="-99.9 was read as missing"):
        assert np.isnan(read(long_table)["forecast"].data).sum() == 1


@pytest.mark.parametrize("text", ["", "init,lead,member,forecast\n", "a,b\n1,2\n"])
def test_a_table_without_forecasts(text, read):
    with pytest.raises(InputError):
        read(text)
