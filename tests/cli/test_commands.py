import numpy as np
import pandas as pd
import pytest

import bestmember as bm

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")


@pytest.fixture
def archive(weather, tmp_path, cli):
    made = weather(days=80, stations=("=A1", "<b>$x$/y"))
    bm.save(made, tmp_path / "a.nc")
    cli("fit", "a.nc", "--until", "2020-03-01", "-o", "m.nc")
    return made


def test_convert_says_how_it_understood(cli, tmp_path):
    (tmp_path / "t.csv").write_text("init,lead,m1,m2,obs\n2020-01-01,6,1,2,3\n")
    said = cli("convert", "t.csv", "-o", "t.nc")
    assert "hours" in said and "2 members" in said
    assert bm.load(tmp_path / "t.nc")["forecast"].data.ravel().tolist() == [1, 2]


def test_scores_are_the_librarys_in_the_agreed_table(archive, cli):
    assert "160 of 160 cases" in cli(
        "score", "a.nc", "--model", "m.nc", "--from", "2020-03-01", "-o", "s.csv"
    )
    table = pd.read_csv("s.csv")
    assert list(table) == ["location", "lead", "score", "mean", "std_error", "cases"]
    assert set(table["location"]) == {"'=A1", "<b>$x$/y"}
    assert set(table["cases"]) == {20} and (table["std_error"] > 0).all()
    model = bm.fit(bm.between(archive, until="2020-03-01"))
    expected = bm.score(bm.between(archive, "2020-03-01"), model).mean("init")
    for name in ("ignorance", "quadratic", "rps", "crps"):
        np.testing.assert_allclose(
            table["mean"][table["score"] == name], expected[name].data.ravel()
        )


def test_an_event_adds_rows(archive, cli):
    cli(
        "score",
        "a.nc",
        "--threshold",
        "12",
        "--cost-loss",
        "0.1,0.4",
        "--size",
        "exact",
        "-o",
        "s.csv",
    )
    assert {"brier", "roc_area", "value_0.1", "value_0.4"} < set(pd.read_csv("s.csv")["score"])


def test_scoring_the_training_period_is_a_warning(archive):
    with pytest.warns(bm.InputWarning, match="fitted on 60 of these 80"):
        bm.mean_scores(archive, bm.load("m.nc"))


@pytest.mark.parametrize("output", ["d.nc", "d.csv"])
def test_a_morning_forecast_is_dressed_and_reads_back(output, archive, cli):
    today = archive.isel(init=[-1]).drop_vars("observed")
    bm.save(today, "today.nc")
    cli("dress", "today.nc", "--model", "m.nc", "--size", "16", "-o", output)
    expected = bm.dress(today, bm.load("m.nc"), size=16)["forecast"]
    found = bm.read_archive(output)["forecast"].sel(location=expected["location"])
    np.testing.assert_allclose(found, expected)


def test_quantiles_and_probabilities_as_columns(archive, cli):
    cli(
        "dress",
        "a.nc",
        "--model",
        "m.nc",
        "--quantiles",
        "0.1,0.9",
        "--threshold",
        "-2",
        "-o",
        "q.csv",
    )
    table = pd.read_csv("q.csv")
    assert list(table) == [
        "location",
        "init",
        "lead",
        "q0.1",
        "q0.9",
        "p_above_-2",
        "valid",
        "units",
    ]
    assert (table["q0.1"] < table["q0.9"]).all()
    assert (table["p_above_-2"][table["q0.1"] > -2] >= 0.9).all()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit nothing.nc -o out.nc", "does not exist"),
        ("fit a.nc --method best -o out.nc", "no method `best`"),
        ("fit a.nc --until 2019-01-01 -o out.nc", "No forecast starts before"),
        ("fit a.nc --across variable -o out.nc", "across `variable`"),
        ("fit a.nc -o a.nc", "also an input"),
        ("dress a.nc --model a.nc -o out.nc", "not a fitted model"),
        ("dress a.nc --model m.nc -o m.nc", "is the model"),
        ("dress a.nc --model m.nc --size 1000000000 -o out.nc", "from 1 to 100,000"),
        ("dress a.nc --model m.nc --quantiles 90 -o out.nc", "between 0 and 1"),
        ("score a.nc --bin-width 1e-9 -o out.csv", "Widen the bins"),
        ("score a.nc --size many -o out.csv", "--size"),
        ("score a.nc --cost-loss 0.1 -o out.csv", "--threshold"),
        ("score a.nc --threshold 1 --cost-loss 2 -o out.csv", "cost-loss"),
        ("evaluate a.nc --split 2030-01-01 -o out", "0 to test on"),
        ("evaluate a.nc --bin-width 1e-9 -o out", "Widen the bins"),
        ("evaluate a.nc --size 0 -o out", "hybrid_size"),
        ("evaluate a.nc -o m.nc", "is a file"),
        ("linearity a.nc --control 99 -o out", "labelled '99'"),
        ("audit", "holds no results"),
        ("trace a.nc", "no stamp"),
    ],
)
def test_a_mistake_gives_one_message_and_changes_nothing(line, message, archive, cli, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert message in cli(*line.split(), status=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_linearity_of_gridded_grib(shared_data, cli):
    path = shared_data / "formats/metview/z500_ens.grib"
    assert "weighted by area" in cli("linearity", path, "-o", "twins")
    field = bm.read_archive(path)["forecast"].astype(float)
    plus, minus = (field.sel(member=m) - field.sel(member=0) for m in (1, 2))
    weights = np.cos(np.radians(field["latitude"]))
    both, one, other = (
        float((d**2).weighted(weights).mean()) ** 0.5 for d in (plus + minus, plus, minus)
    )
    assert pd.read_csv("twins/linearity.csv")["theta"][0] == pytest.approx(2 * both / (one + other))


def test_help_imports_nothing_heavy(command):
    imported = command("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imported and "numpy" not in imported
