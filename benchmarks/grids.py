"""Time the commands on gridded forecasts, up to a global grid, and against the baseline."""

import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.releases import install_baseline, install_this_release
from benchmarks.timing import Cost, Row, measure_command
from bestmember.archive.layout import make_archive
from bestmember.chain.fit import fit_quietly
from bestmember.storage.save import save
from bestmember.util.seeds import stream

#: The most time that scoring an event on the 40 x 50 grid may take, as a share of the baseline's.
EVENT_TARGETS = {"emos": 0.2, "best-member": 0.35, "calibrated": 0.35}
MOST_MB = 600

_OUTPUTS = {"fit": "model.nc", "score": "scores.csv", "dress": "dressed.nc"}
_FIRST_START = np.datetime64("2020-01-01", "ns")
_GLOBE_METHODS = ("emos", "best-member")
_QUANTILES = ("--quantiles", "0.1,0.5,0.9")
_SCORED = ("--from", "2020-05-10")  # 70 starts
_EVENT = "score with a threshold"
#: The words of each piece of work. The first is the command.
_WORK = {
    "fit": ("fit", "--until", "2020-05-01"),  # 121 starts
    "score": ("score", *_SCORED),
    _EVENT: ("score", *_SCORED, "--size", "exact", "--threshold", "285", "--cost-loss", "0.1,0.3"),
    "dress": ("dress", "--from", "2020-07-17", *_QUANTILES),  # 2 starts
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
    """Yield the seconds and peak memory of `fit`, `score` and `dress` by method and grid size.

    The 40 x 50 grid is timed beside the baseline. The 100 x 200 grid has ten times its points, and
    its target is to take at most ten times as long.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive, ours = folder / "grid.nc", install_this_release(folder)
        both = [python for python in (ours, install_baseline(folder)) if python]
        list(_time_work(both, archive, 2, 2))  # only so that kernels are compiled
        smaller = {}
        for work, method, (cost, *baseline) in _time_work(both, archive, 40, 50):
            target = EVENT_TARGETS[method] if work == _EVENT else None
            smaller[work, method] = cost.seconds
            yield _make_row(f"{work}, {method}", "40 x 50", cost, *baseline, target=target)
        for work, method, (cost,) in _time_work([ours], archive, 100, 200):
            growth = cost.seconds / smaller[work, method]
            yield _make_row(f"{work}, {method}", "100 x 200", cost, growth=growth)
        yield from _measure_globe(ours, archive)


def _time_work(
    pythons: Sequence[Path], archive: Path, rows: int, columns: int
) -> Iterator[tuple[str, str, list[Cost]]]:
    """Write a grid to `archive`, and yield each work, its method and the releases' costs."""
    make_grid(rows, columns, 200).to_netcdf(archive)
    for method, (work, words) in product(EVENT_TARGETS, _WORK.items()):
        yield work, method, [_time_command(python, words, archive, method) for python in pythons]


def _time_command(python: Path, words: Sequence[str], archive: Path, method: str) -> Cost:
    """Time one command of a release, which keeps its model and outputs beside its Python."""
    model, out = python.with_name("model.nc"), python.with_name(_OUTPUTS[words[0]])
    own = ("--method", method) if words[0] == "fit" else ("--model", model)
    return measure_command(*words, archive, *own, "-o", out, python=python)


def _measure_globe(python: Path, archive: Path) -> Iterator[Row]:
    """Time `dress` on a quarter-degree global grid.

    Every point gets a copy of one point's model, since fitting them all would take 26 GB of data.
    """
    today = make_grid(721, 1440, 1, 51, 1)[["forecast"]]
    today.to_netcdf(archive)
    places = {name: today[name].variable for name in ("latitude", "longitude")}
    for method in _GLOBE_METHODS:
        one = fit_quietly(make_grid(1, 1, 121, 51, 1), method).squeeze(list(places), drop=True)
        model = one.expand_dims({name: place.data for name, place in places.items()})
        save(model.assign_coords(places), python.with_name("model.nc"))
        cost = _time_command(python, ("dress", *_QUANTILES), archive, method)
        yield _make_row(f"dress, {method}", "721 x 1440", cost)


def _make_row(
    work: str,
    points: str,
    cost: Cost,
    baseline: Cost | None = None,
    *,
    target: float | None = None,
    growth: float | None = None,
) -> Row:
    """Make a row. `growth` is the time as a multiple of that on a tenth of the points."""
    ratio = cost.seconds / baseline.seconds if baseline else None
    judged, target = (growth, 10) if growth else (ratio, target)
    return {
        "work": work,
        "points": points,
        "seconds": cost.seconds,
        "peak_mb": round(cost.peak_mb),
        "baseline_s": baseline.seconds if baseline else None,
        "ratio_to_baseline": ratio,
        "cpu_ratio_to_baseline": cost.cpu_seconds / baseline.cpu_seconds if baseline else None,
        "times_a_tenth": growth,
        "target": target,
        "meets_target": _say(judged <= target) if judged and target else None,
        "meets_memory_target": _say(cost.peak_mb < MOST_MB) if target else None,
    }


def _say(truth: bool) -> str:
    return "yes" if truth else "no"
