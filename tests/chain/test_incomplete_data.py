"""Missing members, new and missing stations, faulty and stale reports, and runs at two hours."""

import warnings

import numpy as np
import pytest
import xarray as xr

import bestmember as bm
from bestmember.archive.layout import AS_READ, valid_time
from bestmember.blocks.partition import Partition
from bestmember.chain.data_gaps import list_faulty_reports, list_stale_series
from bestmember.chain.fit import fit_quietly
from bestmember.dressing.methods import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
DAY = np.timedelta64(1, "D")
SIZE = 12


def warnings_of(call, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call(*arguments, **keywords)
    return result, "\n".join(str(each.message) for each in caught)


def keep_members(archive, count):
    return archive.assign(forecast=archive["forecast"].where(archive["member"] < count))


def cover(archive, model):
    """Return the share of the observations that lie in the central 80% intervals."""
    above = bm.exceedance(archive, model, archive["observed"])
    return float((abs(above - 0.5) < 0.4).mean())


@pytest.fixture(scope="module")
def halves(weather):
    """An ensemble whose spread foretells its error, so that a spread of zero would be believed."""
    archive = weather(days=500, members=SIZE, leads=3, stations="A", noise=0.3)
    return archive.isel(init=slice(300)), archive.isel(init=slice(305, None))


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_intervals_hold_with_any_number_of_members(method, halves):
    past, later = halves
    model = fit_quietly(past, method)
    whole = cover(later, model)
    for count in (1, 2, 5, SIZE - 1):
        share = cover(keep_members(later, count), model)
        # A method that is off with every member may come nearer to 80%, but not go further off.
        assert min(whole, 0.8) - 0.035 < share < max(whole, 0.8) + 0.045, count
    few = later.isel(init=slice(16))
    widths = [
        bm.quantiles(keep_members(few, count), model, [0.1, 0.9]).diff("quantile").mean()
        for count in (1, SIZE)
    ]
    assert widths[0] > widths[1] or np.isclose(*widths)


@pytest.mark.parametrize("method", ["best-member", "emos-ecc", "calibrated", "raw"])
def test_members_probabilities_and_scores_of_a_short_ensemble_agree(method, halves):
    model = fit_quietly(halves[0], method)
    today = halves[1].isel(init=[0, 1]).copy(deep=True)
    today["forecast"][:, 1, 2:] = np.nan
    members = bm.dress(today, model, size=20_000)["forecast"]
    deciles = bm.quantiles(today, model, [0.1, 0.9])
    np.testing.assert_allclose((members <= deciles).mean("member")[:, 1] - [0.1, 0.9], 0, atol=0.02)
    above = bm.exceedance(today, model, [10]).squeeze("threshold", drop=True)
    xr.testing.assert_allclose((members > 10).mean("member"), above, atol=0.02)
    exact, drawn = (bm.score(today, model, size=size)["crps"] for size in ("exact", 20_000))
    xr.testing.assert_allclose(exact, drawn, rtol=0.04)


def test_rain_with_one_member_keeps_its_bound_and_its_coverage(halves):
    past, later = (np.maximum(part - 10, 0) ** 2 for part in halves)
    model, short = fit_quietly(past, "calibrated", lower_bound=0), keep_members(later, 1)
    found = bm.quantiles(short, model, [0.1, 0.9])
    assert found.min() == 0 and (found.sel(quantile=0.1) == 0).mean() > 0.4
    assert float((later["observed"] > found.sel(quantile=0.9)).mean()) < 0.12


def test_a_blank_member_and_an_absent_one_are_the_same_and_spare_other_stations(weather):
    archive = weather(days=60, members=4, leads=2)
    archive = archive.assign_coords(member_name=("member", list("abcd"), {"comment": AS_READ}))
    archive["forecast"][:, :, 1] += 20
    model, today = fit_quietly(archive, "bma", groups="each"), archive.isel(init=[-1])
    whole, said = warnings_of(bm.quantiles, today, model)
    assert not said
    blank = today.assign(forecast=today["forecast"].where(today["member"] != 1))
    found, said = warnings_of(bm.quantiles, blank, model)
    assert "missing from 4 forecasts, leaving 3 of 4" in said
    xr.testing.assert_allclose(found, whole, atol=1.5)  # the member's own bias is not lost
    absent, same = warnings_of(bm.quantiles, today.isel(member=[0, 2, 3]), model)
    assert same == said and absent.equals(found)
    at_b = today.assign(forecast=blank["forecast"].where(today["location"] == "B", today.forecast))
    for call in (bm.quantiles, lambda *given: bm.dress(*given, size=9)["forecast"]):
        assert call(at_b, model).sel(location="A").equals(call(today, model).sel(location="A"))


def test_a_model_of_an_earlier_release_widens_too(halves):
    model = fit_quietly(halves[0], "emos").drop_vars("member_scatter")
    assert cover(keep_members(halves[1], 1), model) > 0.8
    del model.attrs["forecast_range"]
    found, said = warnings_of(bm.quantiles, keep_members(halves[1], 1), model)
    assert found.isnull().all() and "No forecast could be made" in said


def test_a_new_station_and_a_missing_one_are_named_and_stop_no_other(weather):
    archive = weather(days=60, leads=2, stations="ABC")
    model = fit_quietly(archive.sel(location=["A", "B"]), "emos")
    today = archive.isel(init=[-1]).copy(deep=True)
    expected = bm.quantiles(today.sel(location=["A"]), model)
    today["forecast"].loc["B"] = np.nan
    found, said = warnings_of(bm.quantiles, today, model)
    assert "not fitted for the location C" in said and "made for 2 cases, at B." in said
    xr.testing.assert_equal(found.sel(location=["A"]), expected)


@pytest.fixture(scope="module")
def drifting(weather):
    archive = weather(days=230, leads=2, noise=0.3)
    archive["observed"] += 4 * np.sin((valid_time(archive) - archive["init"][0]) / DAY / 9)
    return archive.isel(init=slice(200, None)), fit_quietly(
        archive.isel(init=slice(190)), "calibrated"
    )


@pytest.mark.parametrize("told", [False, True])
def test_a_faulty_report_is_named_and_counts_as_none(told, drifting):
    recent, model = drifting

    def forecast(value):
        wrong = (valid_time(recent) == recent["init"][-1]) & (recent["location"] == "A")
        archive = recent.assign(observed=recent["observed"].where(~wrong, value))
        if not told:
            return bm.quantiles(archive, model).isel(init=[-1])
        updated = bm.with_recent_errors(model, archive.isel(init=slice(-1)))
        return bm.quantiles(archive.isel(init=[-1]), updated)

    (found, said), (without, quiet) = warnings_of(forecast, 75), warnings_of(forecast, np.nan)
    xr.testing.assert_allclose(found, without)
    assert "faulty reports: 75 at A for 2020-08-17." in said and not quiet


@pytest.mark.parametrize(("days", "stale"), [(2, False), (3, True), (14, True)])
def test_observations_that_have_stopped_are_dated(days, stale, drifting):
    recent, model = drifting
    last = recent["init"].data[-1] - days * DAY
    known = (valid_time(recent) <= last) | (recent["location"] == "A")
    _, said = warnings_of(bm.quantiles, recent.assign(observed=recent.observed.where(known)), model)
    assert (f"is that of {str(last)[:10]} at B." in said) if stale else not said


def twice_a_day(archive, shift, noise):
    """Move every second start to noon, and give those runs another bias and more error."""
    noon = xr.DataArray(np.arange(archive.sizes["init"]) % 2, dims="init")
    extra = np.random.default_rng(1).normal(shift, noise, archive["observed"].shape)
    archive = archive.assign(
        observed=archive["observed"] + noon * archive.observed.copy(data=extra)
    )
    return archive.assign_coords(
        init=archive["init"].data[0] + np.arange(len(noon)) * DAY.astype("m8[h]") // 2
    )


@pytest.mark.parametrize("method", ["best-member", "emos", "fortin-favre", "climatology"])
def test_runs_at_two_hours_are_each_dressed_as_if_alone(method, weather):
    both = twice_a_day(weather(days=140, leads=2), 4, 2)
    past, later = both.isel(init=slice(120)), both.isel(init=slice(120, None))
    model = fit_quietly(past, method, remove_bias=True)
    found, scores = bm.quantiles(later, model), bm.score(later, model, size="exact")["crps"]
    for first in (0, 1):
        own = {"init": slice(first, None, 2)}
        alone = fit_quietly(past.isel(own), method, remove_bias=True)
        xr.testing.assert_allclose(found.isel(own), bm.quantiles(later.isel(own), alone), rtol=1e-4)
        expected = bm.score(later.isel(own), alone, size="exact")["crps"]
        xr.testing.assert_allclose(scores.isel(own), expected, rtol=1e-4)


def test_calibrated_is_right_at_each_hour(weather):
    both = twice_a_day(weather(days=700, leads=2, stations="A"), 4, 4)
    model = fit_quietly(both.isel(init=slice(400)), "auto")
    for first in (404, 405):
        assert cover(both.isel(init=slice(first, None, 2)), model) == pytest.approx(0.8, abs=0.06)


def test_hours_are_pooled_if_alike_or_scarce_and_another_hour_is_a_warning(weather):
    assert "start_hour" not in fit_quietly(twice_a_day(weather(days=140), 0, 0), "emos").dims
    both = twice_a_day(weather(days=40), 4, 0)
    assert "at 12 UTC are too few to be fitted apart" in fit_quietly(both, "emos").remarks
    midnight = fit_quietly(both.isel(init=slice(None, None, 2)), "emos")
    with pytest.warns(bm.InputWarning, match="runs at 00 UTC, and some of these start at 12 UTC"):
        bm.quantiles(both, midnight)


def test_stations_that_share_a_best_member_are_named_too(weather):
    archive = weather(days=60, leads=2, stations="ABC")
    model, today = fit_quietly(archive, "gaussian", across=["location"]), archive.isel(init=[-1])
    today = today.assign(forecast=today["forecast"].where(today["location"] != "B"))
    assert "made for 2 cases, at B." in warnings_of(bm.quantiles, today, model)[1]
    block = next(iter(Partition(archive, ["location"])))
    last, verified = np.zeros((60, 6), bool), np.ones((60, 6), bool)
    last[-1, 5], verified[50:, :2] = True, False
    (faulty,) = list_faulty_reports(block, last, 24)
    assert faulty.detail.startswith(f"{archive['observed'].sel(location='C')[-1, -1]:g} at C for")
    (stale,) = list_stale_series(block, block.init, verified, 0, 24)
    assert stale.detail.endswith(" at A")
