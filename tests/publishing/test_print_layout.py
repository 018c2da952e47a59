"""Figures rearranged for print, and the tables of what they plot."""

import numpy as np
import pytest
from matplotlib.text import Text

from bestmember import InputError
from bestmember.plotting.curves import draw_band, draw_dodged_curve
from bestmember.plotting.fitted_text import find_collision
from bestmember.plotting.plotted_values import list_panels, tabulate_figure
from bestmember.plotting.print_layout import arrange_for_print
from bestmember.plotting.style import add_legend_below, new_figure
from bestmember.publishing.print_format import parse_length

NOTE = "Simulated stand-in, not the paper's data, with a note that is longer than a narrow column"


def draw_grid(rows, columns):
    figure, panels = new_figure("The title", rows, columns, stand_in=NOTE, sharex=True, sharey=True)
    for number, axes in enumerate(panels):
        axes.plot(1000 * np.arange(12), np.arange(12) + number, label=f"A long label, {number % 4}")
        axes.set(title=f"Panel {number}, whose title is a long one", xlabel="Lead", ylabel="Error")
        axes.set_xticks(1000 * np.arange(12))
        axes.label_outer()
    add_legend_below(figure)
    return figure


def read(figure, mark, *columns):
    rows = (row for row in tabulate_figure(figure) if row["mark"] == mark)
    return [tuple(row[column] for column in columns) for row in rows]


def list_shown(figure):
    return [axes.get_title("left").split()[1] for axes in list_panels(figure)]


def test_the_table_holds_the_values_that_were_drawn():
    figure, (curves, bars, cells) = new_figure("", 1, 3)
    draw_band(curves, [1, 2], [10, 20], [9, 17], [12, 21], label="mean")
    draw_dodged_curve(curves, [1, 2], [[5, 6], [4, 5], [7, 8]], 0, 3, label="nudged")
    curves.axhline(3, color="k")
    curves.legend()
    bars.bar([0, 1], [0.25, 0.75])
    bars.set_xticks([0, 1], ["rain", "snow"])
    cells.pcolormesh([0, 2, 4], [0, 2], [[7, 8]])
    cells.set_xticks([1, 3], np.array([1, 3]))
    assert read(figure, "line", "series", "x", "y") == [
        *(("mean", 1, 10), ("mean", 2, 20)),
        *(("nudged", 1, 5), ("nudged", 2, 6)),
    ]
    assert read(figure, "band", "series", "x", "y", "y_end") == [
        ("mean", 1, 9, 12),
        ("mean", 2, 17, 21),
    ]
    assert read(figure, "whiskers", "x", "y", "y_end") == [(1, 4, 7), (2, 5, 8)]
    assert read(figure, "level", "x", "y") == [(None, 3)]
    assert read(figure, "bar", "panel", "x_name", "y_end") == [(2, "rain", 0.25), (2, "snow", 0.75)]
    assert read(figure, "cells", "x", "y", "value") == [(1, 1, 7), (3, 1, 8)]


def test_an_axis_without_ticks_takes_no_label_from_the_panel_below():
    figure, (bars, _, curve) = new_figure("", 3)
    bars.set_xticks([])
    curve.set_xlabel("Cost")
    assert read(figure, "x axis", "text") == [("",), ("Cost",), ("Cost",)]


@pytest.mark.parametrize(
    ("shape", "width", "columns"), [((1, 3), 3.3, 1), ((2, 4), 3.3, 2), ((2, 4), 7, 4)]
)
def test_a_figure_keeps_its_values_and_its_note_at_any_width(shape, width, columns):
    figure = draw_grid(*shape)
    before = read(figure, "line", "panel", "series", "x", "y")
    (part,) = arrange_for_print(figure, width, 9, 7)
    assert part.get_figwidth() == width
    assert read(part, "line", "panel", "series", "x", "y") == before
    assert [" ".join(text.get_text().split()) for text in part.texts] == [NOTE]
    assert min(text.get_fontsize() for text in part.findobj(Text) if text.get_text()) >= 6
    assert find_collision(part) == ""
    lefts = [round(axes.get_position().x0, 6) for axes in part.axes]
    assert len(set(lefts)) == columns
    labelled = [left for left, axes in zip(lefts, part.axes, strict=True) if axes.get_ylabel()]
    assert labelled == [min(lefts)] * (len(lefts) // columns)


def test_a_tall_figure_is_continued_with_each_panel_once():
    shown = []
    for part in arrange_for_print(draw_grid(5, 2), 3.3, 4.5, 7):
        assert part.get_figheight() <= 4.5
        assert list_panels(part)[-1].get_xlabel() == "Lead"
        assert find_collision(part) == ""
        shown.append(list_shown(part))
    assert len(shown) > 1
    assert [title for part in shown for title in part] == [f"{n}," for n in range(10)]


def test_text_that_cannot_fit_is_noticed():
    figure, (axes,) = new_figure("")
    axes.text(0.5, 0.5, "one")
    axes.text(0.51, 0.5, "another")
    assert find_collision(next(arrange_for_print(figure, 3.3, 9, 7))) == "`one` overlaps `another`"


def test_lengths():
    for text in ("127mm", "12,7 cm", "5IN", "361.35pt", "360bp"):
        assert parse_length(text) == pytest.approx(5)
    for text in ("84", "84px", "-84mm", "1mm", "84in", "nanmm", ""):
        with pytest.raises(InputError):
            parse_length(text)
