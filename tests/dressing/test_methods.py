import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from bestmember.archive.layout import make_archive
from bestmember.chain.dress import dress
from bestmember.chain.fit import fit, fit_quietly
from bestmember.chain.predict import Predictor
from bestmember.chain.score import score
from bestmember.dressing.mixtures import Members
from bestmember.dressing.ranks import beta_weights, borrowing_reach, folded_beta_weights
from bestmember.errors import InputError, InputWarning
from bestmember.studies.rank_dressing.climate import compute_moments, variance_and_kurtosis
from bestmember.studies.rank_dressing.experiment import simulate_archive


def synthetic(mean, members, cases=20_000, seed=0):
    streams = [np.random.default_rng(seed)]
    archive = simulate_archive(cases, members, streams, mean=mean, half_width=0.2)
    return archive.squeeze("replicate", drop=True)


def mixture(archive, model):
    found = []
    Predictor(archive, model).map(lambda _, mixture: found.append(mixture) or {}, "")
    return found[0]


def one_lead(forecast, observed):
    return make_archive(
        forecast[..., None], observed[:, None], init=np.arange(len(observed)), lead=[1]
    )


@pytest.mark.parametrize(
    ("method", "mean"), [("wang-bishop", 0.3), ("fortin-favre", 0.3), ("fortin-favre", 1.7)]
)
def test_total_variance_is_matched(method, mean):
    archive = synthetic(mean, 10)
    moments = compute_moments(mixture(archive, fit_quietly(archive, method, match="total")))
    assert variance_and_kurtosis(moments)[0] == pytest.approx(
        float(archive["observed"].var()), rel=0.003
    )


@pytest.mark.parametrize("method", ["wang-bishop", "fortin-favre", "fortin-favre-trajectory"])
def test_variance_about_the_mean_matches_its_error_in_seasonal_biased_data(method, weather):
    archive = weather(days=1500, members=12, stations=["A"], bias=3) + 0
    model = fit_quietly(archive, method)
    mean = archive["forecast"].mean("member") - model["mean_error"]
    dressed = ((dress(archive, model, size=480)["forecast"] - mean) ** 2).mean()
    assert float(dressed) == pytest.approx(
        float(((archive["observed"] - mean) ** 2).mean()), rel=0.02
    )


@pytest.mark.parametrize("members", [4, 16, 64])
def test_the_two_ways_of_matching_differ_by_twice_the_variance_of_the_ensemble_mean(members):
    archive = synthetic(0.3, members, cases=60_000)
    total, error = (
        float(fit_quietly(archive, "wang-bishop", match=way)["error"].var())
        for way in ("total", "error")
    )
    # The difference holds twice the sample mean of y times the ensemble mean; E[sigma^4] is 15.
    noise = 2 * np.sqrt(0.3 * 15 / members / 60_000)
    assert error - total == pytest.approx(2 * 0.3 * 3 / members, abs=3 * noise)


def test_wang_bishop_says_where_it_is_not_applicable(weather):
    archive = weather(stations=["A"])
    mean = archive["forecast"].mean("member")
    archive["forecast"][..., 1] = (mean + 4 * (archive["forecast"] - mean)).transpose(
        *archive["forecast"].dims
    )[..., 1]
    with pytest.warns(InputWarning, match="not applicable at lead 48:"):
        model = fit(archive, "wang-bishop")
    assert model["overdispersive"].data.tolist() == [[0, 1, 0, 0]]
    assert dress(archive, model, size=8)["forecast"].notnull().all()


def test_fortin_favre_flags_a_variance_out_of_reach():
    archive = synthetic(1.7, 3)
    with pytest.warns(InputWarning, match="No beta weights"):
        model = fit(archive, "fortin-favre", match="total")
    np.testing.assert_allclose(model["weight"].data.ravel(), [0, 1, 0], atol=1e-6)


def test_each_rank_is_dressed_with_its_own_errors_by_its_own_frequency():
    # The lowest member is best three times in four and 1 too high; else the highest is 2 too low.
    archive = one_lead(np.tile([10.0, 0.0], (80, 1)), np.tile([-1.0, -1, -1, 12], 20))
    model = fit_quietly(archive, "fortin-favre", match="total", rank_weights="empirical")
    assert dress(archive, model, size=4)["forecast"].data[0].ravel().tolist() == [-1, -1, -1, 12]


