from pathlib import Path

import pytest
from benchmarks import budgets
from benchmarks.peers import PAIRS, check_agreement
from benchmarks.tables import record
from benchmarks.timing import Cost


@pytest.mark.parametrize("name", PAIRS)
def test_each_pair_gives_the_same_answer(name):
    check_agreement(PAIRS[name](5))


def test_a_wait_replaces_its_own_row_and_targets_stay_out_of_the_manual(tmp_path):
    path = tmp_path / "benchmarks_budgets.csv"
    for what, value in (("first", 1.0), ("second", 2.0), ("first", 3.14159)):
        record([{"what": what, "value": value, "baseline": 4, "target": 0.6}], path, key="what")
    assert path.read_text() == "what,value\nfirst,3.14\nsecond,2\n"
    assert path.with_stem("benchmarks_budgets_targets").read_text() == (
        "what,value,baseline,target\nfirst,3.14,4,0.6\nsecond,2,4,0.6\n"
    )


def test_waits_are_ratios_to_the_baseline_and_the_first_starts_cold(tmp_path, monkeypatch):
    costs, was_cold = {"new": Cost(3.5, 6, 700), "old": Cost(5, 12, 400)}, []

    def pretend(*words, python, variables):
        kernels = Path(variables["NUMBA_CACHE_DIR"])
        was_cold.append(not kernels.exists())
        for folder in (kernels, words[-1] / "results"):
            folder.mkdir(parents=True, exist_ok=True)
        (words[-1] / "results/a").write_bytes(bytes(2**10 if python == "new" else 2**11))
        return costs[python]

    monkeypatch.setattr(budgets, "measure_command", pretend)
    releases = [budgets.Release(name, tmp_path, tmp_path / name) for name in costs]
    rows = {name: next(measure(releases)) for name, measure in budgets.WAITS.items()}
    assert [row["ratio_to_baseline"] for row in rows.values()] == [0.7, 0.7, 0.5, 0.7, 0.7]
    assert [row["meets_target"] for row in rows.values()] == [None, "yes", "yes", "no", "no"]
    assert (rows["rerun"]["cpu_ratio_to_baseline"], rows["rerun"]["peak_mb"]) == (0.5, 700)
    assert rows["rerun"]["meets_memory_target"] == "no"
    assert len({tuple(row) for row in rows.values()}) == 1
    next(budgets.measure_first_run(releases))
    assert was_cold[:2] == was_cold[-2:] == [True, True] and not any(was_cold[2:-2])
    assert next(budgets.measure_size(releases[:1]))["ratio_to_baseline"] is None
