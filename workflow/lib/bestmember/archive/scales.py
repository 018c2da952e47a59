"""Whether two sets of numbers can be in one unit, judged by their size alone.

Observations, a model's training forecasts, thresholds and bins are all held to this one test.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

_KELVIN, _CELSIUS = (200, 340), (-75, 65)
_SAMPLE = 50_000
_FEWEST = 10
# Inches are 25 mm, and a cubic metre is 35 cubic feet. No forecast is as biased as that.
_ODD_RATIO = 15
# How many times their own range a value may lie beyond the others.
_REACH = 3


def sample_values(values: xr.Variable) -> np.ndarray:
    """Values from all over an array, which may be on disk, without the missing ones."""
    steps = dict.fromkeys(values.dims, 1)
    while values[{dim: slice(None, None, step) for dim, step in steps.items()}].size > _SAMPLE:
        # Odd steps do not keep landing on one time of day.
        widest = max(steps, key=lambda dim: values.sizes[dim] / steps[dim])
        steps[widest] = 2 * steps[widest] + 1
    sample = values[{dim: slice(None, None, step) for dim, step in steps.items()}].to_numpy()
    return sample[np.isfinite(sample)].astype(float)


def _share(sample: np.ndarray, span: tuple[float, float]) -> float:
    return float(np.mean((span[0] < sample) & (sample < span[1])))


def mixes_kelvin_and_celsius(sample: np.ndarray) -> bool:
    kelvin, celsius = _share(sample, _KELVIN), _share(sample, _CELSIUS)
    if not (kelvin and celsius and np.isclose(kelvin + celsius, 1)):
        return False
    return bool(abs(np.median(sample[sample > 100]) - np.median(sample[sample < 100]) - 273) < 30)


def differ_as_kelvin_and_celsius(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether one looks like the weather in Kelvin, and the other in Celsius."""
    cold, warm = sorted((first, second), key=lambda sample: float(np.median(sample)))
    return min(_share(warm, _KELVIN), _share(cold, _CELSIUS)) > 0.95


def describe_scale_mismatch(first: np.ndarray, second: np.ndarray) -> str | None:
    """How two samples of the same weather differ in size, if by more than forecasts err."""
    if min(first.size, second.size) < _FEWEST:
        return None
    (c, d), (a, b) = sorted(tuple(np.quantile(sample, [0.1, 0.9])) for sample in (first, second))
    if a - d > min(b - a, d - c) > 0:
        return "they hardly overlap"
    # Rain is mostly zero in any unit, so only its larger values tell.
    sizes = [np.abs(sample[sample != 0]) for sample in (first, second)]
    if min(map(len, sizes)) >= _FEWEST / 2:
        small, large = sorted(np.quantile(size, 0.95) for size in sizes)
        if large > _ODD_RATIO * small:
            return f"one is about {float(f'{large / small:.1g}'):,.0f} times the other"
    return None


@dataclass(frozen=True)
class Extent:
    """The least and greatest of many values."""

    low: float
    high: float

    @classmethod
    def of(cls, sample: np.ndarray) -> "Extent | None":
        """None for too few values to tell a scale by."""
        if sample.size < _FEWEST or not np.ptp(sample):
            return None
        return cls(float(sample.min()), float(sample.max()))

    def is_far_from(self, value: float) -> bool:
        reach = _REACH * (self.high - self.low)
        return not self.low - reach <= value <= self.high + reach

    def dwarfs(self, sample: np.ndarray) -> bool:
        """Whether values, not all zero, are lost in these ones' rounding, or far below them."""
        floor = max(-self.low / 500, self.high / 500, self.low / 4)
        return bool(0 < np.abs(sample).max() < floor)

    def fits_one_bin(self, width: float) -> bool:
        return self.low // width == self.high // width or self.high - self.low < width / 10

    def __str__(self) -> str:
        return f"from {self.low:.4g} to {self.high:.4g}"
