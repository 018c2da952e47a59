import numpy as np
import pytest
from scipy import stats

import bestmember as bm
from bestmember.archive.layout import valid_time
from bestmember.chain.contest import contest
from bestmember.chain.fit import fit_quietly


@pytest.mark.filterwarnings("ignore:No forecast could be made")
def test_quantiles_and_probabilities_of_a_normal_forecast(weather):
    archive = weather(days=60)
    archive["best_guess"][0, 0, 0] = np.nan
    model = fit_quietly(archive, "gaussian-best-guess")
    law = stats.norm(
        (archive["best_guess"] - model["mean_error"]).data[..., None],
        model["error_deviation"].data[:, None, :, None],
    )
    np.testing.assert_allclose(
        bm.quantiles(archive, model, [0.05, 0.5]), law.ppf([0.05, 0.5]), atol=1e-8
    )
    np.testing.assert_allclose(bm.exceedance(archive, model, [0, 12]), law.sf([0, 12]), atol=1e-5)


def test_raw_quantiles_are_numpys(weather):
    archive = weather(days=5)
    expected = np.quantile(archive["forecast"], [0.25, 0.6], axis=2, method="inverted_cdf")
    np.testing.assert_allclose(
        bm.quantiles(archive, None, [0.25, 0.6]), np.moveaxis(expected, 0, -1)
    )


def test_a_dry_quantile_is_exactly_the_bound(weather):
    archive = weather(days=60)
    assert bm.quantiles(archive, fit_quietly(archive, lower_bound=10), [0.1]).min() == 10


def test_event_scores_are_the_peers(weather):
    import scores.probability

    archive = weather()
    ours = bm.mean_scores(archive, threshold=12.5, cost_loss=[0.3])["mean"]
    theirs = scores.probability.brier_score_for_ensemble(
        archive["forecast"],
        archive["observed"],
        "member",
        [12.5],
        reduce_dims="init",
        fair_correction=False,
    )
    np.testing.assert_allclose(
        ours.sel(score="brier"), theirs.squeeze().transpose("location", "lead")
    )
    act, event = (archive["forecast"] > 12.5).mean("member") >= 0.3, archive["observed"] > 12.5
    expense, rate = (0.3 * act + (event & ~act)).mean("init"), event.mean("init")
    value = (np.minimum(0.3, rate) - expense) / (np.minimum(0.3, rate) - 0.3 * rate)
    np.testing.assert_allclose(ours.sel(score="value_0.3"), value)


@pytest.mark.parametrize(
    "at", [None, "2020-03", "2020-03-01T05:00+02:00", np.datetime64("2020-04-01")]
)
def test_a_split_shares_no_valid_time(at, weather):
    training, test = bm.split(weather(), at)
    assert valid_time(training).max() < test["init"].min()
    assert training.sizes["init"] + test.sizes["init"] == 200 - 4


def test_until_is_exclusive_and_from_inclusive(weather):
    days = bm.between(weather(), "2020-01-03", "2020-01-05")["init"].dt.day
    assert days.data.tolist() == [3, 4]
    assert bm.between(weather(), until="9999").sizes["init"] == 200
    with pytest.raises(bm.InputError, match="is not a date such as"):
        bm.between(weather(), "01/02/2020")


def test_the_league_is_out_of_sample_and_paired(weather):
    training, test = weather(bias=3), weather(bias=3, seed=1)
    sizes = {"most_leads": 4, "most_series": 2, "bin_width": 2, "block": 10, "resamples": 50}
    table = contest(training, test, methods=["raw", "emos", "wang-bishop"], seed=0, **sizes)
    crps = table.sel(score="crps")
    alone = bm.score(test, fit_quietly(training, "emos", remove_bias=True), size="exact")["crps"]
    assert crps["mean"].sel(system="emos", bound="value") == pytest.approx(float(alone.mean()))
    assert not crps["gain"].sel(system="emos").any()
    assert crps["gain"].sel(system="raw", bound="high") < -30
    assert table["coverage"].sel(system="emos") == pytest.approx(0.8, abs=0.04)


def test_every_public_name_exists():
    assert all(callable(getattr(bm, name)) for name in bm.__all__)


@pytest.mark.parametrize("size", ["exact", 16])
def test_the_bias_is_that_of_the_distributions_mean(weather, size):
    archive = weather(days=60)
    normal = fit_quietly(archive, "gaussian-best-guess")
    wanted = archive["best_guess"] - normal["mean_error"] - archive["observed"]
    found = bm.score(archive, normal, size=size, scores=["crps", "bias"])["bias"]
    np.testing.assert_allclose(found, wanted.transpose(*found.dims), atol=1e-5)
    dressed = fit_quietly(archive)
    mean = bm.score(archive, dressed, size=size, scores=["crps", "bias"])["bias"] + archive.observed
    middles = bm.quantiles(archive, dressed, (np.arange(200) + 0.5) / 200).mean("quantile")
    np.testing.assert_allclose(mean, middles.transpose(*mean.dims), atol=0.1)
