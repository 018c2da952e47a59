"""Whether an archive's places are a grid, and how much of the Earth each point stands for."""

import numpy as np
import xarray as xr

_PLACES = ("latitude", "longitude")


def place_dims(data: xr.Dataset) -> list[str]:
    """The dimensions along which stations or grid points lie."""
    placed = [dim for name in _PLACES if name in data.coords for dim in data[name].dims]
    return [str(dim) for dim in dict.fromkeys(["location", *placed]) if dim in data.dims]


def is_grid(data: xr.Dataset) -> bool:
    """Several places that are known by their latitudes, and not by name."""
    dims = place_dims(data)
    several = any(data.sizes[dim] > 1 for dim in dims)
    return several and "location" not in dims and "latitude" in data.coords


def cell_areas(data: xr.Dataset) -> xr.DataArray | None:
    """Relative areas, on a grid with rows of one latitude.

    Stations have none. Nor has a projected grid, whose cells are nearly equal already.
    """
    if not is_grid(data):
        return None
    sizes = {dim: data.sizes[dim] for dim in place_dims(data)}
    latitude = data["latitude"].variable.set_dims(sizes).to_numpy()
    rows, row, counts = np.unique(latitude, return_inverse=True, return_counts=True)
    if "latitude" not in sizes and 4 * len(rows) > latitude.size:
        return None
    return xr.DataArray((_band_areas(rows) / counts)[row].reshape(latitude.shape), dims=list(sizes))


def place_weights(data: xr.Dataset) -> xr.DataArray:
    """The `cell_areas` of a grid, or equal weights for places that have none."""
    areas, dims = cell_areas(data), place_dims(data)
    return (
        xr.DataArray(np.ones([data.sizes[d] for d in dims]), dims=dims) if areas is None else areas
    )


def _band_areas(latitudes: np.ndarray) -> np.ndarray:
    """The area of the band about each sorted latitude, out to halfway to its neighbours."""
    if len(latitudes) == 1:
        return np.ones(1)
    padded = np.pad(latitudes.astype(float), 1, "reflect", reflect_type="odd")
    edges = np.clip((padded[1:] + padded[:-1]) / 2, -90, 90)
    return np.diff(np.sin(np.radians(edges)))
