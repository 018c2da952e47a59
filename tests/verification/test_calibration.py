import numpy as np
import pytest
import xarray as xr

from bestmember.verification.calibration import (
    coverage,
    pit_histogram,
    rank_histogram,
    spread_and_error,
)
from bestmember.verification.multivariate import energy_score, variogram_score

RNG = np.random.default_rng(0)


def test_rank_histogram_with_ties_matches_other_libraries():
    import scores.probability

    members, observed = RNG.integers(4, size=(200, 6)).astype(float), RNG.integers(4, size=200)
    theirs = scores.probability.rank_histogram(
        xr.DataArray(members, dims=("case", "member")),
        xr.DataArray(observed, dims="case"),
        "member",
    )
    np.testing.assert_allclose(rank_histogram(members, observed), theirs)


def test_dry_days_fill_every_rank_and_bin_alike():
    np.testing.assert_allclose(rank_histogram(np.zeros((5, 3)), np.zeros(5)), 0.25)
    np.testing.assert_allclose(pit_histogram([0], [1]), 0.1)
    assert coverage([0], [1]) == pytest.approx(0.8)


def test_missing_members_and_cases_do_not_tilt_the_ranks():
    members = np.where(RNG.random((20_000, 5)) < 0.3, np.nan, RNG.normal(size=(20_000, 5)))
    np.testing.assert_allclose(rank_histogram(members, RNG.normal(size=20_000)), 1 / 6, atol=0.01)


def test_pit_without_ties_is_a_plain_histogram():
    pit = RNG.beta(2, 5, 500)
    np.testing.assert_allclose(
        pit_histogram(pit, pit), np.histogram(pit, 10, (0, 1))[0] / 500, atol=1e-12
    )
    assert coverage(pit, pit, 0.5) == pytest.approx(np.mean((pit > 0.25) & (pit < 0.75)))


def test_a_small_reliable_ensemble_has_spread_equal_to_error():
    spread, error = spread_and_error(RNG.normal(size=(50_000, 3)), RNG.normal(size=50_000))
    assert spread == pytest.approx(error, rel=0.01)


def test_trajectory_scores_match_other_libraries():
    import scoringrules

    members, observed = RNG.normal(size=(9, 12, 4)), RNG.normal(size=(9, 4))
    theirs = scoringrules.es_ensemble(observed, members, backend="numpy")
    np.testing.assert_allclose(energy_score(members, observed), theirs)
    theirs = scoringrules.vs_ensemble(observed, members, p=0.5, backend="numpy")
    np.testing.assert_allclose(variogram_score(members, observed), theirs)


@pytest.mark.parametrize("score", [energy_score, variogram_score])
def test_trajectories_with_gaps(score):
    members, observed = RNG.normal(size=(5, 3)), RNG.normal(size=3)
    assert score([*members, [0, np.nan, 0]], observed) == pytest.approx(score(members, observed))
    assert np.isnan([score(members, [0, np.nan, 0]), score(members * np.nan, observed)]).all()
