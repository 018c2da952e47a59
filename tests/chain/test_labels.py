"""Stations, leads, members and thresholds are matched in one way, and never to another's label."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import bestmember as bm
from bestmember.util.labels import NO_MATCH, match_labels


@pytest.mark.parametrize(
    ("wanted", "known", "positions"),
    [
        ([24, "48"], [48.0, 24.0], [1, 0]),
        ([0.1 + 0.2, 2.9999999999], [3, 0.3], [1, 0]),
        (np.float32([51.47]).astype(float), [51.47], [0]),
        ([1.00000001, 1.00000002], [1.00000002, 1.00000001], [1, 0]),
        (["new york"], ["Oslo", "NewYork."], [1]),
        (["a", "A"], ["A", "a"], [1, 0]),
        (["a", "A"], ["A"], [NO_MATCH, 0]),
        (["7"], ["007"], [NO_MATCH]),
        ([12345672.5], [12345671.5], [NO_MATCH]),
    ],
)
def test_which_labels_match(wanted, known, positions):
    assert match_labels(wanted, known, "label").tolist() == positions


@pytest.mark.parametrize(
    ("wanted", "known"),
    [(["oslo"], ["Oslo", "OSLO"]), (["oslo", "OSLO"], ["Oslo"]), ([1], [1, 1.0])],
)
def test_a_collision_is_refused(wanted, known):
    with pytest.raises(bm.InputError, match="Give each station one label of its own"):
        match_labels(wanted, known, "station")


@given(st.integers(0, 10**15), st.permutations(range(6)), st.sampled_from([int, float, str]))
def test_neighbouring_numbers_match_only_themselves(first, order, kind):
    found = match_labels([kind(first + n) for n in order], first + np.arange(4.0), "station")
    assert found.tolist() == [n if n < 4 else NO_MATCH for n in order]


def test_thresholds_find_their_stations_as_models_do():
    archive = bm.make_archive(np.ones((2, 1, 1, 1)), init=[0], lead=[1], location=["7", "Oslo"])
    levels = xr.DataArray([0.5, 1.5], {"location": np.array(["OSLO", 7.0], object)})
    assert bm.exceedance(archive, None, levels).data.ravel().tolist() == [0, 1]


def test_observations_go_to_their_own_level_or_station(tmp_path):
    start, levels = np.datetime64("2024-01-01", "ns"), [1000.001, 1000.002]
    coords = {"init": [start], "member": [0, 1], "lead": ("lead", [24], {"units": "hours"})}
    forecasts = xr.Dataset(
        {"forecast": (("level", *coords), np.ones((2, 1, 2, 1)))}, {**coords, "level": levels}
    )
    observed = xr.Dataset(
        {"observed": (("level", "time"), [[2.0], [1.0]])},
        {"level": levels[::-1], "time": [start + np.timedelta64(1, "D")]},
    )
    assert bm.read_archive(forecasts, obs=observed)["observed"].data.ravel().tolist() == [1, 2]

    rows = "location,init,lead,forecast\n01001,2024-01-01,24,1\n001001,2024-01-01,24,2\n"
    (tmp_path / "f.csv").write_text(rows)
    (tmp_path / "o.csv").write_text("location,valid,observed\n1001,2024-01-02,1\n")
    with pytest.raises(bm.InputError, match="'1001' could be any of"):
        bm.read_archive(tmp_path / "f.csv", obs=tmp_path / "o.csv")
