"""Packing and verifying, on a small results folder that is written by hand."""

import json
import shutil
import stat
import subprocess
import warnings
import zipfile
from dataclasses import asdict, replace
from hashlib import sha256

import numpy as np
import pytest
from rocrate.rocrate import ROCrate

from bestmember.errors import InputError
from bestmember.pipeline.request import Request
from bestmember.provenance import history
from bestmember.provenance.outside_data import find_copies
from bestmember.provenance.ownership import record_checksums
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.ro_crate import keep_workflow
from bestmember.provenance.stamps import Receipt, Stamp, now, read_receipt, write_receipt
from bestmember.publishing.deposit import packing
from bestmember.publishing.deposit.layout import format_sums
from bestmember.publishing.deposit.rerunning import RerunError, compare_results
from bestmember.publishing.deposit.source_tree import find_unlocked
from bestmember.storage.files import write_text

HEADER = "id,paper,statement,published,reproduced,low,high,data,verdict\n"
CLAIM = HEADER + "gain,A,It gains,0.6,{},0.4,0.5,simulated,{}\n"


def stamp(inputs=(), sources=None, code="2:f", versions=None):
    return Stamp("a", "a.py", code, {}, {}, None, dict(inputs), versions or {}, sources or {})


def add(results, name, text, *inputs, **fields):
    write_text(text, results / name)
    checksums = {each: read_receipt(results, each).sha256 for each in inputs}
    write_receipt(results, name, stamp(checksums, **fields), now(), now())


def make_folder(results):
    workflow = keep_workflow(results, [PIPELINE / "Snakefile"])
    run = history.start_run(results, asdict(Request()), {"seed": 1}, workflow)
    add(results, "a/big.nc", "x" * (packing.LARGE_BYTES + 1))
    add(results, "a/small.nc", "small", "a/big.nc", versions={"numpy": "0.1"})
    add(results, "a/claims.csv", CLAIM.format(0.45, "differs"), "a/small.nc")
    add(results, "a/Zürich 1%.png", "picture")
    add(results, "b/got.nc", "DOWNLOADED", sources={"https://example.org/x.rda": "1" * 64})
    add(results, "b/part.nc", "DOWNLOADED in part", "b/got.nc")
    add(results, "b/cases.plotted.csv", "DOWNLOADED cases", "b/part.nc")
    add(results, "b/scores.csv", "crps\n1\n", "b/part.nc")
    add(results, "c/archive.nc", "PRIVATE" * packing.LARGE_BYTES, code="")
    add(results, "c/model.nc", "PRIVATE errors", "c/archive.nc")
    write_text("PRIVATE notes", results / "notes.txt")
    write_text("PRIVATE too", results / "provenance/notes.txt")
    return [history.end_run(results, run, [], succeeded=True)]


def pack(folder, **options):
    runs = make_folder(folder / "results")
    return packing.pack(folder / "results", folder / "deposit.zip", runs, ["a"], **options)


def read_zip(path):
    with zipfile.ZipFile(path) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def write_zip(files, path, *, new_sums=False):
    if new_sums:
        sums = {n: sha256(each).hexdigest() for n, each in files.items() if n != "SHA256SUMS"}
        files = files | {"SHA256SUMS": format_sums(sums).encode()}
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return path


@pytest.fixture(scope="module")
def deposit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deposit")
    pack(folder)
    return folder / "deposit.zip"


@pytest.fixture(scope="module")
def files(deposit):
    return read_zip(deposit)


def test_copies_and_large_files_keep_only_their_receipts(files):
    assert json.loads(files["deposit.json"])["omitted"] == {
        "a/big.nc": "large",
        "b/cases.plotted.csv": "downloaded",
        "b/got.nc": "downloaded",
        "b/part.nc": "downloaded",
        "c/archive.nc": "own",
        "c/model.nc": "own",
    }
    results = b"".join(each for name, each in files.items() if name.startswith("results/"))
    assert b"DOWNLOADED" not in results and b"PRIVATE" not in results
    assert files["results/b/scores.csv"] == b"crps\n1\n"
    assert json.loads(files["results/provenance/a/big.nc.json"])["discarded"]
    assert b"not in this deposit" in files["README.md"] and b"--rerun" not in files["README.md"]


