import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from bestmember.errors import InputError
from bestmember.verification.bins import Bins
from bestmember.verification.scores import crps, gambling_return, ignorance, quadratic, rps

RNG = np.random.default_rng(0)
MEMBERS, OBSERVED = RNG.normal(0, 3, (50, 21)), RNG.normal(0, 4, 50)
BINS = Bins.covering(-20, 20, 2.0)
SHARES = (BINS.index(MEMBERS)[..., None] == np.arange(BINS.count)).mean(1)
OUTCOME = BINS.index(OBSERVED)


def test_crps_matches_other_libraries():
    import properscoring
    import scoringrules

    ours = crps(MEMBERS, OBSERVED)
    np.testing.assert_allclose(ours, properscoring.crps_ensemble(OBSERVED, MEMBERS))
    theirs = scoringrules.crps_ensemble(OBSERVED, MEMBERS, estimator="nrg", backend="numpy")
    np.testing.assert_allclose(ours, theirs)


def test_rps_matches_other_libraries():
    import scoringrules
    import xskillscore

    ours = rps(SHARES, OUTCOME)
    labelled = xr.DataArray(OBSERVED, dims="case"), xr.DataArray(MEMBERS, dims=("case", "member"))
    np.testing.assert_allclose(ours, xskillscore.rps(*labelled, BINS.edges, dim=[]), atol=1e-12)
    theirs = scoringrules.rps_score(OUTCOME.astype(int) + 1, SHARES, backend="numpy")
    np.testing.assert_allclose(ours, theirs, atol=1e-12)


def test_quadratic_and_ignorance_match_other_libraries_binary_scores():
    import properscoring
    import scoringrules

    occurred = OUTCOME[:, None] == np.arange(BINS.count)
    brier = properscoring.brier_score(occurred, SHARES).sum(1)
    np.testing.assert_allclose(quadratic(SHARES, OUTCOME), brier)
    p = np.linspace(0.05, 0.95, 10)
    nats = scoringrules.log_score(np.ones(10), p, backend="numpy")
    np.testing.assert_allclose(ignorance(np.c_[1 - p, p], np.ones(10)), nats / np.log(2))


@pytest.mark.parametrize(("bits", "per_cent"), [(0.6, 52), (0.1, 7), (0, 0)])
def test_gambling_returns_match_the_paper(bits, per_cent):
    assert round(float(gambling_return(bits))) == per_cent


weights = st.lists(st.floats(0.01, 1), min_size=4, max_size=4).map(lambda w: np.array(w) / sum(w))


@pytest.mark.parametrize("score", [ignorance, quadratic, rps])
@given(truth=weights, other=weights)
def test_scores_are_proper(score, truth, other):
    honest, hedged = (truth @ score(np.tile(p, (4, 1)), np.arange(4)) for p in (truth, other))
    assert honest <= hedged + 1e-12


@pytest.mark.parametrize("outcome", [-3, -1, 2, 5])
@pytest.mark.parametrize("score", [quadratic, rps])
def test_an_outcome_beyond_the_bins_scores_as_if_they_went_on(score, outcome):
    assert score([0.3, 0.7], outcome) == pytest.approx(score(np.pad([0.3, 0.7], 9), outcome + 9))


def test_floor_bounds_ignorance():
    assert ignorance([1, 0], 1) == np.inf
    assert ignorance([1, 0], 1, floor=1 / 1024) == 10


def test_missing_values_are_never_a_perfect_score():
    assert crps([1, np.nan, 3], 2) == 0.5
    assert np.isnan([crps([np.nan, np.nan], 2), crps([1, 2], np.nan)]).all()
    for score in (ignorance, quadratic, rps):
        assert np.isnan([score([0.5, 0.5], np.nan), score([np.nan, np.nan], 1)]).all()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_bins_are_closed_on_the_left(dtype):
    edges = (np.arange(-300, 300) / 10).astype(dtype)
    np.testing.assert_array_equal(Bins(0.1, 0, 1).index(edges), np.arange(-300, 300))


def test_too_many_bins_are_refused():
    with pytest.raises(InputError, match="Widen the bins"):
        Bins.covering(0, 1e20, 2)
