import numpy as np
import pytest

from bestmember.blocks.block import Block
from bestmember.dressing.identification import approximate_chance, posterior, simulated_chance
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, false_best_members


def series(forecast, observed):
    forecast = np.array(forecast, dtype=float)
    init, lead = np.arange(len(forecast)), 1.0 + np.arange(forecast.shape[-1])
    return Block(forecast, np.array(observed, dtype=float), None, init, lead)


@pytest.mark.parametrize("omega", ["spread", "climatology"])
def test_a_planted_best_member_is_found(omega):
    rng = np.random.default_rng(0)
    forecast, planted = rng.normal(size=(100, 16, 20)), rng.integers(16, size=100)
    observed = forecast[np.arange(100), planted] + rng.normal(0, 0.3, (100, 20))
    assert (planted == best_members(series(forecast, observed), Options(omega=omega)).T).all()


def test_each_lead_is_scaled_by_its_spread():
    # Unscaled, the second lead would choose member 1.
    assert best_members(series([[[0, 0], [1, 100]]], [[0.1, 60]]), Options()) == [0]


def test_a_lead_with_no_spread_has_no_say():
    assert best_members(series([[[5, 0], [5, 1]]], [[7, 0.9]]), Options()) == [1]


def test_a_member_with_a_gap_does_not_win_by_it():
    assert best_members(series([[[0, np.nan], [1, 1], [3, 3]]], [[0, 0]]), Options()) == [1]


def test_a_false_best_member_loses_its_place_at_the_next_lead():
    false = false_best_members(series([[[0, 9, 1], [1, 0, 0]]], [[0.4, 0, 0]]), Options())
    np.testing.assert_array_equal(false, [[[1, 0, np.nan]]])


def test_appendix_equations_by_hand():
    odds = np.exp(-2)
    assert posterior([[0.0], [2.0]], [0.0], 1) == pytest.approx(np.array([1, odds]) / (1 + odds))
    assert approximate_chance(4, 2, 1) == pytest.approx(1 / (1 + 4 / np.e))


def test_chance_of_identification_runs_from_luck_to_certainty():
    rng = np.random.default_rng(0)
    assert simulated_chance(4, 3, 1e-3, 4000, rng)[0] == pytest.approx(0.25, abs=0.03)
    assert simulated_chance(4, 30, 3, 200, rng)[0] == 1
