import pytest
from benchmarks.peers import PAIRS, check_agreement


@pytest.mark.parametrize("name", PAIRS)
def test_each_pair_gives_the_same_answer(name):
    check_agreement(PAIRS[name](5))
