"""What the chain promises a method, and what it says of a model that it cannot use."""

import json
import sys
from types import ModuleType

import numpy as np
import pytest
import xarray as xr

import bestmember as bm
from bestmember.chain.contest import contest
from bestmember.chain.fit import fit_quietly
from bestmember.dressing.methods import METHOD_OPTIONS, METHODS, load_method
from bestmember.dressing.mixtures import Members
from bestmember.verification.bootstrap import bootstrap
from bestmember.verification.scores import crps

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
FITTED = [name for name in METHODS if name != "auto"]

# A method as the first releases told people to write one, with every hook that they offered.
RELEASED_RECIPE = """
import numpy as np

from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Members
from bestmember.dressing.options import Options

USES_BEST_GUESS_ONLY = False
SEASONAL = CORRECTS_BIAS = True

class Halving:
    factor = 0.5
    def noted(self, model):
        return model.assign_attrs(terms="halved")

def plan(sample, options):
    return Halving(), None

def fit(series: Series, options: Options, plan) -> Fields:
    error = np.nanmean(series.forecast - series.observed[:, None], axis=(0, 1))
    shift = series.at_each_point(plan.factor * series.apart(error).mean(-1))
    return {"shift": described("space", shift, "mean error", series.units)}

def predict(fitted: Fitted, series: Series, options: Options) -> Members:
    recalled = fitted["recalled_error"][-1] if "recalled" in fitted else 0
    return Members(centres=series.forecast - fitted["shift"] + recalled)

def remarks(model):
    yield "A remark."

def doubts(fitted, series, options):
    yield "A doubt."

def recalls(model):
    return True

def errors_to_recall(fitted, series, options):
    return series.observed
"""


@pytest.fixture
def add_method(monkeypatch):
    """Register the method `mine`, from its source or from its functions."""

    def add(source="", **functions):
        module = ModuleType("mine")
        exec(source, vars(module))
        vars(module).update(functions)
        monkeypatch.setitem(sys.modules, "mine", module)
        monkeypatch.setitem(METHODS, "mine", "mine")

    return add


@pytest.fixture(scope="module")
def archive(weather):
    """Too short for `calibrated` to try its terms, which keeps every fit quick."""
    archive = weather(days=18, members=4, leads=3, stations="A", bias=2)
    archive["forecast"][..., 0] *= 3
    return archive


def test_a_method_from_the_released_recipe_works(add_method):
    add_method(RELEASED_RECIPE)
    past = bm.make_archive(np.full((50, 1, 1), 5.0), np.ones((50, 1)), init=range(50), lead=[1])
    with pytest.warns(bm.InputWarning, match="A remark"):
        model = bm.fit(past, "mine", remove_bias=True, season_days=9, groups="each")
    assert (model.terms, model.remarks, "bias" in model) == ("halved", "A remark.", False)
    with pytest.warns(bm.InputWarning, match="A doubt"):
        assert (bm.quantiles(past, model) == 5 - 4 / 2).all()
    assert (bm.quantiles(past, bm.with_recent_errors(model, past)) == 5 - 4 / 2 + 1).all()


@pytest.mark.parametrize("name", ["forecast", "observed", "best_guess", "init", "shift", "case"])
def test_a_method_cannot_change_the_archive_or_the_model(name, archive, add_method):
    def predict(fitted, block, options):
        values = fitted[name] if name in fitted else getattr(block, name)
        values[0] = values[-1]

    add_method(fit=lambda block, _: {"shift": xr.Variable("space", block.lead)}, predict=predict)
    with pytest.raises(ValueError, match="read-only"):
        bm.quantiles(archive, bm.fit(archive, "mine"))
    assert archive["forecast"].data.flags.writeable


OTHER_VALUES = {
    "omega": "climatology",
    "search_leads": (24, 24),
    "season_days": 3,
    "match": "total",
    "rank_weights": "empirical",
    "groups": "each",
    "obs_delay": 30,
    "predictors": "best_guess",
}


@pytest.mark.parametrize("method", FITTED)
def test_an_option_is_reported_exactly_if_it_changes_nothing(method, archive):
    usual = fit_quietly(archive, method)
    assert "ignores" not in usual.remarks
    for name in METHOD_OPTIONS:
        try:
            model = fit_quietly(archive, method, **{name: OTHER_VALUES[name]})
        except bm.InputError as error:
            assert name == "season_days" and "cannot draw its errors by season" in str(error)
            continue
        if name == "season_days":
            assert not bm.quantiles(archive, model).equals(bm.quantiles(archive, usual))
        elif (method, name) != ("calibrated", "obs_delay"):  # which test_recent_errors.py covers
            assert (f"{method} ignores `{name}`" in model.remarks) == model.equals(usual), name


