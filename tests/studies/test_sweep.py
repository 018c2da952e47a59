from itertools import product

import numpy as np
import pytest
from matplotlib.figure import Figure

from bestmember.claims.estimates import exactly
from bestmember.claims.verdicts import ROULSTON_SMITH, Claims
from bestmember.errors import InputError
from bestmember.plotting.plotted_values import tabulate_figure
from bestmember.studies.sensitivity.varied import draw_target
from bestmember.studies.sweep.figures import plot_sweep
from bestmember.studies.sweep.tables import stack_sweep, tabulate_sweep


def make_runs(**swept):
    """The claim `sum` adds up a run's numbers, and has a range of 1 on each side."""
    tables = []
    for values in product(*swept.values()):
        total = sum(value for value in values if isinstance(value, int | float))
        numbers = {"reproduced": str(total), "low": str(total - 1), "high": str(total + 1)}
        tables.append([{"id": "flat", "reproduced": "1"}, {"id": "sum", **numbers}])
    runs = [f"run{place}" for place in range(len(tables))]
    return {"tables": tables, "study": "mine", "swept": list(swept.items()), "runs": runs}


def test_the_table_and_the_dataset_put_each_run_under_its_values():
    runs = make_runs(noise=[0.5, 0.25], units=[10, 20, 30], leads=[[0, 2], None])
    runs["tables"][-1].pop()
    rows, dataset = tabulate_sweep(**runs), stack_sweep(**runs)
    assert list(rows[0])[:5] == ["noise", "mine.units", "leads", "run", "id"]
    assert len(rows) == 23
    for row in (row for row in rows if row["id"] == "sum"):
        place = {"noise": float(row["noise"]), "mine.units": int(row["mine.units"])}
        cell = dataset.sel(place).sel(claim="sum", leads=row["leads"])
        assert cell["reproduced"] == float(row["reproduced"]) == sum(place.values())
        assert cell["run"] == row["run"]
    assert np.isnan(dataset["reproduced"].sel(claim="sum").values[-1, -1, -1])


def test_the_figure_shows_the_mean_over_seeds_of_the_first_claim_that_moves():
    sweep = stack_sweep(**make_runs(a=[20, 10], b=[100, 200], c=["x", "$y$"], seed=[0, 1, 5]))
    figure = plot_sweep(sweep, claim=None, against="a", lines="b")
    assert [axes.get_title("left") for axes in figure.axes] == ["c = x", r"c = \$y\$"]
    (line,) = (line for line in figure.axes[0].lines if line.get_label() == "b = 200")
    assert line.get_xydata().tolist() == [[10, 212], [20, 222]]
    band = figure.axes[0].collections[1].get_paths()[0].vertices
    assert set(map(tuple, band)) == {(10, 211), (10, 213), (20, 221), (20, 223)}
    assert {215, 225} <= {row["y"] for row in tabulate_figure(figure)}
    notes = [
        text.get_text() for text in plot_sweep(sweep, claim="sum", against="a", lines="c").texts
    ]
    assert "The values are the same for every c" in notes
    with pytest.raises(InputError, match="Did you mean `flat`"):
        plot_sweep(sweep, claim="flatt", against="a")


@pytest.mark.parametrize(("counted", "label"), [(True, "Published"), (False, "Our bound")])
def test_nothing_is_called_published_on_a_users_system(counted, label):
    claims = Claims(ROULSTON_SMITH, "simulated stand-in", counted=counted)
    claims.above("gain", "The hybrid gains", exactly(0.5))
    axes = Figure().subplots()
    draw_target(axes, claims.rows[0], (0, 1))
    assert [(line.get_label(), line.get_ydata()[0]) for line in axes.lines] == [(label, 0)]
