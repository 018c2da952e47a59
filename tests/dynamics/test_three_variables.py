import numpy as np
import pytest

from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.moore_spiegel import MooreSpiegel
from bestmember.dynamics.rescaled import Rescaled
from bestmember.dynamics.system import rk4
from bestmember.errors import InputError

SYSTEMS = [Lorenz63(), Lorenz63(sigma=16, r=45.92, b=4), MooreSpiegel(), MooreSpiegel(r=70, t=20)]


def test_tendencies_match_values_worked_by_hand():
    state = np.array([1.0, 2.0, 3.0])
    assert Lorenz63().tendency(state) == pytest.approx([10, 23, -6])
    assert MooreSpiegel().tendency(state) == pytest.approx([2, 3, -81])


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_kernel_integrates_the_stated_equations(system):
    starts = np.random.default_rng(0).normal(size=(2, 150, 3))
    paths = system.run(starts, 10 * system.step, 3)
    assert paths.shape == (2, 150, 4, 3)
    for sample in range(4):
        expected = rk4(system.tendency, starts, system.step, 10 * sample)
        np.testing.assert_allclose(paths[..., sample, :], expected, rtol=1e-10, atol=1e-10)


def test_a_trajectory_depends_on_neither_threads_nor_neighbours(monkeypatch):
    starts = np.random.default_rng(1).normal(size=(2100, 3))
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    together = Lorenz63().run(starts, 5.0, 1)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert np.array_equal(together, Lorenz63().run(starts, 5.0, 1))
    assert np.array_equal(together[1500], Lorenz63().run(starts[1500], 5.0, 1))


def test_rescaling_changes_only_the_units():
    scale, start = np.array([1.0, 4.0, 64.0]), np.array([0.5, 1.0, 8.0])
    rescaled = Rescaled(MooreSpiegel(), scale).run(start / scale, 0.1, 5)
    assert np.array_equal(rescaled * scale, MooreSpiegel().run(start, 0.1, 5))


def test_a_wrong_state_or_interval_is_refused():
    with pytest.raises(InputError, match="3 variables"):
        Lorenz63().run(np.zeros((3, 4)), 0.1, 1)
    with pytest.raises(InputError, match="whole multiple"):
        Lorenz63().run(np.zeros(3), 0.015, 1)
    with pytest.raises(InputError, match="only runs forward"):
        Lorenz63().run(np.zeros(3), -0.1, 1)
