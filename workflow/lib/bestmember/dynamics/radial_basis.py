"""A forecast model that is learned from one series of readings, as in Smith and Gilmour's paper.

The model works in *delay space*: a state is the last few readings, oldest first. One unit of time
is the interval between two readings.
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
    """A map from the last few readings of a series to the next, made by `fit_radial_basis`.

        next = constant + slopes . state + sum over j of weights[j] * |state - centres[j]|^3

    Parameters
    ----------
    centres
        The centres of the cubic radial basis functions, of shape `(centre, delay)`.
    weights
        The coefficient of each basis function, of shape `(centre,)`.
    slopes, constant
        The linear part: a coefficient for each delay, and the intercept.
    bounds
        The least and greatest prediction allowed, since a cubic explodes far from its data.
    """

    centres: States
    weights: States
    slopes: States
    constant: float
    bounds: tuple[float, float]

    @property
    def dimension(self) -> int:
        """The number of readings in a state."""
        return len(self.slopes)

    def predict(self, states: States) -> States:
        """Predict the next reading, of shape `(...)`, from states of shape `(..., delay)`."""
        coefficients = np.concatenate([self.weights, self.slopes, [self.constant]])
        return np.clip(_features(states, self.centres) @ coefficients, *self.bounds)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Iterate states of shape `(..., delay)` into trajectories `(..., samples + 1, delay)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of readings.
        """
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
            lambda rows: _iterate_map(series[rows], *model, *self.bounds), len(series), least=4096
        )
        readings = stride * np.arange(samples + 1)[:, None] + np.arange(delays)
        return series[:, readings].reshape(*states.shape[:-1], samples + 1, delays)


def delay_states(series: ArrayLike, delays: int) -> States:
    """Turn a series into states in delay space, each a stretch of consecutive readings.

    Parameters
    ----------
    series
        The readings, of shape `(..., time)`.
    delays
        The number of readings in a state.

    Returns
    -------
    A read-only view of shape `(..., time - delays + 1, delays)`, with the oldest reading first.
    """
    return sliding_window_view(np.asarray(series, dtype=float), delays, axis=-1)


def fit_radial_basis(
    series: ArrayLike, rng: np.random.Generator, *, delays: int, centres: int
) -> RadialBasisModel:
    """Fit a `RadialBasisModel` to predict a series one reading ahead, by least squares.

    Parameters
    ----------
    series
        The readings, of shape `(time,)`. Stretches that hold a missing reading are left out.
    rng
        The generator that draws the centres from among the series' own states.
    delays
        The number of readings in a state.
    centres
        The number of radial basis functions.

    Raises
    ------
    InputError
        If the series is not one-dimensional, or has too few distinct states for so many centres.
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
    # Cubes and readings differ by orders of magnitude. Without scaling, the solver would drop the
    # readings as negligible.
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
def _iterate_map(
    series: States,
    centres: States,
    weights: States,
    slopes: States,
    constant: float,
    low: float,
    high: float,
) -> None:
    """Fill each row of `series`, of shape `(row, time)`, in place from its first readings.

    `centres` has the shape `(delay, centre)`, and predictions are clipped to `low` and `high`.
    """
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
