import numpy as np
import pytest

from bestmember.claims.estimates import Estimate, over_replicates
from bestmember.claims.verdicts import Claims, interval_verdict, number_verdict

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
    assert number_verdict(published, Estimate(low, low, high), approximate=approximate) == verdict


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
    assert interval_verdict(Estimate(found[0], *found), *stated) == verdict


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
    assert list(row.values())[-5:] == ["differs", "Fig. 1", "finding", "holds", "a_fig01"]
