import numpy as np
import pytest
from scipy.stats import energy_distance

from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.errors import InputError
from bestmember.perturbations import analogues
from bestmember.perturbations.accountability import distribution_error
from bestmember.perturbations.analogues import perfect_ensembles, quantise
from bestmember.perturbations.ensembles import SCHEMES, Subspaces, constrain, twins

LORENZ = Lorenz63()
SUBSPACES = Subspaces(LORENZ, 0.1, optimisation_time=0.5, breeding_magnitude=0.5)


def test_constraining_projects_onto_the_span_even_of_oblique_or_repeated_vectors():
    draws = np.array([[1.0, 2.0, 3.0]])
    assert constrain(draws, np.array([[1.0, 0, 0], [1, 1, 0]]))[0] == pytest.approx([1, 2, 0])
    assert constrain(draws, np.array([[0, 1.0, 0], [0, -1, 0]]))[0] == pytest.approx([0, 2, 0])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_scheme_spans_as_many_dimensions_as_asked(scheme, attractor, rng):
    analyses, draws = LORENZ.run(attractor[:5], 0.1, 10), rng.normal(size=(5, 9, 3))
    ranks = np.linalg.matrix_rank(SUBSPACES.perturbations(scheme, analyses, draws, 2, rng), 1e-6)
    assert (ranks == (3 if scheme == "unconstrained" else 2)).all()


def test_an_unknown_scheme_or_too_large_a_subspace_is_refused(attractor, rng):
    with pytest.raises(InputError, match="singular, nightmare"):
        SUBSPACES.vectors("random", attractor[:4], 1, rng)
    with pytest.raises(InputError, match="1 to 3 dimensions"):
        SUBSPACES.vectors("singular", attractor[:4], 4, rng)


def test_twins_follow_the_control_in_pairs():
    members = twins(np.array([10.0]), np.array([[1.0], [2.0]]))
    assert members[:, 0].tolist() == [10, 11, 9, 12, 8]


def search(observations, attractor, samples=1500):
    return perfect_ensembles(
        LORENZ, observations, 2.0, 20, explorers=attractor[100:], interval=0.1, samples=samples
    )


def test_analogues_share_the_cell_lie_on_the_explorers_paths_and_serve_once(attractor):
    observations = quantise(attractor[[0, 1, 2, 0]], 2.0)
    members = search(observations, attractor)
    assert (np.abs(members - observations[:, None]) <= 1).all()
    assert len(np.unique(members.reshape(-1, 3), axis=0)) == 80
    assert np.isin(members[..., 0], LORENZ.run(attractor[100:], 0.1, 1500)[..., 0]).all()


def test_a_cell_off_the_attractor_has_no_analogues(attractor):
    assert np.isnan(search(np.array([[15.0, -15.0, 1.0]]), attractor, 200)).all()


def test_colliding_hashes_and_short_stretches_change_nothing(attractor, monkeypatch):
    observations = quantise(attractor[:4], 2.0)
    expected = search(observations, attractor, 300)
    monkeypatch.setattr(analogues, "_BUCKETS", 2)
    monkeypatch.setattr(analogues, "_VALUES_AT_ONCE", 10_000)
    np.testing.assert_array_equal(search(observations, attractor, 300), expected)


def test_the_distribution_error_is_scipys_less_the_references_own_noise(rng):
    ensemble, reference = rng.normal(size=7), rng.normal(1, 2, size=30)
    noise = np.abs(reference[:, None] - reference).sum() / (2 * 30**2 * 29)
    expected = energy_distance(ensemble, reference) ** 2 / 2 - noise
    assert distribution_error(ensemble, reference) == pytest.approx(expected)


@pytest.mark.parametrize("size", [2, 16])
def test_a_sample_of_the_true_distribution_has_only_sampling_uncertainty(rng, size):
    ensemble, reference = rng.normal(size=(20_000, size)), rng.normal(size=(20_000, 40))
    # Half the mean gap between two standard normal values is 1 / sqrt(pi).
    expected = 1 / (np.sqrt(np.pi) * size)
    assert distribution_error(ensemble, reference).mean() == pytest.approx(expected, rel=0.04)
    assert abs(distribution_error(ensemble, reference, fair=True).mean()) < 0.04 * expected
