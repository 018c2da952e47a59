"""The morning's command, what it writes, and the comparison of models."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bestmember as bm
from bestmember.archive.layout import valid_time
from bestmember.chain.fans import latest_fan
from bestmember.chain.fit import fit_quietly
from bestmember.chain.issuing import issued_rows

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
DAY = np.timedelta64(1, "D")
MORNING = "dress today.csv --obs obs.csv --units degC --model m.nc --recent r.nc -o d.csv"


@pytest.fixture(scope="module")
def drifting(weather):
    """Forecasts with one observation for each day, a bias that wanders, and their model."""
    archive = weather(days=170, members=4, leads=2, noise=0.3)
    days = (valid_time(archive) - archive["init"][0]) / DAY
    truth = 10 + 3 * np.cos(days + xr.DataArray([0, 2], dims="location"))
    archive["forecast"] += truth - archive["observed"] + 4 * np.sin(days / 9)
    archive["observed"] = truth.transpose("location", ...).assign_attrs(units="degC")
    archive = archive.drop_vars("best_guess")
    return archive, fit_quietly(archive.isel(init=slice(150)), "calibrated")


def write_morning(archive, day, stations=("A", "B")):
    """Write one day's run, and only the observation that came in that morning."""
    archive = archive.sel(location=list(stations))
    archive["forecast"].isel(init=[day]).to_dataframe().to_csv("today.csv", date_format="%FT%R")
    latest = archive["observed"].isel(init=day - 1, lead=0, drop=True).to_dataframe()
    latest.assign(time=str(archive["init"].data[day])[:16]).to_csv("obs.csv")


def test_mornings_of_one_run_each_give_what_the_whole_archive_does(drifting, cli):
    archive, model = drifting
    bm.save(model, "m.nc")
    for day in (160, 161, 162, 163, 163):  # the last is run twice
        write_morning(archive, day)
        cli(*MORNING.split(), "--quantiles", 0.5, "--digits", 10)
    expected = bm.quantiles(archive.isel(init=slice(160, 164)), model, [0.5]).isel(init=-1)
    alone = bm.quantiles(archive.isel(init=[163]), model, [0.5])
    assert pd.read_csv("d.csv")["q0.5"].tolist() == pytest.approx(expected.data.ravel())
    assert abs(expected - alone).max() > 0.5

    write_morning(archive, 164, "A")
    with warnings.catch_warnings(action="default", category=bm.InputWarning):
        said = cli(*MORNING.split(), "--quantiles", 0.5, "--threshold", 9, "--plot", "fan.svg")
    assert said.count("Warning") == 1 and "no forecast for the location B" in said
    picture = Path("fan.svg").read_text()
    labels = ("observed", "above 9", "Probability", "13 Jun")
    assert [label for label in labels if f"<!-- {label} -->" not in picture] == []
    assert bm.load("r.nc")["forecast"].count("init").max(["member", "lead"]).data.tolist() == [5, 4]


def test_recent_never_replaces_another_file_and_a_failure_leaves_it_alone(drifting, cli):
    archive, model = drifting
    bm.save(model, "m.nc")
    bm.save(archive, "r.nc")
    write_morning(archive, 160)
    assert "not a file of recent runs" in cli(*MORNING.split(), status=2)
    Path("r.nc").unlink()
    cli(*MORNING.split(), "--size", 2)
    before = Path("r.nc").read_bytes()
    write_morning(archive, 161)
    assert "between 0 and 1" in cli(*MORNING.split(), "--quantiles", 50, status=2)
    assert Path("r.nc").read_bytes() == before


@pytest.mark.parametrize("rows", ["", "C,2020-06-09T00:00,3\n", "A,2019-01-01T00:00,3\n"])
def test_a_morning_without_usable_observations_is_still_dressed(rows, drifting, cli):
    archive, model = drifting
    bm.save(model, "m.nc")
    write_morning(archive, 160)
    Path("obs.csv").write_text(f"location,time,observed\n{rows}")
    cli(*MORNING.split(), "--quantiles", 0.5, "--digits", 10)
    expected = bm.quantiles(archive.isel(init=[160]), model, [0.5])
    assert pd.read_csv("d.csv")["q0.5"].tolist() == pytest.approx(expected.data.ravel())


