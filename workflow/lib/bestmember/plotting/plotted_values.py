"""Read what a figure shows off its lines, bands, bars, points and images, as the rows of a table.

No figure lists its own values, so the table cannot drift from the picture. `docs/export.md`
describes the columns.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import (
    Collection,
    FillBetweenPolyCollection,
    LineCollection,
    PathCollection,
    QuadMesh,
)
from matplotlib.colors import to_hex
from matplotlib.dates import DateLocator, num2date
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle, StepPatch
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator

COLUMNS = (
    *("panel", "series", "mark", "number"),
    *("x", "y", "x_end", "y_end", "value", "x_name", "y_name", "text"),
)
#: The kind of one mark, such as `line`, and its columns, each with a value for every row.
_Mark = tuple[str, dict[str, Any]]
_DIGITS = 7


def tabulate_figure(figure: Figure) -> Iterator[dict[str, Any]]:
    """Yield a row for each point that a figure plots, and for each of its panels' labels.

    Every row has the keys `COLUMNS`. Numbers are in the units of the axes, to seven figures.
    """
    for panel, axes in enumerate(list_panels(figure), 1):
        blank = dict.fromkeys(COLUMNS) | {"panel": panel}
        for mark, label in _read_labels(axes).items():
            yield blank | {"mark": mark, "text": _flatten(label)}
        name_series = _index_series(axes)
        names = {"x": _index_names(axes.xaxis), "y": _index_names(axes.yaxis)}
        marks = (
            (artist, *mark)
            for artist in (*axes.lines, *axes.collections, *axes.patches, *axes.images, *axes.texts)
            if artist.get_visible()
            for mark in _read_marks(artist, axes)
        )
        for number, (artist, mark, columns) in enumerate(marks, 1):
            common = blank | {"series": name_series(artist), "mark": mark, "number": number}
            for key in names.keys() & columns.keys():
                ends = columns[f"{key}_end" if f"{key}_end" in columns else key]
                columns[f"{key}_name"] = list(map(names[key], columns[key], ends))
            for cells in zip(*map(_round, columns.values()), strict=True):
                yield common | dict(zip(columns, cells, strict=True))


def list_panels(figure: Figure) -> list[Axes]:
    """Return a figure's visible axes in the order in which they were made, without colour bars."""
    return [axes for axes in figure.axes if axes.get_visible() and axes.get_label() != "<colorbar>"]


def find_axis_label(axes: Axes, name: str) -> str:
    """Return the label of a panel's axis `x` or `y`, or the label that it shares with others.

    A figure often labels only its bottom row and left column. The label is then taken from the
    nearest panel below, or to the left, that has one.
    """
    own, place = getattr(axes, f"get_{name}label")(), axes.get_subplotspec()
    locator = getattr(axes, f"{name}axis").get_major_locator()
    has_ticks = not isinstance(locator, FixedLocator) or len(locator()) > 0
    if own or place is None or not axes.axison or not has_ticks:
        return own
    in_line = []
    for other in list_panels(axes.figure):  # type: ignore[arg-type]
        spec, label = other.get_subplotspec(), getattr(other, f"get_{name}label")()
        if label and spec and spec.get_gridspec() is place.get_gridspec():
            down = spec.rowspan.start - place.rowspan.start
            left = place.colspan.start - spec.colspan.start
            along, across = (down, left) if name == "x" else (left, down)
            if along > 0 and across == 0:
                in_line.append((along, label))
    return min(in_line)[1] if in_line else ""


def _read_labels(axes: Axes) -> dict[str, str]:
    title = " ".join(axes.get_title(side) for side in ("left", "center", "right"))
    return {
        "title": title,
        "x axis": find_axis_label(axes, "x"),
        "y axis": find_axis_label(axes, "y"),
    }


def _read_marks(artist: Artist, axes: Axes) -> Iterator[_Mark]:
    if isinstance(artist, Text):
        point, system = artist.get_position(), artist.get_transform()
        if isinstance(artist, Annotation):
            point, system = (
                artist.xy,
                axes.transData if artist.xycoords == "data" else axes.transAxes,
            )
            if artist.arrow_patch and artist.xycoords == artist.anncoords == "data":
                yield "arrow", _place_spans([artist.xyann], [artist.xy], system, axes)
        if artist.get_text().strip():
            point = (axes.convert_xunits(point[0]), axes.convert_yunits(point[1]))
            yield "text", _place([point], system, axes) | {"text": [_flatten(artist.get_text())]}
    elif isinstance(artist, Line2D):
        if len(points := np.asarray(artist.get_xydata())):
            joined = artist.get_linestyle() != "None" and len(points) > 1
            columns = _place(points, artist.get_transform(), axes)
            if len(columns) == 1:  # a line right across the panel, at one level
                yield "level", {key: np.unique(values) for key, values in columns.items()}
            else:
                yield "line" if joined else "points", columns
    elif isinstance(artist, Patch):
        yield _read_patch(artist, axes)
    elif isinstance(artist, AxesImage):
        yield _read_image(artist)
    elif isinstance(artist, Collection):
        yield from _read_collection(artist, axes)


