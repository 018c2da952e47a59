"""Roots and logarithms, which make the errors of a skewed quantity more symmetric."""

from dataclasses import dataclass

import numpy as np

from bestmember.util import averages

# An exponential distribution has a skewness of 2, and wind speeds usually have less than this.
_SKEWED = 1.0


@dataclass(frozen=True)
class Transform:
    """A power of the height above a lower bound, from the family of Box and Cox (1964).

    A `power` of 1 leaves values as they are, and one of 0 stands for the logarithm.
    """

    power: float = 1.0
    origin: float = 0.0
    #: What is added to a height before its logarithm is taken. It broadcasts against the values.
    offset: np.ndarray | float = 0.0

    def apply(self, values: np.ndarray) -> np.ndarray:
        """Transform values. One below the origin counts as the origin."""
        if self.power == 1:
            return values
        height = np.maximum(values - self.origin, 0)
        return height**self.power if self.power else np.log(height + self.offset)

    def invert(self, values: np.ndarray) -> np.ndarray:
        """Undo `apply`. Anything below the transformed origin gives the origin."""
        if self.power == 1:
            return values
        if self.power:
            return self.origin + np.maximum(values, 0) ** (1 / self.power)
        return self.origin + np.maximum(np.exp(np.minimum(values, 300)) - self.offset, 0)

    def slope(self, values: np.ndarray) -> np.ndarray:
        """Compute the derivative of `apply` at values above the origin."""
        height = np.maximum(values - self.origin, 1e-100)
        return self.power * height ** (self.power - 1) if self.power else 1 / (height + self.offset)


def is_skewed(observed: np.ndarray) -> bool:
    """Tell whether observations `(init, space)` have a skewness above 1 at most of their points."""
    departures = observed - averages.mean(observed, 0)
    second, third = (averages.mean(departures**order, 0) for order in (2, 3))
    varied = second > 0
    return bool(varied.any() and np.median(third[varied] / second[varied] ** 1.5) > _SKEWED)
