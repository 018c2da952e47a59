"""The commands on grids: against the first release, at ten times the size, and on the globe."""

import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.timing import Row, command
from bestmember.archive.layout import make_archive
from bestmember.archive.writing import save
from bestmember.chain.fitting import fit_quietly
from bestmember.provenance.paths import PIPELINE
from bestmember.seeds import stream

Words = tuple[object, ...]

FIRST_RELEASE = "ecd37e8"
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


def first_release(folder: Path) -> Path | None:
    """Its files, if this is a clone that holds them."""
    packed = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=PIPELINE, capture_output=True)
    if packed.returncode:
        return None
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=packed.stdout, check=True)
    return folder


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive, before = folder / "grid.nc", first_release(folder / "before")
        grid(2, 2, 200).to_netcdf(archive)
        for release, method, work in product(
            {before, None}, _METHODS, _PERIODS
        ):  # compiles kernels
            command(
                *_line(work, archive, _PERIODS[work], method, release or folder), release=release
            )
        for rows, columns in ((40, 50), (100, 200)):
            grid(rows, columns, 200).to_netcdf(archive)
            for method in _METHODS:
                for work, period in _PERIODS.items():
                    line = partial(_line, work, archive, period, method)
                    yield _row(f"{work}, {method}", f"{rows} x {columns}", line, folder, before)
            before = None
        yield from _globe(folder)


def _line(work: str, archive: Path, options: Words, method: str, folder: Path) -> Words:
    """A command that keeps its model and its result in `folder`."""
    model, out = folder / "model.nc", folder / ("scores.csv" if work == "score" else "dressed.nc")
    own = ("--method", method, "-o", model) if work == "fit" else ("--model", model, "-o", out)
    return work, archive, *options, *own


def _globe(folder: Path) -> Iterator[Row]:
    """Every point gets the model of one, since fitting them all would take 26 GB of forecasts."""
    today = grid(721, 1440, 1, 51, 1)[["forecast"]]
    today.to_netcdf(folder / "globe.nc")
    places = {name: today[name].variable for name in ("latitude", "longitude")}
    for method in _METHODS:
        one = fit_quietly(grid(1, 1, 121, 51, 1), method).squeeze(list(places), drop=True)
        model = one.expand_dims({name: place.data for name, place in places.items()})
        save(model.assign_coords(places), folder / "model.nc")
        line = partial(_line, "dress", folder / "globe.nc", _QUANTILES, method)
        yield _row(f"dress, {method}", "721 x 1440", line, folder)


def _row(
    work: str, points: str, line: Callable[[Path], Words], folder: Path, before: Path | None = None
) -> Row:
    earlier = command(*line(before), release=before)[0] if before else np.nan
    seconds, peak = command(*line(folder))
    return {
        "work": work,
        "points": points,
        "seconds": seconds,
        "peak_mb": round(peak),
        "first_release_s": earlier,
        "ratio": earlier / seconds,
    }
