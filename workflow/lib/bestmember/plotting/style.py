"""The one style of every figure."""

import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart, and two of Paul Tol's.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, WINE, OLIVE = "#CC79A7", "#56B4E9", "#882255", "#999933"
INK, GREY = "#1A1A1A", "#8A8A8A"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, WINE, OLIVE)

#: One colour for each method or kind of forecast, in every figure.
COLOURS = {
    "observed": INK,
    "raw": GREY,
    "bias-corrected": OLIVE,
    "best-member": BLUE,
    "best-guess": VERMILION,
    "ensemble-mean": "#44AA99",
    "gaussian": SKY,
    "gaussian-best-guess": ORANGE,
    "wang-bishop": PURPLE,
    "fortin-favre": GREEN,
    "fortin-favre-trajectory": "#117733",
    "distinguishable": "#332288",
    "emos": WINE,
    "emos-ecc": "#CC6677",
    "bma": "#997700",
    "calibrated": "#225522",
    "kernel": "#AA4499",
    "climatology": "#BBBBBB",
    "auto": INK,
    "pitfall": OLIVE,
    "perfect": INK,
    "unconstrained": GREY,
    "singular": BLUE,
    "nightmare": PURPLE,
    "lyapunov": GREEN,
    "bred": VERMILION,
    "bred-difference": ORANGE,
}

COLUMN, PAGE = 3.6, 7.2  # widths in inches

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 8.5,
    "font.size": 8,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "pdf.fonttype": 3,  # 42 embeds TrueType, which some publishers want, at 0.5 s a figure
    "savefig.dpi": 200,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
}


def new_figure(
    title: str,
    rows: int = 1,
    columns: int = 1,
    *,
    stand_in: str = "",
    width: float | None = None,
    height: float | None = None,
    **subplots: Any,
) -> tuple[Figure, np.ndarray]:
    """A figure and its flat array of panels, a column wide for one panel and a page for more.

    `title` starts with the paper's figure number. `stand_in` is printed under it, and must say so
    if the data are not the paper's. `height` is that of one row, in inches.
    """
    mpl.rcdefaults()  # a user's own settings would change the bytes
    mpl.rcParams.update(_STYLE)
    width = width or (COLUMN if columns == 1 else PAGE)
    lines = textwrap.wrap(title, int(width * 12.5))
    notes = textwrap.wrap(stand_in, int(width * 17))
    header = 0.08 + 0.16 * len(lines) + 0.14 * len(notes)
    total = rows * (height or (2.6 if rows == 1 else 2.0)) + header
    figure = Figure((width, total), dpi=_STYLE["savefig.dpi"])
    FigureCanvasAgg(figure)  # whose one renderer measures each text once
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - header / total))
    left, top = 0.06 / width, 1 - 0.06 / total
    figure.text(left, top, "\n".join(lines), va="top", size=9, weight="bold")
    if notes:
        under = top - 0.16 * len(lines) / total
        figure.text(left, under, "\n".join(notes), va="top", size=7.5, style="italic", color=WINE)
    return figure, figure.subplots(rows, columns, squeeze=False, **subplots).ravel()


def legend_below(figure: Figure, *axes: Axes, columns: int = 4) -> None:
    """One legend under the panels, with each of their labels once."""
    entries = {
        label: handle
        for panel in axes or figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def plain(text: object) -> str:
    """A user's text, safe from being read as mathematics."""
    return str(text).replace("$", r"\$")
