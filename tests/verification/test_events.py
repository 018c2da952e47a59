import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from bestmember.errors import InputError
from bestmember.verification.events import (
    brier_score,
    brier_skill_score,
    event_occurred,
    event_probability,
    ranked_probability_skill_score,
    reliability_table,
)

NAN = np.nan


def cases(*values):
    return xr.DataArray(list(values), dims="init")


@pytest.fixture(scope="module")
def ensemble():
    rng = np.random.default_rng(0)
    signal = rng.normal(size=(3, 200, 1))
    forecast = xr.DataArray(signal + rng.normal(size=(3, 200, 11)), dims=("lead", "init", "member"))
    return forecast, xr.DataArray(signal[..., 0] + rng.normal(size=(3, 200)), dims=("lead", "init"))


@pytest.mark.parametrize(
    ("members", "below", "expected"),
    [
        ([0, 1, 2, 3], False, 0.5),
        ([0, 1, 2, 3], True, 0.25),
        ([2, NAN, 0], False, 0.5),
        ([NAN, NAN], False, NAN),
    ],
)
def test_probability_counts_members_strictly_beyond(members, below, expected):
    probability = event_probability(xr.DataArray(members, dims="member"), 1, below=below)
    assert_array_equal(probability, expected)


def test_a_single_precision_value_on_the_threshold_is_not_beyond_it():
    values = cases(0.1, 0.2, NAN).astype("float32")
    assert_array_equal(event_occurred(values, 0.1), [0, 1, NAN])


def test_a_missing_threshold_is_a_missing_case():
    assert_array_equal(event_occurred(cases(1, 1), cases(0, NAN)), [1, NAN])


@pytest.mark.parametrize(
    ("probability", "occurred", "brier", "skill"),
    [
        ((1, 0), (1, 0), 0, 1),
        ((1, 1), (0, 1), 0.5, -1),
        ((0.8, 0.4, NAN, 0.1), (1, 0, 1, NAN), 0.1, 0.6),
        ((0.1, 0.3), (0, 0), 0.05, NAN),
        ((1, 1), (1, 1), 0, NAN),
        ((NAN, 0.5), (1, NAN), NAN, NAN),
    ],
)
def test_worked_examples(probability, occurred, brier, skill):
    assert_allclose(brier_score(cases(*probability), cases(*occurred)), brier)
    assert_allclose(brier_skill_score(cases(*probability), cases(*occurred)), skill)


def test_a_given_climatology_is_scored_on_the_same_cases():
    skill = brier_skill_score(
        cases(0.1, 0.1, NAN, 1), cases(0, 0, 1, 0), climatology=cases(0.2, 0.2, 0.2, NAN)
    )
    assert_allclose(skill, 0.75)


def test_brier_score_matches_two_other_libraries(ensemble):
    import xskillscore
    from scores.probability import brier_score_for_ensemble

    forecast, observed = ensemble
    probability, occurred = event_probability(forecast, 1), event_occurred(observed, 1)
    ours = brier_score(probability, occurred)
    peer = brier_score_for_ensemble(
        forecast, observed, "member", 1, reduce_dims="init", fair_correction=False
    )
    assert_allclose(ours, peer.squeeze())
    assert_allclose(ours, xskillscore.brier_score(occurred, probability, dim="init"))


def test_ranked_skill_matches_xskillscore(ensemble):
    import xskillscore

    # Rounded, so that many values lie on an edge.
    forecast, observed = (array.round() for array in ensemble)
    edges = np.array([-1.0, 0.0, 1.0])
    sample = observed.rename(init="member")
    score, reference = (
        xskillscore.rps(observed, members, edges, dim="init")
        for members in (forecast, sample.broadcast_like(observed))
    )
    for climatology in (None, sample):
        ours = ranked_probability_skill_score(forecast, observed, edges, climatology=climatology)
        assert_allclose(ours, 1 - score / reference)


def test_reliability_matches_xskillscore(ensemble):
    import xskillscore

    probability, occurred = event_probability(ensemble[0], 0), event_occurred(ensemble[1], 0)
    assert (probability == 1).any()
    table = reliability_table(probability, occurred, bins=5)
    peer = xskillscore.reliability(occurred > 0, probability, dim="init")
    assert_allclose(table["frequency"].T, peer)
    assert_array_equal(table["cases"].T, peer["samples"])


def test_reliability_keeps_certainty_edges_and_empty_bins():
    table = reliability_table(cases(1, 1, 0.29, 0, NAN), cases(1, 0, 1, 0, 1), bins=100)
    assert_array_equal(np.flatnonzero(table["cases"]), [0, 29, 99])
    assert_array_equal(table["frequency"][[0, 1, 29, 99]], [0, NAN, 1, 0.5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: brier_score(cases(30), cases(1)), "percentages"),
        (lambda: brier_score(cases(1), cases(0.3)), "probability first"),
        (lambda: brier_score(cases(1), cases(1), over="time"), "no dimension `time`"),
        (lambda: event_probability(cases(1), 0), "no dimension `member`"),
        (lambda: reliability_table(cases(1), cases(1), bins=0), "bins"),
        (lambda: ranked_probability_skill_score(cases(1), cases(1), [1, 0]), "increasing"),
        (
            lambda: brier_score(cases(1).assign_coords(init=[1]), cases(1).assign_coords(init=[2])),
            "in common",
        ),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
