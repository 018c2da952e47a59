"""Arrange a finished figure for print: at a given width, with no title, and in type of one size.

Nothing that is plotted changes, and a figure needs no code of its own. Panels that do not fit side
by side move to further rows, labels are wrapped, and legends go under the panels. A figure that is
then too tall for a page is continued in further *parts*. All lengths are in inches.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, groupby

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Annotation, Text

from bestmember.plotting.fitted_text import (
    POINTS_PER_INCH,
    fit_ticks,
    list_categories,
    measure_text,
    remake_legend,
    wrap_categories,
    wrap_text,
)
from bestmember.plotting.fonts import add_fallback_fonts
from bestmember.plotting.plotted_values import find_axis_label, list_panels
from bestmember.plotting.style import FONT_SIZE, NOTE, TITLE

_PAD = 0.03
_COLOUR_BAR = 0.08
#: The smallest type, such as that of a note within a panel, as a share of the usual size.
_SMALLEST_TYPE = 6 / 7
# In multiples of the size of the type: the least that a panel's frame may measure, the least width
# for a figure's only row of panels, and the room for an axis's numbers and label.
_LEAST_WIDTH, _LEAST_HEIGHT, _AMPLE_WIDTH, _AXIS_ROOM = 9.5, 7.5, 15, 4.2


@dataclass
class _Panel:
    """A panel, with what it said and measured before it was moved."""

    axes: Axes
    row: int
    column: int
    #: Its share of the width, where one is the mean, and the size of its frame.
    share: float
    size: tuple[float, float]
    axis_labels: dict[str, str]
    #: The unwrapped content of its titles and of the notes within it.
    texts: dict[Text, str]
    colour_bar: Axes | None


#: Rows of panels, as they are to be printed.
_Grid = list[list[_Panel]]


def read_heading(figure: Figure, which: str) -> str:
    """Return a figure's `TITLE` or its `NOTE` as one line of plain text, or "" if it has none."""
    texts = (text.get_text() for text in figure.texts if text.get_gid() == which)
    return " ".join(" ".join(texts).replace(r"\$", "$").split())


