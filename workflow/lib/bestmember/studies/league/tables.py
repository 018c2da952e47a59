"""The results of `chain.contest` on several archives, as rows of CSV tables.

In this module `contests` holds each archive's result under its name, and `kinds` says under that
name what data it is: "real", "simulated" or "simulated stand-in".
"""

import json
from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from bestmember.chain.rows import Row

Contests = Mapping[str, xr.Dataset]


def tabulate_league(contests: Contests, kinds: Mapping[str, str]) -> Iterator[Row]:
    """Yield the scores of each method on each archive, the method with the lowest CRPS first."""
    for archive, table in contests.items():
        means = table["mean"].sel(bound="value")
        for name in table["system"].sortby(means.sel(score="crps")).to_numpy().tolist():
            one = table.sel(system=name)
            mean = means.sel(system=name).to_series()
            yield {
                "archive": archive,
                "data": kinds[archive],
                "method": name,
                "crps": mean["crps"],
                **_read_gain(one),
                **{score: mean[score] for score in ("ignorance", "energy", "variogram")},
                "coverage_80": float(one["coverage"]),
                "spread_over_error": float(one["spread_over_error"]),
                "picked": table.attrs["auto_picked"] if name == "auto" else "",
                "loses_to_climatology": "yes" if name in list_behind_climatology(table) else "",
            }


def tabulate_auto(contests: Contests, kinds: Mapping[str, str]) -> Iterator[Row]:
    """Yield what the method `auto` picked and gained on each archive, then its mean real gain."""
    row: Row = {}
    real_gains = []
    for archive, table in contests.items():
        selected = table.reindex(system=["emos", "calibrated", "auto"])
        auto = selected.sel(system="auto")
        row = {
            "archive": archive,
            "data": kinds[archive],
            **selected["mean"].sel(score="crps", bound="value").to_series().to_dict(),
            "picked": table.attrs.get("auto_picked", ""),
            **_read_gain(auto),
            "coverage_80": float(auto["coverage"]),
            "gain_over_raw_percent": float(
                auto["gain_over"].reindex(reference=["raw"]).sel(score="crps", bound="value").item()
            ),
        }
        if kinds[archive] == "real":
            real_gains.append(_read_gain(auto)["gain_over_emos_percent"])
        yield row
    if real_gains:
        mean = {
            "archive": "Mean",
            "data": "real",
            "gain_over_emos_percent": float(np.mean(real_gains)),
        }
        yield {**dict.fromkeys(row), **mean}


def tabulate_predictors(contests: Contests) -> Iterator[Row]:
    """Yield how `calibrated` used each predictor of each archive, and its cross-validated gain."""
    for archive, table in contests.items():
        for name, uses, gain, error in json.loads(table.attrs.get("predictor_gains", "[]")):
            yield {
                "archive": archive,
                "predictor": name,
                "used_in": uses or "nothing",
                "gain_percent": 100 * gain,
                "standard_error": 100 * error,
            }


def list_behind_climatology(table: xr.Dataset) -> list[str]:
    """List the methods whose mean CRPS is worse than that of climatology.

    Parameters
    ----------
    table
        One archive's result of `chain.contest`. If it lacks climatology, the list is empty.
    """
    crps = table["mean"].sel(score="crps", bound="value").to_series()
    return crps.index[crps > crps.get("climatology", np.inf)].tolist()


def _read_gain(one: xr.Dataset) -> dict[str, float]:
    values = one["gain"].sel(score="crps").to_numpy().tolist()
    return dict(zip(("gain_over_emos_percent", "low", "high"), values, strict=True))
