"""Run the tutorial, and rewrite its pictures, its printed output and its notebook.

`docs/tutorial.md` is the source. A `python` block is followed by a `text` block if it prints, and
by a picture if it draws.
"""

import contextlib
import io
import json
import re
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "tutorial.md"
NOTEBOOK = PAGE.with_suffix(".ipynb")
_STEP = re.compile(
    r"^```python\n(?P<code>(?:.*\n)*?)```\n"
    r"(?:\n```text\n(?P<printed>(?:.*\n)*?)```\n)?"
    r"(?:\n!\[[^]]*\]\((?P<picture>[^)]+)\)\n)?",
    re.MULTILINE,
)


def run_steps(text: str, names: dict[str, Any], folder: Path) -> str:
    """Run the page's code in `names`, and return the page with what the code printed today.

    Each picture is saved under `folder`, by the path that the page gives it.
    """
    import matplotlib.pyplot as plt

    def run_step(step: re.Match[str]) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(step["code"].replace("plt.show()", ""), names)
        if step["picture"]:
            (folder / step["picture"]).parent.mkdir(exist_ok=True)
            plt.savefig(folder / step["picture"], dpi=110, metadata={"Software": None})
            plt.close()
        if step["printed"] is None:
            return step[0]
        start, end = (at - step.start() for at in step.span("printed"))
        return step[0][:start] + printed.getvalue() + step[0][end:]

    plt.switch_backend("agg")
    return _STEP.sub(run_step, text)


def write_notebook(text: str) -> str:
    """Turn the page into a Jupyter notebook with no outputs, as JSON."""
    cells: list[dict[str, Any]] = []
    # Splitting yields the prose, and then the three groups of the step that follows it.
    for at, part in enumerate(_STEP.split(text)):
        if at % 4 < 2 and part.strip():
            kind: dict[str, Any] = {"cell_type": "code", "execution_count": None, "outputs": []}
            cell = kind if at % 4 else {"cell_type": "markdown"}
            source = part.strip().splitlines(keepends=True)
            cells.append({**cell, "id": f"cell-{len(cells)}", "metadata": {}, "source": source})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {
        "cells": cells,
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    page = run_steps(PAGE.read_text("utf-8"), {}, PAGE.parent)
    PAGE.write_text(page, "utf-8")
    NOTEBOOK.write_text(write_notebook(page), "utf-8")
