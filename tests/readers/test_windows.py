"""Totals, means and extremes meet observations of the same window."""

from itertools import pairwise

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from bestmember import InputError, InputWarning, read_archive, save
from bestmember.archive.windows import TimeWindows

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")
START = np.datetime64("2024-03-01", "ns")


def table(name="tp", **by_lead):
    rows = (f"2024-03-01,{lead[1:]},{value}" for lead, value in by_lead.items())
    return f"init,lead,{name} / " + " / ".join(rows)


def by_lead(archive, name="forecast"):
    return dict(
        zip(archive["lead"].data.tolist(), archive[name].data.ravel().tolist(), strict=True)
    )


@given(st.lists(st.integers(0, 50), min_size=1, max_size=12), st.integers(1, 12), st.data())
def test_any_window_follows_from_buckets_that_reset(hourly, bucket, data):
    spans = [((end - 1) // bucket * bucket, end) for end in range(1, len(hourly) + 1)]
    opens, closes = sorted(data.draw(st.sets(st.integers(0, len(hourly)), min_size=2, max_size=2)))
    for statistic, of in (("sum", np.sum), ("mean", np.mean)):
        values = xr.Variable("lead", [float(of(hourly[a:b])) for a, b in spans])
        found = TimeWindows(statistic, spans).combine(values, [(opens, closes)]).values
        assert found == pytest.approx([of(hourly[opens:closes])])


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ({"h6": 1, "h12": 3, "h18": 7}, {"window": "start", "to_window": 6}, {6: 1, 12: 2, 18: 4}),
        ({"h6": 1, "h12": 3, "h18": 7}, {"window": "step", "to_window": "12h"}, {12: 4, 18: 10}),
        ({"h3": 1, "h6": 3, "h9": 7}, {"window": "resets:6h", "to_window": 3}, {3: 1, 6: 2, 9: 7}),
        ({"h6": 5, "h12": 3}, {"window": "max:6h", "to_window": 12}, {12: 5}),
        ({"h6": 5, "h12": 3}, {"window": "mean:6h", "to_window": 12}, {12: 4}),
        ({"h6": 5.001, "h12": 5}, {"window": "start", "to_window": 6}, {6: 5.001, 12: 0}),
        ({"h6": 1, "h12": 3}, {"window": "start", "to_window": "keep"}, {6: 1, 12: 3}),
    ],
)
def test_flags_state_and_change_the_window(values, options, expected, read_text):
    assert by_lead(read_text(table(**values), **options)) == expected


@pytest.mark.parametrize(
    ("obs", "window", "expected"),
    [
        ("2024-03-02 00:00,5 / 2024-03-03 00:00,6", "24h", [5, 6]),
        ("2024-03-01,5 / 2024-03-02,6", "+24h", [5, 6]),
        (
            " / ".join(f"2024-03-0{1 + h // 24} {h % 24}:00,{h}" for h in (12, 24, 36, 48)),
            12,
            [36, 84],
        ),
    ],
)
def test_the_observations_window_is_the_archives(obs, window, expected, read_text):
    archive = read_text(
        table(h24=5, h48=11), obs=f"time,rain / {obs}", window="start", obs_window=window
    )
    assert by_lead(archive) == {24: 5, 48: 6}
    assert archive["observed"].data.ravel().tolist() == expected
    assert archive["window"].data.tolist() == [24, 24]


def test_an_archive_keeps_its_window_for_later_observations(read_text):
    save(read_text(table(h24=5, h48=11), window="start"), "a.nc")
    obs = xr.DataArray([5.0, 6.0], {"time": START + np.array([1, 2], "m8[D]")})
    with pytest.warns(InputWarning, match="totals over the 24 h up to each time"):
        assert by_lead(read_archive("a.nc", obs=obs)) == {24: 5, 48: 6}


@pytest.mark.parametrize(
    ("labels", "bounds", "values"),
    [
        ([6, 12], [[0, 6], [0, 12]], [1, 3]),
        ([6, 12], [[0, 6], [6, 12]], [1, 2]),
        ([3, 9], [[0, 6], [6, 12]], [1, 2]),
    ],
)
@pytest.mark.parametrize("decoded", [False, True])
def test_cf_bounds(labels, bounds, values, decoded):
    time = ("time", labels, {"units": "hours since 2024-03-01", "bounds": "edges"})
    dataset = xr.Dataset(
        {
            "x": ("time", values, {"cell_methods": "area: mean time: sum"}),
            "edges": (("time", "n"), bounds),
        },
        {"time": time, "init": START},
    )
    assert by_lead(read_archive(xr.decode_cf(dataset) if decoded else dataset, to_window=6)) == {
        6: 1,
        12: 2,
    }


def test_grib_with_two_windows_at_one_step(write_grib, rain):
    path = write_grib("a", (1, rain("0-6")), (2, rain("6-12")), (3, rain("0-12")))
    assert by_lead(read_archive(path, at="50,5")) == {6: 1, 12: 3}
    assert by_lead(read_archive(path, at="50,5", to_window=6)) == {6: 1, 12: 2}
    with pytest.raises(InputError, match="0 to 12 h, and 6 to 12 h"):
        read_archive(path, at="50,5", to_window="keep")


def test_totals_that_only_rise_are_asked_about(read_text):
    rising = table(**{f"h{6 * step}": step for step in range(1, 40)})
    obs = "time,rain / 2024-03-01 06:00,1"
    with pytest.raises(InputError, match=r"never fall .* --window start"):
        read_text(rising, obs=obs)
    with pytest.warns(InputWarning, match="may be totals since the start"):
        read_text(rising)
    assert "window" not in read_text(rising, obs=obs, window="none")


def test_totals_with_no_stated_window_are_judged_by_their_values():
    for values, hours in (([1.0, 3, 4], [6, 12, 18]), ([3.0, 1, 4], [6, 6, 6])):
        coords = {"step": [6, 12, 18], "time": START}
        array = xr.DataArray(values, coords, "step", "tp", {"GRIB_stepType": "accum"})
        with pytest.warns(InputWarning, match="window that the file does not state"):
            assert read_archive(array)["window"].data.tolist() == hours


def test_a_maximum_is_never_taken_from_a_longer_one():
    assert TimeWindows("max", [(0, 6), (0, 12)]).terms((6, 12)) == []
    assert TimeWindows("max", pairwise([0, 6, 12])).terms((0, 12)) == [(0, 1), (1, 1)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"to_window": 24}, "State it with --window"),
        ({"window": "start", "to_window": 5}, "cannot be brought to --to-window 5"),
        ({"window": "soon"}, "--window takes start"),
        ({"obs_window": "start"}, "--obs-window takes"),
        ({"window": 0}, "--window takes"),
        ({"window": 6, "obs": "time,obs / 2024-03-01,1", "obs_window": "max:6h"}, "maxima"),
    ],
)
def test_refusals(options, message, read_text):
    with pytest.raises(InputError, match=message):
        read_text(table(h6=1, h12=3), **options)