@pytest.mark.parametrize("method", FITTED)
def test_a_method_says_whether_it_needs_a_best_guess(method, archive):
    try:
        fit_quietly(archive.drop_vars("best_guess"), method)
    except bm.InputError:
        assert load_method(method).needs_best_guess
    else:
        assert not load_method(method).needs_best_guess


def test_a_contest_leaves_out_the_methods_that_cannot_enter(archive):
    bare, methods = archive.drop_vars("best_guess"), ["emos", "best-guess", "distinguishable"]
    settings = {"most_leads": 1, "most_series": 1, "bin_width": 2, "block": 3, "resamples": 2}
    for groups, entrants in ((None, ["emos"]), ("each", ["emos", "distinguishable"])):
        table = contest(bare, bare, methods=methods, seed=0, groups=groups, **settings)
        assert table["system"].data.tolist() == entrants


@pytest.mark.parametrize("method", FITTED)
def test_a_model_that_lacks_a_variable_is_refused_or_did_not_need_it(method, archive):
    model, today = fit_quietly(archive, method, remove_bias=True), archive.isel(init=[0])
    expected = bm.quantiles(today, model)
    for name in [*model.data_vars, "case", "lead"]:
        try:
            found = bm.quantiles(today, model.drop_vars(name))
        except bm.InputError as error:
            assert f"lacks the variable `{name}`" in str(error)
        else:
            xr.testing.assert_identical(found, expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shrink": 0.5}, "newer release, with the option `shrink`"),
        ({"omega": "median"}, "newer release, with the option `omega=median`"),
        ({"method": "analogues"}, "method `analogues`, which this release does not have"),
        ({"members": "many"}, "damaged"),
        ('{"method": "em', "damaged"),
    ],
)
def test_options_from_a_newer_release_get_one_message(options, message, archive, cli, tmp_path):
    model = fit_quietly(archive)
    if isinstance(options, dict):
        options = json.dumps(json.loads(model.options) | options)
    bm.save(model, "m.nc", options=options)
    bm.save(archive, "a.nc")
    printed = cli(
        "dress", "a.nc", "--model", "m.nc", "--from", "2020-01-05", "-o", "d.nc", status=2
    )
    assert message in printed and len(printed.splitlines()) == 1
    assert not (tmp_path / "d.nc").exists()


def test_a_weight_counts_as_that_many_copies_of_the_member():
    rng = np.random.default_rng(0)
    centres, observed = rng.normal(size=(30, 4, 2)).round(1), rng.normal(size=(30, 2)).round(1)
    centres[::3, 1] = centres[4] = observed[7] = np.nan
    copies = np.array([3, 1, 0, 2])
    weighted = Members(centres=centres, weights=copies[None, :, None], lower_bound=-1)
    members = np.maximum(centres, -1).repeat(copies, 1).transpose(0, 2, 1)
    np.testing.assert_allclose(weighted.crps(observed), crps(members, observed), atol=1e-12)


@pytest.mark.parametrize("size", [8, "exact"])
def test_every_score_heeds_the_weights_of_members(size, add_method):
    weights = np.array([3.0, 1.0])[None, :, None]
    add_method(
        fit=lambda *_: {},
        predict=lambda _, block, __: Members(centres=block.forecast, weights=weights),
    )
    two, four = (
        bm.make_archive(np.reshape(members, (1, -1, 1)), [[1.0]], init=[0], lead=[1])
        for members in ([0.5, 9.0], [0.5, 0.5, 0.5, 9.0])
    )
    xr.testing.assert_allclose(bm.score(two, bm.fit(two, "mine"), size=size), bm.score(four))


def test_a_summary_keeps_only_the_attributes_that_hold_for_every_system(archive):
    systems = {
        name: bm.score(archive, fit_quietly(archive, name), size=8).assign_attrs(title="scores")
        for name in ("raw", "gaussian")
    }
    systems["raw"].attrs["comment"] = "only here"
    attrs = bootstrap(systems, resamples=2, block=3).attrs
    assert attrs.keys() == {"bin_width", "hybrid_size", "probability_floor", "block_length"}
