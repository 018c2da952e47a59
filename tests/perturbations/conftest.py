import numpy as np
import pytest
from scipy.linalg import expm

from bestmember.dynamics.lorenz63 import Lorenz63


class Linear:
    """dx/dt = A x, solved exactly."""

    def __init__(self, matrix):
        self.matrix = np.array(matrix, dtype=float)
        self.dimension = len(matrix)

    def run(self, states, interval, samples):
        flows = [expm(self.matrix * interval * sample) for sample in range(samples + 1)]
        return np.stack([states @ flow.T for flow in flows], axis=-2)


@pytest.fixture
def linear():
    """Not normal, so that singular and Lyapunov vectors differ. Exponents 0.5, -0.3 and -1."""
    return Linear([[0.5, 4, 0], [0, -0.3, 2], [0, 0, -1]])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def attractor():
    """Independent states of Lorenz-63."""
    return Lorenz63().run(np.random.default_rng(1).normal(size=(512, 3)), 60.0, 1)[:, 1]
