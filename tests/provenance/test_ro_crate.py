"""What the RO-Crate says of a run's inputs, on a folder of hand-made records."""

import json
from dataclasses import replace

from rocrate.rocrate import ROCrate

from bestmember.provenance.history import start_run
from bestmember.provenance.ownership import record_checksums
from bestmember.provenance.paths import RECORD, name_plugin_copy
from bestmember.provenance.ro_crate import describes_folder, write_crate
from bestmember.provenance.stamps import Receipt, Stamp, now, save_receipt, sha256

MINE = "a" * 64


def add_result(results, name, code, inputs=(), **sources):
    (results / name).write_text(name)
    checksums = {each: sha256(results / each) for each in inputs}
    stamp = Stamp(name, "script.py", code, {}, {}, None, checksums, {}, sources)
    save_receipt(Receipt(stamp, sha256(results / name), len(name), now(), now()), results, name)


def test_a_run_lists_the_users_file_and_the_crate_lists_plugins(tmp_path):
    add_result(tmp_path, "given.nc", "", mine=MINE)
    add_result(tmp_path, "scores.csv", "c0de", ["given.nc"])
    copy = f"{name_plugin_copy('shifted', 'b' * 12)}/shifted.py"
    (tmp_path / copy).parent.mkdir(parents=True)
    (tmp_path / copy).write_text("N = 7\n")
    record_checksums(tmp_path, [copy])
    run = start_run(tmp_path, {"targets": ["all"]}, {}, ["Snakefile"])
    runs = [replace(run, outputs={"scores.csv": sha256(tmp_path / "scores.csv")})]
    write_crate(tmp_path, runs)
    crate = ROCrate(tmp_path)
    given = [each for each in crate.get("#run")["object"] if each.type == "CreativeWork"]
    assert [(each["name"], each["sha256"]) for each in given] == [("mine", MINE)]
    assert crate.get(copy) in crate.data_entities
    assert crate.get(copy)["sha256"] == sha256(tmp_path / copy)
    assert describes_folder(tmp_path, runs)

    # The crate of an earlier release has neither, and is not stale on that account.
    old = json.loads((tmp_path / RECORD).read_text())
    old["@graph"] = [each for each in old["@graph"] if each["@id"] != copy]
    next(each for each in old["@graph"] if each["@id"] == "#run")["object"].pop()
    (tmp_path / RECORD).write_text(json.dumps(old))
    assert describes_folder(tmp_path, runs)
    (tmp_path / "scores.csv").unlink()
    assert not describes_folder(tmp_path, runs)
