"""Write text, numbers and tables as LaTeX. Whatever a text holds, it is typeset and never run."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
from docutils.utils.math.unichar2tex import uni2tex_table

#: Every exported LaTeX file starts with this. `\bmchar{CHARACTER}{CODE}` sets a character, or its
#: code in brackets where pdfLaTeX would stop for want of it.
PREAMBLE = r"""% Written by `bestmember export`. Do not edit: the next export replaces this file.
\providecommand{\bmchar}[2]{\ifdefined\Umathcode#1\else
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}%
"""
_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # At the start of a table's row, these would be read as options of the row before.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "{`}",
    "−": r"\ensuremath{-}",
    "°": r"\ensuremath{^\circ}",
    "²": r"\textsuperscript{2}",
    "³": r"\textsuperscript{3}",
    # LaTeX knows these, but its default font encoding lacks them.
    **{
        character: rf"{{\ifdefined\Umathcode\else\fontencoding{{T1}}\selectfont\fi {character}}}"
        for character in "ĄąĘęĮįŲųǪǫÐðĐđÞþŊŋ«»‹›„‚"
    },
}
# The symbols that LaTeX has with no package, by their names in docutils' table.
_SYMBOL = re.compile(
    r"\\(alpha|beta|[gG]amma|[dD]elta|varepsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i"
    r"|[pP]i|rho|[sS]igma|tau|upsilon|varphi|Phi|chi|[pP]si|[oO]mega|pm|times|cdot|leq|geq|neq"
    r"|approx|sim|propto|infty|ell|surd|rightarrow|leftarrow) ?"
)
_NUMBER = re.compile(r"([−+-]?[\d.]*\d)(?:e([+-]?\d+))?")
#: A cell with more characters is wrapped, and a table with more across is cut into several.
_LONGEST_CELL, _WIDEST_TABLE = 24, 120
#: A table with more characters across is fitted to the line, and one with more lines needs pages.
_WIDEST_NATURAL, _MOST_LINES = 80, 40


def escape_latex(text: str) -> str:
    r"""Return LaTeX that typesets a text literally, as one paragraph.

    >>> print(escape_latex(r"50% of \input{x} ± 1"))
    50\% of \textbackslash{}input\{x\} \ensuremath{\pm} 1
    """
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return re.sub("-(?=-)", "-{}", "".join(map(_escape_character, text)))


def _escape_character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if not character.isprintable():
        return ""
    if character.isascii():
        return character
    if symbol := _SYMBOL.fullmatch(uni2tex_table.get(ord(character), "")):
        return rf"\ensuremath{{\{symbol[1]}}}"
    return rf"\bmchar{{{character}}}{{{ord(character):04X}}}"


def format_latex(text: str) -> str:
    r"""Return LaTeX for a text as `escape_latex` does, but set a number as mathematics.

    >>> print(format_latex("−1.5e-07"))
    \ensuremath{-1.5\times10^{-7}}
    """
    if not (number := _NUMBER.fullmatch(text)):
        return escape_latex(text)
    power = rf"\times10^{{{int(number[2])}}}" if number[2] else ""
    return rf"\ensuremath{{{number[1].replace('−', '-')}{power}}}"


def define_lookups(commands: Mapping[str, Mapping[str, str]], noun: str, file: str) -> str:
    r"""Return a LaTeX file that defines commands such as `\claim{KEY}`, which look up a value.

    Parameters
    ----------
    commands
        By each command's name, its LaTeX for each key. A key holds no space and none of `\{}%#`.
    noun, file
        What a key names, and the name of this file, for the error that an unknown key raises.
    """
    lines = []
    for command, values in commands.items():
        entry = rf"bestmember/{command}/\detokenize{{#1}}"
        error = rf"No {noun} `\detokenize{{#1}}' in {file}"
        lines += [
            rf"\DeclareRobustCommand{{\{command}}}[1]{{\ifcsname {entry}\endcsname",
            rf"  \ifmmode\mbox{{\csname {entry}\endcsname}}\else\csname {entry}\endcsname\fi",
            rf"  \else\PackageError{{bestmember}}{{{error}}}%",
            r"    {Check the spelling, or export it.}\textbf{??}\fi}%",
            *(
                rf"\expandafter\def\csname bestmember/{command}/\detokenize{{{key}}}\endcsname"
                rf"{{{value}}}%"
                for key, value in values.items()
            ),
        ]
    return PREAMBLE + "\n".join(lines) + "\n"


def format_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a LaTeX file that holds a table of plain text, with the rules of booktabs.

    A table that fits on a page is a `tabular`, and a longer one is a `longtable`. One with too many
    columns for a page becomes several, each of which repeats the columns that name the rows.
    """
    columns = [list(column) for column in zip(header, *rows, strict=True)]
    key = _choose_key(columns) if sum(map(_count_width, columns)) > _WIDEST_TABLE else []
    blocks = [list(key)]
    for column in (column for column in columns if column not in key):
        if sum(map(_count_width, [*blocks[-1], column])) > _WIDEST_TABLE:
            blocks.append(list(key))
        blocks[-1].append(column)
    kind = "longtable" if sum(map(_count_lines, blocks)) > _MOST_LINES else "tabular"
    return PREAMBLE + "\\par\\medskip\n".join(_format_block(b, kind) for b in blocks if b)


