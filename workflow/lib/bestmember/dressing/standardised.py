"""A forecast distribution that is a centre plus a scale times a standardised past error."""

from dataclasses import dataclass, field

import numpy as np

from bestmember.dressing.mixtures import ALMOST, PER_CASE, ErrorPools, Mixture, Resampled

_QUANTILES = 256  # evenly spaced, for the CRPS


def to_roots(values: np.ndarray, origin: float | None) -> np.ndarray:
    """Return the square roots of the values' heights above `origin`, or for `None` the values.

    A value below the origin gives 0. Roots make a skewed quantity, such as rain, more symmetric.
    """
    return values if origin is None else np.sqrt(np.maximum(values - origin, 0))


def from_roots(roots: np.ndarray, origin: float | None) -> np.ndarray:
    """Undo `to_roots`: return `origin + roots**2`, or for no origin the roots as they are.

    A negative root gives the origin.
    """
    return roots if origin is None else origin + np.maximum(roots, 0) ** 2


@dataclass(frozen=True, kw_only=True)
class ScaledErrors(Mixture):
    """One centre for each forecast, plus past trajectories of `errors` times `scale`.

    `centres` and `scale` are `(init, 1, space)`, and the errors are one pool. With an `origin`, the
    sum is the square root of the value's height above it. Only one series at a time can be sampled.
    """

    scale: np.ndarray = field(metadata=PER_CASE)
    errors: ErrorPools
    origin: float | None = None

    def _values(self, errors: np.ndarray) -> np.ndarray:
        return from_roots(
            self.centres[:, 0, :, None] + self.scale[:, 0, :, None] * errors, self.origin
        )

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        pool = self.errors.errors[0]
        # One draw from each slice of the trajectories, from lowest to highest, in a random order.
        order, within = rng.random((len(self.centres), 2, size)).swapaxes(0, 1)
        places = (order.argsort(1) + within) / size * pool.shape[1]
        ranked = np.nansum(pool, 0).argsort(kind="stable")
        entries = ranked.take(places.astype(np.intp), mode="clip")
        return self._values(pool[:, entries].swapaxes(0, 1))

    def _at(self, positions: np.ndarray) -> np.ndarray:
        """Return the forecast values for the sorted errors at `positions(space, n)`."""
        ordered = self.errors.ordered[0]
        return self._values(np.take_along_axis(ordered, positions.astype(np.intp).clip(0), 1))

    def _quadrature(self) -> np.ndarray:
        return self._at((np.arange(_QUANTILES) + 0.5) / _QUANTILES * self.errors.sizes.T)

    def _quantiles(self, levels: np.ndarray) -> np.ndarray:
        return self._at(np.ceil((levels - ALMOST) * self.errors.sizes.T) - 1)

    def _below(self, points: np.ndarray) -> np.ndarray:
        centres, scale = self.centres[:, 0, :, None], self.scale[:, 0, :, None]
        errors = Resampled(centres=np.zeros(self.centres.shape), errors=self.errors)
        return errors._below(
            np.ascontiguousarray((to_roots(points, self.origin) - centres) / scale)
        )

    def _reach(self) -> tuple[np.ndarray, np.ndarray]:
        ends = self._at(np.array([0, 1]) * (self.errors.sizes.T - 1))[:, None]
        return ends[..., 0] - self.centres, ends[..., 1] - self.centres
