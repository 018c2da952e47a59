"""A code of --missing or --trace that matches nothing is noted in the account, with no warning."""

import re

import pytest

from bestmember import read_archive
from bestmember.readers.reading import account_of

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")


def list_unused(archive):
    assert not any("no effect" in guess for guess in archive.encoding["guesses"])
    return re.findall(r"(\S+) has no effect", account_of(archive))


def test_codes_in_a_table(tmp_path):
    (tmp_path / "f.csv").write_text("init,lead,m1,m2,m3,m4,m5\n2024-01-31,24,1,Ice,-7.0,-1,tiny\n")
    codes = {"missing": ["ICE", "-7", "Eqp", -8], "trace": [-1, "tiny", "-2"]}
    found = list_unused(read_archive(tmp_path / "f.csv", **codes))
    assert found == ["--missing=Eqp", "--missing=-8", "--trace=-2"]


def test_codes_in_an_array(small):
    marked = small.copy(deep=True)
    marked["observed"][0, 0, 0], marked["forecast"][0, 0, 0, 0] = -77, -66
    found = list_unused(read_archive(marked, missing=[-77, -78], trace="-66"))
    assert found == ["--missing=-78"]
