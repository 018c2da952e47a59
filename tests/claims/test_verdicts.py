import numpy as np
import pytest

from bestmember.claims.verdicts import (
    Estimate,
    direction_verdict,
    number_verdict,
    over_replicates,
)


@pytest.mark.parametrize(
    ("published", "low", "high", "verdict"),
    [
        ("0.6", 0.4, 0.551, "agrees"),
        ("0.6", 0.4, 0.549, "differs"),
        ("0.60", 0.4, 0.551, "differs"),
        ("52", 52.4, 60, "agrees"),
        ("0.6", np.nan, np.nan, "unclear"),
    ],
)
def test_a_number_agrees_when_the_range_meets_its_rounding(published, low, high, verdict):
    assert number_verdict(published, Estimate(low, low, high), "as published") == verdict


def test_a_stand_in_never_confirms_a_number():
    assert number_verdict("1", Estimate(1, 0.9, 1.1), "simulated stand-in") == "unclear"


def test_directions():
    verdicts = [direction_verdict(*bounds) for bounds in ((1, 2), (-2, -1), (-1, 1))]
    assert verdicts == ["agrees", "differs", "unclear"]


def test_the_range_holds_95_per_cent_of_further_runs():
    runs = np.random.default_rng(0).normal(size=(4000, 9))
    inside = [(e := over_replicates(r[:8])).low < r[8] < e.high for r in runs]
    assert np.mean(inside) == pytest.approx(0.95, abs=0.012)
