"""The resolution study's choice of rivals, and what its figures leave out or say in words."""

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

from bestmember.studies.resolution.claims.margins import select_strongest_rival
from bestmember.studies.resolution.figures.eps_and_heps import plot_brier_skill
from bestmember.studies.resolution.figures.panels import draw_indices

BOUNDS = {"bound": ["value", "low", "high"]}


def test_the_strongest_rival_is_chosen_in_the_sample_and_kept_in_its_resamples():
    by_rival = [[[1, 9], [5, 0], [np.nan] * 2], [[2, 0], [4, 7], [np.nan] * 2]]
    margins = xr.DataArray(by_rival, {"system": ["A", "B"]}, ("system", "lead", "resample"))
    found = select_strongest_rival(margins).transpose("lead", "resample")
    np.testing.assert_array_equal(found, [[1, 9], [4, 7], [np.nan] * 2])


def test_an_index_beyond_three_days_or_without_a_range_is_not_drawn():
    rows = [[0.5, -30, 0.9, 2], [0.4, -40, np.nan, 1], [0.6, -20, np.nan, 8]]
    axes = Figure().subplots()
    draw_indices(axes, {"A": (xr.DataArray(rows, {**BOUNDS, "lead": [2, 3, 4, 5]}), "k")})
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), [50, np.nan, np.nan, 200])
    assert axes.dataLim.ymax == 300


@pytest.mark.parametrize(("p_value", "words"), [(11, "none of the points"), (10, "4 of the 8")])
def test_the_figure_counts_where_the_rank_test_finds_a_difference(p_value, words):
    panels = {"season": ["summer", "winter"], "event": ["warm", "cold"], "region": ["ring"]}
    p_values = xr.DataArray([50, p_value], {"lead": [1, 2]})
    summary = xr.Dataset(
        {
            "brier_skill": p_values.expand_dims({**BOUNDS, "compared": ["EPS"]}),
            "brier_rmw": p_values.expand_dims(tested=["paper"]),
        }
    ).expand_dims(panels)
    texts = " ".join(text.get_text() for text in plot_brier_skill(summary, "ring").texts)
    assert words in " ".join(texts.split())
