"""A model is applied only to forecasts like its own, and thresholds and bins to their scale."""

import re
import shlex

import numpy as np
import pytest
import xarray as xr

import bestmember as bm
from bestmember.archive.layout import AS_READ
from bestmember.blocks.partition import Partition

no_other_doubts = pytest.mark.filterwarnings("error::bestmember.InputWarning")


@pytest.fixture
def archive(weather):
    archive = weather(days=60, members=3, leads=2, noise=3)
    archive["forecast"].attrs["quantity"] = "t2m"
    return archive


def named(archive, names):
    return archive.assign_coords(member_name=("member", list(names), {"comment": AS_READ}))


def medians(archive, model):
    return bm.quantiles(archive.isel(init=[0]), model, [0.5]).data.ravel().tolist()


@no_other_doubts
def test_another_quantity_calendar_or_scale(archive):
    model, forecast = bm.fit(archive, "gaussian"), archive["forecast"]
    assert medians(archive.assign(forecast=forecast.assign_attrs(quantity="tas")), model)
    with pytest.raises(bm.InputError, match="--quantity t2m"):
        medians(archive.assign(forecast=forecast.assign_attrs(quantity="d2m")), model)
    with pytest.warns(bm.InputWarning, match="of `Wert`"):
        medians(archive.assign(forecast=forecast.assign_attrs(quantity="Wert")), model)
    with pytest.raises(bm.InputError, match="in the noleap one"):
        medians(archive.assign(lead=archive["lead"].assign_attrs(model_calendar="noleap")), model)
    with pytest.warns(match="extrapolating"), pytest.warns(match="fitted on values from"):
        medians(archive.assign(forecast=forecast.copy(data=forecast.data + 273)), model)
    assert medians(archive.assign_coords(location=["a", "B "]), model) == medians(archive, model)


@no_other_doubts
def test_totals_since_the_start_need_a_model_that_knows_its_window(archive):
    def over(*hours):
        return archive.assign_coords(window=("lead", list(hours), {"statistic": "sum"}))

    with pytest.raises(bm.InputError, match="--to-window HOURS"):
        medians(over(24, 48), bm.fit(archive, "gaussian"))
    daily = bm.fit(over(24, 24), "gaussian")
    with pytest.warns(bm.InputWarning, match="state no window"):
        medians(archive, daily)
    with pytest.raises(bm.InputError, match="cannot be made of these totals over 6 h"):
        medians(over(6, 6), daily)
    totals = over(24, 48)
    for name in totals:
        totals[name] = totals[name].copy(data=totals[name].data.cumsum(-1))
    with pytest.warns(bm.InputWarning, match="brought to the model's"):
        found = bm.mean_scores(
            totals.assign_coords(init=totals["init"] + np.timedelta64(365, "D")),
            daily,
            threshold=10,
        )
    expected = bm.mean_scores(
        over(24, 24).assign_coords(init=totals["init"] + np.timedelta64(365, "D")),
        daily,
        threshold=10,
    )
    xr.testing.assert_allclose(found["mean"], expected["mean"])


@no_other_doubts
def test_members_are_matched_by_name(archive):
    archive["forecast"][:, :, 0] += 5
    model = bm.fit(named(archive, "abc"), "distinguishable", groups="A,B,B")
    turned = named(archive.isel(member=[2, 0, 1]), "cab")
    assert medians(turned, model) == medians(named(archive, "abc"), model)
    with pytest.raises(bm.InputError, match="members a, b, c, and these are a, b, x"):
        medians(named(archive, "abx"), model)
    with pytest.warns(bm.InputWarning, match="matched in that order"):
        right = medians(archive, model)
    del model.attrs["member_names"]  # as in format 1, whose readers sorted the names
    assert medians(turned, model) == right


