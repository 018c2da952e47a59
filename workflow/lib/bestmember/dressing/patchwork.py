"""A block's forecasts, put together from the rows of several mixtures."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from bestmember.dressing.mixtures import ALMOST, PER_CASE, Members, Mixture
from bestmember.verification.scores import crps as ensemble_crps

_HALVINGS = 22
_VALUES_FROM_EACH = 32  # of the rows that are averaged, for the quadrature
_FEWEST_DRAWS = 128  # from each of them, since a method spreads very few draws unevenly
_STARTS_AT_ONCE = 8


@dataclass(frozen=True, kw_only=True)
class Patchwork(Mixture):
    """Forecasts that each take one row of one of the `parts`, or the average of several rows.

    The parts serve starts at different hours. The averages serve ensembles that lack members, and
    were completed in several ways. Build one with `join_mixtures`.
    """

    parts: tuple[Mixture, ...]
    #: The part that serves each start, `(init, 1, 1)`.
    part: np.ndarray = field(metadata=PER_CASE)
    #: Each start's own row in that part, and then the rows to average, `(init, 1 + n, 1)`.
    rows: np.ndarray = field(metadata=PER_CASE)
    #: Where the average is taken in place of the own row, `(init, 1, space)`.
    averaged: np.ndarray = field(metadata=PER_CASE)

    def points(self, columns: slice) -> Self:
        """Return the mixture for a slice of the points of `space`."""
        parts = tuple(part.points(columns) for part in self.parts)
        return replace(super().points(columns), parts=parts)

    def without_far_tails(self) -> Self:
        """Return the mixture less the far tails of each of its parts."""
        return replace(self, parts=tuple(part.without_far_tails() for part in self.parts))

    def crps(self, observed: np.ndarray) -> np.ndarray:
        """Compute the CRPS `(init, space)` against observations of that shape, with no draw."""
        return self._gather(
            lambda own, starts: own.crps(observed[starts]),
            lambda many, starts: ensemble_crps(self._pool(many), observed[starts]),
        )

    def mean(self) -> np.ndarray:
        """Compute the mean `(init, space)` of each forecast distribution."""
        return self._gather(
            lambda own, _: own.mean(), lambda many, _: self._by_start(many.mean()).mean(1)
        )

    def _gather(
        self,
        single: Callable[[Mixture, np.ndarray], np.ndarray],
        average: Callable[[Mixture, np.ndarray], np.ndarray],
    ) -> np.ndarray:
        """Join `single` of the own rows with `average` of the rows to average, where those apply.

        Each gets a mixture of those rows, and the positions of the starts that they serve.
        """
        found, order = [], []
        for part, starts in self._starts_by_part():
            values = single(part.cases(self.rows[starts, 0, 0]), starts)
            short = np.flatnonzero(self.averaged[starts, 0].any(1))
            for first in range(0, len(short), _STARTS_AT_ONCE):
                at = short[first : first + _STARTS_AT_ONCE]
                mask = self.averaged[starts[at], 0].reshape(len(at), -1, *[1] * (values.ndim - 2))
                many = part.cases(self.rows[starts[at], 1:, 0].ravel())
                values[at] = np.where(mask, average(many, starts[at]), values[at])
            found.append(values)
            order.append(starts)
        return np.concatenate(found)[np.concatenate(order).argsort()]

    def _starts_by_part(self) -> Iterator[tuple[Mixture, np.ndarray]]:
        for number in np.unique(self.part):
            yield self.parts[number], np.flatnonzero(self.part[:, 0, 0] == number)

    def _by_start(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(-1, self.rows.shape[1] - 1, *values.shape[1:])

    def _average_below(self, many: Mixture, points: np.ndarray) -> np.ndarray:
        return self._by_start(many.below(points.repeat(self.rows.shape[1] - 1, 0))).mean(1)

    def _below(self, points: np.ndarray) -> np.ndarray:
        each = np.broadcast_to(points, (len(self.centres), self.centres.shape[2], points.shape[2]))
        return self._gather(
            lambda own, starts: own.below(each[starts]),
            lambda many, starts: self._average_below(many, each[starts]),
        )

    def _quantiles(self, levels: np.ndarray) -> np.ndarray:
        def bisect(many: Mixture, _: np.ndarray) -> np.ndarray:
            each = self._by_start(many.quantiles(levels))
            least = low = each.min(1)
            high = each.max(1)
            for _step in range(_HALVINGS):
                middle = (low + high) / 2
                reached = self._average_below(many, middle) >= levels - ALMOST
                low, high = np.where(reached, low, middle), np.where(reached, middle, high)
            # A quantile on a bound, such as no rain, must be that bound exactly.
            return np.maximum.accumulate(np.where(low == least, least, high), -1)

        return self._gather(lambda own, _: own.quantiles(levels), bisect)

    def _pool(self, many: Mixture) -> np.ndarray:
        """Return values `(start, space, n)` that stand for the average of each start's rows."""
        values = self._by_start(many._clip_to_bounds(many._quadrature()))
        step = max(1, values.shape[-1] // _VALUES_FROM_EACH)
        kept = [values[:, row, :, row % step :: step] for row in range(values.shape[1])]
        return np.concatenate(kept, -1)

    def _quadrature(self) -> np.ndarray:
        raise NotImplementedError("Each part has a quadrature of its own.")

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        drawn = []
        # Start by start, so that the draws do not depend on how many starts are drawn at once.
        for number, rows, averaged in zip(self.part.flat, self.rows, self.averaged, strict=True):
            if averaged.any():
                count = len(rows) - 1
                each = max(_FEWEST_DRAWS, -(-size // count))
                pool = self.parts[number].cases(rows[1:, 0]).sample(each, rng)
                row = rng.permutation(count)[np.arange(size) % count]
                entry = rng.permuted(np.tile(np.arange(each), (count, 1)), axis=1)
                drawn.append(pool[row, :, entry[row, np.arange(size) // count]].T)
            else:
                drawn.append(self.parts[number].cases(rows[:1, 0]).sample(size, rng)[0])
        return np.stack(drawn)

    def _reach(self) -> tuple[np.ndarray, np.ndarray]:
        lowest, highest = np.stack([part.limits() for part in self.parts], 1)
        return np.fmin.reduce(lowest) - self.centres, np.fmax.reduce(highest) - self.centres


def join_mixtures(
    parts: list[Mixture], part: np.ndarray, rows: np.ndarray, averaged: np.ndarray
) -> Mixture:
    """Put a block's forecasts together from the rows of several mixtures with the same bounds.

    Parameters
    ----------
    parts
        The mixtures.
    part
        The one that serves each start, `(init,)`.
    rows
        Each start's own row in that mixture, followed by the rows to average, `(init, 1 + n)`.
    averaged
        Where the average is taken in place of the own row, `(init, space)`.
    """
    if len(parts) == 1 and not averaged.any():
        return parts[0]
    first_rows = np.cumsum([0, *(len(each.centres) for each in parts)])[part, None]
    centres = np.concatenate([each.centres for each in parts])
    bounds = parts[0].lower_bound, parts[0].upper_bound
    if not parts[0].sampled:
        members = centres[first_rows + (rows[:, 1:] if averaged.any() else rows[:, :1])]
        return Members(
            centres=members.swapaxes(1, 2).reshape(len(rows), -1, centres.shape[2])
        ).within(*bounds)
    return Patchwork(
        centres=centres[first_rows[:, 0] + rows[:, 0]],
        parts=tuple(parts),
        part=part[:, None, None],
        rows=rows[..., None],
        averaged=averaged[:, None],
    ).within(*bounds)
