import pytest
from benchmarks.peers import PAIRS, check


@pytest.mark.parametrize("name", PAIRS)
def test_each_pair_gives_the_same_answer(name):
    check(PAIRS[name](5))
