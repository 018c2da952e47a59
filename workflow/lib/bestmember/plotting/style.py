"""The colours, fonts and layout that every figure shares."""

import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bestmember.plotting.fonts import LayoutWithFonts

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
#: The colour of a user's own method, which no built-in one has.
OWN = "#EE3377"

COLUMN, PAGE = 3.6, 7.2  # widths in inches
FONT_SIZE = 8  # in points
#: The ids (matplotlib's `gid`) of a figure's title, and of the note under it.
TITLE, NOTE = "title", "note"

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 8.5,
    "font.size": FONT_SIZE,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "pdf.fonttype": 3,  # an export embeds TrueType fonts instead, which takes 0.5 s a figure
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
    """Make a figure in the project's style, and return it with a flat array of its panels.

    It resets matplotlib's global `rcParams` to that style.

    Parameters
    ----------
    title
        Printed in bold at the top. It starts with the paper's figure number, if there is one.
    rows, columns
        The shape of the grid of panels.
    stand_in
        A note under the title. If the data are not the paper's, it must say so.
    width
        In inches. By default one column of a journal for a single column of panels, else a page.
    height
        The height of one row of panels, in inches.
    **subplots
        Further options of matplotlib's `Figure.subplots`, such as `sharex`.
    """
    mpl.rcdefaults()  # a user's own settings would change the bytes
    mpl.rcParams.update(_STYLE)
    width = width or (COLUMN if columns == 1 else PAGE)
    lines = textwrap.wrap(title, int(width * 12.5), break_on_hyphens=False)
    notes = textwrap.wrap(stand_in, int(width * 17), break_on_hyphens=False)
    header = 0.08 + 0.16 * len(lines) + 0.14 * len(notes)
    total = rows * (height or (2.6 if rows == 1 else 2.0)) + header
    figure = Figure((width, total), dpi=_STYLE["savefig.dpi"])
    FigureCanvasAgg(figure)  # whose one renderer measures each text once
    figure.set_layout_engine(LayoutWithFonts(rect=(0, 0, 1, 1 - header / total)))
    left, top = 0.06 / width, 1 - 0.06 / total
    figure.text(left, top, "\n".join(lines), va="top", size=9, weight="bold", gid=TITLE)
    if notes:
        under = top - 0.16 * len(lines) / total
        look: dict[str, Any] = {"va": "top", "size": 7.5, "style": "italic", "color": WINE}
        figure.text(left, under, "\n".join(notes), gid=NOTE, **look)
    return figure, figure.subplots(rows, columns, squeeze=False, **subplots).ravel()


def add_legend_below(figure: Figure, *axes: Axes, columns: int = 4) -> None:
    """Add one legend under a figure's panels, in which each label appears once.

    Parameters
    ----------
    figure
        The figure to add it to.
    *axes
        The panels whose labels it shows. By default, all of them.
    columns
        The number of entries in a row of the legend.
    """
    entries = {
        label: handle
        for panel in axes or figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def escape_math(text: object) -> str:
    """Escape the dollar signs in a user's text, which matplotlib would read as mathematics."""
    return str(text).replace("$", r"\$")


# Former names.
legend_below = add_legend_below
plain = escape_math
