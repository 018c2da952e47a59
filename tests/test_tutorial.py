"""The tutorial runs, its prose is true of what it computes, and its notebook is current."""

import nbformat
import numpy as np
import pytest
from docs.tools.tutorial import NOTEBOOK, PAGE, run_steps, write_notebook


@pytest.mark.filterwarnings("error::bestmember.InputWarning")
def test_the_tutorial_shows_what_it_says(tmp_path):
    import matplotlib

    names = {}
    with matplotlib.rc_context():
        page = run_steps(PAGE.read_text("utf-8"), names, tmp_path)
    assert "The library finds the same errors: True" in page
    drawn = {path.name for path in (tmp_path / "pictures").iterdir()}
    assert len(drawn) == 7 and all((PAGE.parent / "pictures" / name).is_file() for name in drawn)
    outside, changed = names["outside"].values, names["changed"]
    assert outside[0] == pytest.approx(2 / 17, abs=0.03) and outside[5:].min() > 0.2
    assert changed[0] > 2 * changed[-5:].mean()
    assert names["lucky_errors"].mean() < np.abs(names["errors"][:, 10]).mean()
    assert names["gain"] > 0


def test_the_notebook_is_the_page():
    assert NOTEBOOK.read_text("utf-8") == write_notebook(PAGE.read_text("utf-8"))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert len(code) == PAGE.read_text("utf-8").count("```python")
