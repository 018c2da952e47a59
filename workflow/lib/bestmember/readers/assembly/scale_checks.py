"""Catching units that no label has reconciled, by the size of the values."""

import numpy as np

from bestmember.archive.scales import (
    describe_scale_mismatch,
    differ_as_kelvin_and_celsius,
    mixes_kelvin_and_celsius,
)
from bestmember.errors import InputError
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.units import convertible
from bestmember.readers.read_log import ReadLog


def _thermal(units: str | None) -> bool:
    return units is None or convertible(units, "K")


def compare_scales(
    samples: dict[str, np.ndarray], units: str | None, account: ReadLog, *, refuse: bool = True
) -> None:
    """Catch Kelvin against Celsius, metres against millimetres, and the like."""
    samples = {role: sample for role, sample in samples.items() if sample.size}
    for role, sample in samples.items():
        if mixes_kelvin_and_celsius(sample) and _thermal(units):
            account.doubt(f"`{role}` seems to mix Kelvin and Celsius. Put it all in one unit.")
    forecast = samples.pop("forecast", np.empty(0))
    for role, sample in samples.items() if forecast.size else ():
        ours, theirs = np.mean(forecast), np.mean(sample)
        typical = f"The forecasts are typically {ours:.4g} and `{role}` {theirs:.4g}"
        if refuse and differ_as_kelvin_and_celsius(forecast, sample) and _thermal(units):
            first, second = ("K", "degC") if ours > theirs else ("degC", "K")
            flags = f"Give --units {first} --obs-units {second}."
            raise InputError(
                f"{typical}: one seems to be in Kelvin and the other in Celsius. "
                + (flags if role == "observed" else "Label each with its units.")
            )
        if how := describe_scale_mismatch(forecast, sample):
            account.doubt(
                f"{typical}, and {how}. If their units differ, give --units and --obs-units."
            )


def check_not_negative(totals: np.ndarray, first: Piece, account: ReadLog) -> None:
    """Rain comes out below zero when one total is taken from another that does not contain it."""
    rain = first.quantity.is_rain and totals.size
    if rain and np.mean(totals < -0.02 * np.abs(totals).max()) > 0.02:
        account.doubt("Some totals of rain come out negative. Check the window with --window.")