def test_no_option_packs_downloads(tmp_path):
    packed = pack(tmp_path, full=True, with_forecasts=True)
    assert set(packed.manifest.omitted) == {"b/cases.plotted.csv", "b/got.nc", "b/part.nc"}
    assert {"results/a/big.nc", "results/c/archive.nc"} <= packed.sizes.keys()
    assert b"numpy==0.1" in read_zip(tmp_path / "deposit.zip")["README.md"]


def test_the_plug_in_that_made_the_results_is_packed_without_its_path(tmp_path, cli):
    results, used = tmp_path / "results", {"mine": {"code": "a" * 12, "packages": {"torch": "2.0"}}}
    (run,) = make_folder(results)
    copy = f"provenance/plugins/mine-{'a' * 12}"
    kept, earlier = [f"{copy}/mine.py", f"{copy}/table.json"], f"{copy.replace('aa', 'bb')}/mine.py"
    for name in (*kept, earlier):
        write_text("[]", results / name)
    record_checksums(results, [*kept, earlier])
    made = replace(stamp(), parameters={"plugins": used})
    write_receipt(results, "a/claims.csv", made, now(), now())
    run = replace(run, config={"plugins": ["/home/me/mine.py"]})
    packed = packing.pack(results, tmp_path / "d.zip", [run], ["a"])
    files = read_zip(tmp_path / "d.zip")
    assert [n for n in files if "provenance/plugins" in n] == [f"results/{name}" for name in kept]
    assert files["config.yaml"].decode() == f"plugins:\n- results/{copy}/mine.py\n"
    assert b"/home/me" not in files["results/provenance/runs/000001.json"]
    assert "torch==2.0" in packed.manifest.unlocked
    cli("verify", "d.zip")

    add(results, "c/archive.nc", "[]", code="", sources={"mine.json": sha256(b"[]").hexdigest()})
    with pytest.raises(InputError, match="your own forecasts"):
        packing.pack(results, tmp_path / "d.zip", [run], ["a"])


def test_a_copy_is_whatever_array_can_be_reached_from_a_download():
    rng = np.random.default_rng(0)
    for _ in range(30):
        reads, fetched = np.tril(rng.random((12, 12)) < 0.15, -1), rng.random(12) < 0.15
        receipts = {
            f"{i}.nc": Receipt(
                stamp({f"{j}.nc": "" for j in np.flatnonzero(row)}, {"x": "sum"} if got else {}),
                *("", 0, "", ""),
            )
            for i, (row, got) in enumerate(zip(reads, fetched, strict=True))
        }
        reached = np.linalg.matrix_power(np.eye(12) + reads, 12) @ fetched
        names = [f"{i}.nc" for i in np.flatnonzero(reached)]
        assert find_copies(receipts, {"sum"}) == dict.fromkeys(names, "downloaded")
        assert find_copies(receipts, set()) == dict.fromkeys(names, "own")


def test_equal_results_give_equal_bytes(deposit, tmp_path, monkeypatch):
    day = read_receipt(deposit.with_name("results"), "a/big.nc").started[:10]
    monkeypatch.setitem(globals(), "now", lambda: f"{day}T00:00:00.000+00:00")
    monkeypatch.setattr(history, "now", now)
    pack(tmp_path)
    assert (tmp_path / "deposit.zip").read_bytes() == deposit.read_bytes()


def test_only_packages_that_a_rerun_would_lack_are_unlocked():
    pin = (PIPELINE / "envs/requirements.lock").read_text().split("\npyyaml==")[1].split()[0]
    used = {"PyYAML": [pin, "1.0"], "torch": ["2.0"], "zarr": ["0.1"]}
    assert find_unlocked(used) == ["PyYAML==1.0", "torch==2.0"]


