"""Judging from their size alone whether two sets of numbers can be in the same unit.

These tests catch mistakes such as Kelvin against Celsius. Forecasts are compared in this way with
their observations, with a fitted model's training values, and with thresholds and bins.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

# The range of air temperatures on Earth, in each unit.
_KELVIN, _CELSIUS = (200, 340), (-75, 65)
_SAMPLE_SIZE = 50_000
_FEWEST_VALUES = 10
# A ratio of sizes above this suggests different units: an inch is 25 mm, and a cubic metre is 35
# cubic feet. No forecast is so biased.
_SUSPICIOUS_RATIO = 15
# A value is far from some others if it lies beyond them by this many times their range.
_FAR_RANGES = 3


def sample_values(values: xr.Variable) -> np.ndarray:
    """Take up to 50,000 evenly spaced values from an array, reading only those from disk.

    The result is one-dimensional and in float64, and has no missing or infinite values.
    """
    steps = dict.fromkeys(values.dims, 1)
    while values[{dim: slice(None, None, step) for dim, step in steps.items()}].size > _SAMPLE_SIZE:
        # The step stays odd, so that the sample does not keep landing on one time of day.
        widest = max(steps, key=lambda dim: values.sizes[dim] / steps[dim])
        steps[widest] = 2 * steps[widest] + 1
    sample = values[{dim: slice(None, None, step) for dim, step in steps.items()}].to_numpy()
    return sample[np.isfinite(sample)].astype(float)


def _share_within(sample: np.ndarray, limits: tuple[float, float]) -> float:
    return float(np.mean((limits[0] < sample) & (sample < limits[1])))


def mixes_kelvin_and_celsius(sample: np.ndarray) -> bool:
    """Tell whether a sample looks like air temperatures, some in Kelvin and the rest in Celsius."""
    kelvin, celsius = _share_within(sample, _KELVIN), _share_within(sample, _CELSIUS)
    if not (kelvin and celsius and np.isclose(kelvin + celsius, 1)):
        return False
    return bool(abs(np.median(sample[sample > 100]) - np.median(sample[sample < 100]) - 273) < 30)


def differ_as_kelvin_and_celsius(first: np.ndarray, second: np.ndarray) -> bool:
    """Tell whether one sample looks like air temperatures in Kelvin, and the other in Celsius."""
    cold, warm = sorted((first, second), key=lambda sample: float(np.median(sample)))
    return min(_share_within(warm, _KELVIN), _share_within(cold, _CELSIUS)) > 0.95


def describe_scale_mismatch(first: np.ndarray, second: np.ndarray) -> str | None:
    """Describe how two samples of one quantity differ in size, if forecast error cannot explain it.

    Returns a clause for a message, such as "they hardly overlap". Returns None if the samples
    agree, or if either has fewer than ten values.
    """
    if min(first.size, second.size) < _FEWEST_VALUES:
        return None
    lower, upper = sorted(tuple(np.quantile(sample, [0.1, 0.9])) for sample in (first, second))
    gap = upper[0] - lower[1]
    if gap > min(upper[1] - upper[0], lower[1] - lower[0]) > 0:
        return "they hardly overlap"
    # Rain is mostly zero in any unit, so only the larger values are compared.
    sizes = [np.abs(sample[sample != 0]) for sample in (first, second)]
    if min(map(len, sizes)) >= _FEWEST_VALUES / 2:
        small, large = sorted(np.quantile(size, 0.95) for size in sizes)
        if large > _SUSPICIOUS_RATIO * small:
            return f"one is about {float(f'{large / small:.1g}'):,.0f} times the other"
    return None


@dataclass(frozen=True)
class Extent:
    """The least and greatest of some values, against which other numbers are checked for size."""

    low: float
    high: float

    @classmethod
    def of(cls, sample: np.ndarray) -> "Extent | None":
        """Measure a sample's extent, or return None if it has under ten values or is constant."""
        if sample.size < _FEWEST_VALUES or not np.ptp(sample):
            return None
        return cls(float(sample.min()), float(sample.max()))

    def is_far_from(self, value: float) -> bool:
        """Tell whether a value lies outside this extent by more than three times its width."""
        reach = _FAR_RANGES * (self.high - self.low)
        return not self.low - reach <= value <= self.high + reach

    def dwarfs(self, sample: np.ndarray) -> bool:
        """Tell whether a sample's values are far too small to be in the same unit as this extent.

        They are if none reaches a 500th of the extent's largest magnitude or, for a positive
        extent, a quarter of its low end. A sample of zeros fits any unit.
        """
        floor = max(-self.low / 500, self.high / 500, self.low / 4)
        return bool(0 < np.abs(sample).max() < floor)

    def fits_one_bin(self, width: float) -> bool:
        """Tell whether this extent lies in one bin of this width, or spans under a tenth of one."""
        return self.low // width == self.high // width or self.high - self.low < width / 10

    def __str__(self) -> str:
        return f"from {self.low:.4g} to {self.high:.4g}"