def arrange_for_print(
    figure: Figure, width: float, max_height: float, font_size: float
) -> Iterator[Figure]:
    """Rearrange a figure in place, and yield it once for each of its parts.

    Parameters
    ----------
    figure
        A figure from `new_figure`. Save each part before asking for the next.
    width, max_height
        The width of every part, and the height beyond which a further part is begun, in inches.
        One row of panels is never divided, and may be taller.
    font_size
        The size of the axes' labels, in points. No text is smaller than six sevenths of it.
    """
    figure.set_layout_engine("none")
    add_fallback_fonts(figure)
    panels = _list_panels(figure)
    for text in [text for text in figure.texts if text.get_gid() == TITLE]:
        text.remove()
    _set_type(figure, font_size)
    for panel in panels:
        wrap_categories(panel.axes.yaxis, 0.55 * width)
    grid = _fold(panels, width, font_size / POINTS_PER_INCH)
    page = _Page(figure, panels, width, font_size, max(map(len, grid)))
    # The rows of the original figure stay together, if they are short enough.
    groups = [list(rows) for _, rows in groupby(grid, lambda row: row[0].row)]
    if page.arrange(grid, max_height) <= max_height or len(grid) == 1:
        yield figure
        return
    fixed, each = page.fixed_height, (figure.get_figheight() - page.fixed_height) / len(grid)
    if fixed + each * max(map(len, groups)) > max_height:
        groups = [[row] for row in grid]
    while groups:
        most = max(1, int((max_height - fixed) / each / len(groups[0])))
        count = -(-len(groups) // -(-len(groups) // most))  # so that the parts are alike
        while page.arrange([*chain(*groups[:count])], max_height) > max_height and count > 1:
            count -= 1
        groups = groups[count:]
        yield figure


def _list_panels(figure: Figure) -> list[_Panel]:
    # Matplotlib has no public way to ask which panels a colour bar belongs to.
    bars = {
        info["parents"][-1]: axes
        for axes in figure.axes
        if (info := getattr(axes, "_colorbar_info", None))
    }
    panels = []
    for axes in list_panels(figure):
        if not (place := axes.get_subplotspec()) or not (axes.axison or axes.texts):
            axes.set_visible(bool(not place))
            continue
        grid = place.get_gridspec()
        ratios = np.asarray(grid.get_width_ratios(), float)
        share = ratios[place.colspan.start] / ratios.mean()
        width, height = figure.get_size_inches()
        size = share * width / grid.ncols - 0.5, (height - 0.9) / grid.nrows - 0.25
        titles = (text for text in axes.get_children() if isinstance(text, Text))
        texts = {
            text: text.get_text()
            for text in titles
            if text not in axes.texts or text.get_transform() is axes.transAxes
            if text.get_text().strip() and not isinstance(text, Annotation)
        }
        labels = {name: find_axis_label(axes, name) for name in "xy"}
        start = place.rowspan.start, place.colspan.start
        panels.append(_Panel(axes, *start, share, size, labels, texts, bars.get(axes)))
    return panels


def _set_type(figure: Figure, size: float) -> None:
    def scale(old: float | str) -> float:
        return float(np.clip(float(old) / FONT_SIZE, _SMALLEST_TYPE, 1)) * size

    sizes = {text: scale(text.get_fontsize()) for text in figure.findobj(Text)}
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            own = sizes.get(axis.majorTicks[0].label1, size)
            axis.set_tick_params(which="both", labelsize=own, pad=2)
            axis.set_tick_params(length=2.5)
            axis.labelpad = 2.5
    for text, own in sizes.items():
        text.set_fontsize(own)


def _fold(panels: list[_Panel], width: float, em: float) -> _Grid:
    """Return the panels in rows that fit in `width`, as close to their own grid as can be."""
    rows = [[p for p in panels if p.row == row] for row in sorted({p.row for p in panels})]
    columns = max(map(len, rows))
    least = em * (_AMPLE_WIDTH if len(rows) == 1 and columns <= 3 else _LEAST_WIDTH)

    def fits(grid: _Grid) -> bool:
        return all(
            sum(
                max(least, _measure_x_axis(panel, em))
                + (em if at and _shares(panel, row[at - 1], "y") else _measure_y_axis(panel, em))
                + (_AXIS_ROOM * em if panel.colour_bar else 0)
                for at, panel in enumerate(row)
            )
            <= width
            for row in grid
        )

    def cut(row: list[_Panel], count: int) -> _Grid:
        return [row[at : at + count] for at in range(0, len(row), count)]

    for count in range(columns, 1, -1):
        if columns % count == 0 or len(rows) == 1:
            grid = [part for row in rows for part in cut(row, count)]
        elif len(rows) == count and len(panels) == count * columns:
            grid = [list(column) for column in zip(*rows, strict=True)]
        elif len({panel.share for panel in panels}) == 1 and not any(p.colour_bar for p in panels):
            grid = cut(panels, count)
        else:
            grid = [part for row in rows for part in cut(row, count)]
        if fits(grid):
            return grid
    return cut(panels, 1)


def _measure_x_axis(panel: _Panel, em: float) -> float:
    """Return the width needed by an axis of names, and by any text that stands above each name."""
    names = list_categories(panel.axes.xaxis)
    cells = [text for text in panel.axes.texts if names and text not in panel.texts]
    longest = sorted(cells, key=lambda text: len(text.get_text()))[-1:]
    return 1.15 * len(names) * max([em, *map(measure_text, longest)])


def _measure_y_axis(panel: _Panel, em: float) -> float:
    axis = panel.axes.yaxis
    names = [measure_text(axis.majorTicks[0].label1, name) for name in list_categories(axis)]
    return max(names) + em if names else _AXIS_ROOM * em


def _shares(panel: _Panel, other: _Panel, name: str) -> bool:
    """Say whether two panels have the same axis `x` or `y`, so that one may label it for both."""
    return getattr(panel.axes, f"get_shared_{name}_axes")().joined(panel.axes, other.axes)


class _Page:
    """Places rows of a figure's panels between its note and its legends."""

    def __init__(
        self, figure: Figure, panels: list[_Panel], width: float, font_size: float, columns: int
    ) -> None:
        self._figure, self._panels, self._width, self._columns = figure, panels, width, columns
        self._em = font_size / POINTS_PER_INCH
        self._notes = [text for text in figure.texts if text.get_gid() == NOTE]
        for note in self._notes:
            wrap_text(note, note.get_text().replace("\n", " "), width - 2 * _PAD)
        self._legends = self._gather_legends(font_size)
        add_fallback_fonts(figure)
        #: The height of the note and the legends, which every part repeats.
        self.fixed_height = _PAD + sum(map(self._measure_height, [*self._notes, *self._legends]))

    def arrange(self, grid: _Grid, max_height: float) -> float:
        """Show just these rows of panels, and return the height that the figure then has.

        The panels are made lower, as far as they can bear it, to keep within `max_height`.
        """
        shown = [panel for row in grid for panel in row]
        for panel in self._panels:
            for axes in filter(None, [panel.axes, panel.colour_bar]):
                axes.set_visible(any(panel is other for other in shown))
        labels = _choose_axis_labels(grid)
        # Each panel's room at the left, right, bottom and top depends on its size, and the reverse.
        margins = [np.tile(np.multiply([3, 0, 3, 2], self._em), (len(row), 1)) for row in grid]
        for _ in range(3):
            sizes = self._place(grid, margins, max_height)
            for row, size in zip(grid, sizes, strict=True):
                for panel, (width, height) in zip(row, size, strict=True):
                    _fit_text(panel, labels[panel.axes], width, height, self._em)
            margins = [np.array([self._measure_margins(p) for p in row]) for row in grid]
        self._place(grid, margins, max_height)
        return self._figure.get_figheight()

    def _gather_legends(self, size: float) -> list[Legend]:
        """Replace all legends by ones that fit under the panels, where they hide no data."""
        found = [(legend, "") for legend in self._figure.legends]
        own = [(p.axes.get_legend(), p.axes.get_title("left")) for p in self._panels]
        found += [(legend, title) for legend, title in own if legend]
        distinct: dict[tuple[str, ...], list[tuple[Legend, str]]] = {}
        for legend, title in found:
            legend.remove()
            if entries := tuple(text.get_text() for text in legend.get_texts()):
                distinct.setdefault(entries, []).append((legend, title))
        legends = []
        for alike in distinct.values():
            legend, title = alike[0][0], "; ".join(title for _, title in alike if title)
            title = legend.get_title().get_text() or (title if len(distinct) > 1 else "")
            legends.append(remake_legend(self._figure, legend, title, self._width - 2 * _PAD, size))
        return legends

    def _measure_height(self, artist: Artist) -> float:
        return artist.get_window_extent().height / self._figure.dpi + 2 * _PAD

    def _measure_margins(self, panel: _Panel) -> list[float]:
        frame, dpi = panel.axes.bbox, self._figure.dpi
        whole = panel.axes.get_tightbbox(bbox_extra_artists=[]) or frame
        right = whole.x1
        if panel.colour_bar:
            right = (panel.colour_bar.get_tightbbox() or whole).x1
        margins = frame.x0 - whole.x0, right - frame.x1, frame.y0 - whole.y0, whole.y1 - frame.y1
        return [max(0, margin) / dpi + _PAD for margin in margins]

    def _place(self, grid: _Grid, margins: list[np.ndarray], max_height: float) -> list[np.ndarray]:
        """Size the figure and position everything. Return each row's panels' widths and heights."""
        spans = self._divide_width(grid, margins)
        below, above = (np.array([row[:, side].max() for row in margins]) for side in (2, 3))
        fixed = self.fixed_height + below.sum() + above.sum() + _PAD * len(grid)
        ideal, least = np.transpose(
            [self._choose_height(row, span[0, 1]) for row, span in zip(grid, spans, strict=True)]
        )
        heights = np.maximum(least, ideal * min(1, (max_height - fixed - 1e-6) / ideal.sum()))
        total = fixed + heights.sum()
        self._figure.set_size_inches(self._width, total)
        scale, top = np.array([self._width, total] * 2), total - _PAD
        for note in self._notes:
            note.set_position((_PAD / self._width, top / total))
            top -= self._measure_height(note)
        for row, span, height, under, over in zip(grid, spans, heights, below, above, strict=True):
            bottom = top - over - height
            for panel, (left, width) in zip(row, span, strict=True):
                panel.axes.set_position(tuple([left, bottom, width, height] / scale))
                if bar := panel.colour_bar:
                    bar.set_box_aspect(None)
                    box = left + width + 2 * _PAD, bottom, _COLOUR_BAR, height
                    bar.set_position(tuple(box / scale))
                    wrap_text(bar.yaxis.label, bar.get_ylabel().replace("\n", " "), height)
            top = bottom - under - _PAD
        for legend in self._legends:
            legend.set_bbox_to_anchor((0.5, (top - _PAD) / total))
            top -= self._measure_height(legend)
        return [
            np.column_stack([span[:, 1], np.full(len(span), height)])
            for span, height in zip(spans, heights, strict=True)
        ]

    def _divide_width(self, grid: _Grid, margins: list[np.ndarray]) -> list[np.ndarray]:
        """Return the left edge and the width of each panel, row by row, in aligned columns."""
        room = np.zeros((self._columns, 2))
        for measured in margins:
            needs = measured[:, :2].copy()
            if len(needs) < self._columns:  # there is an empty place to its right
                needs[-1, 1] = _PAD
            room[: len(needs)] = np.maximum(room[: len(needs)], needs)
        room[1:, 0] += _PAD
        shares = np.ones(self._columns)
        shares[: len(grid[0])] = [panel.share for panel in grid[0]]
        widths = max(self._width - room.sum(), 0.1 * self._width) * shares / shares.sum()
        ends = np.cumsum(widths + room.sum(1)) - room[:, 1]
        spans = [np.column_stack([ends - widths, widths])[: len(row)] for row in grid]
        for row, span in zip(grid, spans, strict=True):
            if len(row) == 1 and row[0].share > 1:  # a wide panel, on a row of its own
                span[0, 1] = ends[-1] - span[0, 0]
        return spans

    def _choose_height(self, row: list[_Panel], width: float) -> tuple[float, float]:
        """Return the best and the least height for a row whose first panel is `width` wide."""
        if not any(panel.axes.axison for panel in row):
            return 3 * self._em, 3 * self._em
        names = max((list_categories(panel.axes.yaxis) for panel in row), key=len)
        lines = max((name.count("\n") + 1 for name in names), default=0) * len(names)
        least = self._em * max(_LEAST_HEIGHT, 1.1 * lines)
        old_width, old_height = row[0].size
        stacked = self._columns == 1 and any(panel.column for panel in self._panels)
        stacked &= row[0].axes.get_aspect() == "auto"
        scale = 0.7 if stacked else np.clip(width / max(old_width, 0.1), 0.7, 1.2)
        return max(least, old_height * scale if lines < 8 else 1.25 * least), least


def _choose_axis_labels(grid: _Grid) -> dict[Axes, dict[str, str]]:
    """Return each panel's axis labels, and hide the ticks' labels that a neighbour shows for it."""
    labels: dict[Axes, dict[str, str]] = {}
    for number, row in enumerate(grid, 1):
        for at, panel in enumerate(row):
            # Names take much room, so a panel further down may show them too.
            lower = grid[number : None if list_categories(panel.axes.xaxis) else number + 1]
            below = [other[at] for other in lower if at < len(other)]
            neighbours = {"x": below, "y": row[at - 1 : at] if at else []}
            labels[panel.axes] = dict(panel.axis_labels)
            for name, side in (("x", "labelbottom"), ("y", "labelleft")):
                others = neighbours[name]
                same = any(other.axis_labels[name] == panel.axis_labels[name] for other in others)
                shared = any(_shares(panel, other, name) for other in others)
                if same and (shared or name == "y"):
                    labels[panel.axes][name] = ""
                hidden = shared and (same or name == "y")
                panel.axes.tick_params(name, which="both", **{side: not hidden})  # type: ignore[arg-type]
                getattr(panel.axes, f"{name}axis").offsetText.set_visible(not hidden)
    return labels


def _fit_text(
    panel: _Panel, labels: dict[str, str], width: float, height: float, em: float
) -> None:
    axes = panel.axes
    for text, content in panel.texts.items():
        place = text.get_position()[0]
        room = {"left": 1 - place, "right": place}.get(
            text.get_horizontalalignment(), 2 * min(place, 1 - place)
        )
        wrap_text(text, content, room * width)
    for name, axis, length in (("x", axes.xaxis, width), ("y", axes.yaxis, height)):
        wrap_text(axis.label, labels[name], length + 0.8 * em)
        if axes.axison:
            axes.apply_aspect()
            fit_ticks(axis, length)
