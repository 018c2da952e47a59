"""Learning from other variables: linear terms, trees, the fallback, and the check for leaks."""

import re
import subprocess
import sys
import warnings

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor

import bestmember as bm
from bestmember.chain.fit import fit_quietly
from bestmember.chain.predictors import list_gains
from bestmember.dressing.calibrating.forests import Forests
from bestmember.util.threads import one_thread

NORMAL_CRPS = 1 / np.sqrt(np.pi)  # of a standard normal distribution, against its own draws


def simulate(error, starts, seed, names=("cloud", "wind", "noise"), stations=2):
    """Make forecasts whose error is a function of standard normal noise and of the predictors."""
    rng, shape = np.random.default_rng(seed), (stations, starts, 1)
    values = {name: rng.normal(size=shape) for name in names}
    mean = rng.normal(0, 5, shape)
    members = mean[:, :, None] + np.array([-0.5, 0, 0.5])[:, None]
    observed = mean + error(rng.normal(size=shape), **values)
    labels = {"init": 1e5 * (1000 * seed + np.arange(starts)), "lead": [1]}
    places = [f"S{n}" for n in range(stations)]
    return bm.make_archive(members, observed, predictors=values, location=places, **labels)


def crps(archive, model):
    return float(bm.score(archive, model, size="exact", scores=["crps"])["crps"].mean())


def interval(archive, model):
    """Return the mean width of the 80% intervals, and the share of observations within them."""
    low, high = bm.quantiles(archive, model, [0.1, 0.9]).transpose("quantile", ...)
    inside = (low < archive["observed"]) & (archive["observed"] < high)
    return float((high - low).mean()), float(inside.mean())


def bent(e, cloud, wind, **_):
    return 2 * np.abs(cloud) + cloud * (wind > 0) + e * np.where(np.abs(wind) > 1, 1.0, 0.4)


@pytest.fixture(scope="module")
def trees():
    return fit_quietly(simulate(bent, 500, 0), "auto")


@pytest.fixture(scope="module")
def later():
    return simulate(bent, 1000, 1)


def test_a_linear_effect_is_found_and_credited():
    def error(e, cloud, **_):
        return e - 2 * cloud

    model = fit_quietly(simulate(error, 300, 0), "calibrated")
    assert crps(simulate(error, 2000, 1), model) == pytest.approx(NORMAL_CRPS, rel=0.04)
    (name, uses, gain, _), *others = list_gains(model)
    assert (name, uses) == ("cloud", "place")
    assert gain == pytest.approx(1 - 1 / np.sqrt(5), abs=0.04)
    assert not any(uses for _, uses, _, _ in others)


def test_the_spread_of_a_predictor_can_set_the_width():
    rng = np.random.default_rng(1)
    archive = simulate(lambda e: e, 500, 0, names=())
    size = np.exp(rng.normal(0, 0.6, archive["observed"].shape))
    mean = archive["forecast"].mean("member")
    archive["observed"] = mean + size * (archive["observed"] - mean)
    archive["gust"] = archive["forecast"].copy(data=size[:, :, None] * [[-1.0], [0], [1]])
    archive["gust"] += rng.normal(size=size.shape)[:, :, None]
    model = fit_quietly(archive, "calibrated", predictors="gust")
    assert crps(archive, model) == pytest.approx(NORMAL_CRPS * size.mean(), rel=0.05)


def test_trees_find_bends_in_the_place_and_the_width(trees, later):
    best = NORMAL_CRPS * (0.317 * 1.0 + 0.683 * 0.4)
    assert crps(later, trees) < 1.2 * best
    windy = abs(later["predictor_wind"].isel(location=0, lead=0, drop=True)) > 1
    calm, rough = (interval(later.isel(location=[0], init=at), trees) for at in (~windy, windy))
    assert rough[0] > 1.4 * calm[0]
    assert interval(later, trees)[1] == pytest.approx(0.8, abs=0.04)


def test_the_errors_of_the_training_period_are_not_flattered(trees, later):
    assert crps(simulate(bent, 500, 0), trees) > 0.95 * crps(later, trees)


def test_stored_trees_predict_as_scikit_learn_does():
    rng = np.random.default_rng(0)
    features, target = rng.normal(size=(300, 4)), rng.normal(size=300)
    peer = ExtraTreesRegressor(7, min_samples_leaf=3, max_features=0.5, random_state=0)
    new = rng.normal(size=(50, 4))
    found = Forests.grow([(features, target)], 7, 3).predict(new, 0)
    assert found == pytest.approx(peer.fit(features, target).predict(new), abs=1e-12)


def test_threads_change_nothing(trees):
    with one_thread():
        assert fit_quietly(simulate(bent, 500, 0), "auto").identical(trees)


@pytest.mark.slow
def test_a_saved_model_forecasts_one_station_without_scikit_learn(trees, later, tmp_path):
    bm.save(trees, tmp_path / "m.nc")
    bm.save(later.isel(init=[0], location=[1]), tmp_path / "a.nc")
    code = (
        "import sys, xarray as xr, bestmember as bm\n"
        "print(bm.quantiles(bm.read_archive('a.nc'), xr.load_dataset('m.nc'), [0.3]).item())\n"
        "assert 'sklearn' not in sys.modules"
    )
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert float(said) == pytest.approx(bm.quantiles(later, trees, [0.3]).data[1, 0].item())


