"""Keep the last weeks' runs in a file, so that a morning needs only its own run.

The file is an ordinary archive. Each morning adds its run and any observations that have come in,
and the oldest runs are dropped.
"""

import json
import math
from pathlib import Path

import numpy as np
import xarray as xr

from bestmember.archive.layout import further_dims
from bestmember.archive.windows import TimeWindows
from bestmember.chain.recent_errors import with_recent_errors
from bestmember.dressing.calibrating.recent_errors import memory_unit
from bestmember.dressing.folds import to_elapsed_time
from bestmember.errors import InputError
from bestmember.storage.files import open_netcdf
from bestmember.util.labels import NO_MATCH, match_labels

#: The attribute that marks such a file, and says of what its forecasts are.
_CONTENTS = "recent_runs_of"
_INTERVALS_KEPT = 180  # days, or intervals between starts where those are longer
_MOST_VALUES = 2**26
_LEAST_RUNS = 2


def load_recent_runs(path: Path) -> xr.Dataset | None:
    """Read the file in which `dress --recent` keeps earlier forecasts and their observations.

    The result is None if there is no such file yet.

    Raises
    ------
    InputError
        If the file holds anything else, since it would be overwritten.
    """
    if not path.exists():
        return None
    with open_netcdf(path) as stored:
        if _CONTENTS not in stored.attrs:
            raise InputError(
                f"{path} is not a file of recent runs, and would be overwritten. Give --recent a "
                "new name, and bestmember will start the file."
            )
        return stored.load()


def join_recent_runs(stored: xr.Dataset | None, archive: xr.Dataset) -> xr.Dataset:
    """Add an archive's runs and observations to the recent runs, and drop the oldest.

    Parameters
    ----------
    stored
        The result of `load_recent_runs`.
    archive
        New forecasts as a `Predictor` holds them. Their values replace any that are stored. A
        start that has only observations adds those to the stored run of that start.

    Raises
    ------
    InputError
        If the stored runs are of another unit, window or place.
    """
    contents = _describe(archive)
    if stored is not None and stored.attrs[_CONTENTS] != contents:
        raise InputError(
            f"The file of --recent holds runs with {stored.attrs[_CONTENTS]}, and these have "
            f"{contents}. Give each set of forecasts a file of its own."
        )
    starts = archive["init"].to_numpy()
    newest = np.sort(starts.argsort()[-_count_kept(archive) - _INTERVALS_KEPT :])
    runs = archive.isel(init=newest).reset_coords(drop=True).compute()
    if stored is not None:
        joined = runs.combine_first(_respell_labels(stored, runs))
        runs = joined.assign({n: joined[n].assign_attrs(runs[n].attrs) for n in runs})
    has_run = runs["forecast"].notnull().any([d for d in runs["forecast"].dims if d != "init"])
    runs = runs.isel(init=has_run.to_numpy()).sortby("init")
    runs = runs.isel(init=slice(-_count_kept(runs), None))
    return runs.drop_attrs(deep=False).assign_attrs({"title": "Recent runs", _CONTENTS: contents})


def apply_recent_runs(
    runs: xr.Dataset, archive: xr.Dataset, model: xr.Dataset, *, any_size: bool = False
) -> tuple[xr.Dataset, xr.Dataset]:
    """Give an archive its stored observations, and its model the errors of the other runs.

    Parameters
    ----------
    runs
        The result of `join_recent_runs`.
    archive
        The forecasts to be dressed, as a `Predictor` holds them.
    model
        The result of `fit`.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.
    """
    if "observed" not in runs:
        return archive, model
    labels = {dim: archive[dim] for dim in archive.indexes if dim != "init"}
    others = {name: c.variable for name, c in archive.coords.items() if "init" not in c.dims}
    runs = runs.reindex(labels).assign_coords(others)
    starts, own = runs["init"].to_numpy(), archive["init"].to_numpy()
    earlier = ~np.isin(starts, own) & (starts < own.max())
    if earlier.any():
        model = with_recent_errors(model, runs.isel(init=earlier), any_size=any_size)
    observed = runs["observed"].reindex(init=own)
    if observed.notnull().any():
        archive = archive.assign(observed=archive.get("observed", observed).fillna(observed))
    return archive, model


def _describe(archive: xr.Dataset) -> str:
    """Describe what must be the same in all recent runs."""
    windows = TimeWindows.of(archive)
    places = {
        str(n): str(c.item()) for n, c in archive.coords.items() if n == "location" and not c.dims
    }
    contents = {
        "units": archive["forecast"].attrs.get("units", "1"),
        "statistic": windows.statistic if windows else "instant",
        "dated": archive["init"].dtype.kind == "M",
        "dimensions": sorted(further_dims(archive)),
        **places,
    }
    return json.dumps(contents, ensure_ascii=False)


def _respell_labels(stored: xr.Dataset, runs: xr.Dataset) -> xr.Dataset:
    """Spell the stored stations and leads as the new runs do, wherever they match."""
    for dim in (*further_dims(runs), "lead"):
        old, new = stored[dim].to_numpy(), runs[dim].to_numpy()
        at = match_labels(old, new, dim)
        labels = [own if n == NO_MATCH else new[n] for own, n in zip(old, at, strict=True)]
        stored = stored.assign_coords({dim: (dim, np.array(labels), runs[dim].attrs)})
    return stored


def _count_kept(runs: xr.Dataset) -> int:
    """Count the runs to keep. They are counted, so that one wrong date cannot empty the file."""
    times = np.unique(to_elapsed_time(runs["init"].to_numpy()))
    if len(times) < _LEAST_RUNS:
        return _LEAST_RUNS
    span = _INTERVALS_KEPT * memory_unit(times, runs["init"].dtype.kind == "M")
    wanted = math.ceil((span + float(runs["lead"].max())) / np.median(np.diff(times)))
    return max(_LEAST_RUNS, min(wanted, _MOST_VALUES * len(times) // runs["forecast"].size))
