"""The forecast distributions that methods return: weighted kernels about a set of centres.

A centre is usually an ensemble member, and a kernel is the distribution of the error that is added
to it. A centre with its kernel is a component of the mixture.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from statistics import NormalDist
from typing import Any, ClassVar, Self

import numpy as np

from bestmember.util import averages
from bestmember.util.missing import mask_missing
from bestmember.util.threads import share_rows
from bestmember.verification.bins import EDGE_TOLERANCE, Bins, just_below
from bestmember.verification.scores import crps as ensemble_crps

_CACHED_VALUES = 2**18
_QUADRATURE_POINTS = 1024
_EVEN_LEVELS = 256
_GOLDEN_RATIO = (5**0.5 - 1) / 2
_GAUSSIAN_REACH = 8.0  # standard deviations; the probability beyond is below 1e-15
#: A level that is reached but for rounding, as 0.3 is by three of ten members, counts as reached.
ALMOST = 1e-12
#: Marks a mixture's field that has the axes of `centres`, so that it is sliced along with them.
PER_CASE = {"per_case": True}


def _for_kernel(values: np.ndarray, dtype: type = np.float64) -> np.ndarray:
    """Copy an array if need be, into the one layout for which the numba loops are compiled."""
    return np.require(values, dtype, ["C", "W"])


def _constant(value: float) -> np.ndarray:
    return np.full((1, 1, 1), value)


def _golden_sequence() -> np.ndarray:
    """Return numbers in (0, 1), any consecutive stretch of which is nearly evenly spaced."""
    return (0.5 + _GOLDEN_RATIO * np.arange(_QUADRATURE_POINTS)) % 1


@dataclass(frozen=True, kw_only=True)
class Mixture(ABC):
    """The forecast distributions of a block: one for each start and each point of `space`.

    `centres` is `(init, component, space)`. A missing member is NaN there, and then has no weight.
    `weights` need not sum to 1, and may have length 1 along any of those axes. Values beyond a
    bound are moved onto it. Results are NaN where there is no forecast.
    """

    centres: np.ndarray = field(metadata=PER_CASE)
    weights: np.ndarray = field(default_factory=lambda: _constant(1.0), metadata=PER_CASE)
    lower_bound: float = -np.inf
    upper_bound: float = np.inf
    #: Whether `count` is fused with dressing, and so needs no memory for members.
    counts_without_members: ClassVar[bool] = False

    @property
    def sampled(self) -> bool:
        """Whether members must be drawn. If not, the centres are the equally likely members."""
        return True

    @property
    def quadrature_size(self) -> int:
        """The most values that `crps` and `mean` hold for each forecast."""
        return _QUADRATURE_POINTS

    def cases(self, rows: slice | np.ndarray) -> Self:
        """Return the mixture for some of the forecast starts: a slice, or their positions."""
        changes = {
            item.name: getattr(self, item.name)[rows]
            for item in fields(self)
            if item.metadata and len(getattr(self, item.name)) == len(self.centres)
        }
        return replace(self, **changes)

    def points(self, columns: slice) -> Self:
        """Return the mixture for a slice of the points of `space`."""
        changes: dict[str, Any] = {}
        for item in fields(self):
            value = getattr(self, item.name)
            if isinstance(value, ErrorPools):
                changes[item.name] = value.points(columns)
            elif item.metadata and value.shape[2] > 1:
                changes[item.name] = np.ascontiguousarray(value[..., columns])
        return replace(self, **changes)

    def within(self, low: float, high: float) -> Self:
        """Return the mixture with any value beyond `low` or `high` moved onto that bound."""
        return replace(self, lower_bound=low, upper_bound=high)

    def sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        """Draw hybrid ensembles `(init, space, size)`, shared between the components by weight."""
        return self._clip_to_bounds(self._sample(size, rng))

    def count(self, bins: Bins, size: int, rng: np.random.Generator) -> np.ndarray:
        """Count the members that `sample` would draw in each bin, as `(init, space, bin)`."""
        index = np.clip(bins.index(self.sample(size, rng)), 0, bins.count - 1)
        cells = np.arange(index[..., 0].size).reshape(*index.shape[:2], 1) * bins.count + index
        counts = np.bincount(
            cells[~np.isnan(cells)].astype(np.intp), minlength=index[..., 0].size * bins.count
        )
        return counts.reshape(*index.shape[:2], bins.count).astype(np.uint32)

    def below(self, points: np.ndarray) -> np.ndarray:
        """Compute the exact probability `(init, space, n)` of a value strictly below `points`.

        `points` is `(n,)` for the same values in every forecast, or `(init, space, n)`.
        """
        points = np.array(points, dtype=np.float64, ndmin=3, order="C")
        below = self._below(points) * (points > self.lower_bound)
        return np.maximum(below, points > self.upper_bound) if self.upper_bound < np.inf else below

    def probabilities(self, bins: Bins) -> np.ndarray:
        """Compute the exact probability of each bin, as `(init, space, bin)`.

        Any far tails are left out, so that bins which cover `limits` hold all the probability.
        """
        return np.maximum(np.diff(self.without_far_tails().below(just_below(bins.edges))), 0)

    def without_far_tails(self) -> Self:
        """Return the mixture less any smooth tails that it has beyond its `limits`."""
        return self

    def quantiles(self, levels: np.ndarray) -> np.ndarray:
        """Compute the quantiles `(init, space, level)` at the rising probabilities `levels`.

        Each is the least value at which the cumulative distribution reaches its level.
        """
        return self._clip_to_bounds(self._quantiles(levels))

    def limits(self) -> tuple[np.ndarray, np.ndarray]:
        """Return a lower and an upper limit `(space,)` on the values of all starts' forecasts."""
        low, high = self._reach()
        least = most = self.centres
        if np.ndim(low) == 1:  # the same for every forecast, so only the extreme centres matter
            least, most = (f.reduce(least, keepdims=True) for f in (np.fmin, np.fmax))
        ends = np.fmin.reduce(least + low, (0, 1)), np.fmax.reduce(most + high, (0, 1))
        lowest, highest = np.clip(ends, self.lower_bound, self.upper_bound)
        return lowest, highest

    def crps(self, observed: np.ndarray) -> np.ndarray:
        """Compute the CRPS `(init, space)` against observations of that shape, with no draw.

        Evenly spread quantiles of the components stand for the distribution.
        """
        return ensemble_crps(self._bounded_quadrature, observed)

    def mean(self) -> np.ndarray:
        """Compute the mean `(init, space)` of each distribution, from the quantiles of `crps`."""
        return averages.mean(self._bounded_quadrature, -1)

    @cached_property
    def _bounded_quadrature(self) -> np.ndarray:
        """Values `(init, space, n)` that stand for the distributions, in `crps` and `mean`."""
        return self._clip_to_bounds(self._quadrature())

    def _clip_to_bounds(self, values: np.ndarray) -> np.ndarray:
        if self.lower_bound > -np.inf:
            np.maximum(values, self.lower_bound, out=values)
        if self.upper_bound < np.inf:
            np.minimum(values, self.upper_bound, out=values)
        return values

    def _arrays(self) -> tuple[np.ndarray, np.ndarray]:
        return _for_kernel(self.centres), _for_kernel(self.weights)

    def _parents(self, size: int) -> np.ndarray:
        from bestmember.dressing._kernels import parents

        out = np.empty((len(self.centres), self.centres.shape[2], size), np.intp)
        parents(*self._arrays(), out)
        return out

    def _of_parents(self, values: np.ndarray, parents: np.ndarray) -> np.ndarray:
        by_component = np.broadcast_to(values, self.centres.shape).transpose(0, 2, 1)
        return np.take_along_axis(by_component, parents, -1)

    @abstractmethod
    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def _below(self, points: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _quantiles(self, levels: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _quadrature(self) -> np.ndarray: ...

    @abstractmethod
    def _reach(self) -> tuple[np.ndarray, np.ndarray]: ...


class ErrorPools:
    """Sets of past errors from which to draw, as `errors(pool, space, entry)`.

    Each pool is filled from the front and padded with NaN, and `sizes(pool, space)` counts its
    entries. The same entry at all points of a series is one past forecast's trajectory.
    """

    def __init__(self, errors: np.ndarray) -> None:
        self.errors = _for_kernel(errors)
        self.sizes = (~np.isnan(self.errors)).sum(-1)

    def points(self, columns: slice) -> "ErrorPools":
        """Return the pools for a slice of the points of `space`."""
        return ErrorPools(self.errors[:, columns, : max(1, self.sizes[:, columns].max())])

    @cached_property
    def trajectories(self) -> np.ndarray:
        """The errors as `(entry, space)`; empty unless they are one pool with no gaps."""
        whole = len(self.errors) == 1 and (self.sizes == self.errors.shape[2]).all()
        return self.errors[0, :, : None if whole else 0].T.copy()

    @cached_property
    def ordered(self) -> np.ndarray:
        """The errors `(pool, space, entry)`, sorted along the last axis, with NaN last."""
        return np.sort(self.errors)

    @cached_property
    def evenly_spaced(self) -> np.ndarray:
        """The errors `(pool, space, n)` at 256 evenly spaced levels of each pool, in order."""
        positions = (np.arange(_EVEN_LEVELS) + 0.5) / _EVEN_LEVELS * self.sizes[..., None]
        return np.take_along_axis(self.ordered, positions.astype(np.intp), -1)


@dataclass(frozen=True, kw_only=True)
class Resampled(Mixture):
    """A mixture whose centres are dressed with past errors (Roulston and Smith 2003).

    `pool` says from which of the pools in `errors` each centre draws. It has the axes of `weights`.
    """

    errors: ErrorPools
    pool: np.ndarray = field(default_factory=lambda: _constant(0), metadata=PER_CASE)
    counts_without_members: ClassVar[bool] = True

    def count(self, bins: Bins, size: int, rng: np.random.Generator) -> np.ndarray:
        """Count hybrid members in each bin, `(init, space, bin)`, without storing the members."""
        from bestmember.dressing._kernels import resample_into_bins

        if self.upper_bound < np.inf:  # too rare to cost every other call a comparison
            return super().count(bins, size, rng)
        draws = rng.random((len(self.centres), size))
        counts = np.zeros((len(draws), self.centres.shape[2], bins.count), np.uint32)
        limits = float(bins.first), bins.count - 1.0
        binning = (float(self.lower_bound), 1 / bins.width, EDGE_TOLERANCE, *limits)
        small = size * self.centres.shape[2] <= _CACHED_VALUES
        fixed = self.errors.trajectories[: None if small else 0], binning
        share_rows(
            lambda rows: resample_into_bins(
                *self.cases(rows)._inputs(self.errors.errors), draws[rows], *fixed, counts[rows]
            ),
            len(draws),
            least=16,
        )
        return counts

    def _inputs(
        self, errors: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        return (*self._arrays(), _for_kernel(self.pool, np.int64), errors, self.errors.sizes)

    def _draw(self, errors: np.ndarray, draws: np.ndarray) -> np.ndarray:
        from bestmember.dressing._kernels import resample

        out = np.empty((len(draws), self.centres.shape[2], draws.shape[1]))
        share_rows(
            lambda rows: resample(*self.cases(rows)._inputs(errors), draws[rows], out[rows]),
            len(draws),
            least=16,
        )
        return out

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        return self._draw(self.errors.errors, rng.random((len(self.centres), size)))

    def _quadrature(self) -> np.ndarray:
        return self._draw(self.errors.ordered, np.tile(_golden_sequence(), (len(self.centres), 1)))

    def _below(self, points: np.ndarray) -> np.ndarray:
        from bestmember.dressing._kernels import resampled_below

        out = np.empty((len(self.centres), self.centres.shape[2], points.shape[-1]))
        ordered = self.errors.ordered
        share_rows(
            lambda rows: resampled_below(
                *self.cases(rows)._inputs(ordered),
                points[rows] if len(points) > 1 else points,
                out[rows],
            ),
            len(out),
            least=16,
        )
        return out

    def _quantiles(self, levels: np.ndarray) -> np.ndarray:
        from bestmember.dressing._quantile_kernels import resampled_quantiles

        out = np.empty((len(self.centres), self.centres.shape[2], len(levels)))
        resampled_quantiles(*self._inputs(self.errors.ordered), levels - ALMOST, out)
        return out

    def _reach(self) -> tuple[np.ndarray, np.ndarray]:
        errors = self.errors.errors
        return np.fmin.reduce(errors, (0, 2)), np.fmax.reduce(errors, (0, 2))


@dataclass(frozen=True, kw_only=True)
class Gaussian(Mixture):
    """A mixture of normal kernels, which are drawn independently at each point.

    `scale` is their standard deviation, with the axes of `weights`. A NaN there makes a centre
    missing.
    """

    scale: np.ndarray = field(metadata=PER_CASE)

    def __post_init__(self) -> None:
        if np.isnan(self.scale).any():
            object.__setattr__(self, "centres", mask_missing(self.centres, self.scale))

    def crps(self, observed: np.ndarray) -> np.ndarray:
        """Compute the CRPS `(init, space)`, in closed form for a single unbounded kernel."""
        if not self._is_normal:
            return super().crps(observed)
        from scipy.special import erf

        miss, scale = observed - self.centres[:, 0], self.scale[:, 0]
        z = miss / np.maximum(scale, 1e-100) / np.sqrt(2)
        return miss * erf(z) + scale * (np.sqrt(2) * np.exp(-(z**2)) - 1) / np.sqrt(np.pi)

    def mean(self) -> np.ndarray:
        """Compute the mean `(init, space)`, which for a single unbounded kernel is its centre."""
        return self.centres[:, 0].astype(np.float64) if self._is_normal else super().mean()

    @property
    def quadrature_size(self) -> int:
        """The most values that `crps` and `mean` hold for each forecast."""
        return 1 if self._is_normal else super().quadrature_size

    @property
    def _is_normal(self) -> bool:
        unbounded = self.lower_bound == -np.inf and self.upper_bound == np.inf
        return self.centres.shape[1] == 1 and unbounded

    def _scale_and_shift(self, noise: np.ndarray) -> np.ndarray:
        """Turn standard normal `noise` into members `(init, space, n)`.

        `noise` is `(n,)`, or `(init, space, n)`, in which case it may be overwritten.
        """
        if self.centres.shape[1] == 1:
            if noise.ndim == 1:
                noise = np.tile(noise, (len(self.centres), self.centres.shape[2], 1))
            noise *= self.scale[:, 0, :, None]
            noise += self.centres[:, 0, :, None]
            return noise
        parents = self._parents(noise.shape[-1])
        centres, scale = (self._of_parents(a, parents) for a in (self.centres, self.scale))
        return centres + scale * noise

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        return self._scale_and_shift(
            rng.standard_normal((len(self.centres), self.centres.shape[2], size))
        )

    def _quadrature(self) -> np.ndarray:
        from scipy.special import ndtri

        return self._scale_and_shift(ndtri(_golden_sequence()))

    def _below(self, points: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr

        if self.centres.shape[1] == 1 and (self.scale > 0).all() and (self.weights == 1).all():
            z = (points - self.centres[:, 0, :, None]) / self.scale[:, 0, :, None]
            return ndtr(z, out=z)
        present = ~np.isnan(self.centres)
        centres, scale = (np.where(present, a, 1)[..., None] for a in (self.centres, self.scale))
        weights = np.where(present, self.weights, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            below = np.zeros(1)
            for k in range(weights.shape[1]):
                gap = points - centres[:, k]
                # A kernel of no width that sits on the limit is not below it.
                z = np.where((gap == 0) & (scale[:, k] == 0), -np.inf, gap / scale[:, k])
                below = below + weights[:, k, :, None] * ndtr(z)
            return below / weights.sum(1)[..., None]

    def _quantiles(self, levels: np.ndarray) -> np.ndarray:
        normal = np.array([*map(NormalDist().inv_cdf, levels)])
        if self.centres.shape[1] == 1:
            return self._scale_and_shift(normal)
        from bestmember.dressing._quantile_kernels import gaussian_quantiles

        out = np.empty((len(self.centres), self.centres.shape[2], len(levels)))
        scale = _for_kernel(self.scale)
        gaussian_quantiles(*self._arrays(), scale, levels - ALMOST, normal, out)
        return out

    def _reach(self) -> tuple[np.ndarray, np.ndarray]:
        return -_GAUSSIAN_REACH * self.scale, _GAUSSIAN_REACH * self.scale


@dataclass(frozen=True, kw_only=True)
class Members(Mixture):
    """An undressed ensemble. Its members are equally likely, unless they are given `weights`."""

    @property
    def sampled(self) -> bool:
        """Whether members must be drawn, which is so only if they have weights of their own."""
        return self.weights.shape[1] > 1

    @property
    def quadrature_size(self) -> int:
        """The most values that `crps` and `mean` hold for each forecast, which are its members."""
        return self.centres.shape[1]

    def crps(self, observed: np.ndarray) -> np.ndarray:
        """Compute the exact CRPS `(init, space)`: Σᵢ wᵢ |xᵢ − y| − ½ Σᵢⱼ wᵢ wⱼ |xᵢ − xⱼ|."""
        if not self.sampled:
            return super().crps(observed)
        misses = self._clip_to_bounds(self.centres.astype(np.float64)) - observed[:, None]
        weights = np.where(np.isnan(misses), 0.0, self.weights)
        order = misses.argsort(1)
        misses, weights = (np.take_along_axis(a, order, 1) for a in (misses, weights))
        total = weights.sum(1, keepdims=True)
        weights /= np.where(total > 0, total, np.nan)
        # For sorted members the double sum is a single one, over the weight below each member.
        below = weights.cumsum(1) - weights / 2
        return 2 * (weights * np.nan_to_num(misses) * ((misses > 0) - below)).sum(1)

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        return self._of_parents(self.centres, self._parents(size))

    def _quadrature(self) -> np.ndarray:
        return self.centres.transpose(0, 2, 1).copy()

    def _below(self, points: np.ndarray) -> np.ndarray:
        return self._as_resampled()._below(points)

    def _quantiles(self, levels: np.ndarray) -> np.ndarray:
        return self._as_resampled()._quantiles(levels)

    def _as_resampled(self) -> Resampled:
        no_error = ErrorPools(np.zeros((1, self.centres.shape[2], 1)))
        return Resampled(centres=self.centres, weights=self.weights, errors=no_error)

    def _reach(self) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(1), np.zeros(1)
