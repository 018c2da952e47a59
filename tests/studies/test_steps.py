"""The steps between a study's inputs and its tables and figures, on a few made-up values."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

from bestmember.archive.layout import make_archive
from bestmember.plotting.style import BLUE, VERMILION
from bestmember.studies.league.figures import label_stand_ins
from bestmember.studies.sensitivity.figures import plot_all_claims
from bestmember.studies.sensitivity.tables import tabulate_published_gain, tabulate_scenarios
from bestmember.studies.stations.experiment.splitting import split_archive
from bestmember.twin.cases import find_false_best_member


def claim(id, reproduced, verdict):
    numbers = {"published": "0.6", "reproduced": reproduced, "low": "", "high": ""}
    return {"id": id, **numbers, "verdict": verdict}


@pytest.fixture
def scenarios():
    tables = [
        [claim("other", "", "agrees"), claim("ignorance_gain_lead2", "0.3", "differs")],
        [claim("other", "-1", "differs"), claim("ignorance_gain_lead2", "0.6", "agrees")],
    ]
    return tabulate_scenarios(
        [
            ("baseline", "lorenz95", {}),
            ("wide", "lorenz95", {"bin_width": 2, "omega": "climatology"}),
        ],
        tables,
    )


def test_each_scenario_has_its_own_gain_and_changes(scenarios):
    gains = [(row["changes"], row["reproduced"]) for row in tabulate_published_gain(scenarios)]
    assert gains == [("", "0.3"), ("bin_width: 2; omega: climatology", "0.6")]


def test_an_empty_setting_is_null_and_a_number_keeps_its_released_form():
    run = ("close", "lorenz95", {"start_spacing": None, "bin_width": 4.0})
    (row,) = tabulate_scenarios([run], [[claim("other", "1", "agrees")]])
    assert row["changes"] == "start_spacing: null; bin_width: 4.0"


def test_each_claim_is_drawn_in_its_cell_on_the_colour_of_its_verdict(scenarios):
    (axes,) = plot_all_claims(scenarios).axes
    cells = {
        text.get_position(): (text.get_text(), to_hex(bar.get_facecolor()).upper())
        for text, bar in zip(axes.texts, axes.patches, strict=True)
    }
    assert cells == {
        (0, 0): ("n/a", BLUE),
        (0, 1): ("0.300", VERMILION),
        (1, 0): ("−1.000", VERMILION),
        (1, 1): ("0.600", BLUE),
    }


def test_only_a_stand_in_is_titled_as_one():
    kinds = {"A": "simulated", "B": "simulated stand-in", "C": "real"}
    assert list(label_stand_ins(dict.fromkeys(kinds), kinds)) == ["A", "B (stand-in)", "C"]


@pytest.mark.parametrize(
    ("own", "needed", "expected"), [(None, True, 1), (None, False, None), (7, True, 7)]
)
def test_the_first_member_stands_in_only_for_a_missing_best_guess(own, needed, expected):
    days = np.arange("2020-01-01", "2020-01-09", dtype="M8[D]").astype("M8[ns]")
    forecast = np.tile([[1.0], [2.0]], (8, 1, 1))
    best_guess = own and np.full((8, 1), own)
    archive = make_archive(forecast, np.zeros((8, 1)), best_guess, init=days, lead=[24])
    periods = split_archive(archive, training=["2020-01-02", "2020-01-06"], needs_best_guess=needed)
    assert [p["init"].dt.day.data.tolist() for p in periods] == [[2, 3, 4], [6, 7, 8]]
    assert [p["best_guess"].item(0) if "best_guess" in p else None for p in periods] == [
        expected
    ] * 2


def test_fig_1_shows_the_case_in_which_one_lead_misleads():
    honest, misleading = [[0.1, 0.1], [3.0, 3.0]], [[0.1, 4.0], [1.0, 1.0]]
    archive = make_archive(
        np.array([honest, misleading, honest]),
        np.zeros((3, 2)),
        init=[0.0, 1.0, 2.0],
        lead=[1.0, 2.0],
        lead_units="1",
    )
    case = find_false_best_member(archive, 2.0)
    assert [case[name].item() for name in ("init", "projected_best", "true_best")] == [1, 0, 1]
