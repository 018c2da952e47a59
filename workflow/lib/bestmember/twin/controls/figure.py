"""Fig. S1 of a twin experiment and of each site of the station study."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.estimates import estimate
from bestmember.plotting.curves import draw_band
from bestmember.plotting.style import COLOURS, GREY, INK, new_figure
from bestmember.twin.controls.experiment import gain_over

_SYSTEMS = {
    "climatology": {"label": "Climatology", "color": GREY, "ls": ":"},
    "best-guess": {"label": "Dressed best guess", "color": COLOURS["best-guess"]},
    "ensemble-mean": {
        "label": "Dressed ensemble mean",
        "color": COLOURS["ensemble-mean"],
        "ls": "--",
    },
    "best-member": {"label": "Hybrid ensemble", "color": COLOURS["best-member"]},
}
# Each part is the gain of the second system over the first.
_PARTS = {
    "Averaging: dressed mean over best guess": ("best-guess", "ensemble-mean"),
    "Spread and shape: hybrid over dressed mean": ("ensemble-mean", "best-member"),
}


def plot_gain_split(controls: xr.Dataset, note: str = "") -> Figure:
    """Draw Fig. S1: the ignorance of four forecast systems, and the two parts of the hybrid's gain.

    Parameters
    ----------
    controls
        The bootstrap summary of climatology, the dressed best guess, the dressed ensemble mean and
        the hybrid ensemble. Its stations and replicates are averaged.
    note
        What to print under the title, to say whose data these are.
    """
    in_hours = controls["lead"].attrs.get("units") == "hours"
    controls = controls.sel(score="ignorance").isel(lead=controls["lead"] > 0)
    x = controls["lead"].to_numpy() / (24 if in_hours else 1)
    places = [dim for dim in controls.dims if dim == "location"]
    marker = "o" if len(x) < 6 else ""
    title = "Fig. S1. How much of the hybrid's gain is averaging, and how much is its spread?"
    figure, (scores, gains) = new_figure(title, 1, 2, stand_in=note, sharex=True)
    for system, line in _SYSTEMS.items():
        bits = controls["mean"].sel(system=system)
        scores.plot(x, bits.mean(set(bits.dims) - {"lead"}), marker=marker, **line)
    for label, pair in _PARTS.items():
        gain = gain_over(controls, *pair).mean(places).transpose("lead", ...)
        ranges = [(e.value, e.low, e.high) for e in (estimate(one).of_mean() for one in gain)]
        draw_band(
            gains, x, *np.transpose(ranges), marker=marker, **{**_SYSTEMS[pair[1]], "label": label}
        )
    gains.axhline(0, color=INK, linewidth=0.6)
    scores.set(title="(a) Lower is better", ylabel="Ignorance (bits)")
    gains.set(title="(b) The two parts of the gain", ylabel="Gain (bits)")
    figure.legend(*scores.get_legend_handles_labels(), loc="outside lower left", ncols=2)
    figure.legend(*gains.get_legend_handles_labels(), loc="outside lower right")
    for axes in (scores, gains):
        axes.set(xlabel=f"Lead ({'days' if in_hours else 'time units'})")
        if marker:
            axes.set_xticks(x)
    return figure
