"""Maps of a grid's bias and skill, at a few leads."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from bestmember.archive.areas import place_dims
from bestmember.archive.periods import thin
from bestmember.plotting.style import GREY, PAGE, new_figure, plain
from bestmember.studies.stations.figures import Labels

_MOST_LEADS = 3
_SHOWN = 0.99  # of the values lie within a colour scale, so that a few points do not set it


def maps(found: xr.Dataset) -> Figure:
    """A row for the bias and for each system's skill. Any further dimension is averaged."""
    labels = Labels(found["lead"], found["bias"].units)
    later = found["lead"] > 0
    found = thin(found.isel(lead=later) if later.any() else found, {"lead": _MOST_LEADS})
    found = found.mean([d for d in found.dims if d not in (*place_dims(found), "lead", "system")])
    bias = (found["bias"], "RdBu_r", _scale(found["bias"]), labels.with_units("Bias"))
    rows = {"Raw ensemble mean": bias} | {
        system: (skill, "PuOr", _scale(found["skill"]), "CRPS skill over raw (%)")
        for system, skill in zip(found["system"].data, found["skill"], strict=True)
    }
    title = "Where the forecasts are biased, and where dressing helps"
    leads = found["lead"].to_numpy()
    width = min(PAGE, 1.6 + 2.8 * len(leads))
    shared = {"sharex": True, "sharey": True}
    figure, panels = new_figure(title, len(rows), len(leads), width=width, height=1.9, **shared)  # type: ignore[arg-type]
    for row, (name, style) in zip(panels.reshape(len(rows), -1), rows.items(), strict=True):
        values, colours, scale, meaning = style
        for axes, lead in zip(row, leads, strict=True):
            _draw(axes, values.sel(lead=lead), colours, scale)
            axes.set_title(f"{plain(name)}\nLead {lead / labels.hours:g} ({labels.x_units})")
            axes.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)", facecolor=GREY)
            axes.label_outer()
        figure.colorbar(ScalarMappable(scale, colours), ax=list(row), label=meaning, extend="both")
    return figure


def _scale(values: xr.DataArray) -> Normalize:
    sizes = np.abs(values.to_numpy()[np.isfinite(values.to_numpy())])
    most = (float(np.quantile(sizes, _SHOWN)) if sizes.size else 0) or 1
    return Normalize(-most, most)


def _draw(axes: Axes, values: xr.DataArray, colours: str, scale: Normalize) -> None:
    axes.grid(False)
    east = values["longitude"] if "longitude" in values.coords else xr.DataArray(0.0)
    x, y = (place.broadcast_like(values).to_numpy() for place in (east, values["latitude"]))
    style = {"cmap": colours, "norm": scale, "rasterized": True}
    if values.ndim == 2 and min(values.shape) > 1:
        # A region across the date line or Greenwich stays in one piece.
        x = np.unwrap(np.unwrap(x, period=360, axis=1), period=360, axis=0)
        x -= 360 * (x.max() > 360)
        axes.pcolormesh(x, y, values.to_numpy(), shading="nearest", **style)  # type: ignore[arg-type]
    else:
        size = np.clip(20_000 / values.size, 0.1, 80)
        axes.scatter(x, y, size, values.to_numpy(), marker="s", linewidths=0, **style)  # type: ignore[arg-type]
