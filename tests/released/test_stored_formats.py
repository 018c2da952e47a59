"""Files as released versions wrote them, spelled out so that today's code cannot drift along."""

import json

import numpy as np
import pytest
import xarray as xr

import bestmember as bm

OPTIONS = (
    '{"method": "%s", "members": null, "omega": "spread", "search_leads": null, "across": [], '
    '"remove_bias": false, "season_days": null, "lower_bound": null}'
)
ERROR, RANKS = ("case", "lead"), ("rank", "lead")
REGRESSION = {"intercept": 1, "slope": 2, "stretch": 1, "width_floor": 0, "width_factor": 0}
# Each method's variables, and what it makes of the members 10 and 20 with the best guess 30.
FORMAT_1 = {
    "best-member": ({"error": (ERROR, [[1.0]])}, [11, 21]),
    "best-guess": ({"error": (ERROR, [[1.0]])}, [31, 31]),
    "ensemble-mean": ({"error": (ERROR, [[1.0]])}, [16, 16]),
    "climatology": ({"past": (ERROR, [[7.0]])}, [7, 7]),
    "wang-bishop": ({"error": (ERROR, [[1.0]]), "mean_error": 3}, [8, 18]),
    "fortin-favre": (
        {
            "error": (ERROR, [[1.0]]),
            "best_rank": (ERROR, [[1]]),
            "reach": (RANKS, [[1], [0]]),
            "weight": (RANKS, [[0.0], [1.0]]),
            "mean_error": 3,
        },
        [18, 18],
    ),
    "fortin-favre-trajectory": (
        {
            "error": (ERROR, [[1.0]]),
            "best_rank": ("case", [1]),
            "reach": ("rank", [1, 0]),
            "weight": ("rank", [0.5, 0.5]),
            "mean_error": 3,
            "norm": 1,
        },
        [8, 18],
    ),
    "distinguishable": (
        {
            "error": (("group", *ERROR), [[[1.0]], [[2.0]]]),
            "group_bias": (("group", "lead"), [[0.0], [5.0]]),
            "weight": (("group", "lead"), [[0.0], [1.0]]),
        },
        [27, 27],
    ),
    "gaussian": ({"mean_error": 3, "error_deviation": 0, "mean_spread": 1}, [12, 12]),
    "gaussian-best-guess": ({"mean_error": 3, "error_deviation": 0}, [27, 27]),
    "emos": (REGRESSION, [31, 31]),
    "kernel": (REGRESSION, [26, 36]),
}


@pytest.mark.parametrize("method", FORMAT_1)
def test_format_1(method, tmp_path):
    start, lead = [np.datetime64("2020-01-01", "ns")], ("lead", [24.0], {"units": "hours"})
    variables, expected = FORMAT_1[method]
    variables = {**variables, "training_cases": 1}
    xr.Dataset(
        {n: v if isinstance(v, tuple) else ("lead", [float(v)]) for n, v in variables.items()},
        {"case": start, "lead": lead},
        {
            "bestmember_format": 1,
            "options": OPTIONS % method,
            "ensemble_size": 2,
            "forecast_units": "K",
        },
    ).to_netcdf(tmp_path / "model.nc")
    xr.Dataset(
        {
            "forecast": (("init", "member", "lead"), [[[10.0], [20.0]]], {"units": "K"}),
            "best_guess": (("init", "lead"), [[30.0]], {"units": "K"}),
        },
        {"init": start, "member": [0, 1], "lead": lead},
        {"bestmember_format": 1},
    ).to_netcdf(tmp_path / "archive.nc")
    dressed = bm.dress(
        bm.read_archive(tmp_path / "archive.nc"), bm.load(tmp_path / "model.nc"), size=2
    )
    assert dressed["forecast"].data.ravel().tolist() == expected


def test_format_2(tmp_path):
    """Daily rain in a model calendar, from members that the model tells apart by name."""
    start = [np.datetime64("2020-01-01", "ns")]
    lead = {"units": "hours", "model_calendar": "noleap"}
    window = {"units": "hours", "statistic": "sum"}
    options = (OPTIONS % "distinguishable").replace("}", ', "groups": ["A", "B"]}')
    xr.Dataset(
        {
            "error": (("group", *ERROR), [[[1.0]], [[2.0]]]),
            "group_bias": (("group", "lead"), [[0.0], [0.0]]),
            "weight": (("group", "lead"), [[1.0], [0.0]]),
            "training_cases": ("lead", [1.0]),
        },
        {"case": start, "lead": ("lead", [48.0], lead), "window": ("lead", [24.0], window)},
        {
            "bestmember_format": 2,
            "options": options,
            "ensemble_size": 2,
            "usual_sizes": "[2]",
            "forecast_units": "mm",
            "forecast_range": [0.0, 50.0],
            "quantity": "tp",
            "member_names": '["icon", "gfs"]',
        },
    ).to_netcdf(tmp_path / "model.nc")
    attrs = {"units": "mm", "quantity": "precip"}
    xr.Dataset(
        {"forecast": (("init", "member", "lead"), [[[1.0, 3.0], [10.0, 30.0]]], attrs)},
        {
            "init": start,
            "member": [0, 1],
            "member_name": ("member", ["gfs", "icon"]),
            "lead": ("lead", [24.0, 48.0], lead),
            "window": ("lead", [24.0, 48.0], window),
        },
        {"bestmember_format": 2},
    ).to_netcdf(tmp_path / "archive.nc")
    archive, model = bm.read_archive(tmp_path / "archive.nc"), bm.load(tmp_path / "model.nc")
    with pytest.warns(bm.InputWarning, match="brought to the model's totals over 24 h"):
        assert bm.dress(archive, model, size=2)["forecast"].data.ravel().tolist() == [21, 21]


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_each_method_forecasts_from_its_released_model_as_it_did(format_2):
    """A model is named ARCHIVE.METHOD, and the last three starts of its archive are new to it."""
    expected = json.loads((format_2 / "models/expected.json").read_text())
    assert len(expected) == 21
    for name, numbers in expected.items():
        archive = bm.read_archive(format_2 / f"models/{name.partition('.')[0]}.nc")
        today, model = archive.isel(init=slice(-3, None)), bm.load(format_2 / f"models/{name}.nc")
        found = {
            "quantiles": bm.quantiles(today, model),
            "members": bm.dress(today, model, size=5)["forecast"],
        }
        for form, values in found.items():
            assert values.data.ravel() == pytest.approx(numbers[form], abs=1e-4), (name, form)


@pytest.mark.parametrize(("copies", "flags"), [(1, {}), (2, {}), (1, {"units": "K"})])
def test_a_newer_format_is_refused_however_it_is_read(copies, flags, tmp_path):
    bm.save(bm.make_archive([[[1.0]]], init=[0], lead=[1]), tmp_path / "a.nc", bestmember_format=3)
    with pytest.raises(bm.InputError, match="newer release"):
        bm.read_archive([tmp_path / "a.nc"] * copies, **flags)
