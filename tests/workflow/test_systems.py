"""The example system, from its file to the report."""

import runpy
import shutil

import pytest
import xarray as xr

import bestmember as bm
from bestmember.claims.ledger import counts
from bestmember.extend import simulate_archives
from bestmember.storage.files import read_table

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("systems")]

SMALL = {"training_forecasts": 20, "validation_forecasts": 20, "spin_up": 60, "start_spacing": 2}


@pytest.fixture(scope="module")
def rossler(command, root, tmp_path_factory):
    """The folder of a run of the example, with its ensembles dressed by the example method."""
    folder = tmp_path_factory.mktemp("rossler")
    shutil.copytree(root / "examples", folder, dirs_exist_ok=True)
    words = ["reproduce", "systems", "--configfile", root / "config/quick.yaml", "rossler.yaml"]
    words += ["--config", "plugins=[rossler.py, shifted.py]", "lorenz95.method=shifted"]
    words += [f"systems.rossler.{key}={value}" for key, value in SMALL.items()]
    return (
        folder,
        command(*words, cwd=folder).stderr,
        lambda *more: command(*words, *more, cwd=folder),
    )


def test_the_claims_are_shown_and_never_counted(rossler, command):
    folder, said, _ = rossler
    claims = read_table(folder / "results/claims.csv")
    assert [row["id"] for row in claims] == [
        row["id"] for row in read_table(folder / "results/systems/rossler/claims.csv")
    ]
    assert counts(claims) == {}
    assert "rossler, which does not count" in said
    assert all("method shifted" in row["caveat"] for row in claims)
    page = (folder / "results/report.html").read_text()
    assert "not a fair test" not in page
    section = page.partition('id="systems/rossler"')[2].partition("</section>")[0]
    assert section.count("<img") == 8
    assert all(f'id="claim-{row["id"]}"' in section for row in claims)
    assert "plugins.rossler.code=" in command("trace", "rossler_hybrid_tighter", cwd=folder).stdout


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_the_python_function_gives_the_pipelines_archives(rossler):
    folder, *_ = rossler
    own = runpy.run_path(str(folder / "rossler.py"))
    scales = {"sampling_interval": 1.0, "longest_lead": 20.0, "observation_noise": 0.2}
    _, validation = simulate_archives(
        own["truth"](), own["model"](), members=4, replicates=2, **scales, **SMALL
    )
    xr.testing.assert_equal(
        validation, bm.load(folder / "results/systems/rossler/data/validation.nc")
    )


def test_a_change_reruns_only_the_jobs_that_it_reaches(rossler):
    folder, _, again = rossler
    planned = again("systems.rossler.model.c=6", "-n").stdout
    assert "systems_ensembles" in planned
    assert "systems_truth" not in planned
    source = (folder / "shifted.py").read_text()
    (folder / "shifted.py").write_text(f"{source}\nUNUSED = 1\n")
    planned = again("-n").stdout
    (folder / "shifted.py").write_text(source)
    assert "(systems/rossler/fit_4)" in planned
    assert "(systems/rossler/fit_1)" not in planned
    assert "systems_ensembles" not in planned


def test_a_system_is_exported(rossler, command, tmp_path):
    folder, *_ = rossler
    chosen = ["--study", "rossler", "--claim", "*_hybrid_tighter", "--figure", "fig04*"]
    command("export", folder, "-o", tmp_path, *chosen)
    assert "rossler_hybrid_tighter" in (tmp_path / "claims.tex").read_text()
    assert len(list(tmp_path.glob("figures/systems/rossler/fig04*.pdf"))) == 1
