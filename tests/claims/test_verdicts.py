import numpy as np
import pytest
import xarray as xr
from scipy import stats

from bestmember.claims.estimates import Estimate, estimate, over_cells, over_replicates
from bestmember.claims.ledger import COLUMNS
from bestmember.claims.rule import judge_bounds, judge_number
from bestmember.claims.verdicts import Claims

NAN, INF = np.nan, np.inf


@pytest.mark.parametrize(
    ("published", "approximate", "low", "high", "verdict"),
    [
        ("0.6", False, 0.4, 0.551, "agrees"),
        ("0.6", False, 0.4, 0.549, "differs"),
        ("0.60", False, 0.4, 0.551, "differs"),
        ("52", False, 52.4, 60, "agrees"),
        ("0.6", False, NAN, NAN, "unclear"),
        ("0.6", False, 0.3, 0.7, "unclear"),
        ("1.2", True, 1.37, 1.5, "agrees"),
        ("1.2", True, 1.39, 1.5, "differs"),
        ("0.1", True, 0.12, 0.14, "differs"),
    ],
)
def test_numbers(published, approximate, low, high, verdict):
    ours = Estimate(low, low, high)
    assert judge_number(published, ours, approximate=approximate).verdict == verdict


@pytest.mark.parametrize(
    ("found", "stated", "verdict"),
    [
        ((1, 2), (0, INF), "agrees"),
        ((-2, -1), (0, INF), "differs"),
        ((-1, 1), (0, INF), "unclear"),
        ((0, 0), (0, INF), "unclear"),
        ((NAN, -1), (0, INF), "differs"),
        ((NAN, 1), (0, INF), "unclear"),
        ((1, NAN), (0, INF), "agrees"),
        ((1.4, 1.8), (2, 3), "differs"),
        ((1.4, 2.8), (2, 3), "unclear"),
        ((2.1, 2.8), (2, 3), "agrees"),
    ],
)
def test_directions_and_intervals(found, stated, verdict):
    assert judge_bounds(Estimate(found[0], *found), stated, paper_sized=True).verdict == verdict


@pytest.mark.parametrize(
    ("role", "kind", "verdict"),
    [({}, "context", "unclear"), ({"kind": "design"}, "design", "agrees")],
)
def test_a_stand_in_judges_a_number_only_as_its_own_design(role, kind, verdict):
    claims = Claims("Paper", "simulated stand-in")
    claims.number("one", "", "1", Estimate(1, 0.9, 1.1), **role)
    assert [(row["kind"], row["verdict"]) for row in claims.rows] == [(kind, verdict)]


def test_a_direction_is_judged_by_the_mean_and_a_number_by_one_run():
    claims, runs = Claims("Paper", "as published"), over_replicates([0.9, 1.0, 1.1] * 4)
    claims.above("direction", "", runs, 0.9)
    claims.number("number", "", "0.90", runs)
    assert [row["verdict"] for row in claims.rows] == ["agrees", "agrees"]
    assert claims.rows[0]["low"] > 0.9 > claims.rows[1]["low"]


def test_sites_share_their_findings_and_keep_their_figures():
    claims = Claims("Paper", "real stand-in", prefix="a_", finding_prefix="", figure_prefix="a_")
    claims.about("Fig. 1", "fig01").always("holds", "", 39 / 40)
    (row,) = claims.rows
    assert list(row.values())[8:13] == ["differs", "Fig. 1", "finding", "holds", "a_fig01"]
    assert tuple(row) == COLUMNS


#: Eight replicates with a mean of 0 and a standard deviation of 1.
NOISE = xr.DataArray(stats.zscore(np.arange(8), ddof=1), dims="replicate")


def by_lead(*means, scatter=0.01):
    leads = xr.DataArray(list(means), {"lead": np.arange(1, len(means) + 1)}, "lead")
    return leads + scatter * NOISE


def judge_above(ours, *bound, data="as published", **details):
    claims = Claims("Paper", data)
    claims.above("claim", "", ours, *bound, **details)
    return claims.rows[0]


@pytest.mark.parametrize(
    ("means", "verdict", "exceptions", "agreeing"),
    [
        ((1, 2, 3), "agrees", "", 3),
        ((0, 2, 3), "agrees", "", 2),
        ((-0.02, 2, 3), "agrees", "", 2),
        ((-1, 2, 3), "agrees", "lead 1", 2),
        ((-1, -1, 9), "differs", "lead 1; lead 2", 1),
        ((-9, 1, 1), "differs", "lead 1", 2),
        ((-1, 0, 1), "unclear", "lead 1", 1),
    ],
)
def test_cells_are_judged_on_their_mean_and_exceptions_named(means, verdict, exceptions, agreeing):
    row = judge_above(over_cells(by_lead(*means)))
    assert (row["verdict"], row["exceptions"]) == (verdict, exceptions)
    assert (row["cells_agreeing"], row["cells"], row["weakest_cell"]) == (agreeing, 3, "lead 1")
    assert row["reproduced"] == pytest.approx(np.mean(means), abs=1e-5)