def test_a_rank_with_few_errors_borrows_and_says_so():
    assert borrowing_reach(np.array([[30], [0], [0], [4], [7]])).ravel().tolist() == [0, 1, 2, 1, 1]
    with pytest.warns(InputWarning, match="borrow the errors"):
        fit(synthetic(0.3, 20, cases=100), "fortin-favre")


@given(alpha=st.floats(0.01, 100), size=st.integers(1, 30))
def test_beta_weights_are_eq_5(alpha, size):
    expected = np.diff(stats.beta(alpha, alpha).cdf(np.arange(size + 1) / size))
    np.testing.assert_allclose(beta_weights(alpha, size), expected, atol=1e-12)
    assert folded_beta_weights(alpha, size).sum() == pytest.approx(1)


@given(weights=st.lists(st.floats(0.001, 1), min_size=1, max_size=9), size=st.integers(1, 300))
def test_members_are_shared_out_exactly_and_by_weight(weights, size):
    weights = np.array(weights)
    parents = Members(
        centres=np.arange(len(weights), dtype=float)[None, :, None], weights=weights[None, :, None]
    )
    counts = np.bincount(parents.sample(size, None).ravel().astype(int), minlength=len(weights))
    assert counts.sum() == size
    assert np.abs(counts - size * weights / weights.sum()).max() <= 1


def test_trajectory_ranks_keep_each_member_whole(weather):
    archive = weather(stations=["A"])
    model = fit_quietly(archive, "fortin-favre-trajectory")
    members = (archive["forecast"] - model["mean_error"]).data[0, 0]
    possible = (members[:, None] + model["error"].data[0]).reshape(-1, 4)
    hybrid = dress(archive, model, size=40)["forecast"].data[0, 0]
    assert np.abs(hybrid[:, None] - possible).max(-1).min(1).max() < 1e-12


def test_emos_is_the_minimum_of_the_peers_crps():
    import properscoring

    rng = np.random.default_rng(0)
    forecast = (
        280
        + rng.normal(0, 5, (3000, 1))
        + rng.uniform(0.2, 3, (3000, 1)) * rng.normal(size=(3000, 20))
    )
    mean, variance = forecast.mean(1), forecast.var(1, ddof=1)
    observed = 30 + 0.9 * mean + np.sqrt(1 + 0.5 * variance) * rng.normal(size=3000)

    def loss(p):
        centre = p[0] + p[1] * (mean - 280)
        return properscoring.crps_gaussian(
            observed, centre, np.sqrt(p[2] ** 2 + p[3] ** 2 * variance)
        ).mean()

    best = optimize.minimize(loss, [282, 0.9, 1, 0.7])
    archive = one_lead(forecast, observed)
    model = fit_quietly(archive, "emos")
    found = [model[name].item() for name in ("slope", "width_floor", "width_factor")]
    assert found == pytest.approx(best.x[1:], abs=0.01)
    assert float(score(archive, model, size="exact")["crps"].mean()) == pytest.approx(
        best.fun, rel=1e-5
    )


def test_kernel_recovers_the_mixture_that_made_the_data():
    rng = np.random.default_rng(0)
    forecast = rng.normal(0, 4, (8000, 1)) + rng.uniform(0.5, 3, (8000, 1)) * rng.normal(
        size=(8000, 5)
    )
    mean, variance = forecast.mean(1), forecast.var(1, ddof=1)
    observed = (
        2
        + 0.8 * mean
        + 1.5 * (forecast[:, 0] - mean)
        + np.sqrt(0.09 + 0.04 * variance) * rng.normal(size=8000)
    )
    model = fit_quietly(one_lead(forecast, observed), "kernel")
    found = [
        model[n].item() for n in ("intercept", "slope", "stretch", "width_floor", "width_factor")
    ]
    assert found == pytest.approx([2, 0.8, 1.5, 0.3, 0.2], abs=0.04)


