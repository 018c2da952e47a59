"""No forecast may learn from an observation whose day, window or month is not yet over."""

import warnings

import numpy as np
import pandas as pd
import pytest

import bestmember as bm
from bestmember.archive.calendars import MONTHS
from bestmember.archive.layout import valid_time
from bestmember.blocks.partition import Partition
from bestmember.chain.fit import fit_quietly
from bestmember.dressing.calibrating.covariates import Cases
from bestmember.dressing.folds import split_folds
from bestmember.dressing.options import Options

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
DAYS = pd.date_range("2023-01-01", periods=150)


def read(folder, observed, *, hour=6, leads=(12, 24), stamp="%F", **keywords):
    starts = (DAYS + pd.Timedelta(hours=hour)).strftime("%FT%R")
    rows = [(start, lead, 10, 11) for start in starts for lead in leads]
    pd.DataFrame(rows, columns=["init", "lead", "m1", "m2"]).to_csv(folder / "f.csv", index=False)
    table = pd.DataFrame({"time": DAYS.strftime(stamp), "observed": observed})
    table.to_csv(folder / "o.csv", index=False)
    return bm.read_archive(folder / "f.csv", obs=folder / "o.csv", **keywords)


@pytest.mark.parametrize(
    ("keywords", "waits"),
    [
        ({}, [18, 42]),
        ({"hour": 0}, [24, 48]),
        ({"stamp": "%FT00:00", "leads": [24]}, [42]),
        ({"obs_timezone": "Etc/GMT+5"}, [23, 47]),
        ({"stamp": "%FT06:00"}, [12, 24]),
        ({"stamp": "%FT06:30", "obs_tolerance": 30}, [12.5, 24.5]),
        ({"hour": 0, "window": "24h", "obs_window": "+24h"}, [12, 24]),
        ({"hour": 0, "window": "24h", "obs_window": "24h"}, [24, 48]),
    ],
)
def test_an_observation_waits_until_it_is_complete(keywords, waits, tmp_path):
    archive = read(tmp_path, 10 + np.sin(np.arange(150)), **keywords)
    bm.save(archive, tmp_path / "a.nc")
    for each in (archive, bm.read_archive(tmp_path / "a.nc")):
        found = next(iter(Partition(each))).wait
        assert found.tolist() == waits[-len(found) :]


def test_a_days_observation_moves_the_next_days_forecast_and_not_its_own(tmp_path):
    observed = 10 + 3 * np.sin(np.arange(150) / 5) + np.random.default_rng(0).normal(0, 0.3, 150)
    archive = read(tmp_path, observed)
    model = fit_quietly(archive.isel(init=slice(120)), "calibrated")
    observed[140] += 2
    changed = read(tmp_path, observed)
    changed["lead"].attrs.pop("obs_day_ends")  # the model remembers it
    same = (bm.quantiles(archive, model) == bm.quantiles(changed, model)).all(["lead", "quantile"])
    assert same[:141].all() and not same[141]


def test_a_split_waits_for_the_end_of_the_month():
    starts = np.arange("2020-01", "2020-09", dtype="datetime64[M]").astype("datetime64[ns]")
    values = np.ones((8, 1, 1)), np.ones((8, 1))
    archive = bm.make_archive(
        *values, init=starts + np.timedelta64(9, "D"), lead=[1], lead_units="months"
    )
    # The run of April verifies in May, which is not over on 10 May.
    assert bm.split(archive, "2020-05-10")[0]["init"].dt.month.data.tolist() == [1, 2, 3]


def test_scoring_before_the_training_forecasts_have_verified_is_a_warning(weather):
    archive = weather(days=80, leads=4)
    model = fit_quietly(bm.between(archive, until="2020-03-01"), "emos")
    with pytest.warns(bm.InputWarning, match="3 of these starts .* --from 2020-03-04"):
        bm.mean_scores(bm.between(archive, "2020-03-01"), model, scores=["crps"])
    with warnings.catch_warnings(action="error"):
        bm.mean_scores(bm.between(archive, "2020-03-04"), model, scores=["crps"])


@pytest.mark.parametrize(
    ("step", "leads", "attrs", "period"),
    [
        ("6h", [24], {"obs_day_ends": 0}, "D"),
        ("6h", [24, 30], {"obs_day_ends": 5}, "D"),
        ("24h", [24, 48], {"obs_day_ends": 0}, "D"),
        ("7D", [1], {"units": MONTHS}, "M"),
        ("7D", [0, 1], {"units": MONTHS}, "M"),
        ("MS", [0, 1, 2], {"units": MONTHS}, "M"),
    ],
)
def test_no_fold_trains_on_an_observation_that_it_is_scored_on(step, leads, attrs, period, weather):
    archive = weather(days=90, leads=len(leads), stations="A").assign_coords(
        init=pd.date_range("2020-01-01", periods=90, freq=step), lead=("lead", leads, attrs)
    )
    block = next(iter(Partition(archive)))
    valid = valid_time(archive).transpose("init", "lead").to_numpy()
    observation = (valid - np.timedelta64(attrs.get("obs_day_ends", 0), "h")).astype(
        f"M8[{period}]"
    )
    cases = Cases.of(block, Options(), 1.0)
    pairs = list(zip(split_folds(cases.times, cases.wait), cases.split_folds(), strict=True))
    assert len(pairs) == 4
    for (distant, _), (training, fold) in pairs:
        shares = np.isin(observation[distant], observation[fold]).any(1)
        assert training.tolist() == distant[~shares].tolist()
