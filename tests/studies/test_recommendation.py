"""What `evaluate` says, and the tables of the league."""

import pytest
import xarray as xr

import bestmember as bm
from bestmember.chain.contest import contest
from bestmember.chain.fit import fit_quietly
from bestmember.dressing.methods import auto
from bestmember.public import loaders
from bestmember.studies.league.advice import format_advice
from bestmember.studies.league.published_rain import tabulate_rain_scores
from bestmember.studies.league.recommendation import recommend
from bestmember.studies.league.tables import tabulate_auto, tabulate_league
from bestmember.studies.stations.tables import conclusion
from bestmember.verification.bootstrap import bootstrap

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
SPLIT = "2020-06-01"


def recommended(archive):
    hybrid = fit_quietly(bm.split(archive, SPLIT)[0])
    return recommend(archive, hybrid, split=SPLIT, block=10, resamples=100, seed=0)


@pytest.fixture(scope="module")
def archive(weather):
    return weather(days=360, leads=2)


@pytest.fixture(scope="module")
def usual(archive):
    return recommended(archive)


def test_the_gain_is_that_of_the_saved_model(archive, usual):
    model, table = usual
    later = {"init": slice(SPLIT, None)}
    ours, raw = (
        bm.score(archive, m, size="exact")["crps"].sel(later).mean() for m in (model, None)
    )
    text = format_advice(table, model)
    assert f"raw ensemble (CRPS {raw:.3g}): {100 * (1 - ours / raw):+.1f}%, with a 95%" in text
    assert "can be trusted" in text and "Caution" not in text
    assert f"It helps: it removes {100 * (1 - ours / raw):.1f}%" in text.splitlines()[0]


@pytest.mark.parametrize(
    ("gain", "said", "hybrid"),
    [((-5, -8, -2), "it adds 5.0%", "5.0% worse"), ((1, -2, 4), "it may not help", "cannot tell")],
)
def test_a_method_that_does_not_help_is_not_said_to(gain, said, hybrid, usual):
    model, table = usual[0], usual[1].copy(deep=True)
    table["gain_over"].loc[{"system": "recommended", "reference": "raw"}] = list(gain)
    table["gain_over"].loc[{"system": "hybrid", "reference": "raw"}] = list(gain)
    text = format_advice(table, model)
    assert said in text and "It helps" not in text
    assert hybrid in text.partition("For comparison")[2]


def test_every_method_that_auto_can_pick_is_described(usual):
    for name in (*auto._REGRESSIONS, *auto._DRESSERS, "calibrated", "emos-ecc", "raw"):
        assert "This method " in format_advice(usual[1], usual[0].assign_attrs(method=name))


@pytest.mark.parametrize(
    ("stretch", "bias", "said"),
    [(0.4, 0, "too wide"), (2, 0, "too narrow"), (1, 9, "{} loses to climatology")],
)
def test_the_test_period_changes_the_verdict_alone(stretch, bias, said, archive, usual):
    mean = archive["forecast"].mean("member")
    changed = archive.assign(
        forecast=archive["forecast"] + bias, observed=mean + stretch * (archive["observed"] - mean)
    )
    model, table = recommended(archive.where(archive["init"].dt.month < 6, changed))
    xr.testing.assert_equal(model, usual[0])
    text = format_advice(table, model)
    assert said.format(model.method) in text and "can be trusted" not in text


def test_a_short_test_vouches_for_nothing(archive):
    model, table = recommended((archive.sel(init=slice("2020-06-10")) - 10).clip(min=0))
    text = format_advice(table, model)
    assert "too few to judge" in text and "too short to say whether it helps" in text
    assert "95% range" not in text
    assert "fit with --lower-bound 0" in text


def test_a_choice_without_cross_validation_is_called_one(archive, usual):
    model, table = recommended(archive.sel(init=slice("2020-05-20", None)))
    assert "No methods were compared" in format_advice(table, model)
    assert "No methods were compared" not in format_advice(*usual[::-1])


def test_no_gambling_return_rests_on_the_floor(weather):
    archive = weather(days=60, leads=1, bias=20)
    # On their own training cases, resampled errors give every outcome some probability.
    models = {"raw": None, "best-guess": fit_quietly(archive, "best-guess")}
    models["best-member"] = fit_quietly(archive, "ensemble-mean")
    scores = {name: bm.score(archive, model, size="exact") for name, model in models.items()}
    _, raw, best_guess = conclusion(bootstrap(scores, block=10), "best guess")
    assert "on each bet" not in raw and "almost no probability" in raw
    assert "on each bet" in best_guess


def test_the_league_names_what_loses_to_climatology(weather):
    sizes = {"most_leads": 1, "most_series": 2, "bin_width": 2, "block": 10, "resamples": 20}
    methods = ["raw", "climatology", "emos", "auto"]
    periods = (weather(days=80, bias=8, seed=seed) for seed in (0, 1))
    contests = {"mine": contest(*periods, methods=methods, seed=0, **sizes)}
    rows = tabulate_league(contests, {"mine": "real"})
    assert [row["method"] for row in rows if row["loses_to_climatology"]] == ["raw"]
    row, mean = tabulate_auto(contests, {"mine": "real"})
    assert mean["gain_over_emos_percent"] == pytest.approx(100 * (1 - row["auto"] / row["emos"]))


def test_the_published_scores_on_innsbrucks_rain(mirror, tmp_path):
    archive = loaders.load_innsbruck(mirror, tmp_path)
    assert (archive.sizes["init"], archive.sizes["member"]) == (4971, 11)
    raw, regression, calibrated = (row["crps"] for row in tabulate_rain_scores(archive))
    assert (round(raw, 3), round(regression, 3)) == (1.321, 0.875)
    assert calibrated == pytest.approx(0.875, abs=0.005)
