"""Make a figure's text fit the room that it has, without making the type smaller.

Labels are wrapped, crowded ticks are thinned or turned, and legends get fewer columns. All lengths
are in inches.
"""

import re
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axis import Axis, XAxis
from matplotlib.category import StrCategoryLocator
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, MaxNLocator

from bestmember.plotting.plotted_values import is_number

POINTS_PER_INCH = 72
#: A line may end after a space or an underscore, but not within mathematics.
_WORD = re.compile(r"(?:\\\$|\$[^$]*\$|[^\s_])+_*\s*|_+\s*")
_TICK_GAP = 0.04


def measure_text(text: Text, content: str | None = None) -> float:
    """Return the width of a text's longest line, or that of `content` in the text's font."""
    figure = text.get_figure(root=True)
    assert figure is not None
    content = text.get_text() if content is None else content
    probe = Text(text=content, fontproperties=text.get_fontproperties(), figure=figure)
    return probe.get_window_extent().width / figure.dpi if content else 0


def wrap_text(text: Text, content: str, width: float) -> None:
    """Set a text to `content`, broken into lines no wider than `width` where that is possible."""
    lines = []
    for paragraph in content.split("\n"):
        lines.append("")
        fits = measure_text(text, paragraph) <= width
        for word in [paragraph] if fits else _WORD.findall(paragraph):
            if lines[-1] and measure_text(text, (lines[-1] + word).rstrip()) > width:
                lines.append("")
            lines[-1] += word
    text.set_text("\n".join(line.rstrip() for line in lines))


def list_categories(axis: Axis) -> list[str]:
    """Return the labels of an axis whose ticks are names, and nothing if they are numbers."""
    locator = axis.get_major_locator()
    if not isinstance(locator, FixedLocator | StrCategoryLocator):
        return []
    labels = list(map(str, axis.get_major_formatter().format_ticks(list(locator()))))
    return [] if all(not label or is_number(label) for label in labels) else labels


def wrap_categories(axis: Axis, width: float) -> None:
    """Break the names on an axis into lines no wider than `width`, where that is possible."""
    if names := list_categories(axis):
        probe = Text(fontproperties=axis.majorTicks[0].label1.get_fontproperties())
        probe.set_figure(axis.figure)
        wrapped = {}
        for place, name in zip(axis.get_majorticklocs(), names, strict=True):
            wrap_text(probe, name, width)
            wrapped[place] = probe.get_text()
        axis.set_major_formatter(lambda place, _: wrapped.get(place, ""))


def fit_ticks(axis: Axis, length: float) -> None:
    """Keep the tick labels of an axis of this `length` apart.

    Names are all kept, and are turned upright if need be. Of numbers, only some keep their labels.
    """
    if list_categories(axis):
        if _name(axis) == "x" and _are_crowded(_list_shown(axis), "x"):
            for label in axis.get_ticklabels():
                label.set(rotation=90, ha="right", va="center", rotation_mode="anchor")
        return
    if isinstance(locator := axis.get_major_locator(), MaxNLocator):
        em = float(axis.majorTicks[0].label1.get_fontsize()) / POINTS_PER_INCH
        room = em * (3.6 if _name(axis) == "x" else 2.2)
        locator.set_params(nbins=int(np.clip(length / room, 2, 8)))
    labels = _list_shown(axis)
    # Zero keeps its label if it has one, and otherwise the first tick does.
    first = next((at for at, label in enumerate(labels) if label.get_text() == "0"), 0)
    for step in range(1, len(labels) + 1):
        if not _are_crowded(kept := labels[first % step :: step], _name(axis)):
            break
    if len(labels) > 1 and len(kept) < len(labels):
        at = "xy".index(_name(axis))
        names = {label.get_position()[at]: label.get_text() for label in kept}
        (low, high), places = axis.get_view_interval(), [t.get_position()[at] for t in labels]
        offset = axis.get_major_formatter().get_offset()
        axis.set_ticks(places)
        axis.set_major_formatter(lambda place, _: names.get(place, ""))
        axis.get_major_formatter().set_offset_string(offset)  # type: ignore[attr-defined]
        axis.set_view_interval(low, high, ignore=True)