def test_damaged_trees_are_refused(trees, later):
    damaged = trees.copy(deep=True)
    damaged["place_tree_children"][0] = 0
    with pytest.raises(bm.InputError, match="damaged"):
        bm.quantiles(later, damaged)


@pytest.mark.parametrize("fault", ["absent", "blank", "another unit"])
def test_a_missing_predictor_gives_a_wider_forecast_that_still_holds(fault, trees, later):
    with warnings.catch_warnings(action="error", category=bm.InputWarning):
        usual, _ = interval(later, trees)
    cloud = later["predictor_cloud"]
    today = later.drop_vars("predictor_cloud")
    if fault != "absent":
        today["cloud"] = cloud.dims, cloud.data + (np.nan if fault == "blank" else 273)
    with pytest.warns(bm.InputWarning, match="`cloud` is missing"):
        width, coverage = interval(today, trees)
    assert width > 1.5 * usual
    assert coverage == pytest.approx(0.8, abs=0.07)


def test_a_constant_or_blank_predictor_is_not_said_to_be_used():
    past = simulate(lambda e, cloud: e + 3 * np.abs(cloud), 200, 0, names=["cloud"])
    past = past.assign(zero=0 * past["observed"], blank=np.nan * past["observed"])
    model = fit_quietly(past, "calibrated", predictors=["cloud", "zero", "blank"])
    assert [name for name, uses, _, _ in list_gains(model) if uses] == ["cloud"]


def test_a_predictor_is_converted_to_the_unit_of_the_model():
    past = simulate(lambda e, cloud: e + cloud, 100, 0, names=["cloud"])
    past["predictor_cloud"].attrs["units"] = "m"
    model, cloud = fit_quietly(past, "calibrated"), past["predictor_cloud"]
    other = past.assign(predictor_cloud=cloud.copy(data=100 * cloud).assign_attrs(units="cm"))
    np.testing.assert_allclose(bm.quantiles(other, model), bm.quantiles(past, model))


def test_useless_predictors_cost_under_one_per_cent():
    names, costs = [f"x{n}" for n in range(20)], []
    for seed in range(0, 6, 2):
        past = simulate(lambda e, **_: e, 200, seed, names, stations=1)
        test = simulate(lambda e, **_: e, 1000, seed + 1, names, stations=1)
        models = (fit_quietly(past, "calibrated", predictors=each) for each in (names, []))
        with_them, without = (crps(test, model) for model in models)
        costs.append(with_them / without - 1)
    assert np.mean(costs) < 0.01


@pytest.mark.parametrize(
    "disguise",
    [
        lambda observed, mean, noise: 1.8 * observed + 32 + 0.2 * noise,
        lambda observed, mean, noise: np.exp(observed),
        lambda observed, mean, noise: mean - observed,
    ],
)
def test_the_observation_in_disguise_is_left_out(disguise):
    past = simulate(lambda e, noise: e, 60, 0, names=["noise"])
    mean = past["forecast"].mean("member")
    past["sky"] = disguise(past["observed"], mean, past["predictor_noise"]).drop_attrs()
    with pytest.warns(bm.InputWarning, match="`sky`.* left out"):
        model = bm.fit(past, "auto", predictors="sky")
    assert crps(past, model) > 0.8 * NORMAL_CRPS


def test_a_method_that_ignores_predictors_says_so(later):
    assert "--predictor)" in fit_quietly(later, "emos", predictors="wind").attrs["remarks"]
    assert "predictor" not in fit_quietly(later, "emos").attrs["remarks"]
    with pytest.raises(bm.InputError, match="no predictor `clod`"):
        bm.fit(later, "auto", predictors="clod")


def test_the_commands_find_the_predictors_that_the_model_needs(cli, tmp_path):
    past = simulate(lambda e, cloud: e + 2 * cloud, 100, 0, names=["cloud"], stations=1).squeeze()
    table = past["forecast"].to_pandas().add_prefix("m").reset_index(drop=True)
    table.insert(0, "init", np.datetime64("2024-01-01") + np.arange(100))
    table = table.assign(lead=24, observed=past["observed"], cloud=past["predictor_cloud"])
    table.to_csv(tmp_path / "f.csv", index=False)
    table.drop(columns="cloud").to_csv(tmp_path / "late.csv", index=False)
    said = cli("fit", "f.csv", "--method", "auto", "--predictor", "cloud", "-o", "m.nc")
    assert re.search(r"cloud: \+[45]\d\.\d% ± .*, in the place", said)
    flags = "--model", "m.nc", "--quantiles", "0.5", "-o"
    assert "cloud" not in cli("dress", "f.csv", *flags, "d.csv")
    assert "`cloud` is missing" in cli("dress", "late.csv", *flags, "e.csv")
