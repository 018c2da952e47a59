import numpy as np
import pytest
import xarray as xr

from bestmember.chain import contract
from bestmember.chain.contract import check_method
from bestmember.chain.dress import dress, dress_into_bins
from bestmember.chain.fit import fit
from bestmember.chain.recent_errors import uses_recent_errors
from bestmember.chain.score import score, score_bins
from bestmember.dressing.methods import METHODS
from bestmember.errors import InputError, InputWarning
from bestmember.storage.files import open_netcdf, write_netcdf

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.errors.InputWarning")
DRESSERS = [name for name in METHODS if name != "raw"]


@pytest.fixture(scope="module")
def past(weather):
    return weather()


@pytest.fixture(scope="module")
def later(weather):
    return weather(days=30, seed=1)


def test_a_hybrid_member_is_a_member_plus_one_whole_error_trajectory(past, later):
    model = fit(past)
    hybrid = dress(later, model, size=16)["forecast"].data[0, 0]
    added = hybrid - later["forecast"].data[0, 0].repeat(2, axis=0)
    distance = np.abs(added[:, None] - model["error"].data[0]).max(-1)
    assert distance.min(1).max() < 1e-12


@pytest.mark.parametrize("method", DRESSERS)
def test_every_route_to_a_score_agrees(method, past, later, tmp_path):
    write_netcdf(fit(past, method), tmp_path / "model.nc")
    model = open_netcdf(tmp_path / "model.nc")
    fused = score(later, model, size=64)
    xr.testing.assert_allclose(fused, score(later, fit(past, method), size=64))
    xr.testing.assert_allclose(fused, score_bins(dress_into_bins(later, model, size=64)))
    xr.testing.assert_allclose(fused, score(dress(later, model, size=64), size=64))


@pytest.mark.parametrize("method", DRESSERS)
def test_exact_is_the_limit_of_sampling(method, past, later):
    model, few = fit(past, method), later.isel(init=slice(4))
    exact, sampled = (score(few, model, size=size) for size in ("exact", 50_000))
    for name in ("quadratic", "rps", "crps"):
        np.testing.assert_allclose(exact[name], sampled[name], atol=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_meets_the_contract_of_a_plugin(method):
    assert "passed the checks of saving, blocks, gaps and look-ahead" in check_method(method)


def test_the_contract_is_checked_on_data_from_which_recent_errors_can_be_learnt():
    assert uses_recent_errors(fit(contract._make_weather().isel(init=slice(-12)), "calibrated"))


@pytest.mark.parametrize("method", DRESSERS)
def test_gaps_are_skipped_and_never_perfect(method, past, later):
    past, later = past.copy(deep=True), later.copy(deep=True)
    for archive in (past, later):
        archive["forecast"][0, 0] = archive["best_guess"][0, 0] = np.nan
        archive["observed"][0, 1] = archive["forecast"][0, 2, 3] = np.nan
    found = score(later, fit(past, method), size=64).to_dataarray()
    assert found[:, 0, :2].isnull().all()
    assert found[:, 0, 2:].notnull().all()


@pytest.mark.parametrize("method", DRESSERS)
def test_dry_days_are_certain_and_right(method, past):
    dry = past * 0
    found = score(dry, fit(dry, method, lower_bound=0), size="exact")
    assert float(found[["quadratic", "crps"]].to_dataarray().max()) < 1e-3


@pytest.mark.parametrize("method", DRESSERS)
def test_one_member_one_lead_and_a_few_cases(method, weather):
    tiny = weather(days=6, members=1, leads=1)
    assert np.isfinite(score(tiny, fit(tiny, method), size=8).to_dataarray()).all()


@pytest.mark.parametrize("labels", [["A", "B"], ["a", "A"], [12345671.0, 12345672.0]])
@pytest.mark.parametrize("station", [0, 1])
def test_a_station_is_dressed_alike_with_or_without_the_others(labels, station, past, later):
    past, later = (a.assign_coords(location=labels) for a in (past, later))
    model = fit(past)
    alone = dress(later.isel(location=[station]), model, size=8)
    xr.testing.assert_equal(alone, dress(later, model, size=8).isel(location=[station]))


def test_lower_bound_holds(past, later):
    assert dress(later, fit(past, lower_bound=10))["forecast"].min() == 10


def test_bias_is_removed(weather):
    assert fit(weather(bias=3), remove_bias=True)["bias"].mean() == pytest.approx(3, abs=0.15)


def test_seasonal_errors_come_from_the_season(weather):
    year = weather(days=366, noise=0.1)
    year["observed"] += 50 * (year["init"].dt.month > 6)
    days = year.sel(init=["2020-03-15", "2020-09-15"])
    shift = dress(days, fit(year, season_days=30))["forecast"].mean("member") - days["observed"]
    assert abs(shift).max() < 10


def test_best_members_across_stations_are_shared(past):
    assert fit(past, across="location")["best_member"].dims == ("case",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda a: a.assign_coords(lead=a["lead"].copy(data=a["lead"] + 6)), "not fitted for lead"),
        (lambda a: a.assign_coords(location=["B", "C"]), "not fitted for location B, C"),
        (lambda a: a.assign_coords(location=[12345670.0, 12345673.0]), " 12345673; it has"),
        (lambda a: a.assign_coords(location=["12345671.", " 12345671"]), "Both .* could be"),
        (lambda a: a.assign(forecast=a["forecast"].assign_attrs(units="K")), "in degC.*in K"),
        (lambda a: a.isel(member=[*range(8), 0]), "fitted on 8 members and these forecasts have 9"),
    ],
)
def test_a_model_is_never_misapplied_silently(change, message, past, later):
    past, later = (a.assign_coords(location=[12345671.0, 12345672.0]) for a in (past, later))
    with pytest.raises(InputError, match=message):
        dress(change(later), fit(past))


def test_another_size_can_be_accepted_with_a_warning(past, later):
    with pytest.warns(InputWarning, match="fitted on 8 members"):
        dress(later.isel(member=[*range(8), 0]), fit(past), any_size=True)


@pytest.mark.parametrize("options", [{"size": 10**9}, {"size": 0}, {"bin_width": 1e-9}])
def test_absurd_requests_are_refused(options, past, later):
    with pytest.raises(InputError):
        score(later, fit(past), **options)