def test_other_tools_accept_a_deposit(deposit, files, cli, tmp_path):
    assert "numpy was 0.1 and is" in cli("verify", deposit, "-o", "out")
    crate = ROCrate(tmp_path / "out")
    assert crate.mainEntity.id == "code/Snakefile" == crate.get("#run")["instrument"].id
    described = {each.source.relative_to(tmp_path / "out") for each in crate.data_entities}
    assert set(map(str, described)) == files.keys() - {"ro-crate-metadata.json"}
    assert crate.get("LICENSE")["sha256"] == sha256(files["LICENSE"]).hexdigest()
    if shutil.which("sha256sum"):
        subprocess.run(["sha256sum", "-c", "--quiet", "SHA256SUMS"], cwd="out", check=True)

    for name in ("notes.txt", "code/workflow/__pycache__/a.pyc", "env/bin/python"):
        write_text("", tmp_path / "out" / name)
    assert "code is the same" in cli("verify", "out")
    write_text("", tmp_path / "out/code/workflow/lib/sitecustomize.py")
    assert "sitecustomize.py: it is not listed" in cli("verify", "out", status=1)
    assert "already in use" in cli("verify", deposit, "-o", "out", status=2)
    assert "cannot be rerun" in cli("verify", deposit, "--rerun", status=2)
    assert not (tmp_path / "deposit-rerun").exists()


@pytest.mark.parametrize(
    ("name", "content", "new_sums", "problem"),
    [
        ("results/b/scores.csv", b"2", False, "not the one in SHA256SUMS"),
        ("results/b/scores.csv", b"2", True, "not the one in its receipt"),
        ("results/b/scores.csv", None, False, "it is missing"),
        ("results/b/scores.csv", None, True, "has a receipt, and is missing"),
        ("results/b/more.csv", b"2", True, "no receipt"),
        ("results/provenance/b/scores.csv.json", b"{}", True, "receipt was changed"),
        ("code/.venv/bin/python", b"", False, "not listed"),
        ("deposit.json", b"[]", True, "not a manifest"),
        ("SHA256SUMS", b"nonsense", False, "line 1"),
        ("SHA256SUMS", None, False, "it is missing"),
    ],
)
def test_a_changed_file_is_named_and_nothing_runs(
    files, cli, tmp_path, name, content, new_sums, problem
):
    changed = {n: each for n, each in (files | {name: content}).items() if each is not None}
    path = write_zip(changed, tmp_path / "d.zip", new_sums=new_sums)
    said = cli("verify", path, "--rerun", status=1)
    assert any(line.startswith(f"{name}: ") and problem in line for line in said.splitlines())
    assert "intact" not in said and list(tmp_path.iterdir()) == [path]


def test_other_code_is_named_and_not_run(files, cli, tmp_path):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')".encode()
    edited = files | {"code/Snakefile": trap, "code/workflow/lib/bestmember/__init__.py": trap}
    said = cli("verify", write_zip(edited, tmp_path / "d.zip", new_sums=True), "--json")
    differing = ["Snakefile", "workflow/lib/bestmember/__init__.py"]
    assert json.loads(said)["code_differences"] == differing and not (tmp_path / "ran").exists()


def test_a_deposit_that_was_zipped_again_is_sound(files, cli, tmp_path):
    sums = b"\xef\xbb\xbf" + files["SHA256SUMS"].replace(b"\n", b"\r\n").replace(b"  ", b" *")
    again = {f"my deposit/{n}": each for n, each in (files | {"SHA256SUMS": sums}).items()}
    again |= {"__MACOSX/._x": b"", "my deposit/.DS_Store": b""}
    assert "all are intact" in cli("verify", write_zip(again, tmp_path / "d.zip"))


