"""Draw text in scripts that the figures' own font lacks, such as Chinese station names."""

import warnings
from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from bestmember.errors import warn


class LayoutWithFonts(ConstrainedLayoutEngine):
    """Matplotlib's constrained layout, which first gives each text a font that can draw it.

    Layout is the first step that measures text, and the last at which all of it is known.
    """

    _has_warned = False

    def execute(self, fig: Figure) -> Any:
        """Choose the fonts, warn once if any character has none, and lay the figure out."""
        lacking = add_fallback_fonts(fig)
        if lacking:
            # Matplotlib would warn for each character, each time that it measures or draws one.
            codes = "|".join(str(ord(character)) for character in lacking)
            warnings.filterwarnings("ignore", rf"Glyph ({codes}) ")
        if lacking and not self._has_warned:
            self._has_warned = True
            warn(
                "No installed font has some of the characters in a figure's labels, so they are "
                "drawn as boxes. Install a font for their script, such as Noto Sans CJK for "
                "Chinese, Japanese and Korean, and draw the figure again."
            )
        return super().execute(fig)


def add_fallback_fonts(figure: Figure) -> frozenset[str]:
    """Add installed fonts to each text of a figure that has characters which its own font lacks.

    Return the characters that no installed font has. Other texts are left as they are.
    """
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    needs = {text: _find_missing(text) for text in texts}
    families, lacking = _choose_fonts(frozenset().union(*needs.values()))
    for text in (text for text in texts if needs[text]):
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
    return lacking


def _find_missing(text: Text) -> set[str]:
    font = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
    return {c for c in text.get_text() if c.isprintable() and not font.get_char_index(ord(c))}


@cache
def _choose_fonts(characters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Return the fewest font families that cover the characters, and the characters left over."""
    covered: dict[str, set[str]] = {}
    # The system is searched, since matplotlib's own list misses fonts that were installed later.
    for path in sorted(font_manager.findSystemFonts()) if characters else ():
        with suppress(OSError, RuntimeError):  # a file that is no font
            font = FT2Font(path)
            if font.scalable:
                covered[path] = {c for c in characters if font.get_char_index(ord(c))}
    families: list[str] = []
    while covered:
        best = max(covered, key=lambda path: len(covered[path] & characters))
        if not covered[best] & characters:
            break
        characters -= covered.pop(best)
        font_manager.fontManager.addfont(best)
        families.append(FT2Font(best).family_name)
    return families, characters