def test_the_range_of_a_mean_over_cells_is_paired():
    values = np.random.default_rng(0).normal(size=(8, 5)) + 3 * NOISE.data[:, None]
    row = judge_above(over_cells(xr.DataArray(values, dims=("replicate", "lead"))))
    expected = stats.ttest_1samp(values.mean(axis=1), 0).confidence_interval()
    assert (row["low"], row["high"]) == pytest.approx(tuple(expected), rel=1e-5)
    assert (row["range_kind"], row["sample_size"]) == ("mean", 8)
    listed = [float(text) for text in row["replicate_values"].strip("[]").split(",")]
    assert listed == pytest.approx(values.mean(axis=1), rel=1e-3)


@pytest.mark.parametrize(("data", "runs"), [("as published", 1), ("simulated stand-in", 0)])
@pytest.mark.parametrize("cells", [3, 30])
def test_an_exception_lies_beyond_a_range_that_is_widened_for_the_cells(cells, data, runs):
    reach = stats.t(7).ppf(1 - 0.025 / cells) * np.sqrt(runs + 1 / 8)
    values = by_lead(-1.01 * reach, -0.99 * reach, *[50] * (cells - 2), scatter=1)
    assert judge_above(over_cells(values), data=data)["exceptions"] == "lead 1"


def test_cells_that_truly_tie_are_seldom_called_exceptions():
    worlds = np.random.default_rng(1).normal(size=(200, 8, 10))
    arrays = (xr.DataArray(world, dims=("replicate", "lead")) for world in worlds)
    rows = [judge_above(over_cells(array), data="simulated stand-in") for array in arrays]
    assert np.mean([bool(row["exceptions"]) for row in rows]) < 0.06


def test_only_what_one_run_of_the_papers_size_would_show_contradicts_it():
    slightly, plainly = estimate(NOISE - 1), estimate(NOISE - 3)
    assert judge_above(slightly)["verdict"] == "unclear"
    assert judge_above(slightly)["sample_factor"] == INF
    assert judge_above(plainly)["verdict"] == "differs"
    assert judge_above(slightly, data="simulated stand-in")["verdict"] == "differs"


def test_a_word_of_size_applies_to_the_mean_and_its_bound_is_ours():
    row = judge_above(over_cells(by_lead(0.1, 2, 3)), 1, each=0, words="far more")
    assert (row["verdict"], row["exceptions"], row["cells_agreeing"]) == ("agrees", "", 3)
    assert (row["published"], row["our_bound"]) == ("far more", "> 1")
    ours = judge_above(estimate(NOISE + 5), kind="extension")
    assert (ours["published"], ours["our_bound"]) == ("", "> 0")


def test_an_unclear_claim_says_how_large_a_sample_would_decide_it():
    # Student's range of the mean reaches 0.53 with 16 replicates, and 0.47 with 20.
    assert judge_above(estimate(NOISE + 0.5))["sample_factor"] == 2.5
    assert judge_above(Estimate(1, -1.2, 3.2))["sample_factor"] == 5
    assert np.isnan(judge_above(estimate(NOISE + 5))["sample_factor"])


def test_cells_of_several_arrays_are_labelled_and_empty_ones_left_out():
    winter = by_lead(5, NAN, -1).rename(replicate="resample").assign_coords(season="winter")
    summer = by_lead(5).rename(replicate="resample").assign_coords(season="summer")
    row = judge_above(over_cells(winter, summer, label="day {lead} in {season}"))
    assert (row["exceptions"], row["cells"]) == ("day 3 in winter", 3)
    grid = xr.concat([by_lead(5, 5), by_lead(-1, 5)], xr.Variable("site", ["A", "B"]))
    assert judge_above(over_cells(grid))["exceptions"] == "B, lead 1"


def test_a_gap_in_one_cell_does_not_widen_the_range_of_the_mean():
    values = by_lead(1, 100)
    values[1, 0] = NAN
    row = judge_above(over_cells(values))
    assert 50.4 < row["low"] < row["high"] < 50.6


def test_untestable_and_superseded_rows_are_not_findings():
    against = estimate(NOISE - 9)
    row = judge_above(against, untestable="The paper gives no width.")
    assert (row["kind"], row["verdict"]) == ("untestable", "unclear")
    assert row["note"] == "The paper gives no width."
    row = judge_above(against, superseded_by="new")
    assert (row["kind"], row["verdict"], row["superseded_by"]) == ("superseded", "differs", "new")


def test_a_misspelt_detail_is_refused():
    with pytest.raises(TypeError, match="unit"):
        judge_above(estimate(NOISE), unit="bits")