def test_a_damaged_zip(deposit, cli, tmp_path):
    content = bytearray(deposit.read_bytes())
    (tmp_path / "cut.zip").write_bytes(content[: len(content) // 2])
    assert "damaged, cut short" in cli("verify", "cut.zip", status=2)
    content[content.index(b"results/a/claims.csv") + 30] ^= 1
    (tmp_path / "flipped.zip").write_bytes(content)
    assert "results/a/claims.csv: it is damaged" in cli("verify", "flipped.zip", status=1)
    assert "not a deposit" in cli("verify", write_zip({"a": b""}, tmp_path / "a.zip"), status=2)


@pytest.mark.parametrize(
    ("name", "kind", "cause"),
    [
        ("../beside", stat.S_IFREG, "could leave"),
        ("code/../../beside", stat.S_IFREG, "could leave"),
        ("{folder}/beside", stat.S_IFREG, "could leave"),
        ("..\\beside", stat.S_IFREG, "could leave"),
        ("C:beside", stat.S_IFREG, "could leave"),
        ("code", stat.S_IFLNK, "is a link"),
        ("sha256sums", stat.S_IFREG, "twice"),
        ("SHA256SUMS/inner", stat.S_IFREG, "twice"),
        ("\x1b[2J", stat.S_IFREG, "not a name"),
        ("zeros", stat.S_IFREG, "absurd"),
    ],
)
def test_a_dangerous_zip_is_refused(cli, tmp_path, name, kind, cause):
    member = zipfile.ZipInfo(name.format(folder=tmp_path))
    member.external_attr = kind << 16
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile("d.zip", "w") as packed:
        packed.writestr("SHA256SUMS", "")
        packed.writestr(member, "..")
        if name == "zeros":
            member.file_size = 10**12  # the size that the zip's directory declares
    said = cli("verify", "d.zip", "-o", "out", status=2)
    assert cause in said and "\x1b" not in said
    assert [path.name for path in tmp_path.iterdir()] == ["d.zip"]


def test_only_a_deposit_is_replaced(deposit, tmp_path):
    assert packing.check_deposit_path(deposit) == deposit
    with pytest.raises(InputError, match="would destroy"):
        packing.check_deposit_path(write_zip({"thesis.tex": b"years"}, tmp_path / "a.zip"))


@pytest.mark.parametrize(
    ("name", "old", "new", "likeness"),
    [
        ("a/claims.csv", CLAIM.format(0.45, "differs"), CLAIM.format(0.45, "differs"), "identical"),
        ("claims.csv", CLAIM.format(0.45, "agrees"), CLAIM.format(0.49, "agrees"), "within range"),
        ("claims.csv", CLAIM.format(0.45, "agrees"), CLAIM.format(0.51, "agrees"), "different"),
        (
            "a/b/claims.csv",
            CLAIM.format(0.45, "agrees"),
            CLAIM.format(0.45, "unclear"),
            "different",
        ),
        ("claims.csv", CLAIM.format(0.45, "agrees"), HEADER, "different"),
        ("scores.csv", "crps\n1.0\n", "crps\n1.0\n", "identical"),
        ("scores.csv", "crps\n1.0\n", "crps\n1.000000001\n", "within range"),
        ("scores.csv", "crps\n1.0\n", "crps\n1.001\n", "different"),
        ("scores.csv", "crps\n1.0\n", "crps\n1.0\n2.0\n", "different"),
    ],
)
def test_a_rerun_is_judged_by_its_claims_or_else_its_tables(tmp_path, name, old, new, likeness):
    add(tmp_path / "old", name, old)
    add(tmp_path / "new", name, new)
    assert compare_results(tmp_path / "old", tmp_path / "new").likeness == likeness


def test_a_rerun_with_nothing_to_compare_is_not_called_identical(tmp_path):
    add(tmp_path, "a.nc", "data")
    with pytest.raises(RerunError):
        compare_results(tmp_path, tmp_path)