def test_the_output_is_in_the_clients_unit_with_valid_times(drifting, cli):
    archive, model = drifting
    bm.save(model, "m.nc")
    bm.save(archive, "a.nc")
    line = "dress a.nc --model m.nc --from latest --to-units F --quantiles 0.9 --threshold 50"
    cli(*line.split(), "--any-time", 48, "-o", "d.csv")
    table = pd.read_csv("d.csv")
    assert list(table)[3:] == ["q0.9", "p_above_50", "p_any_above_50", "valid", "units"]
    assert set(table["units"]) == {"degF"}
    assert table["valid"].tolist() == ["2020-06-19T00:00:00Z", "2020-06-20T00:00:00Z"] * 2
    celsius = bm.quantiles(archive, model, [0.9]).isel(init=-1).data.ravel()
    np.testing.assert_allclose(table["q0.9"], (1.8 * celsius + 32).round(2))
    above = bm.exceedance(archive, model, [10]).isel(init=-1).data.ravel()
    np.testing.assert_allclose(table["p_above_50"], above, atol=5e-4)
    cli(*line.split(), "-o", "d.nc")
    saved = bm.load("d.nc")
    assert saved["value"].units == saved["threshold"].units == "degF" and "valid_time" in saved
    assert "cannot be converted to kt" in cli(
        *line.split(), "--to-units", "kt", "-o", "e.nc", status=2
    )


def test_rounding_makes_nothing_certain():
    result = xr.Dataset(
        {
            "value": (("init", "lead", "quantile"), [[[283.14159], [0.012345], [-1e-9]]]),
            "probability": (("init", "lead", "threshold"), [[[0.12345], [2.4e-6], [0.99996]]]),
        },
        {"init": [0], "lead": [1, 2, 3], "quantile": [0.5], "threshold": [1]},
    )
    rows = list(issued_rows(result, units="K", below=False, extent=30, digits=None))
    assert [row["q0.5"] for row in rows] == [283.14, 0.0123, 0]
    assert [row["p_above_1"] for row in rows] == [0.123, 2e-6, 0.99996]


def test_the_fan_holds_the_observations_before_its_start(drifting):
    archive, model = drifting
    fan = latest_fan(archive.isel(init=[160]), model, histories=[archive])
    assert fan["past"].data.tolist() == archive["init"].data[156:161].tolist()
    np.testing.assert_array_equal(fan["recent"], archive["observed"][:, 155:160, 0])


def test_the_chance_at_any_time_follows_the_errors_correlation():
    """Dressing zero with past errors must give the share of past trajectories with the event."""
    errors = np.random.default_rng(0).normal(size=(1000, 3))
    today = bm.make_archive(np.zeros((1, 1, 3)), init=[2000], lead=[24, 48, 72])
    for observed in (errors[:, [0, 0, 0]], errors):
        past = bm.make_archive(np.zeros((1000, 1, 3)), observed, init=range(1000), lead=today.lead)
        found = bm.exceedance(today, fit_quietly(past), [0], any_time=72)
        expected = (np.maximum.accumulate(observed, 1) > 0).mean(0)
        np.testing.assert_allclose(found.data.ravel(), expected, atol=0.02)
    with pytest.warns(bm.InputWarning, match="emos draws each lead by itself"):
        found = bm.exceedance(today, fit_quietly(past, "emos"), [0], any_time=48)
    none = bm.exceedance(today, fit_quietly(past, "emos"), [0], below=True).data.ravel()
    np.testing.assert_allclose(found.data.ravel(), 1 - none * [1, *none[:2]], atol=0.02)


def test_models_are_scored_beside_the_raw_ensemble(weather, cli):
    archive = weather(days=260, leads=2, bias=3)
    bm.save(archive, "a.nc")
    for method in ("emos", "gaussian"):
        bm.save(fit_quietly(archive.isel(init=slice(150)), method), f"{method}.nc")
    line = "score a.nc --model emos.nc --model gaussian.nc --from 2020-06-01 -o s.csv"
    assert cli(*line.split()).splitlines()[1].split() == ["raw", "emos.nc", "gaussian.nc"]
    table = pd.read_csv("s.csv")
    assert list(table)[-2:] == ["cases", "dressing"]
    means, later = (
        table.groupby(["score", "dressing"])["mean"].mean(),
        archive.sel(init=slice("2020-06", None)),
    )
    assert means["bias", "raw"] == pytest.approx(float((later.forecast - later.observed).mean()))
    assert abs(means["bias", "emos.nc"]) < 0.3
    low, high = bm.quantiles(later, bm.load("emos.nc"), [0.1, 0.9]).transpose("quantile", ...)
    inside = (low < later["observed"]) & (later["observed"] < high)
    assert means["coverage_80", "emos.nc"] == pytest.approx(float(inside.mean()))
