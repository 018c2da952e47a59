import pytest
from benchmarks.peers import PAIRS, check_agreement
from benchmarks.tables import record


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