def _name(axis: Axis) -> str:
    return "x" if isinstance(axis, XAxis) else "y"


def _list_shown(axis: Axis) -> list[Text]:
    low, high = sorted(axis.get_view_interval())
    slack, at = 1e-9 * (high - low), "xy".index(_name(axis))
    return [
        label
        for label in axis.get_ticklabels()
        if label.get_text() and low - slack <= label.get_position()[at] <= high + slack
    ]


def _are_crowded(labels: list[Text], name: str) -> bool:
    if len(labels) < 2:
        return False
    dpi = labels[0].get_figure(root=True).dpi  # type: ignore[union-attr]
    if slant := labels[0].get_rotation():
        # Slanted labels are parallel, so it is their height that must fit between the ticks.
        places = sorted(t.get_transform().transform(t.get_position())[0] for t in labels)
        height = 1.1 * float(labels[0].get_fontsize()) / POINTS_PER_INCH
        return bool(np.diff(places).min() / dpi * np.sin(np.radians(slant)) < height)
    spans = sorted(tuple(getattr(t.get_window_extent(), f"interval{name}")) for t in labels)
    gap = _TICK_GAP * dpi if name == "x" else 0
    return any(start - end < gap for (_, end), (start, _) in pairwise(spans))


def remake_legend(figure: Figure, old: Legend, title: str, width: float, size: float) -> Legend:
    """Add a copy of a legend to a figure, in as few rows as fit in `width`, and return it.

    `size` is the size of its type in points. It is placed by its top centre.
    """
    em = size / POINTS_PER_INCH
    texts, key, gap = old.get_texts(), 2.4 * em, 1.2 * em
    for text in texts:
        text.set_fontsize(size)
        wrap_text(text, text.get_text(), width - key)
    widths = np.array([key + measure_text(text) for text in texts])

    def fits(count: int) -> bool:
        return sum(part.max() + gap for part in np.array_split(widths, count)) - gap <= width

    most = max(filter(fits, range(1, len(texts) + 1)), default=1)
    even = -(-len(texts) // -(-len(texts) // most))  # the fewest columns for that many rows
    spacing: dict[str, Any] = {"handlelength": 1.9, "handletextpad": 0.5, "columnspacing": 1.2}
    legend = figure.legend(
        [handle for handle in old.legend_handles if handle is not None],
        [text.get_text() for text in texts],
        loc="upper center",
        ncols=even if fits(even) else most,
        fontsize=size,
        title_fontsize=size,
        labelspacing=0.3,
        borderpad=0,
        borderaxespad=0,
        **spacing,
    )
    if title:
        legend.set_title(title)
        wrap_text(legend.get_title(), title, width)
    return legend


def find_collision(figure: Figure) -> str:
    """Name two texts of a figure that overlap, or one that is cut off. Return "" if none is."""
    texts = list(figure.texts)
    for axes in (axes for axes in figure.axes if axes.get_visible()):
        texts += [child for child in axes.get_children() if isinstance(child, Text)]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            # The box around a slanted label overlaps its neighbours' though the letters do not.
            texts += [axis.label, *(t for t in _list_shown(axis) if t.get_rotation() % 90 == 0)]
    texts = [text for text in texts if not getattr(text, "arrow_patch", None)]
    texts = [text for text in texts if text.get_visible() and text.get_text().strip()]
    # A box includes some space around the letters.
    slack = figure.dpi / POINTS_PER_INCH
    boxes = [text.get_window_extent().padded(-slack) for text in texts]
    names = [f"`{' '.join(text.get_text().split())}`" for text in texts]
    boxes += [legend.get_window_extent() for legend in figure.legends]
    names += ["the legend"] * len(figure.legends)
    for at, box in enumerate(boxes):
        if not (figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1)):
            return f"{names[at]} is cut off"
        if box.count_overlaps(boxes[:at]):
            other = next(other for other in range(at) if box.overlaps(boxes[other]))
            return f"{names[other]} overlaps {names[at]}"
    return ""