def _read_patch(patch: Patch, axes: Axes) -> _Mark:
    system = patch.get_data_transform()
    if isinstance(patch, Rectangle):
        start, end = patch.get_bbox().get_points()
        columns = _place_spans([start], [end], system, axes)
        return "bar" if len(columns) == 4 else "span", columns
    if isinstance(patch, StepPatch):
        heights, edges, _ = patch.get_data()
        along, across = "xy" if patch.orientation == "vertical" else "yx"
        return "steps", {along: edges[:-1], f"{along}_end": edges[1:], across: heights}
    return "outline", _place(
        patch.get_patch_transform().transform(patch.get_path().vertices), system, axes
    )


def _read_image(image: AxesImage) -> _Mark:
    values: np.ndarray = np.ma.filled(np.ma.asarray(image.get_array(), float), np.nan)
    left, right, bottom, top = image.get_extent()
    first, last = (top, bottom) if image.origin == "upper" else (bottom, top)
    edges = np.linspace(left, right, values.shape[1] + 1), np.linspace(first, last, len(values) + 1)
    return _read_cells(np.stack(np.meshgrid(*edges), -1), values)


def _read_cells(corners: Any, values: Any) -> _Mark:
    """Return the centre and value of each cell. A cell given as a colour has no value."""
    corners = np.asarray(corners)
    if values.shape[:2] != corners.shape[:2]:
        corners = (corners[:-1, :-1] + corners[1:, 1:]) / 2
    x, y = corners.reshape(-1, 2).T
    return "cells", {"x": x, "y": y} | ({"value": values.ravel()} if values.ndim == 2 else {})


def _read_collection(collection: Collection, axes: Axes) -> Iterator[_Mark]:
    system, values = collection.get_transform(), collection.get_array()
    if isinstance(collection, QuadMesh):
        corners = np.asarray(collection.get_coordinates())
        cells: np.ndarray = np.ma.filled(np.ma.asarray(values, float), np.nan)
        yield _read_cells(corners, cells if cells.ndim > 1 else cells.reshape(len(corners) - 1, -1))
    elif isinstance(collection, PathCollection) or np.size(collection.get_offsets()) > 2:
        columns = _place(collection.get_offsets(), collection.get_offset_transform(), axes)
        yield "points", columns | ({} if values is None else {"value": values})
    elif isinstance(collection, FillBetweenPolyCollection):
        for path in collection.get_paths():
            # The outline has a start, one edge, a turn, the other edge backwards, and a close.
            outline = np.asarray(path.vertices)
            count = (len(outline) - 3) // 2
            if count > 0:
                first, second = outline[1 : count + 1], outline[-2 : count + 1 : -1]
                yield "band", _place_spans(first, second, system, axes)
    else:
        paths = [np.asarray(path.vertices) for path in collection.get_paths()]
        lines = isinstance(collection, LineCollection)
        if (
            lines
            and paths
            and all(len(p) == 2 and (p[0] == p[1]).any() for p in paths if np.isfinite(p).all())
            and {len(p) for p in paths} == {2}
        ):
            starts, ends = np.stack(paths, 1)
            yield "whiskers", _place_spans(starts, ends, system, axes)
        else:
            yield from (("line" if lines else "outline", _place(p, system, axes)) for p in paths)


def _place(points: Any, system: Any, axes: Axes) -> dict[str, Any]:
    """Return the columns `x` and `y`, less any that is a place on the page and not a value."""
    points = np.ma.filled(np.ma.asarray(points, float), np.nan).reshape(-1, 2)
    # A curve that is nudged aside, so as not to hide another, still stands for its own values.
    is_data = [
        on_axis or _is_nudged(system, axes)
        for on_axis in system.contains_branch_seperately(axes.transData)
    ]
    return {key: points[:, at] for at, key in enumerate("xy") if is_data[at]}


