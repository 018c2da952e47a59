"""A plug-in as a method: from Python and the commands, and the checks that it must pass."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bestmember as bm
from bestmember import extend
from bestmember.blocks import partition
from bestmember.chain.contest import contest
from bestmember.chain.lookahead import require_no_lookahead
from bestmember.plugins import loading

pytestmark = [
    pytest.mark.filterwarnings("ignore::bestmember.InputWarning"),
    pytest.mark.filterwarnings("ignore::RuntimeWarning"),
]

METHOD = """
import numpy as np
from bestmember.extend import *
OPTIONS = dict(shrink=1.0)
KEPT = dict()

def fit(block, options):
    errors = block.forecast - block.observed[:, None]
    shift = options.own["shrink"] * {shift}
    KEPT["shift"] = shift
    return {fitted}

def predict(fitted, block, options):
    centres = {centres}
    return {mixture}
"""
USUAL = {
    "shift": "np.nanmean(errors, (0, 1))",
    "fitted": 'dict(shift=variable("space", shift, "mean error"))',
    "centres": 'block.forecast - fitted["shift"]',
    "mixture": "Members(centres=centres)",
}
CONTEST = {"most_leads": 2, "most_series": 2, "bin_width": 2, "block": 3, "resamples": 2, "seed": 0}


@pytest.fixture
def method(write):
    return lambda **changes: write("mine.py", METHOD.format(**USUAL | changes))


@pytest.fixture
def past():
    """Members of 4 and 6, where 1 is observed."""
    runs = np.tile([[4.0], [6.0]], (50, 1, 1))
    return bm.make_archive(runs, np.ones((50, 1)), init=range(50), lead=[1])


def test_the_commands_fit_dress_and_score_with_a_plugin_and_its_options(method, past, cli):
    bm.save(past, "a.nc")
    flags = ("--plugin", method(), "--method", "mine", "--option", "shrink=5e-1")
    cli("fit", "a.nc", *flags, "-o", "m.nc")
    cli("dress", "a.nc", "--model", "m.nc", *flags, "--quantiles", "0.1,0.9", "-o", "d.csv")
    assert pd.read_csv("d.csv")[["q0.1", "q0.9"]].drop_duplicates().values.tolist() == [[2, 4]]
    # The mean miss is 2, less half of the members' mean distance of 1.
    printed = cli("score", "a.nc", "--model", "m.nc", *flags[:2], "-o", "s.nc")
    assert "Scored mine" in printed and "Warning" not in printed
    assert bm.score(past, bm.load("m.nc"), size="exact")["crps"].mean() == pytest.approx(1.5)
    for wrong, message in (("--method=emos", "not emos"), ("--option=shrink=1", "fit it again")):
        assert message in cli("score", "a.nc", "--model", "m.nc", wrong, "-o", "s.nc", status=2)


def test_a_model_names_its_plugin_but_never_runs_it(method, past, cli, monkeypatch, tmp_path):
    bm.save(past, "a.nc")
    cli("fit", "a.nc", "--plugin", method(), "-o", "m.nc")
    monkeypatch.setattr(loading, "_ADDED", {})
    del sys.modules["bestmember_plugin_mine"]
    dress = ("dress", "a.nc", "--model", "m.nc", "--quantiles", "0.5", "-o", "d.csv")
    assert "needs the plug-in `mine`. Give its file with --plugin" in cli(*dress, status=2)
    assert "bestmember_plugin_mine" not in sys.modules
    attrs = bm.load("m.nc").attrs
    assert "own" not in json.loads(attrs["options"])  # earlier releases would refuse that
    assert "mine.py" not in attrs["method_options"] + attrs["plugin_code"]


def test_a_change_to_the_plugin_is_announced_unless_it_is_a_comment(method, past):
    model = bm.fit(past, extend.add_plugin(method()))
    extend.add_plugin(method(mixture="Members(centres=centres)  # bare"))
    with pytest.warns(UserWarning) as caught:
        bm.quantiles(past, model)
        extend.add_plugin(method(mixture="Members(centres=centres + 1)"))
        assert bm.quantiles(past, model, [0.1]).mean() == 1
    assert ["has changed since" in str(each.message) for each in caught] == [True]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"shrnk": 1}, "no option `shrnk`. Its `OPTIONS` are `shrink`"),
        ({}, {"shrink": "half"}, 'like its default, 1.0, and not "half"'),
        ({"shift": "errors.men()"}, {}, r'mine.py", line 9, in fit\n.*errors.men\(\)'),
        ({}, {"shrink": "nan"}, "cannot be NaN"),
        ({"centres": "fitted['shfit']"}, {}, "(?s)line 14, in predict.*KeyError: 'shfit'"),
        ({"fitted": "None"}, {}, "must return a dictionary"),
        ({"fitted": "dict(shift=shift)"}, {}, "`shift` as an array of numbers with named axes"),
        ({"fitted": "dict(a=variable('space', [print], ''))"}, {}, "no Python objects"),
        ({"fitted": "dict(bias=variable('space', shift, ''))"}, {}, "variable called `bias`"),
        ({"fitted": "dict(a=variable('lead', shift, ''))"}, {}, "last must be `space`"),
        ({"fitted": "dict(a=variable('space', [1, 2], ''))"}, {}, "2 values along `space`"),
        ({"mixture": "centres"}, {}, "must return Members, Gaussian or Resampled"),
        ({"centres": "block.forecast.mean(1)"}, {}, r"shape \(50, 1\), where"),
        ({"mixture": "Gaussian(centres=centres, scale=centres[:, 0])"}, {}, "needs the three axes"),
        (
            {"mixture": "Gaussian(centres=centres, scale=-1)"},
            {},
            "`scale` a value that is negative",
        ),
        ({"mixture": "Resampled(centres=centres, errors=[1, 2])"}, {}, "`errors` of shape"),
    ],
)
def test_a_mistake_in_a_method_is_explained(method, past, changes, options, message):
    with pytest.raises(bm.InputError, match=message):
        name = extend.add_plugin(method(**changes))
        bm.quantiles(past, bm.fit(past, name, method_options=options))


def test_blocks_must_agree_on_their_variables(method, weather, monkeypatch):
    monkeypatch.setattr(partition, "VALUES_IN_BLOCK", 1)
    name = extend.add_plugin(method(fitted="{block.labels[0][0]: variable('space', shift, '')}"))
    with pytest.raises(bm.InputError, match="the same variables"):
        bm.fit(weather(days=9), name)


def test_plain_errors_are_resampled_as_the_built_in_method_does(method, weather):
    path = method(
        fitted="dict(e=variable(('case', 'space'), block.observed - block.best_guess, ''))",
        centres="block.best_guess[:, None]",
        mixture="Resampled(centres=centres, errors=fitted['e'])",
    )
    archive = weather(days=30)
    archive["observed"][0, 3, 1] = np.nan
    own, built_in = (bm.fit(archive, name) for name in (extend.add_plugin(path), "best-guess"))
    xr.testing.assert_allclose(bm.quantiles(archive, own), bm.quantiles(archive, built_in))


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"shift": "errors.mean((0, 1))"}, "gaps"),
        ({"shift": "np.nanmean(block.forecast[:, 0] - np.nan_to_num(block.observed), 0)"}, "gaps"),
        ({"centres": "np.nan_to_num(block.forecast, nan=283) - fitted['shift']"}, "gaps"),
        ({"shift": "np.full(len(block.lead), np.nanmean(errors))"}, "blocks"),
        ({"centres": "block.forecast - KEPT['shift']"}, "saving"),
        ({"centres": "block.forecast + np.nan_to_num(block.observed[:, None])/1e4"}, "look-ahead"),
        ({"centres": "block.forecast + np.nanmean(block.forecast, (0, 1)) / 1e4"}, "look-ahead"),
    ],
)  # fmt: skip
def test_check_method_finds_each_fault_and_no_other(method, changes, failed):
    with pytest.raises(bm.InputError) as caught:
        extend.check_method(method(**changes))
    assert str(caught.value).startswith(f"mine failed the check of {failed}.")
    assert str(caught.value).count("failed the check") == 1


def test_the_example_passes_every_check(root):
    assert "passed the checks of saving, blocks, gaps and look-ahead" in extend.check_method(
        root / "examples/shifted.py"
    )


@pytest.mark.parametrize(
    ("units", "step", "lead", "lag", "delay", "fair"),
    [
        ("hours", np.timedelta64(1, "D"), 48, 2, 0, True),
        ("hours", np.timedelta64(1, "D"), 48, 1, 0, False),
        ("hours", np.timedelta64(1, "D"), 48, 2, 1, False),
        ("hours", np.timedelta64(1, "D"), 0, 0, 0, False),
        ("months", np.timedelta64(1, "M"), 1, 2, 0, True),
        ("months", np.timedelta64(1, "M"), 1, 1, 0, False),
        ("1", 0.1, 0.3, 3, 0, True),
        ("1", 0.1, 0.3, 2, 0, False),
    ],
)
def test_an_observation_may_be_used_from_when_it_arrives(
    method, units, step, lead, lag, delay, fair
):
    recent = f"np.pad(np.nan_to_num(block.observed), (({lag}, 0), (0, 0)))[: len(block.init), None]"
    name = extend.add_plugin(method(centres=f"block.forecast + {recent}"))
    init = np.arange(20) * step + (0 if units == "1" else np.datetime64("2020-01"))
    runs = np.random.default_rng(0).normal(size=(20, 3, 1))
    archive = bm.make_archive(runs[:, 1:], runs[:, 0], init=init, lead=[lead], lead_units=units)
    model = bm.fit(archive, name, obs_delay=delay)
    if fair:
        require_no_lookahead(archive, model)
    else:
        with pytest.raises(bm.InputError, match="depends on an observation that had not arrived"):
            require_no_lookahead(archive, model)


def test_the_latest_known_value_is_as_old_as_its_lead():
    init, values = np.array([3.0, 0.0, 1.0, 2.0, 7.0]), np.array([[3.0], [0], [1], [2], [7]])
    block = extend.Block(np.zeros((5, 1, 3)), values.repeat(3, 1), None, init, np.arange(3.0))
    found = extend.take_latest_known(block.observed, block, extend.Options())
    nan = np.nan
    np.testing.assert_equal(found, [[2, 2, 1], [nan, nan, nan], [0, 0, nan], [1, 1, 0], [3, 3, 3]])


@pytest.mark.parametrize("delay", [0, 30])
def test_the_check_accepts_the_latest_known_observations(method, delay):
    known = "np.nan_to_num(take_latest_known(block.observed - block.best_guess, block, options))"
    path = method(centres=f"block.forecast + {known}[:, None]")
    assert "passed" in extend.check_method(path, obs_delay=delay)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "mine looks ahead"),
        (("--no-league",), "leave the league on"),
        (("--option", "shrnk=1"), "no option `shrnk`"),
        (("--method", "min"), "There is no method `min`"),
    ],
)
def test_evaluate_refuses_before_it_writes(method, weather, cli, tmp_path, flags, message):
    bm.save(weather(days=20), "a.nc")
    cheat = method(centres="block.observed[:, None] + 0 * block.forecast")
    assert message in cli("evaluate", "a.nc", "--plugin", cheat, *flags, "-o", "out", status=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("centres", "message"),
    [
        ("block.observed[:, None] + 0 * block.forecast", "mine looks ahead"),
        ("block.forecast + np.random.default_rng().normal()", "other forecasts each time"),
    ],
)
def test_the_league_refuses_a_method_that_it_cannot_trust(method, weather, centres, message):
    methods = [extend.add_plugin(method(centres=centres)), "emos"]
    with pytest.raises(bm.InputError, match=message):
        contest(weather(days=30), weather(days=9, seed=1), methods=methods, **CONTEST)
