"""The results hold the released files, columns and claims, and released folders still open."""

import json
import shutil
from pathlib import Path

import pytest
from tests.released.interface import EVALUATE
from tests.released.results import check_claims, check_columns

from bestmember.config.loading import read_file
from bestmember.storage.files import read_table

STUDIES = ["lorenz95", "stations", "rank_dressing", "resolution", "perturbations"]


@pytest.mark.xdist_group("everything")
def test_columns(everything):
    check_columns(everything.results)


@pytest.mark.xdist_group("everything")
@pytest.mark.parametrize("study", STUDIES)
def test_claims(study, everything):
    check_claims(everything.results / study)


@pytest.mark.slow
def test_the_tables_of_the_scenarios(run, root):
    _kept, *others = read_file(root / "config/config.yaml")["sensitivity"]["scenarios"]
    dropped = dict.fromkeys(others)
    run(f"sensitivity.scenarios={json.dumps(dropped)}", target="sensitivity")
    assert (run.results / "sensitivity/scenarios.csv").is_file()
    check_columns(run.results)


def test_results_in_format_2_open_and_are_brought_up_to_date(format_2, cli, command):
    shutil.copytree(format_2 / "results", "results")
    before = {row["id"]: row["reproduced"] for row in read_table(Path("results/claims.csv"))}
    assert "rule rank_dressing_claims" in cli("trace", "results/rank_dressing/claims.csv")
    assert "underdispersive.nc" in cli("trace", "observed_kurtosis")
    assert cli("history").splitlines()[1].startswith("1 ")
    assert "Nothing differs" in cli("diff", "results", format_2 / "results")
    sizes = "replicates: 2, ensemble_sizes: [3, 4], training_cases: 300, test_cases: 300, draws: 2"
    command(
        "reproduce", "results/rank_dressing/claims.csv", "--config", f"rank_dressing={{{sizes}}}"
    )
    command("audit")
    after = {row["id"]: row["reproduced"] for row in read_table(Path("results/claims.csv"))}
    assert len(before) == 17
    for id, value in before.items():
        expected = pytest.approx(float(value or "nan"), rel=1e-4, nan_ok=True)
        assert float(after[id] or "nan") == expected, id


@pytest.mark.slow
def test_an_evaluation_in_format_2_does_too(format_2, cli, command):
    shutil.copytree(format_2 / "study", "study")
    shutil.copy(format_2 / "forecasts.csv", ".")
    assert "source forecasts.csv" in cli("trace", "study/figures/fig12_skill.png")
    command(*EVALUATE)
    command("audit", "study")
    assert {path.name for path in Path("study").glob("*.csv")} >= {
        path.name for path in (format_2 / "study").glob("*.csv")
    }
    check_columns(Path("study"), "evaluate:")
