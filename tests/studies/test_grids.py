"""What `evaluate` makes of a grid."""

import numpy as np
import pytest
from matplotlib.collections import QuadMesh

import bestmember as bm
from bestmember.chain.diagnose import diagnose
from bestmember.chain.fit import fit_quietly
from bestmember.studies.stations import figures
from bestmember.studies.stations.experiment.grid_skill import measure_grid_skill
from bestmember.studies.stations.maps import plot_maps
from bestmember.studies.stations.tables import pool_scores
from bestmember.verification.bootstrap import bootstrap


@pytest.fixture(scope="module")
def grid():
    """Perfect but for a bias of 2 in the polar row, and across Greenwich."""
    truth = np.random.default_rng(0).normal(size=(3, 2, 40, 2))
    bias = np.array([0.0, 0.0, 2.0])[:, None, None, None]
    members = (truth + bias)[..., None, :] + np.array([-1.0, 1.0])[:, None]
    places = {"latitude": [15.0, 45.0, 75.0], "longitude": [350.0, 10.0]}
    return bm.make_archive(members, truth, init=range(40), lead=[1, 2], lead_units="1", **places)


def test_the_maps_show_the_bias_and_what_removing_it_gains(grid):
    found = measure_grid_skill(grid, {"Unbiased": fit_quietly(grid, "raw", remove_bias=True)}, 20)
    one = found.isel(longitude=0, lead=0, system=0)
    assert one["bias"].data == pytest.approx([0, 0, 2])
    # Members at -1 and 1 have a CRPS of 0.5, and at 1 and 3 one of 1.5.
    assert one["skill"].data == pytest.approx([0, 0, 100 * (1 - 0.5 / 1.5)], abs=1e-9)
    panel = plot_maps(found).axes[0]
    (mesh,) = (drawn for drawn in panel.collections if isinstance(drawn, QuadMesh))
    assert mesh.get_array()[:, 0].tolist() == pytest.approx([0, 0, 2])
    assert panel.get_xlim() == (-20, 20)


def test_figures_of_a_grid_show_its_mean_by_area(grid):
    scores = bm.score(grid)
    summary = bootstrap({"best-guess": scores, "best-member": scores}, resamples=3, block=5)
    polar = 1 - np.sin(np.pi / 3)
    assert pool_scores(summary)["mean"].sel(score="crps").data == pytest.approx(0.5 + polar)
    diagnosis = diagnose(grid)
    for figure in (
        figures.plot_skill(summary, diagnosis, ""),
        figures.plot_error_growth(diagnosis, ""),
    ):
        assert {axes.get_title("left") for axes in figure.axes} == {"Mean over the grid"}


def test_a_grid_with_no_rows_is_drawn_as_points(grid):
    cells = grid.stack(cell=["latitude", "longitude"]).reset_index("cell")
    found = measure_grid_skill(cells, {"Raw": fit_quietly(cells, "raw")}, 20)
    (points,) = plot_maps(found).axes[0].collections
    assert points.get_offsets()[:, 1].tolist() == [15, 15, 45, 45, 75, 75]
