import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bestmember.dynamics.model2 import DAY, ModelII
from bestmember.dynamics.ring import regrid
from bestmember.dynamics.system import rk4
from bestmember.errors import InputError

# DAPPER 1.7.1: mods.Lorenz05.Model(M=N, J=1, K=N // 30, Force=15).dxdt(x)[[0, 1, N // 2, -1]],
# for the x of the test below.
DAPPER = {
    30: [-10.0, 40.0, 37.25, -33.0],
    60: [-0.25, 7.375, 2.390625, -7.28125],
    90: [10.75, 10.1666666667, -11.0277777778, 1.5277777778],
    120: [21.703125, 20.03125, 12.04296875, 11.359375],
    960: [16.7861938477, 13.6058349609, 11.1066894531, 5.9487915039],
}


@pytest.mark.parametrize("points", DAPPER)
def test_tendency_matches_dapper(points):
    x = (7 * np.arange(points) ** 2 % 23) / 2 - 3
    assert_allclose(ModelII(points).tendency(x)[[0, 1, points // 2, -1]], DAPPER[points], atol=1e-9)


@pytest.mark.parametrize("points", [30, 60, 90, 120, 150, 960])
def test_kernel_matches_plain_runge_kutta(points):
    model = ModelII(points, forcing=12)
    starts = 3 + 2 * np.random.default_rng(points).standard_normal((3, 7, points))
    paths = model.run(starts, DAY, 2)
    assert paths.shape == (3, 7, 3, points)
    for day in range(3):
        expected = rk4(model.tendency, starts, model.step, 8 * day)
        assert_allclose(paths[..., day, :], expected, atol=1e-10)


def test_a_trajectory_depends_on_neither_other_trajectories_nor_threads(monkeypatch):
    model = ModelII(60)
    starts = 3 + np.random.default_rng(0).standard_normal((37, 60))
    alone = [model.run(start, DAY, 20) for start in starts]
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        assert_array_equal(model.run(starts, DAY, 20), alone)


def test_truth_is_one_trajectory_in_energy_balance():
    model = ModelII(30)
    truth = model.daily_truth(2000, np.random.default_rng(1))
    assert_array_equal(model.run(truth[5], DAY, 1)[1], truth[6])
    # With K = 1 advection conserves energy, so on the attractor damping balances forcing.
    assert np.mean(truth**2) == pytest.approx(model.forcing * truth.mean(), rel=0.01)


def test_a_finer_model_follows_the_truth_more_closely():
    truth = ModelII().daily_truth(20, np.random.default_rng(2))
    errors = [
        np.std(ModelII(n).run(regrid(truth[:-1], n), DAY, 1)[:, 1] - regrid(truth[1:], n))
        for n in (60, 120, 240)
    ]
    # The running mean is a trapezoidal rule, so the error falls with the square of the spacing.
    assert_allclose(np.divide(errors[:-1], errors[1:]), 4, rtol=0.2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ModelII(100), "multiple of 30"),
        (lambda: ModelII(60, step=0), "positive time step"),
        (lambda: ModelII(60).run(np.zeros(120), DAY, 1), "60 points"),
        (lambda: ModelII(60).run(np.zeros(60), 0.03, 1), "whole multiple"),
        (lambda: ModelII(60, step=0.2).run(np.arange(60.0), DAY, 50), "smaller step"),
    ],
)
def test_bad_settings_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(("source", "target"), [(960, 60), (60, 960), (90, 120), (45, 30)])
def test_regrid_keeps_the_waves_that_both_rings_hold(source, target):
    def field(points):
        angle = 2 * np.pi * np.arange(points) / points
        return 2 + np.sin(3 * angle + 1) + np.cos(14 * angle - 2)

    assert_allclose(regrid(field(source), target), field(target), atol=1e-12)


def test_regrid_drops_short_waves_rather_than_aliasing_them():
    assert_allclose(regrid(np.cos(2 * np.pi * 50 * np.arange(960) / 960), 60), 0, atol=1e-12)
