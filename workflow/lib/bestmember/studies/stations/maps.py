"""Maps of a grid's bias and skill, at a few leads."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from bestmember.archive.areas import place_dims
from bestmember.archive.periods import thin
from bestmember.plotting.style import GREY, PAGE, escape_math, new_figure
from bestmember.studies.stations.figures import Labels

_MOST_LEADS = 3
#: The share of the values that a colour scale covers, so that a few extreme points do not set it.
_COVERED_SHARE = 0.99


def plot_maps(grid: xr.Dataset) -> Figure:
    """Map the result of `measure_grid_skill`: a row for the bias, and one for each model's skill.

    The columns are up to three leads. Dimensions other than place and lead are averaged.
    """
    labels = Labels(grid["lead"], grid["bias"].units)
    later = grid["lead"] > 0
    grid = thin(grid.isel(lead=later) if later.any() else grid, {"lead": _MOST_LEADS})
    grid = grid.mean([d for d in grid.dims if d not in (*place_dims(grid), "lead", "system")])
    bias = (grid["bias"], "RdBu_r", _choose_scale(grid["bias"]), labels.add_units("Bias"))
    rows = {"Raw ensemble mean": bias} | {
        system: (skill, "PuOr", _choose_scale(grid["skill"]), "CRPS skill over raw (%)")
        for system, skill in zip(grid["system"].data, grid["skill"], strict=True)
    }
    title = "Where the forecasts are biased, and where dressing helps"
    leads = grid["lead"].to_numpy()
    width = min(PAGE, 1.6 + 2.8 * len(leads))
    shared = {"sharex": True, "sharey": True}
    figure, panels = new_figure(title, len(rows), len(leads), width=width, height=1.9, **shared)  # type: ignore[arg-type]
    for row, (name, style) in zip(panels.reshape(len(rows), -1), rows.items(), strict=True):
        values, colours, scale, meaning = style
        for axes, lead in zip(row, leads, strict=True):
            _draw(axes, values.sel(lead=lead), colours, scale)
            axes.set_title(
                f"{escape_math(name)}\nLead {lead / labels.divisor:g} ({labels.x_units})"
            )
            axes.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)", facecolor=GREY)
            axes.label_outer()
        figure.colorbar(ScalarMappable(scale, colours), ax=list(row), label=meaning, extend="both")
    return figure


def _choose_scale(values: xr.DataArray) -> Normalize:
    sizes = np.abs(values.to_numpy()[np.isfinite(values.to_numpy())])
    most = (float(np.quantile(sizes, _COVERED_SHARE)) if sizes.size else 0) or 1
    return Normalize(-most, most)


def _draw(axes: Axes, values: xr.DataArray, colours: str, scale: Normalize) -> None:
    axes.grid(False)
    east = values["longitude"] if "longitude" in values.coords else xr.DataArray(0.0)
    x, y = (place.broadcast_like(values).to_numpy() for place in (east, values["latitude"]))
    style = {"cmap": colours, "norm": scale, "rasterized": True}
    if values.ndim == 2 and min(values.shape) > 1:
        # A region across the date line or Greenwich stays in one piece.
        x = np.unwrap(np.unwrap(x, period=360, axis=1), period=360, axis=0)
        if x.max() > 360:
            x -= 360
        axes.pcolormesh(x, y, values.to_numpy(), shading="nearest", **style)  # type: ignore[arg-type]
    else:
        size = np.clip(20_000 / values.size, 0.1, 80)
        axes.scatter(x, y, size, values.to_numpy(), marker="s", linewidths=0, **style)  # type: ignore[arg-type]
