import numpy as np
import pytest

from bestmember.dynamics.lorenz95 import Lorenz95, Lorenz95Model, fit_closure
from bestmember.dynamics.lorenz96 import Lorenz96
from bestmember.dynamics.system import rk4
from bestmember.errors import InputError

STATE = np.concatenate([np.arange(8) * 1.5 - 4, ((np.arange(32) * 7) % 11 - 5) / 10])
# DAPPER 1.7.1: dapper.mods.LorenzUV.model_instance(nU=8, J=4, F=8, h=1, b=10, c=10).dxdt(STATE)
DAPPER = [
    -36.75, 40.3, -1.55, 2.4, 8.55, 13.6, 18.65, -36.3, 11.0, 14.0, 3.0, -8.0, -6.5, 4.5, -6.5,
    -6.5, 6.0, -5.0, -5.0, 6.0, 18.5, 7.5, -3.5, -3.5, 9.0, -2.0, -2.0, 9.0, -0.5, -0.5, 10.5, 21.5,
    12.0, 1.0, 1.0, 12.0, 2.5, 2.5, 25.5, 33.5,
]  # fmt: skip
SYSTEMS = [
    Lorenz95(),
    Lorenz95(fast_rings="separate"),
    Lorenz95Model(),
    Lorenz95(slow_variables=5, fast_per_slow=7),
    Lorenz95(slow_variables=4, fast_per_slow=5, fast_rings="separate"),
    Lorenz95Model(slow_variables=11),
    Lorenz96(),
    Lorenz96(4),
]


def test_tendency_matches_dapper():
    np.testing.assert_allclose(Lorenz95().tendency(STATE), DAPPER, atol=1e-9)


def test_model_is_the_slow_equation_with_the_closure_for_the_coupling():
    truth, x = Lorenz95(), STATE[:8]
    expected = np.array(DAPPER[:8]) - truth.coupling(STATE) - 0.1543 * x - 0.1039
    np.testing.assert_allclose(Lorenz95Model().tendency(x), expected, atol=1e-9)


def test_lorenzs_own_size_follows_the_equations_term_by_term():
    x, y = np.split(np.random.default_rng(3).normal(size=396), [36])
    dx = [
        x[k - 1] * (x[(k + 1) % 36] - x[k - 2]) - x[k] + 10 - y[10 * k : 10 * k + 10].sum()
        for k in range(36)
    ]
    dy = [
        100 * y[(j + 1) % 360] * (y[j - 1] - y[(j + 2) % 360]) - 10 * y[j] + x[j // 10]
        for j in range(360)
    ]
    system = Lorenz95(forcing=10, slow_variables=36, fast_per_slow=10)
    np.testing.assert_allclose(system.tendency(np.r_[x, y]), dx + dy, atol=1e-9)


def test_lorenz96_has_the_published_mean_and_spread():
    # Lorenz and Emanuel (1998) give 2.3 and 3.6 for 40 variables and a forcing of 8.
    states = Lorenz96().run(np.random.default_rng(4).normal(size=(8, 40)), 0.5, 200)[:, 20:]
    assert (states.mean(), states.std()) == pytest.approx((2.3, 3.6), abs=0.1)


def test_separate_rings_do_not_feel_each_other():
    moved = STATE.copy()
    moved[8:12] += 1
    change = np.diff([Lorenz95(fast_rings="separate").tendency(s) for s in (STATE, moved)], axis=0)
    assert change[0, 8:12].all()
    assert not change[0, 12:].any()


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("count", [1, 7, 300])
def test_kernel_matches_plain_runge_kutta(system, count):
    noise = np.random.default_rng(0).normal(0, 0.1, (count, system.dimension))
    starts = system.run(noise, 2.0, 1)[:, 1]
    expected = rk4(system.tendency, starts, system.step, round(0.2 / system.step))
    np.testing.assert_allclose(
        system.run(starts, 0.1, 2)[:, 2], expected, atol=1e-10, equal_nan=False
    )


@pytest.mark.parametrize("kind", [Lorenz95, Lorenz95Model])
def test_convergence_is_of_fourth_order(kind):
    start = kind().run(STATE[: kind().dimension], 10, 1)[1]
    exact, fine, coarse = (kind(step=h).run(start, 0.1, 1)[1] for h in (1e-4, 1.25e-3, 2.5e-3))
    order = np.log2(np.linalg.norm(coarse - exact) / np.linalg.norm(fine - exact))
    assert order == pytest.approx(4, abs=0.25)


@pytest.mark.parametrize("kind", [Lorenz95, Lorenz95Model])
def test_default_step_is_the_longest_within_the_tolerance(kind):
    starts = kind().run(STATE[: kind().dimension], 1.0, 400)[20:]
    exact, chosen, doubled = (
        kind(step=kind().step * factor).run(starts, 0.1, 1)[:, 1, :8] for factor in (0.1, 1, 2)
    )
    assert np.std(chosen - exact) < 1e-5 < np.std(doubled - exact)


def test_closure_is_the_least_squares_line():
    x, y = np.random.default_rng(1).normal(size=(2, 50, 8))
    assert fit_closure(x, y) == pytest.approx(np.polyfit(x.ravel(), y.ravel(), 1))


@pytest.mark.parametrize("system", SYSTEMS)
def test_thread_count_changes_no_bit(system, monkeypatch):
    starts = np.random.default_rng(2).normal(size=(601, system.dimension))
    trajectories = []
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        trajectories.append(system.run(starts, 1.0, 2).tobytes())
    assert trajectories[0] == trajectories[1]


def test_a_misspelt_layout_of_the_fast_rings_is_refused():
    with pytest.raises(InputError, match="'one' or 'separate'"):
        Lorenz95(fast_rings="One")


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_negative_interval_is_refused(system):
    with pytest.raises(InputError, match="only runs forward"):
        system.run(STATE[: system.dimension], -0.1, 1)
