import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from bestmember.errors import InputError
from bestmember.verification.value import (
    contingency_table,
    face_value,
    potential_value,
    roc_area,
    roc_curve,
)

NAN = np.nan
RATIOS = [0.02, 0.25, 0.5, 0.9]
TENTHS = np.arange(11) / 10


def table_of(probability, occurred, **options):
    arrays = (xr.DataArray(list(values), dims="init") for values in (probability, occurred))
    return contingency_table(*arrays, **options)


@pytest.fixture(scope="module")
def forecasts():
    rng = np.random.default_rng(1)
    chance = rng.beta(0.6, 1.2, size=(3, 300))
    dims = ("lead", "init")
    occurred = xr.DataArray((rng.random(chance.shape) < chance**1.5).astype(float), dims=dims)
    return xr.DataArray(chance.round(1), dims=dims), occurred


@pytest.mark.parametrize(
    ("probability", "occurred", "area", "potential", "face"),
    [
        ((1, 0), (1, 0), 1, 1, 1),
        ((0, 1), (1, 0), 0, 0, -3),
        ((1, 1), (1, 0), 0.5, 0, 0),
        ((0.2, 0.1, NAN, 1), (1, 0, 0, NAN), 1, 1, -2),
        ((0.25, 0.1), (1, 0), 1, 1, 1),
        ((0.9, 0.1), (0, 0), NAN, NAN, NAN),
        ((0.9, 0.1), (1, 1), NAN, NAN, NAN),
        ((NAN, NAN), (1, 0), NAN, NAN, NAN),
    ],
)
def test_worked_examples_at_a_ratio_of_a_quarter(probability, occurred, area, potential, face):
    table = table_of(probability, occurred)
    assert_allclose(roc_area(table), area)
    assert_allclose(potential_value(table, 0.25), potential)
    assert_allclose(face_value(table, 0.25), face)


@pytest.mark.parametrize("triggers", [None, [0.5, 1]])
def test_the_curve_reaches_the_origin_past_a_probability_of_one(triggers):
    curve = roc_curve(table_of((1, 1, 0.5, 0), (1, 0, 1, 0), triggers=triggers))
    assert_array_equal(curve["trigger"], [0, 0.5, 1, np.inf])
    assert_array_equal(curve["hit_rate"], [1, 1, 0.5, 0])
    assert_array_equal(curve["false_alarm_rate"], [1, 0.5, 0.5, 0])


@pytest.mark.parametrize("triggers", [None, TENTHS])
def test_roc_area_matches_two_other_libraries(forecasts, triggers):
    import xskillscore
    from scores.probability import roc_auc

    probability, occurred = forecasts
    ours = roc_area(contingency_table(probability, occurred, triggers=triggers))
    assert_allclose(ours, roc_auc(probability, occurred, reduce_dims=["init"]))
    assert_allclose(ours, xskillscore.roc(occurred, probability, "continuous", dim="init"))


def test_value_matches_the_scores_library(forecasts):
    from scores.probability import relative_economic_value

    table = contingency_table(*forecasts)
    peer = relative_economic_value(
        *forecasts,
        cost_loss_ratios=RATIOS,
        probability_thresholds=sorted({*TENTHS, *RATIOS}),
        reduce_dims=["init"],
    ).transpose("cost_loss_ratio", "lead", ...)
    best = peer.max("probability_threshold").clip(min=0)
    assert_allclose(potential_value(table, RATIOS), best, atol=1e-12)
    trusting = [peer.sel(cost_loss_ratio=r, probability_threshold=r) for r in RATIOS]
    assert_allclose(face_value(table, RATIOS), trusting, atol=1e-12)


def test_value_peaks_at_the_base_rate_with_the_peirce_score(forecasts):
    probability, occurred = forecasts
    table = contingency_table(probability, occurred, over=("init", "lead"))
    curve = roc_curve(table)
    peirce = (curve["hit_rate"] - curve["false_alarm_rate"]).max()
    assert_allclose(potential_value(table, float(occurred.mean())), peirce)
    assert potential_value(table, np.arange(1, 100) / 100).max() <= peirce + 1e-12


def test_potential_value_depends_only_on_the_order_of_the_probabilities(forecasts):
    probability, occurred = forecasts
    plain, bent = (contingency_table(p, occurred) for p in (probability, probability**9 / 1000))
    assert_allclose(potential_value(plain, RATIOS), potential_value(bent, RATIOS))


def test_tables_with_given_triggers_add_up(forecasts):
    whole = contingency_table(*forecasts, triggers=TENTHS, over=("lead", "init"))
    xr.testing.assert_equal(contingency_table(*forecasts, triggers=TENTHS).sum("lead"), whole)


@pytest.mark.parametrize("cost_loss", [0, 1, 10, NAN, [], [0.1, -0.1]])
def test_a_ratio_outside_zero_to_one_is_refused(cost_loss):
    with pytest.raises(InputError, match="cost of protection"):
        potential_value(table_of((1, 0), (1, 0)), cost_loss)