def test_the_dressed_mean_ignores_the_spread():
    archive = one_lead(np.array([[0.0, 2], [0, 6]]), np.array([2.0, 0]))
    model = fit_quietly(archive, "ensemble-mean")
    assert model["error"].data.ravel().tolist() == [1, -3]
    assert mixture(archive, model).centres.ravel().tolist() == [1, 3]


def test_gaussians_are_eqs_2_and_3():
    archive = one_lead(np.array([[0.0, 2], [0, 6]]), np.array([0.0, 0]))
    archive["best_guess"] = archive["forecast"].isel(member=1, drop=True)
    ensemble, single = (
        mixture(archive, fit_quietly(archive, m)) for m in ("gaussian", "gaussian-best-guess")
    )
    assert ensemble.centres.ravel().tolist() == [-1, 1]
    assert ensemble.scale.ravel() == pytest.approx(np.sqrt(2) * np.sqrt([2, 18]) / np.sqrt(10))
    assert (single.centres.ravel().tolist(), single.scale.item()) == (
        [-2, 2],
        pytest.approx(np.sqrt(8)),
    )


def test_climatology_follows_the_season_and_ignores_the_forecast(weather):
    year = weather(days=366, stations=["A"])
    year["observed"] += 100 * (year["init"].dt.month > 6)
    days = year.sel(init=["2020-03-15", "2020-09-15"])
    means = dress(days + 1000, fit_quietly(year, "climatology"))["forecast"].mean(
        ["member", "lead"]
    )
    assert means.data.ravel() == pytest.approx([10, 110], abs=1.5)


def test_distinguishable_members_beat_both_of_their_parts():
    rng = np.random.default_rng(0)
    truth = rng.normal(0, 5, (2000, 1))
    runs = truth + rng.normal(size=(2000, 2))
    members = runs[:, :1, None] + rng.normal(0, 0.2, (2000, 6, 1))
    archive = make_archive(members, truth, runs[:, 1:] + 7, init=np.arange(2000), lead=[1])
    past, later = archive.isel(init=slice(1000)), archive.isel(init=slice(1000, None))
    models = [fit_quietly(past, m) for m in ("distinguishable", "best-member", "best-guess")]
    both, *parts = (float(score(later, m, size="exact")["crps"].mean()) for m in models)
    assert both < 0.92 * min(parts)
    assert models[0]["weight"].data.ravel() == pytest.approx([0.5, 0.5], abs=0.1)


def test_a_useless_model_gets_little_weight():
    rng = np.random.default_rng(0)
    truth = rng.normal(0, 5, 500)
    archive = one_lead(truth[:, None] + rng.normal(0, [1, 1, 20], (500, 3)), truth)
    assert fit_quietly(archive, "distinguishable", groups="each")["weight"][2] < 0.05
    with pytest.raises(InputError, match="names 2 members"):
        fit_quietly(archive, "distinguishable", groups="a,b")


def test_auto_keeps_emos_where_it_is_right_and_leaves_it_where_it_is_not():
    rng = np.random.default_rng(0)
    centre = rng.normal(0, 5, 600)
    normal = one_lead(
        centre[:, None] + rng.normal(size=(600, 8)), 0.5 * centre + rng.normal(size=600)
    )
    assert fit_quietly(normal, "auto").attrs["method"] == "emos"
    runs = (
        centre[:, None]
        + rng.choice([-5, 5], (600, 1)) * np.tile([-1, 1], 5)
        + rng.normal(0, 0.1, (600, 10))
    )
    model = fit_quietly(one_lead(runs[:, 2:], runs[:, 0]), "auto")
    assert model.attrs["method"] != "emos"
    assert f"auto picked {model.attrs['method']}" in model.attrs["reason"]


def test_doubts_about_a_fit_are_warnings(weather):
    with pytest.warns(InputWarning, match="too few dimensions"):
        fit(weather(leads=1))
    with pytest.warns(InputWarning, match="error archive is small"):
        fit(weather(days=10), "best-guess")
    assert fit(weather(leads=30, noise=0.1)).attrs["remarks"] == ""


def test_a_season_is_never_ignored_silently(weather):
    with pytest.raises(InputError, match="by season"):
        fit(weather(), "emos", season_days=30)
