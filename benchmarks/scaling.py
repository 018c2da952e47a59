"""Measure how time and memory grow with the amount of data."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.releases import install_this_release
from benchmarks.timing import Row, time_command
from bestmember.archive.layout import make_archive
from bestmember.storage.save import save
from bestmember.util.seeds import stream

_STARTS, _MEMBERS, _LEADS = 730, 51, 40


def measure() -> Iterator[Row]:
    """Yield the cost of the Lorenz-95 study, `fit` and `score`, at one size and at ten times it."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run = partial(time_command, python=install_this_release(folder))
        for forecasts in (1000, 10_000):
            sizes = f"training_forecasts: {forecasts}, validation_forecasts: {forecasts}"
            config = f"lorenz95={{replicates: 1, {sizes}}}"
            cost = run("reproduce", "lorenz95", "-d", folder / str(forecasts), "--config", config)
            yield _make_row("lorenz95, one replicate", f"{forecasts:,} forecasts", cost)
        archive, model, table = (folder / name for name in ("a.nc", "m.nc", "s.csv"))
        for stations in (20, 200):
            size = f"{stations} stations"
            _write_stations(stations, archive)
            yield _make_row("fit", size, run("fit", archive, "--until", "2021-01-01", "-o", model))
            scoring = ("--model", model, "--from", "2021-01-11", "-o", table)
            yield _make_row("score", size, run("score", archive, *scoring))


def _make_row(work: str, size: str, cost: tuple[float, float]) -> Row:
    return {"work": work, "size": size, "seconds": cost[0], "peak_mb": round(cost[1])}


def _write_stations(stations: int, path: Path) -> None:
    values = stream(0, "bench").standard_normal(
        (stations, _STARTS, _MEMBERS + 1, _LEADS), np.float32
    )
    values *= 3
    archive = make_archive(
        values[:, :, 1:],
        values[:, :, 0],
        init=np.datetime64("2020-01-01", "ns") + np.arange(_STARTS) * np.timedelta64(1, "D"),
        lead=6 * np.arange(1, _LEADS + 1),
        location=[f"station {number}" for number in range(stations)],
    )
    save(archive, path)
