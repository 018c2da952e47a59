"""The glossary's terms, linked to their meanings where the report's text uses them."""

import html
import re
from pathlib import Path

from markupsafe import Markup

from bestmember.provenance.paths import GLOSSARY

#: Words that the report's readers know, or that it also uses in their everyday sense.
_EVERYDAY = {
    *("archive", "case", "claim", "ensemble", "exponent", "finding", "job", "lead", "league"),
    *("ledger", "model", "run", "stage", "study", "target", "training", "value", "verdict"),
    *("validation", "window"),
}
_ROW = re.compile(r"^\| (.+?) \| (.+) \|$", re.MULTILINE)
#: A tag, or a whole link or piece of code. No term is marked inside these.
_MARKUP = re.compile(r'(<a\b.*?</a>|<span class="docutils literal">.*?</span>|<[^>]*>)', re.DOTALL)


class Terms:
    """The terms of a glossary, of which the report lists those that it has used.

    Parameters
    ----------
    glossary
        A Markdown page whose tables have a term in the first column. If it is missing, no term is
        explained.
    """

    def __init__(self, glossary: Path = GLOSSARY) -> None:
        text = glossary.read_text("utf-8") if glossary.is_file() else ""
        #: For each spelling, the heading of its entry and the meaning.
        self._entries: dict[str, tuple[str, str]] = {}
        for heading, meaning in _ROW.findall(text):
            if heading not in ("Term", "Name", "---"):
                for name in re.split(r", | \(", heading.removesuffix(")")):
                    if name not in _EVERYDAY:
                        self._entries.setdefault(name, (heading, _strip_markdown(meaning)))
        names = sorted(self._entries, key=len, reverse=True)
        spellings = "|".join(re.escape(each) for name in names for each in _list_spellings(name))
        self._pattern = re.compile(rf"(?<![\w-])({spellings or '(?!)'})s?(?![\w-])")
        #: The meaning of each term that has been linked, by its heading.
        self.used: dict[str, str] = {}

    def explain(self, text: str) -> Markup:
        """Return the text as HTML, in which the first use of each term links to its meaning.

        The text is escaped unless it is `Markup` already.
        """
        seen = set()

        def link(match: re.Match[str]) -> str:
            name = match[1] if match[1] in self._entries else match[1][0].lower() + match[1][1:]
            heading, meaning = self._entries[name]
            if heading in seen:
                return match[0]
            seen.add(heading)
            self.used[heading] = meaning
            return f'<a class="term" href="#{html.escape(name_anchor(heading))}">{match[0]}</a>'

        parts = _MARKUP.split(str(Markup.escape(text)))
        parts[::2] = [self._pattern.sub(link, part) for part in parts[::2]]
        return Markup("".join(parts))


def name_anchor(heading: str) -> str:
    """Return the id at which the report explains the term with this heading in the glossary."""
    return "term-" + re.sub(r"\W+", "-", heading).strip("-")


def _list_spellings(name: str) -> list[str]:
    # A capital Greek letter is another symbol, and not the same word at the start of a sentence.
    return [name, name[0].upper() + name[1:]] if "a" <= name[0] <= "z" else [name]


def _strip_markdown(text: str) -> str:
    return re.sub(r"[*`]", "", re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text)).replace(" | ", ". ")
