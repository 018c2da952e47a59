"""The commands on grids: against the first release, at ten times the size, and on the globe."""

import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.releases import first_release, this_release
from benchmarks.timing import Row, command
from bestmember.archive.layout import make_archive
from bestmember.chain.fit import fit_quietly
from bestmember.storage.save import save
from bestmember.util.seeds import stream

Cost = tuple[float, float]

_OUTPUTS = {"fit": "model.nc", "score": "scores.csv", "dress": "dressed.nc"}
_FIRST_START = np.datetime64("2020-01-01", "ns")
_METHODS = ("emos", "best-member")
_QUANTILES = ("--quantiles", "0.1,0.5,0.9")
_PERIODS = {
    "fit": ("--until", "2020-05-01"),  # 121 starts
    "score": ("--from", "2020-05-10"),  # 70
    "dress": ("--from", "2020-07-17", *_QUANTILES),  # 2
}


def grid(rows: int, columns: int, starts: int, members: int = 11, leads: int = 5) -> xr.Dataset:
    """Biased and underdispersive forecasts, stored as a model would: with the grid last."""
    rng = stream(0, "bench", starts)
    centre = 4 * rng.standard_normal((starts, 1, leads, rows, columns), np.float32) + 285
    spread = rng.random(centre.shape, np.float32) + 0.5
    runs = rng.standard_normal((starts, members + 1, leads, rows, columns), np.float32)
    runs[:, 0] = 1.5 * runs[:, 0] + 0.5
    runs *= spread
    runs += centre
    runs = np.moveaxis(runs, (3, 4), (0, 1))
    return make_archive(
        runs[..., 1:, :],
        runs[..., 0, :],
        init=_FIRST_START + np.arange(starts) * np.timedelta64(1, "D"),
        lead=24 * np.arange(1, leads + 1),
        units="K",
        latitude=np.linspace(90, -90, rows),
        longitude=np.linspace(0, 360, columns, endpoint=False),
    ).transpose(..., "latitude", "longitude")


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive, ours, first = folder / "grid.nc", this_release(folder), first_release(folder)
        for rows, columns, pythons in (
            (2, 2, [ours, first]),  # only so that kernels are compiled
            (40, 50, [ours, first]),
            (100, 200, [ours]),
        ):
            grid(rows, columns, 200).to_netcdf(archive)
            for method, (work, period) in product(_METHODS, _PERIODS.items()):
                costs = [
                    _cost(python, work, archive, period, method) for python in pythons if python
                ]
                if rows > 2:
                    yield _row(f"{work}, {method}", f"{rows} x {columns}", *costs)
        yield from _globe(ours, archive)


def _cost(python: Path, work: str, archive: Path, options: Sequence[str], method: str) -> Cost:
    """Each release keeps its files beside its Python."""
    model, out = python.with_name("model.nc"), python.with_name(_OUTPUTS[work])
    own = ("--method", method) if work == "fit" else ("--model", model)
    return command(work, archive, *options, *own, "-o", out, python=python)


def _globe(python: Path, archive: Path) -> Iterator[Row]:
    """Every point gets the model of one, since fitting them all would take 26 GB of forecasts."""
    today = grid(721, 1440, 1, 51, 1)[["forecast"]]
    today.to_netcdf(archive)
    places = {name: today[name].variable for name in ("latitude", "longitude")}
    for method in _METHODS:
        one = fit_quietly(grid(1, 1, 121, 51, 1), method).squeeze(list(places), drop=True)
        model = one.expand_dims({name: place.data for name, place in places.items()})
        save(model.assign_coords(places), python.with_name("model.nc"))
        cost = _cost(python, "dress", archive, _QUANTILES, method)
        yield _row(f"dress, {method}", "721 x 1440", cost)


def _row(work: str, points: str, cost: Cost, first: Cost = (np.nan, np.nan)) -> Row:
    return {
        "work": work,
        "points": points,
        "seconds": cost[0],
        "peak_mb": round(cost[1]),
        "first_release_s": first[0],
        "ratio": first[0] / cost[0],
    }
