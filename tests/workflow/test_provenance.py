"""Stamps, receipts, `trace`, `audit` and the RO-Crate, on the real Lorenz-95 study."""

import json
import shlex
import shutil

import pytest

from bestmember.pipeline.job_plan import OVERVIEW
from bestmember.provenance.stamps import (
    STAMP_KEY,
    read_embedded_stamp,
    read_receipt,
    read_receipts,
    sha256,
    write_receipt,
)
from bestmember.storage.files import open_netcdf, write_netcdf


def run_audit(run, folder=None, *options, status=1):
    done = run.command(
        "audit", folder or run.results, "--json", *options, status=status, env=run.environment
    )
    return json.loads(done.stdout)["findings"]


@pytest.mark.parametrize(
    "name", ["data/summary.nc", "figures/fig07_skill_by_lead.png", "figures/fig02_closure.pdf"]
)
def test_a_file_carries_its_stamp(name, lorenz95):
    stamp = read_embedded_stamp(lorenz95.results / "lorenz95" / name)
    assert stamp == read_receipt(lorenz95.results, f"lorenz95/{name}").stamp
    assert stamp.inputs == {path: sha256(lorenz95.results / path) for path in stamp.inputs} != {}
    assert "numpy" in stamp.versions


def test_data_files_hold_no_path_of_the_machine(lorenz95, root):
    for content in lorenz95.contents().values():
        assert bytes(lorenz95.directory) not in content and bytes(root) not in content


def test_trace_reaches_the_seed(lorenz95, cli):
    tree = cli("trace", lorenz95.results / "lorenz95/claims.csv")
    assert "rule lorenz95_truth" in tree and "seed 0" in tree
    figure = lorenz95.results / "lorenz95/figures/fig07_skill_by_lead.png"
    inputs = {each["file"]: each for each in json.loads(cli("trace", figure, "--json"))["inputs"]}
    assert inputs["lorenz95/data/summary.nc"]["stamp"]["parameters"]["resamples"] == 10


def test_a_copied_folder_passes(lorenz95, tmp_path):
    shutil.copytree(lorenz95.results, tmp_path / "a copy")
    assert run_audit(lorenz95, tmp_path / "a copy", status=0) == []


def test_each_kind_of_damage_is_named_and_the_command_mends_it(run, lorenz95):
    study = run.results / "lorenz95"
    with (study / "claims.csv").open("a") as table:
        table.write("one more row\n")
    picture = study / "figures/fig07_skill_by_lead.png"
    picture.write_bytes(picture.read_bytes()[:5000])
    (study / "data/summary.nc").unlink()
    shutil.copy(study / "data/scores_4.nc", study / "data/scores_1.nc")
    found = run_audit(run)
    assert {f["file"].rpartition("/")[2]: f["problem"] for f in found} == {
        "claims.csv": "edited",
        "fig07_skill_by_lead.png": "truncated",
        "summary.nc": "deleted",
        "scores_1.nc": "swapped",
    }
    (mend,) = {f["mend"] for f in found}
    words = shlex.split(mend)
    run.command("reproduce", *words[words.index("lorenz95") :])
    assert run.contents() == lorenz95.contents()


def test_stale_code_and_config_are_named(run, root):
    code = run.with_own_code(root)
    script, quick = code / "scripts/lorenz95/plot_appendix.py", code.parent / "config/quick.yaml"
    script.write_text(script.read_text() + "print()\n")
    quick.write_text(quick.read_text().replace("resamples: 10", "resamples: 11"))
    causes = {f["file"].rpartition("/")[2]: f["detail"] for f in run_audit(run)}
    assert "code" in causes["figA1_identification.png"]
    assert "resamples was 10 and is 11" in causes["summary.nc"]
    assert "summary.nc is stale" in causes["claims.csv"]
    assert "truth.nc" not in causes


def test_recompute_finds_a_wrong_value_behind_a_good_receipt(new_run):
    run, name = new_run(), "lorenz95/data/appendix.nc"
    run(target=f"results/{name}")
    with open_netcdf(run.results / name) as dataset:
        forged = dataset.load()
    forged["found"] += 0.25
    receipt = read_receipt(run.results, name)
    write_netcdf(forged, run.results / name, **{STAMP_KEY: receipt.stamp.to_json()})
    write_receipt(run.results, name, receipt.stamp, receipt.started, receipt.ended)
    assert run(target=f"results/{name}") == set()
    (problem,) = run_audit(run, None, "--recompute")
    assert (problem["file"], problem["detail"]) == (name, "`found` is off by up to 0.25")


def test_the_record_is_a_crate_with_an_action_for_each_job(lorenz95):
    from rocrate.rocrate import ROCrate

    crate = ROCrate(lorenz95.results)
    jobs = [a for a in crate.get_by_type("CreateAction") if a.id.startswith("#job")]
    made = sorted(file.id for job in jobs for file in job["result"])
    assert made == sorted(name for name, _ in read_receipts(lorenz95.results))
    assert len(jobs) == len(list(lorenz95.results.glob("logs/**/*.log"))) + len(OVERVIEW)
    assert json.loads(crate.get("#config")["value"])["lorenz95"]["replicates"] == 2
    assert crate.mainEntity["programmingLanguage"]["name"] == "Snakemake"
