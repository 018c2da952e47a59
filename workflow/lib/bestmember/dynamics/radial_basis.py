"""A model in delay space, learned from a scalar series: the kind Smith and Gilmour used.

A state is the last few readings, oldest first, and one unit of time is one reading. The next is

    constant + slopes . state + sum over j of weights[j] * |state - centres[j]|^3.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.util.threads import share_rows


@dataclass(frozen=True, eq=False)
class RadialBasisModel:
    """Cubic radial basis functions and a linear part. `fit_radial_basis` makes one."""

    centres: States
    weights: States
    slopes: States
    constant: float
    # A cubic explodes far from its data, so predictions are held between these.
    bounds: tuple[float, float]

    @property
    def dimension(self) -> int:
        """The number of delays."""
        return len(self.slopes)

    def predict(self, states: States) -> States:
        """The reading that follows each state."""
        coefficients = np.concatenate([self.weights, self.slopes, [self.constant]])
        return np.clip(_features(states, self.centres) @ coefficients, *self.bounds)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Trajectories `(..., samples + 1, delays)`; `interval` is a whole number of readings."""
        states, delays = np.asarray(states, dtype=float), self.dimension
        if states.shape[-1:] != (delays,):
            raise InputError(
                f"A state has {delays} readings on the last axis, not shape {states.shape}."
            )
        stride = whole_steps(interval, 1.0)
        series = np.empty((states.size // delays, delays + samples * stride))
        series[:, :delays] = states.reshape(-1, delays)
        model = (np.ascontiguousarray(self.centres.T), self.weights, self.slopes, self.constant)
        share_rows(
            lambda rows: _extend(series[rows], *model, *self.bounds), len(series), least=4096
        )
        readings = stride * np.arange(samples + 1)[:, None] + np.arange(delays)
        return series[:, readings].reshape(*states.shape[:-1], samples + 1, delays)


def delay_states(series: ArrayLike, delays: int) -> States:
    """Every run of `delays` consecutive readings, as a read-only `(..., time, delays)` view."""
    return sliding_window_view(np.asarray(series, dtype=float), delays, axis=-1)


def fit_radial_basis(
    series: ArrayLike, rng: np.random.Generator, *, delays: int, centres: int
) -> RadialBasisModel:
    """Fit one-step predictions by least squares, about centres drawn from the series' own states.

    Stretches that hold a missing reading are left out.
    """
    series = np.asarray(series, dtype=float)
    if series.ndim != 1 or not 0 < delays < len(series):
        raise InputError(f"Give one series of more than {delays} readings, and at least one delay.")
    rows = delay_states(series, delays + 1)
    rows = rows[np.isfinite(rows).all(axis=1)]
    states, following = rows[:, :-1], rows[:, -1]
    distinct = np.unique(states, axis=0)
    if len(distinct) <= centres + delays + 1:
        raise InputError(
            f"The series has {len(distinct)} distinct states, too few to fit {centres} centres. "
            "Use a longer series or fewer centres."
        )
    chosen = rng.choice(distinct, centres, replace=False)
    features = _features(states, chosen)
    # Cubes and readings differ by orders of magnitude; unscaled, the solver would drop the latter.
    size = np.linalg.norm(features, axis=0)
    fitted = np.linalg.lstsq(features / size, following)[0] / size
    reach = float(np.ptp(rows))
    bounds = (float(rows.min()) - reach, float(rows.max()) + reach)
    return RadialBasisModel(chosen, fitted[:centres], fitted[centres:-1], float(fitted[-1]), bounds)


def _features(states: States, centres: States) -> States:
    squares = np.zeros((*states.shape[:-1], len(centres)))
    for delay in range(centres.shape[1]):
        squares += (states[..., delay, None] - centres[:, delay]) ** 2
    return np.concatenate([squares**1.5, states, np.ones_like(states[..., :1])], axis=-1)


@njit(cache=True, nogil=True)
def _extend(
    series: States,
    centres: States,
    weights: States,
    slopes: States,
    constant: float,
    low: float,
    high: float,
) -> None:
    """Fill each row of `series` from its first readings. `centres` is `(delays, count)`."""
    delays, count = centres.shape
    terms = np.empty(count)
    for row in range(len(series)):
        for time in range(delays, series.shape[1]):
            total = constant
            for j in range(count):
                terms[j] = 0.0
            for delay in range(delays):
                reading = series[row, time - delays + delay]
                total += slopes[delay] * reading
                for j in range(count):
                    terms[j] += (reading - centres[delay, j]) ** 2
            for j in range(count):
                terms[j] *= weights[j] * np.sqrt(terms[j])
            for j in range(count):
                total += terms[j]
            series[row, time] = low if total < low else high if total > high else total
