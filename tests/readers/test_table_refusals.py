"""Each table that is refused, and the words that name the cause or the way out."""

import pytest

from bestmember import InputError, read_archive

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")

HEAD = "init,lead,forecast / "
ROW = "2024-01-31,24,1.5"
ONE = HEAD + ROW
TWO = f"station,{HEAD}A,{ROW} / B,{ROW}"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "f0.csv is empty"),
        (HEAD, "a header but no rows"),
        (f"{HEAD}No data,,", "a header but no rows"),
        (b"\x1f\x8bxx", "damaged gzip"),
        (b"PK\x03\x04", "damaged zip"),
        (b"\0\0\1\1" * 50, "not NetCDF, GRIB or a table of text"),
        (f"{ONE} / {ROW}\0 / {ROW}", "line 3 holds a NUL byte"),
        (b"CDF\x01xx", "damaged NetCDF"),
        ("ééééé,b\n".encode() + b"\xff,1", "line 2, is not valid UTF-8"),
        (f"{ROW} / {ROW}", "table with a header"),
        (f"{ONE},7", "line 2, has more cells than the header's 3"),
        (f"{ONE} / {ROW},7,8", "line 3, has more cells"),
        (f'{ONE} / "{ROW}', "never closed"),
        ("init lead fc / 2024-01-29 24 1 / 2024-01-30 24 / 2024-01-31 24 1", "line 3, has fewer"),
        (f"lead,{HEAD}24,{ROW}", "2 columns called `lead`"),
        ("lead,forecast / 24,1", "no column of times"),
        ("init,forecast / 2024-01-31,1", "gives no lead"),
        ("init,lead / 2024-01-31,24", "no column of values"),
        (f"init,lead,a,b / {ROW},2", "several columns of values: a, b"),
        (f"init,lead,a1,a2,b1,b2 / {ROW},2,3,4", "several sets of numbered columns: a, b"),
        (f"a_obs,b_obs,{HEAD}1,2,{ROW}", "several columns that could be `observed`"),
        (f"member,{HEAD}1,{ROW} / ,{ROW}", "line 3, column `member`: '' names no member"),
        (f"site,{HEAD}A,{ROW} / ,{ROW}", "names no location"),
        (f"member,{HEAD}obs,{ROW}", "holds no forecasts"),
        (f"unit,{HEAD}K,{ROW} / mm,{ROW}", "mixes the units K, mm"),
        (f"{ONE} / 2024-01-31,24,2", "lines 2 and 3: duplicate rows disagree"),
        (f"{HEAD}2024-01-31,24,warm", "line 2, column `forecast`: 'warm' is not a number"),
        (f'{HEAD}2024-01-31,24,"1,234"', "Give --decimal"),
        (f'{ONE} / 2024-01-30,24,"1,5"', "'1,5' has a decimal comma, but '1.5' a point"),
        (f"{HEAD}2024-01-31,24,NA", "Every forecast in f0.csv is missing"),
        (f"{HEAD}2024-01-31,24,1e20", "cannot be a real value"),
        (f"{HEAD}2024-01-31,soon,1", "'soon' is not a lead"),
        (f"{HEAD}2024-01-31,,1", "'' is not a lead"),
        (f"init,lead (seasons),fc / {ROW}", "no fixed length"),
        (f"{HEAD}2024-02-30,24,1", "'2024-02-30' is not a date"),
        (f"{HEAD}Jan 2024,24,1", "'Jan 2024' is not a date"),
        (f"{HEAD}99999,24,1", "'99999' is not a date"),
        (f"{HEAD}1500-01-31,24,1", "outside the years 1700 to 2250"),
        (f"{HEAD}2024-01-31 12:00 IST,24,1", "unclear zone IST"),
        (f"{HEAD}01/02/2024,24,1", "--date-order dmy or --date-order mdy"),
        (f"{HEAD}13/01/2024,24,1 / 01/13/2024,24,1", "in the others' order"),
        (f"valid,{HEAD}2024-02-02,{ROW}", "the lead is 24 h, but the valid time is 48 h"),
        ("init,valid,fc / 2024-01-31,7,1", "must both be dates"),
        (f"obs,{HEAD}280,{ROW}", "Give --units degC --obs-units K"),
        (f"hres,{HEAD}280,{ROW}", "Label each with its units"),
        (f"obs (mm),init,lead,fc (K) / 1,{ROW}", "is in mm, which cannot be converted to K"),
    ],
)
def test_a_table(table, message, read_text):
    with pytest.raises(InputError, match=message):
        read_text(table)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (ONE, {"columns": {"colour": "x"}}, "knows no role 'colour'"),
        (ONE, {"columns": {"member": "x"}}, "no column `x`"),
        (ONE, {"columns": {"location": "x"}}, "--column location=x names nothing"),
        (ONE, {"obs_variable": "x"}, "--obs-variable x names nothing"),
        (ONE, {"variable": "x"}, "no column `x`"),
        (f"variable,{HEAD}t2m,{ROW}", {"variable": "x"}, "no variable 'x'. It has t2m"),
        (ONE, {"timezone": "Mars"}, "'Mars' is unknown"),
        (ONE, {"date_order": "myd"}, "one of dmy, mdy, ymd"),
        (ONE, {"decimal": ";"}, "a point or a comma"),
        (ONE, {"lead": -1}, "--lead must lie between"),
        (ONE, {"obs_tolerance": -1}, "--obs-tolerance must lie between"),
        (ONE, {"encoding": "runes"}, "--encoding runes is unknown"),
        (ONE, {"lead_units": "m"}, "not a unit of time"),
        (ONE, {"to_units": "K"}, "no units to convert from"),
        (ONE, {"at": "here"}, "is not a point"),
        (ONE, {"at": (100, 0)}, "not on Earth"),
        (ONE, {"at": "50,10"}, "needs latitudes and longitudes"),
        (f"{HEAD}31/01/2024,24,1", {"date_order": "mdy"}, "not a date in the order mdy"),
        (f"{HEAD}2024-03-31 02:30,24,1", {"timezone": "Europe/Berlin"}, "clocks skip or repeat"),
        (ONE, {"obs": "time,obs / 2023-02-01,1"}, "for the forecasts' period"),
        (ONE, {"obs": "time,obs / 2024-01-31 23:00,1 / 2024-02-01 01:00,1"}, "never at a valid"),
        (ONE, {"obs": "time,obs / 7,1"}, "only one has dates"),
        (ONE, {"obs": "time,a,b / 2024-02-01,1,2"}, "Choose one with --obs-variable"),
        (TWO, {"obs": "time,obs / 2024-02-01,1"}, "vary by location, but the observations"),
        (TWO, {"obs": "time,site,obs / 2024-02-01,C,1"}, "No location is common"),
    ],
)
def test_a_table_with_flags(table, options, message, read_text):
    with pytest.raises(InputError, match=message):
        read_text(table, **options)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (f"{HEAD}2024-01-31,24,2", "disagree in f0.csv and f1.csv: 1.5 and 2 at init 2024-01-31"),
        (f"{HEAD}7,24,2", "only one has dates"),
        (TWO, "in f1.csv varies by location, but `forecast` in f0.csv does not"),
    ],
)
def test_tables_that_do_not_belong_together(other, message, read_text):
    with pytest.raises(InputError, match=message):
        read_text(ONE, other)


def test_rows_too_sparse_to_hold(read_text):
    rows = " / ".join(f"s{n},{n},2024-01-31,{n},1" for n in range(500))
    with pytest.raises(InputError, match=r"500 rows of f0.csv .* too sparse"):
        read_text(f"site,member,{HEAD}{rows}")


def test_no_files(tmp_path):
    for inputs, message in (([], "No input"), (tmp_path, "holds no"), ("*.xyz", "does not exist")):
        with pytest.raises(InputError, match=message):
            read_archive(inputs)