@no_other_doubts
def test_sizes_that_differ_in_training_are_said_and_accepted(archive):
    archive["forecast"][:, 10:, 2] = np.nan
    with pytest.warns(bm.InputWarning, match="2 or 3 members, most often 2"):
        model = bm.fit(archive, "gaussian")
    late = archive.isel(init=[20])
    assert medians(late.isel(member=[0, 1]), model) == medians(late, model)
    with pytest.warns(bm.InputWarning, match="leaving 1 of 2"):
        medians(late.isel(member=[0]), model)


@no_other_doubts
def test_thresholds_and_bins_of_another_scale(archive):
    with pytest.warns(bm.InputWarning, match="threshold 283 is far"):
        bm.exceedance(archive, None, [10, 283])
    with pytest.warns(bm.InputWarning, match="bins of width 2 cannot tell them apart"):
        bm.score(archive / 1000)
    assert "crps" in bm.score(archive / 1000, scores=["crps"])


@no_other_doubts
def test_a_threshold_for_each_station():
    values = np.tile([[[1.0], [3.0]]], (2, 2, 1, 1))
    observed = [[[0.0], [4.0]]] * 2
    archive = bm.make_archive(values, observed, init=[0, 1], lead=[1], location=["A", "B"])
    levels = xr.DataArray([9, 0.5, 2], {"location": ["C", "B", "A"]})
    assert bm.exceedance(archive, None, levels).data.tolist() == [[[0.5], [0.5]], [[1], [1]]]
    brier = bm.mean_scores(archive, threshold=levels)["mean"].sel(score="brier")
    assert brier.data.ravel().tolist() == [0.25, 0.5]
    with pytest.raises(bm.InputError, match="no threshold for the location A"):
        bm.mean_scores(archive, threshold=levels[:2])
    with pytest.raises(bm.InputError, match="not along `station`"):
        bm.exceedance(archive, None, levels.rename(location="station"))


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_chunked_archives_give_the_same_results(archive, tmp_path):
    chunked, model = archive.chunk(member=2, init=40), bm.fit(archive)
    for call in (
        bm.fit,
        lambda a: bm.fit(a, "calibrated"),
        lambda a: bm.dress(a, model, size=4),
        lambda a: bm.quantiles(a, model),
        lambda a: bm.exceedance(a, model, [10]),
        lambda a: bm.score(a, model, size=4),
        lambda a: bm.mean_scores(a, threshold=10, cost_loss=[0.2]),
        lambda a: bm.split(a)[0],
        lambda a: bm.read_archive(a.drop_vars("observed")),
        lambda a: bm.save(a, tmp_path / "a.nc") or bm.load(tmp_path / "a.nc"),
    ):
        xr.testing.assert_identical(call(chunked), call(archive))


@no_other_doubts
def test_a_month_is_not_verified_until_it_is_over():
    starts = np.array(["2024-01-01"], "datetime64[ns]")
    monthly = bm.make_archive(np.ones((1, 1, 2)), init=starts, lead=[0, 1], lead_units="months")
    assert next(iter(Partition(monthly))).wait.tolist() == [744, 1488]


@pytest.mark.parametrize("units", ["1", "kg m**-2"])
def test_the_advice_on_another_unit_works(units, archive, cli):
    for name, label in (("past", "kg m-2"), ("today", units)):
        for values in archive.values():
            values.attrs["units"] = label
        bm.save(archive, f"{name}.nc")
    cli("fit", "past.nc", "-o", "m.nc")
    dress = ("dress", "today.nc", "--model", "m.nc", "--quantiles", 0.5, "-o", "q.nc")
    advice = re.search("Give (.*), or fit again", cli(*dress, status=2))[1]
    cli(*dress, *shlex.split(advice))


def test_members_match_whatever_their_case(archive):
    model = bm.fit(named(archive, "abc"), "bma", groups="each")
    assert medians(named(archive.isel(member=[2, 0, 1]), "CAB"), model) == pytest.approx(
        medians(named(archive, "abc"), model)
    )