def _is_nudged(system: Any, axes: Axes) -> bool:
    """Say whether a transform is that of the data, followed by a shift on the page."""
    probes = axes.viewLim.get_points()
    shifts = system.transform(probes) - axes.transData.transform(probes)
    return bool(
        system.depth > axes.transData.depth and np.allclose(shifts[0], shifts[1], atol=1e-3)
    )


def _place_spans(starts: Any, ends: Any, system: Any, axes: Axes) -> dict[str, Any]:
    first, last = _place(starts, system, axes), _place(ends, system, axes)
    return first | {f"{key}_end": values for key, values in last.items()}


def _index_series(axes: Axes) -> Callable[[Artist], str]:
    """Return a function that names an artist by its own label, or by the legend's entry for it.

    An artist without a label, such as a curve's band, takes the one entry that looks like it.
    """
    own = {
        part: str(container.get_label())
        for container in axes.containers
        for part in container.get_children()
    }
    legends = [axes.get_legend(), *axes.figure.legends]
    if not any(legends):
        legends = [other.get_legend() for other in axes.figure.axes]
    entries = [
        (_describe_look(handle), text.get_text())
        for legend in filter(None, legends)
        for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=False)
    ]
    by_colour = defaultdict(list)
    for (colour, pattern), label in entries:
        by_colour[colour].append((pattern, label))

    def name_series(artist: Artist) -> str:
        for label in (str(artist.get_label() or "_"), own.get(artist, "_")):
            if not label.startswith("_"):
                return _flatten(label)
        colour, pattern = _describe_look(artist)
        is_level = isinstance(artist, Line2D) and len(_place([], artist.get_transform(), axes)) < 2
        alike = {
            label
            for other, label in by_colour.get(colour, ())
            if colour and (other == pattern or (pattern is None and not is_level))
        }
        return _flatten(alike.pop()) if len(alike) == 1 and not is_level else ""

    return name_series


def _describe_look(artist: Artist | None) -> tuple[str, tuple[str, str] | None]:
    """Return an artist's one colour, or "" if it has none, and for a line its dashes and marker."""
    if isinstance(artist, Line2D):
        return to_hex(artist.get_color()), (str(artist.get_linestyle()), str(artist.get_marker()))
    if isinstance(artist, Patch | Collection):
        for colours in (artist.get_facecolor(), artist.get_edgecolor()):
            shown = np.unique(np.reshape(np.asarray(colours, float), (-1, 4)), axis=0)
            if len(shown) == 1 and shown[0, 3]:
                return to_hex(shown[0]), None
    return "", None


def _index_names(axis: Axis) -> Callable[[float, float], str]:
    """Return a function that gives the date or the named tick at which a mark's ends lie."""
    locator, formatter = axis.get_major_locator(), axis.get_major_formatter()
    if isinstance(locator, DateLocator):
        return lambda start, _: f"{num2date(start):%Y-%m-%dT%H:%M}" if np.isfinite(start) else ""
    ticks = np.asarray(locator() if isinstance(locator, FixedLocator) or axis.have_units() else [])
    labels = [_flatten(str(label)) for label in formatter.format_ticks(list(ticks))]
    if all(map(_is_number_of, labels, ticks)):
        return lambda start, end: ""
    # Bars and dodged points stand beside their tick, where the ticks count the categories.
    reach = 0.5 if np.array_equal(np.abs(np.diff(ticks)), np.ones(len(ticks) - 1)) else 0

    def name_place(start: float, end: float) -> str:
        distances = np.maximum(np.abs(ticks - start), np.abs(ticks - end))
        return labels[distances.argmin()] if distances.min() <= reach + 1e-9 else ""

    return name_place


def is_number(label: str) -> bool:
    """Say whether a tick's label is a number, which may be set as mathematics, and not a name."""
    return bool(re.fullmatch(r"[−+-]?[\d.]+(e[−+-]?\d+)?%?|\$.*\$", label))


def _is_number_of(label: str, tick: float) -> bool:
    try:
        return bool(np.isclose(float(label.replace("−", "-")), tick, rtol=0.01))
    except ValueError:
        return not label or label.startswith("$")


def _flatten(text: str) -> str:
    return " ".join(text.replace(r"\$", "$").split())


def _round(values: Any) -> list[Any]:
    if isinstance(values, list):
        return values
    numbers = np.ma.filled(np.ma.asarray(values, float), np.nan).tolist()
    return [float(f"{number:.{_DIGITS}g}") for number in numbers]
