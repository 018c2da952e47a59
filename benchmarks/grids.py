"""Time the commands on gridded forecasts, up to a global grid, and against the baseline."""

import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.releases import install_baseline, install_this_release
from benchmarks.timing import Row, time_command
from bestmember.archive.layout import make_archive
from bestmember.chain.fit import fit_quietly
from bestmember.storage.save import save
from bestmember.util.seeds import stream

#: A command's seconds and peak megabytes.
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


def make_grid(
    rows: int, columns: int, starts: int, members: int = 11, leads: int = 5
) -> xr.Dataset:
    """Make an archive of random forecasts on a grid, which are biased and underdispersive.

    Latitude and longitude are its last dimensions, as in the files of a weather centre.
    """
    rng = stream(0, "bench", starts)
    centre = 4 * rng.standard_normal((starts, 1, leads, rows, columns), np.float32) + 285
    spread = rng.random(centre.shape, np.float32) + 0.5
    values = rng.standard_normal((starts, members + 1, leads, rows, columns), np.float32)
    values[:, 0] = 1.5 * values[:, 0] + 0.5
    values *= spread
    values += centre
    values = np.moveaxis(values, (3, 4), (0, 1))
    return make_archive(
        values[..., 1:, :],
        values[..., 0, :],
        init=_FIRST_START + np.arange(starts) * np.timedelta64(1, "D"),
        lead=24 * np.arange(1, leads + 1),
        units="K",
        latitude=np.linspace(90, -90, rows),
        longitude=np.linspace(0, 360, columns, endpoint=False),
    ).transpose(..., "latitude", "longitude")


def measure() -> Iterator[Row]:
    """Yield the seconds and peak memory of `fit`, `score` and `dress` by method and grid size."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive, ours, first = (
            folder / "grid.nc",
            install_this_release(folder),
            install_baseline(folder),
        )
        for rows, columns, pythons in (
            (2, 2, [ours, first]),  # only so that kernels are compiled
            (40, 50, [ours, first]),
            (100, 200, [ours]),
        ):
            make_grid(rows, columns, 200).to_netcdf(archive)
            for method, (work, period) in product(_METHODS, _PERIODS.items()):
                costs = [
                    _time_grid_command(python, work, archive, period, method)
                    for python in pythons
                    if python
                ]
                if rows > 2:
                    yield _make_row(f"{work}, {method}", f"{rows} x {columns}", *costs)
        yield from _measure_globe(ours, archive)


def _time_grid_command(
    python: Path, work: str, archive: Path, options: Sequence[str], method: str
) -> Cost:
    """Time one command of a release, which keeps its model and outputs beside its Python."""
    model, out = python.with_name("model.nc"), python.with_name(_OUTPUTS[work])
    own = ("--method", method) if work == "fit" else ("--model", model)
    return time_command(work, archive, *options, *own, "-o", out, python=python)


def _measure_globe(python: Path, archive: Path) -> Iterator[Row]:
    """Time `dress` on a quarter-degree global grid.

    Every point gets a copy of one point's model, since fitting them all would take 26 GB of data.
    """
    today = make_grid(721, 1440, 1, 51, 1)[["forecast"]]
    today.to_netcdf(archive)
    places = {name: today[name].variable for name in ("latitude", "longitude")}
    for method in _METHODS:
        one = fit_quietly(make_grid(1, 1, 121, 51, 1), method).squeeze(list(places), drop=True)
        model = one.expand_dims({name: place.data for name, place in places.items()})
        save(model.assign_coords(places), python.with_name("model.nc"))
        cost = _time_grid_command(python, "dress", archive, _QUANTILES, method)
        yield _make_row(f"dress, {method}", "721 x 1440", cost)


def _make_row(
    work: str,
    points: str,
    cost: Cost,
    first:
    #: A command's seconds and peak megabytes.
    Cost = (np.nan, np.nan),
) -> Row:
    return {
        "work": work,
        "points": points,
        "seconds": cost[0],
        "peak_mb": round(cost[1]),
        "baseline_s": first[0],
        "ratio_to_baseline": cost[0] / first[0],
    }
