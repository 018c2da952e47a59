"""The contests of all archives as one table."""

from collections.abc import Iterator, Mapping

import xarray as xr

from bestmember.chain.rows import Row


def league_rows(contests: Mapping[str, xr.Dataset], kinds: Mapping[str, str]) -> Iterator[Row]:
    """One row for each archive and method, best first."""
    for archive, table in contests.items():
        means = table["mean"].sel(bound="value")
        for name in table["system"].sortby(means.sel(score="crps")).to_numpy().tolist():
            one = table.sel(system=name)
            gain, low, high = one["gain"].sel(score="crps").to_numpy().tolist()
            yield {
                "archive": archive,
                "data": kinds[archive],
                "method": name,
                "crps": float(means.sel(system=name, score="crps")),
                "gain_over_emos_percent": gain,
                "low": low,
                "high": high,
                **{
                    s: float(means.sel(system=name, score=s))
                    for s in ("ignorance", "energy", "variogram")
                },
                "coverage_80": float(one["coverage"]),
                "spread_over_error": float(one["spread_over_error"]),
                "picked": table.attrs["auto_picked"] if name == "auto" else "",
            }
