"""Write the files of exported figures: the pictures, their plotted values, and their index."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from bestmember.errors import warn
from bestmember.plotting.fitted_text import find_collision
from bestmember.plotting.plotted_values import tabulate_figure
from bestmember.plotting.print_layout import arrange_for_print, read_heading
from bestmember.plotting.style import NOTE, TITLE
from bestmember.publishing.print_format import MM_PER_INCH, PrintFormat, parse_length
from bestmember.publishing.redrawing import redraw_figures
from bestmember.publishing.selection import name_export
from bestmember.storage.files import write_table

_DOTS_PER_INCH = 600
_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,  # TrueType
    "svg.hashsalt": "bestmember",  # or else the ids within the file are random
    "text.hinting": "no_hinting",  # so that text has the same width in every format
}
# No date or version, which would change a file whose picture is the same.
_METADATA = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": "Matplotlib"},
    "svg": {"Date": None, "Creator": "Matplotlib"},
    "png": {"Software": "Matplotlib"},
}


def write_figures(
    results: Path, figures: Mapping[str, PrintFormat], folder: Path
) -> dict[str, dict[str, Any]]:
    """Redraw figures for print, write them under `folder`, and return their entries for the index.

    `figures` has the format of each figure, by the name of its PNG file within `results`.
    """
    entries = {}
    with mpl.rc_context():  # drawing a figure resets matplotlib's settings
        for name, figure in redraw_figures(results, figures):
            mpl.rcParams.update(_SETTINGS)
            entries[name] = _write_figure(figure, name_export(name), figures[name], folder)
    return entries


def _write_figure(figure: Figure, name: str, form: PrintFormat, folder: Path) -> dict[str, Any]:
    width, values = parse_length(form.width), f"figures/{name}.csv"
    write_table(tabulate_figure(figure), folder / values)
    title, note = read_heading(figure, TITLE), read_heading(figure, NOTE)
    files: dict[str, list[str]] = {suffix: [] for suffix in form.formats}
    parts = arrange_for_print(figure, width, parse_length(form.max_height), form.font_size)
    collisions = []
    for number, part in enumerate(parts, 1):
        collisions.append(find_collision(part))
        for suffix, written in files.items():
            written.append(f"figures/{name}{f'-{number}' if number > 1 else ''}.{suffix}")
            part.savefig(folder / written[-1], dpi=_DOTS_PER_INCH, metadata=_METADATA[suffix])
    if collision := next(filter(None, collisions), None):
        warn(f"{name} is too crowded at {form.width}: {collision}. Try a greater width.")
    return {
        "title": title,
        "note": note,
        "width_mm": round(width * MM_PER_INCH, 2),
        **files,
        "values": values,
    }
