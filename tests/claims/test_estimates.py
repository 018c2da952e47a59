import numpy as np
import pytest
import xarray as xr

from bestmember.claims.estimates import (
    Estimate,
    furthest,
    greatest,
    least,
    over_replicates,
    spanning,
)


def test_the_ranges_hold_95_per_cent_of_further_runs_and_of_true_means():
    runs = np.random.default_rng(0).normal(size=(3000, 9))
    found = [over_replicates(r[:8]) for r in runs]
    further = [e.low < r[8] < e.high for e, r in zip(found, runs, strict=True)]
    means = [(m := e.of_mean()).low < 0 < m.high for e in found]
    assert [np.mean(further), np.mean(means)] == pytest.approx([0.95, 0.95], abs=0.012)


def test_many_leads_with_no_effect_seldom_refute_by_chance():
    runs = np.random.default_rng(0).normal(size=(300, 6, 20))
    refuted = [least(xr.DataArray(r, dims=("replicate", "lead"))).high < 0 for r in runs]
    assert np.mean(refuted) < 0.05


@pytest.mark.parametrize("dim", ["replicate", "resample"])
def test_one_lead_decides_a_statement_about_each(dim):
    noise = np.random.default_rng(0).normal(0, 0.01, (50, 3))
    values = xr.DataArray(np.add([3, -1, 2], noise), dims=(dim, "lead"))
    for found, expected in ((least(values), -1), (greatest(values), 3), (furthest(values, 2), 3)):
        assert [found.low, found.high] == pytest.approx([expected] * 2, abs=0.05)


def test_an_unknown_lead_cannot_be_vouched_for():
    found = least(xr.DataArray([[1, np.nan], [1.1, np.nan]], dims=("replicate", "lead")))
    assert np.isnan(found.low) and found.value == 1.05


def test_a_sweep_widens_the_range_and_keeps_the_value():
    assert spanning(Estimate(1, 0, 2), Estimate(-2, -3, -1)) == Estimate(1, -3, 2)
