"""A station's name is drawn in whichever installed font has its characters."""

import io
import warnings

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

from bestmember.errors import InputWarning
from bestmember.plotting.style import new_figure


def write_font(path, characters):
    """Write a font that draws each of these characters as a solid square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 800), (800, 800), (800, 0)):
        pen.lineTo(corner)
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()}
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord(character): "square" for character in characters})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": path.stem, "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


def draw(name):
    """Return the share of the title's box that is inked, and the warnings of a PNG and a PDF."""
    figure, (axes,) = new_figure("Forecast")
    title = axes.set_title(name, size=40)
    axes.set_xticks([0.5], [f"Θ {name}"])
    with warnings.catch_warnings(record=True, action="always") as caught:
        for form in ("pdf", "png"):
            figure.savefig(io.BytesIO(), format=form)
        left, bottom, right, top = title.get_window_extent().extents.astype(int)
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, 0]
    return (pixels[bottom:top, left:right] < 128).mean(), caught


def test_installed_fonts_are_used(tmp_path, monkeypatch):
    (tmp_path / "broken.ttf").write_text("no font")
    fonts = [write_font(tmp_path / "East.ttf", "東"), write_font(tmp_path / "Capital.ttf", "京")]
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [*fonts, f"{tmp_path}/broken.ttf"])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    inked, caught = draw("東京")
    assert caught == []
    assert inked == pytest.approx(0.7, abs=0.12)  # two squares of 0.8 by 0.8 em, in 2 by 1 em


def test_without_a_font_there_is_one_plain_warning(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    _, (warning,) = draw("大阪")
    assert warning.category is InputWarning and "Noto Sans CJK" in str(warning.message)
    assert draw("Tromsø")[1] == []
