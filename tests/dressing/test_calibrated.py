"""`calibrated`, and the yardsticks `bma` and `emos-ecc`, on data whose law is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import bestmember as bm
from bestmember.chain.fit import fit_quietly
from bestmember.dressing.calibrating.logistic import Outcomes, maximise_likelihood
from bestmember.dressing.calibrating.recent_errors import decaying_sums
from bestmember.dressing.sampled_stations import sample_series

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")


def kept(model):
    lines = model.attrs["terms"].splitlines()
    return {line[10:36].strip() for line in lines if line.startswith("kept")}


def crps(archive, model):
    return float(bm.score(archive, model, size="exact", scores=["crps"])["crps"].mean())


def halves(archive):
    middle = archive.sizes["init"] // 2
    return archive.isel(init=slice(middle)), archive.isel(init=slice(middle, None))


def one_station(members, observed):
    leads = 1 + np.arange(observed.shape[1])
    return bm.make_archive(members, observed, init=10 * np.arange(len(observed)), lead=leads)


def test_the_censored_likelihood_is_maximised():
    rng = np.random.default_rng(0)
    x = np.column_stack([np.ones(500), rng.normal(size=500)])
    value = np.clip(rng.logistic(x @ [0.5, 1], np.exp(x @ [-0.3, 0.4])), 0, 2)
    side = (value == 2).astype(int) - (value == 0)

    def loss(p):
        law = stats.logistic(x @ p[:2], np.exp(x @ p[2:]))
        return -np.choose(side + 1, [law.logcdf(0), law.logpdf(value), law.logsf(2)]).sum()

    flat = np.zeros((1, 4))
    outcomes = Outcomes(value[None], side[None])
    found = maximise_likelihood(x[None], x[None], outcomes, start=flat, prior=flat, precision=flat)
    assert found[0] == pytest.approx(optimize.minimize(loss, flat[0]).x, abs=0.005)


@given(
    times=st.lists(st.integers(0, 3000), min_size=1, max_size=20, unique=True),
    wait=st.integers(0, 200),
    memory=st.sampled_from([1.0, 24.0, 360.0]),
)
def test_decaying_sums_are_their_definition(times, wait, memory):
    values = np.cos(times)
    expected = [
        sum(
            value * np.exp(-(now - then - wait) / memory)
            for then, value in zip(times, values, strict=True)
            if then < now and then + wait <= now
        )
        for now in times
    ]
    found = decaying_sums(values[None, :, None], np.array(times, float), np.array([wait]), memory)
    assert found.ravel() == pytest.approx(expected, abs=1e-9)


def test_a_season_is_kept_where_there_is_one(weather):
    archive = weather(days=1460, leads=1, stations=["A"])
    plain = crps(halves(archive)[1], model := fit_quietly(halves(archive)[0], "calibrated"))
    assert not kept(model) & {"season", "recent errors"}
    archive["observed"] += 3 * np.cos(2 * np.pi * archive["init"].dt.dayofyear / 365.25)
    past, later = halves(archive)
    model = fit_quietly(past, "calibrated")
    assert "season" in kept(model)
    assert crps(later, model) == pytest.approx(plain, rel=0.02)
    assert "season" not in fit_quietly(past.isel(init=slice(250)), "calibrated").attrs["terms"]


def test_sums_over_leads_have_the_right_spread():
    rng = np.random.default_rng(0)
    members = rng.normal(0, 5, (600, 1, 4)) + rng.normal(0, 0.1, (600, 5, 4))
    errors = rng.normal(0, 2, (600, 1)) + rng.normal(size=(600, 4))
    archive = one_station(members, members.mean(1) + errors)
    dressed = bm.dress(archive.isel(init=slice(50)), fit_quietly(archive, "calibrated"))
    spread = dressed["forecast"].sum("lead").std("member").mean()
    assert float(spread) == pytest.approx(np.sqrt(16 * 4 + 4), rel=0.1)


def test_rain_is_censored_on_square_roots():
    rng = np.random.default_rng(0)
    root = rng.uniform(0, 3, (3000, 1))
    observed = np.maximum(rng.logistic(root - 0.7, 0.5), 0) ** 2
    archive = one_station(root[..., None] ** 2, observed)
    model = fit_quietly(archive, "calibrated", lower_bound=0)
    assert model.attrs["transform"] == "square roots"
    found = bm.exceedance(archive, model, [0, 4]).to_numpy()[:, 0]
    assert np.abs(found - stats.logistic(root - 0.7, 0.5).sf([0, 2])).max() < 0.05


def test_an_upper_bound_gets_the_probability_that_it_has(weather):
    cloud = weather(leads=1, days=600, stations=["A"]).clip(max=12)
    model = fit_quietly(cloud, "calibrated", upper_bound=12)
    full = bm.exceedance(cloud, model, [11.99, 12]).mean(["location", "init", "lead"])
    assert full.data == pytest.approx([float((cloud["observed"] == 12).mean()), 0], abs=0.03)


@pytest.mark.parametrize("method", ["best-member", "emos", "bma", "calibrated"])
def test_bounds_hold_in_members_and_in_bins(method, weather):
    archive = weather(days=60)
    model = fit_quietly(archive, method, lower_bound=5, upper_bound=12)
    dressed = bm.dress(archive, model, size=16)
    assert (dressed["forecast"].min(), dressed["forecast"].max()) == (5, 12)
    assert bm.score(archive, model, size=16)["rps"].equals(bm.score(dressed, size=16)["rps"])


@pytest.mark.parametrize(
    "options", [{"lower_bound": 1, "upper_bound": 1}, {"upper_bound": np.nan}, {"obs_delay": -1}]
)
def test_impossible_options_are_refused(options, weather):
    with pytest.raises(bm.InputError, match=r"upper bound|delay"):
        bm.fit(weather(days=5), "calibrated", **options)


@pytest.mark.parametrize("days", [8, 24])
def test_stations_with_few_cases_borrow(days, weather):
    stations = [f"S{n}" for n in range(40)]
    past, later = (weather(days=days, leads=1, stations=stations, seed=seed) for seed in (0, 1))
    model = fit_quietly(past, "auto")
    assert model.attrs["method"] == "calibrated"
    assert crps(later, model) < 0.97 * crps(later, fit_quietly(past, "emos"))


def test_choices_are_made_on_stations_that_report(weather):
    archive = weather(days=120, leads=1, stations=[f"S{n}" for n in range(30)])
    archive["observed"][:10] = np.nan
    sample = sample_series(archive, ())
    assert sample.count == 8 and not np.isnan(sample.observed).any()
    assert sample_series(archive.isel(init=slice(30)), ()).count == 20


@pytest.mark.parametrize("wet_above", [19, 100])
def test_rare_rain_gives_no_absurd_forecast(wet_above, weather):
    rain = (weather(leads=2) - wet_above).clip(min=0)
    model = fit_quietly(halves(rain)[0], "calibrated", lower_bound=0)
    # A fold with no rain fits a width of nothing, in which the next shower is 1e29 widths.
    assert 0 <= bm.quantiles(rain, model, [0.999]).max() < 1000
    assert crps(halves(rain)[1], model) < 0.1


@pytest.mark.parametrize(("factor", "shift"), [(1e-6, 0), (100, 1e5)])
def test_the_unit_does_not_matter(factor, shift, weather):
    archive = weather(days=80, leads=2)
    usual, other = (
        bm.quantiles(a, fit_quietly(a, "calibrated")) for a in (archive, archive * factor + shift)
    )
    np.testing.assert_allclose((other - shift) / factor, usual, atol=0.01)


def test_bma_recovers_the_mixture_that_made_the_data():
    rng = np.random.default_rng(0)
    members = rng.normal(0, 30, (4000, 1)) + rng.normal(size=(4000, 3))
    right = rng.choice(3, 4000, p=[0.6, 0.2, 0.2])
    observed = 2 + members[np.arange(4000), right] + rng.normal(0, 0.3, 4000)
    model = fit_quietly(one_station(members[..., None], observed[:, None]), "bma", groups="a,b,b")
    assert model["weight"].data.ravel() == pytest.approx([0.6, 0.4], abs=0.03)
    assert model["intercept"].data.ravel() == pytest.approx([2, 2], abs=0.06)
    assert model["width"].item() == pytest.approx(0.3, abs=0.02)


def test_coupling_gives_the_quantiles_of_emos_in_the_members_order(weather):
    archive = weather(days=60)
    coupled = bm.dress(archive, fit_quietly(archive, "emos-ecc"), size=8)["forecast"].data
    np.testing.assert_array_equal(coupled.argsort(2), archive["forecast"].data.argsort(2))
    expected = bm.quantiles(archive, fit_quietly(archive, "emos"), (np.arange(8) + 0.5) / 8)
    np.testing.assert_allclose(np.sort(coupled, 2), expected.data.swapaxes(2, 3), atol=1e-6)
