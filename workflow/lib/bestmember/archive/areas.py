"""Telling grids from stations, and weighting grid points by the area that they stand for."""

import numpy as np
import xarray as xr

_PLACES = ("latitude", "longitude")


def place_dims(data: xr.Dataset) -> list[str]:
    """List the dimensions of a dataset along which its stations or grid points lie.

    These are `location`, and any dimension of the coordinates `latitude` and `longitude`.
    """
    placed = [dim for name in _PLACES if name in data.coords for dim in data[name].dims]
    return [str(dim) for dim in dict.fromkeys(["location", *placed]) if dim in data.dims]


def is_grid(data: xr.Dataset) -> bool:
    """Tell whether a dataset is on a grid: several places, with latitudes but no `location`."""
    dims = place_dims(data)
    several = any(data.sizes[dim] > 1 for dim in dims)
    return several and "location" not in dims and "latitude" in data.coords


def cell_areas(data: xr.Dataset) -> xr.DataArray | None:
    """Compute the relative area of each grid point's cell, for weighting a mean over the grid.

    Parameters
    ----------
    data
        An archive, a fitted model or scores.

    Returns
    -------
    The areas, along the grid's dimensions and not normalised. The result is None for stations, and
    for a projected grid, whose cells are nearly equal already.
    """
    if not is_grid(data):
        return None
    sizes = {dim: data.sizes[dim] for dim in place_dims(data)}
    latitude = data["latitude"].variable.set_dims(sizes).to_numpy()
    rows, row, counts = np.unique(latitude, return_inverse=True, return_counts=True)
    # On a projected grid, few points share a latitude.
    if "latitude" not in sizes and 4 * len(rows) > latitude.size:
        return None
    return xr.DataArray((_band_areas(rows) / counts)[row].reshape(latitude.shape), dims=list(sizes))


def place_weights(data: xr.Dataset) -> xr.DataArray:
    """Return the weight of each place in a mean: its `cell_areas`, or 1 where there are none.

    The result lies along the dataset's `place_dims`, and is not normalised.
    """
    areas, dims = cell_areas(data), place_dims(data)
    return (
        xr.DataArray(np.ones([data.sizes[d] for d in dims]), dims=dims) if areas is None else areas
    )


def _band_areas(latitudes: np.ndarray) -> np.ndarray:
    """Return the relative area of the band around each of some sorted latitudes, in degrees.

    A band reaches halfway to the neighbouring latitudes.
    """
    if len(latitudes) == 1:
        return np.ones(1)
    padded = np.pad(latitudes.astype(float), 1, "reflect", reflect_type="odd")
    edges = np.clip((padded[1:] + padded[:-1]) / 2, -90, 90)
    return np.diff(np.sin(np.radians(edges)))
