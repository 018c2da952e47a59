"""Catching units that no label has reconciled, by the size of the values."""

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.meaning.units import convertible

_KELVIN, _CELSIUS = (200, 340), (-75, 65)


def _share(sample: np.ndarray, span: tuple[float, float]) -> float:
    return float(np.mean((span[0] < sample) & (sample < span[1])))


def _thermal(units: str | None) -> bool:
    return units is None or convertible(units, "K")


def compare_scales(samples: dict[str, np.ndarray], units: str | None, account: Account) -> None:
    """Catch Kelvin against Celsius, and other scales that no label has reconciled."""
    samples = {role: sample for role, sample in samples.items() if sample.size}
    for role, sample in samples.items():
        kelvin, celsius = _share(sample, _KELVIN), _share(sample, _CELSIUS)
        if kelvin and celsius and np.isclose(kelvin + celsius, 1) and _thermal(units):
            gap = np.median(sample[sample > 100]) - np.median(sample[sample < 100])
            if abs(gap - 273.15) < 30:
                account.doubt(f"`{role}` seems to mix Kelvin and Celsius. Put it all in one unit.")
    forecast = samples.pop("forecast")
    for role, sample in samples.items():
        ours, theirs = np.median(forecast), np.median(sample)
        typical = f"The forecasts are typically {ours:.4g} and `{role}` {theirs:.4g}"
        warm, cold = (forecast, sample) if ours > theirs else (sample, forecast)
        if min(_share(warm, _KELVIN), _share(cold, _CELSIUS)) > 0.95 and _thermal(units):
            first, second = ("K", "degC") if ours > theirs else ("degC", "K")
            flags = f"Give --units {first} --obs-units {second}."
            raise InputError(
                f"{typical}: one seems to be in Kelvin and the other in Celsius. "
                + (flags if role == "observed" else "Label each with its units.")
            )
        (a, b), (c, d) = np.quantile(warm, [0.1, 0.9]), np.quantile(cold, [0.1, 0.9])
        if min(warm.size, cold.size) >= 10 and a - d > min(b - a, d - c) > 0:
            account.doubt(
                f"{typical}, and they hardly overlap. If their units differ, "
                "give --units and --obs-units."
            )
