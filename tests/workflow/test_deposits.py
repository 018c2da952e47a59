"""Deposits of real runs. `.ci/pythons` also reruns one from its lock file, on another Python."""

import json
import zipfile

import pytest

from bestmember.pipeline import bundling
from bestmember.provenance.stamps import read_receipt, write_receipt
from bestmember.publishing.deposit import packing


@pytest.mark.slow
def test_an_unpacked_deposit_works_without_its_omitted_files(run, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "LARGE_BYTES", 0)
    assert "large intermediate data" in cli("bundle", run.directory, "-o", "d.zip")
    with zipfile.ZipFile("d.zip") as packed:
        assert not any(name.endswith(".nc") for name in packed.namelist())
        assert json.loads(packed.read("deposit.json"))["targets"] == ["lorenz95"]
    cli("verify", "d.zip", "-o", "out")
    assert "left out on purpose" in cli("audit", "out")
    assert "Nothing differs" in cli("diff", "out", run.results)
    traced = cli("trace", "lorenz95/data/summary.nc", "-d", "out")
    assert "only its receipt is kept" in traced and "training.nc" in traced and "!" not in traced

    code = bundling.list_code_files()
    del code["workflow/rules/chain.smk"], code["workflow/scripts/chain/fit.py"]
    with monkeypatch.context() as patch:
        patch.setattr(bundling, "list_code_files", lambda: code)
        said = cli("bundle", run.directory, "-o", "d.zip", status=2)
    assert "would not hold: workflow/rules/chain.smk, " in said and "chain/fit.py" in said

    (run.results / "lorenz95/data/summary.nc").unlink()
    before = (tmp_path / "d.zip").read_bytes()
    said = cli("bundle", run.directory, "-o", "d.zip", status=2)
    assert "fails its audit" in said and "deleted: lorenz95/data/summary.nc" in said
    assert (tmp_path / "d.zip").read_bytes() == before


def test_another_snakefile_is_refused(shared_toy, cli):
    assert "only the pipeline's own rules" in cli("bundle", shared_toy, "-o", "d.zip", status=2)


@pytest.mark.slow
def test_a_rerun_finds_a_false_claim_behind_a_true_receipt(root, command, tmp_path):
    name, config = "rank_dressing/claims.csv", tmp_path / "mine.yaml"
    config.write_text((root / "config/quick.yaml").read_text())
    settings = ("--configfile", config, "--config", "seed=7")
    command("reproduce", f"results/{name}", *settings, cwd=tmp_path)
    table, receipt = tmp_path / "results" / name, read_receipt(tmp_path / "results", name)
    table.write_text(table.read_text().replace(",agrees,", ",differs,", 1))
    write_receipt(tmp_path / "results", name, receipt.stamp, receipt.started, receipt.ended)
    command("reproduce", f"results/{name}", *settings, cwd=tmp_path)  # gathers the false claim
    command("bundle", "-o", "d.zip", cwd=tmp_path)
    config.unlink()
    with zipfile.ZipFile(tmp_path / "d.zip") as packed:
        assert not any(bytes(tmp_path) in packed.read(each) for each in packed.namelist())
    said = command("verify", "d.zip", "--rerun", "--no-install", cwd=tmp_path, status=1).stdout
    assert "running the deposit's own code" in said and "different (1 of " in said
