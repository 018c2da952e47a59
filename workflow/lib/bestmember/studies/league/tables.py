"""The contests of all archives as tables."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from bestmember.chain.rows import Row

Contests = Mapping[str, xr.Dataset]


def league_rows(contests: Contests, kinds: Mapping[str, str]) -> Iterator[Row]:
    """One row for each archive and method, best first."""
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
                **_gain(one),
                **{score: mean[score] for score in ("ignorance", "energy", "variogram")},
                "coverage_80": float(one["coverage"]),
                "spread_over_error": float(one["spread_over_error"]),
                "picked": table.attrs["auto_picked"] if name == "auto" else "",
                "loses_to_climatology": "yes" if name in behind_climatology(table) else "",
            }


def auto_rows(contests: Contests, kinds: Mapping[str, str]) -> Iterator[Row]:
    """What `auto` picked and gained on each archive, and its mean gain on the real ones."""
    row: Row = {}
    real = []
    for archive, table in contests.items():
        shown = table.reindex(system=["emos", "calibrated", "auto"])
        auto = shown.sel(system="auto")
        row = {
            "archive": archive,
            "data": kinds[archive],
            **shown["mean"].sel(score="crps", bound="value").to_series().to_dict(),
            "picked": table.attrs.get("auto_picked", ""),
            **_gain(auto),
            "coverage_80": float(auto["coverage"]),
        }
        real += [_gain(auto)["gain_over_emos_percent"]] * (kinds[archive] == "real")
        yield row
    if real:
        mean = {"archive": "Mean", "data": "real", "gain_over_emos_percent": float(np.mean(real))}
        yield {**dict.fromkeys(row), **mean}


def behind_climatology(table: xr.Dataset) -> list[str]:
    """The methods whose mean CRPS is worse than that of ignoring the forecast."""
    crps = table["mean"].sel(score="crps", bound="value").to_series()
    return crps.index[crps > crps.get("climatology", np.inf)].tolist()


def _gain(one: xr.Dataset) -> dict[str, float]:
    values = one["gain"].sel(score="crps").to_numpy().tolist()
    return dict(zip(("gain_over_emos_percent", "low", "high"), values, strict=True))
