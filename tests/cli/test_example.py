from pathlib import Path

import xarray as xr

import bestmember as bm
from bestmember.archive.layout import valid_time


def test_the_example_is_one_mornings_knowledge_and_overwrites_nothing(cli):
    assert "simulated" in cli("example", "my demo")
    recent, today = (bm.read_archive(f"my demo/{name}.csv") for name in ("recent", "today"))
    xr.testing.assert_equal(recent["forecast"].isel(init=[-1]), today["forecast"])
    assert (recent["observed"].notnull() == (valid_time(recent) <= today["init"].data[0])).all()
    assert "observed" not in today

    Path("mine").mkdir()
    Path("mine/today.csv").write_text("mine")
    assert "already holds today.csv" in cli("example", "mine", status=2)
    assert [path.read_text() for path in Path("mine").iterdir()] == ["mine"]
    assert "is a file" in cli("example", "mine/today.csv", status=2)
