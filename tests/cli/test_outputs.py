"""What a command does to a file that the user names with -o or --plot."""

import shutil
import zipfile

import pytest
import xarray as xr

import bestmember as bm
from bestmember.chain.rows import rows_of
from bestmember.storage.files import write_table

DRESS = "dress a.nc --model m.nc --from 2020-02-20"
COMMANDS = {
    "convert a.nc": "out.nc",
    "fit a.nc --method emos": "out.nc",
    f"{DRESS} --size 4": "out.csv",
    f"{DRESS} --size 8": "out.csv",
    f"{DRESS} --quantiles 0.5 --threshold -1": "out.csv",
    f"{DRESS} --size 3": "out.nc",
    "score a.nc --model m.nc --from 2020-02-20 --size 4": "out.csv",
}


@pytest.fixture(autouse=True)
def files(weather, tmp_path):
    archive = weather(days=60, leads=2)
    bm.save(archive, tmp_path / "a.nc")
    bm.save(bm.fit(archive.isel(init=slice(50)), "emos"), tmp_path / "m.nc")


@pytest.mark.parametrize(("command", "name"), COMMANDS.items())
def test_an_output_is_written_through_its_link_and_keeps_its_mode(cli, tmp_path, command, name):
    live = tmp_path / "www" / name
    cli(*command.split(), "-o", live)
    written = live.read_bytes()
    live.write_bytes(written[: len(written) // 2])  # a damaged output may be replaced too
    live.chmod(0o640)
    (tmp_path / name).symlink_to(f"www/{name}")
    for _ in range(2):
        cli(*command.split(), "-o", name)
    assert (tmp_path / name).is_symlink()
    assert (live.read_bytes(), live.stat().st_mode & 0o777) == (written, 0o640)


def _document(path):
    with zipfile.ZipFile(path, "w") as packed:
        packed.writestr("word/document.xml", "My thesis")


OTHER_CONTENTS = {
    "document": _document,
    "notes": lambda path: path.write_text("Dear diary,\ntoday it rained.\n"),
    "pdf": lambda path: path.write_bytes(b"%PDF-1.5\n/Producer (pdfTeX-1.40.25)\n"),
    "reanalysis": lambda path: xr.Dataset({"t2m": ("x", [1.0])}).to_netcdf(path),
}


@pytest.mark.parametrize("contents", OTHER_CONTENTS)
@pytest.mark.parametrize(("command", "name"), COMMANDS.items())
def test_a_file_that_holds_something_else_is_refused(cli, tmp_path, command, name, contents):
    OTHER_CONTENTS[contents](tmp_path / name)
    before = (tmp_path / name).read_bytes()
    assert "would destroy" in cli(*command.split(), "-o", name, status=2)
    assert (tmp_path / name).read_bytes() == before


def test_models_archives_and_past_forecasts_are_not_taken_for_each_other(cli, tmp_path):
    shutil.copy(tmp_path / "a.nc", tmp_path / "b.nc")
    write_table(rows_of(bm.load(tmp_path / "a.nc"), ("init", "lead")), tmp_path / "past.csv")
    (tmp_path / "notes.txt").write_text("one line")
    assert "an archive" in cli("fit", "a.nc", "-o", "b.nc", status=2)
    assert "an archive" in cli(*DRESS.split(), "-o", "b.nc", status=2)
    assert "a fitted model" in cli("convert", "a.nc", "-o", "m.nc", status=2)
    assert "past forecasts" in cli(*DRESS.split(), "-o", "past.csv", status=2)
    assert "past forecasts" in cli("score", "a.nc", "-o", "past.csv", status=2)
    (tmp_path / "notes.md").write_text("one line")
    assert "other data" in cli("convert", "a.nc", "-o", "notes.md", status=2)


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_a_plot_replaces_a_plot_but_not_a_paper_that_includes_one(cli, tmp_path, suffix):
    words = [*DRESS.split(), "--quantiles", "0.5", "-o", "q.csv", "--plot", f"fan.{suffix}"]
    cli(*words)
    cli(*words)
    with (tmp_path / f"fan.{suffix}").open("ab") as paper:
        paper.write(b"/Producer (pdfTeX-1.40.25)")
    assert "would destroy" in cli(*words, status=2)