def _choose_key(columns: list[list[str]]) -> list[list[str]]:
    """Return the first columns that tell the rows apart, as far as they leave room for others."""
    key: list[list[str]] = []
    for column in columns:
        if sum(map(_count_width, [*key, column])) > 0.6 * _WIDEST_TABLE:
            continue
        if not key or len(set(zip(*key, column, strict=True))) > len(set(zip(*key, strict=True))):
            key.append(column)
    return key


def _count_lines(columns: list[list[str]]) -> int:
    widths = [_count_width(column) - 2 or 1 for column in columns]
    lengths = np.array([list(map(len, column)) for column in columns]).T
    return int(np.ceil(lengths / widths).max(axis=1).sum()) if columns else 0


def _count_width(column: list[str]) -> int:
    """Return the number of characters that a column needs, with long cells and headings wrapped."""
    words = (word for cell in column for word in re.split(r"[\s_]", cell))
    longest = max(map(len, column[1:]), default=0)
    wrapped = longest if longest <= _LONGEST_CELL else min(12 + longest // 7, 32)
    unbroken = min(_LONGEST_CELL, max(map(len, words)))
    # Numbers cannot be wrapped, and their characters are wider than most letters.
    return (5 if _is_numeric(column) else 2) + max(wrapped, unbroken)


def _is_numeric(column: list[str]) -> bool:
    return all(_NUMBER.fullmatch(cell) or not cell for cell in column[1:])


def _format_block(columns: list[list[str]], kind: str) -> str:
    aligns = ["r" if _is_numeric(column) else "l" for column in columns]
    header, *rows = ([format_latex(cell) for cell in row] for row in zip(*columns, strict=True))
    widths, cells = list(map(_count_width, columns)), (c for cs in columns for c in cs[1:])
    if sum(widths) > _WIDEST_NATURAL or any(len(cell) > _LONGEST_CELL for cell in cells):
        aligns = [
            rf">{{\ragged{'left' if align == 'r' else 'right'}\arraybackslash}}"
            rf"p{{\dimexpr\linewidth*{width}/{sum(widths)}-2\tabcolsep\relax}}"
            for align, width in zip(aligns, widths, strict=True)
        ]
        rows = [[cell.replace(r"\_", r"\_\allowbreak{}") for cell in row] for row in rows]
    else:
        header = [
            _stack(column[0], align) if len(column[0]) > _count_width(column) else name
            for name, column, align in zip(header, columns, aligns, strict=True)
        ]
    # Without some space, it is hard to see where a row of several lines ends.
    end = r" \\ \addlinespace" if _count_lines(columns) > 1.5 * len(columns[0]) else r" \\"
    lines = [
        (r"\noindent" if kind == "tabular" else "") + rf"\begin{{{kind}}}{{{''.join(aligns)}}}",
        r"\toprule",
        " & ".join(header) + r" \\",
        r"\midrule\endhead" if kind == "longtable" else r"\midrule",
        *(" & ".join(row) + end for row in rows),
        r"\bottomrule",
        rf"\end{{{kind}}}%",
    ]
    return "\n".join(lines) + "\n"


def _stack(heading: str, align: str) -> str:
    words = r"\\".join(map(escape_latex, heading.split()))
    return rf"\begin{{tabular}}[b]{{@{{}}{align}@{{}}}}{words}\end{{tabular}}"
