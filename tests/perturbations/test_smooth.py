import numpy as np
import pytest
from numpy.random import default_rng
from numpy.testing import assert_allclose, assert_array_equal

from bestmember.errors import InputError
from bestmember.perturbations.smooth import paired_ensemble, smooth_errors


def test_errors_have_the_asked_size_at_every_point():
    errors = smooth_errors((20_000, 60), 1.5, default_rng(0))
    assert_allclose(errors.std(axis=0), 1.5, rtol=0.03)
    assert_allclose(errors.mean(axis=0), 0, atol=0.05)


def test_errors_are_the_same_field_at_every_resolution():
    fine, coarse = (smooth_errors((4, points), 1, default_rng(0)) for points in (960, 30))
    assert_allclose(fine[:, ::32], coarse, atol=1e-12)


def test_members_are_twins_about_the_control():
    analyses = default_rng(0).normal(size=(200, 60))
    starts = paired_ensemble(analyses, 7, 0.5, default_rng(1))
    departures = starts - analyses[:, None]
    assert_array_equal(departures[:, 0], 0)
    assert_allclose(departures[:, 1::2], -departures[:, 2::2], atol=1e-12)
    assert departures[:, 1:].std() == pytest.approx(0.5, rel=0.03)


def test_an_even_ensemble_is_refused():
    with pytest.raises(InputError, match="odd number"):
        paired_ensemble(np.zeros(60), 50, 1, default_rng(0))
