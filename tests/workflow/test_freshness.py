"""What is called up to date is so, whatever has changed and however the run is started."""

import random
import shutil
from pathlib import Path

import pytest

from bestmember.pipeline.lock import lock_folder

FITS = {"north/claims", "south/claims"}
ALL = {"north/left", "north/right", *FITS}
NARROW = ("--config", "lorenz95.bin_width=1")
MODULE = """
module theirs:
    snakefile: "Snakefile"
    config: {"stations": {"bin_width": 3}}
    prefix: "inner"
use rule * from theirs as their_*
rule mine:
    default_target: True
    input: "inner/results/south/claims.csv"
    output: "mine.csv"
    shell: "cp {input} {output}"
"""


def test_a_partial_run_keeps_the_report_true_and_names_what_it_leaves(toy):
    assert toy.claims() == {"north": 3, "south": 1}
    assert "every result is up to date" in toy()
    said = toy("north", *NARROW)
    assert toy.ran == {"north/claims"} and toy.claims() == {"north": -1, "south": 1}
    assert "north  beyond  3 (exact) agrees -> −1 (exact) differs" in said
    assert "Left stale: south/claims.csv" in said
    assert (toy.results / "report.html").read_text().count("Out of date:") == 1
    assert "up to date" not in toy("north", *NARROW)
    (mend,) = toy.findings().values()
    assert "lorenz95.bin_width=1" in mend and mend in said
    toy(*NARROW)
    assert toy.claims() == {"north": -1, "south": -7}
    assert "ut of date" not in (toy.results / "report.html").read_text()


def test_a_stage_means_that_stage_in_every_study(new_toy):
    for words, expected in [
        (["fit"], ALL),
        (["-R", "fit"], FITS),
        (["north", "-R", "fit"], {"north/claims"}),
        (["--omit-from", "fit", "-F"], ALL - FITS),
        (["--until", "fit", *NARROW], FITS),
    ]:
        new_toy(*words)
        assert new_toy.ran == expected, words
    assert "stage `fit`" in new_toy("results/north/left.csv", "--until", "fit", status=2)


def test_repeated_options_are_merged_in_order(new_toy):
    Path("a.yaml").write_text("seed: 1\nlorenz95.bin_width: 9\nstations.bin_width: 9")
    Path("b.yaml").write_text("seed: 2")
    files = ("--configfile", "a.yaml", "--configfile", "b.yaml")
    new_toy(*files, *NARROW, "--config", "stations.bin_width=4", "-C", "stations.bin_width=3")
    assert new_toy.claims() == {"north": 6 - 7, "south": -1 * 3 - 7}


def test_swapped_inputs_rerun(toy):
    toy.edit(
        "Snakefile",
        'first=result("north/left.csv"),\n        second=',
        'second=result("north/left.csv"),\n        first=',
    )
    toy()
    assert toy.ran == FITS and toy.claims()["north"] == 5 * 2 - 4


@pytest.mark.parametrize("then", ["", "path.write_text('OFFSET = 0\\n')"])
def test_code_edited_as_its_job_starts_fails_the_job(then, new_toy):
    """The script stands in for a hasty user, who may also put the file back."""
    editing = f"""from pathlib import Path
path = Path("scripts/helper.py")
if not Path("edited").exists():
    Path("edited").touch()
    path.write_text("OFFSET = 10\\n")
    import helper
    {then}
from helper"""
    new_toy.edit("scripts/source.py", "from helper", editing)
    assert "helper.py was changed after" in new_toy("results/north/left.csv", status=1)
    new_toy("north")
    assert new_toy.claims() == {"north": 3 if then else 13}


def test_plain_snakemake_goes_through_the_same_gate(toy):
    toy.edit("scripts/helper.py", "0", "1")
    assert "Left stale: south/claims.csv" in toy.snakemake("north")
    assert toy.ran == ALL - {"south/claims"} and toy.claims()["north"] == 4
    with lock_folder(toy.results):
        assert "Another run is working" in toy.snakemake(status=1)
    toy.snakemake("-R", "fit", "--config", "stations={bin_width: 3}")
    assert toy.ran == FITS and toy.claims()["south"] == 6 and not toy.findings()


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["--config", "lorenz95.bin_width=1"], "--config 'lorenz95={bin_width: 1}'"),
        (["--config", "seed=1", "--config", "seed=2"], "only the last --config"),
    ],
)
def test_plain_snakemake_refuses_a_config_that_it_would_misread(words, advice, new_toy, root):
    said = new_toy.snakemake("-n", "-s", root / "Snakefile", *words, status=2)
    assert advice in said and "Traceback" not in said


def test_a_module_goes_through_it_too(new_toy):
    Path("outer.smk").write_text(MODULE)
    new_toy.results = new_toy.directory / "inner/results"
    new_toy.snakemake("-s", "outer.smk")
    new_toy.edit("scripts/helper.py", "0", "1")
    assert ("north/left.csv", "stale") in new_toy.findings()
    new_toy.snakemake("-s", "outer.smk")
    assert new_toy.claims() == {"north": 4, "south": 6} and not new_toy.findings()
    assert Path("mine.csv").read_text() == (new_toy.results / "south/claims.csv").read_text()


def test_a_dry_run_lists_what_the_run_does(toy):
    shutil.copytree(toy.results, "backup")
    toy(*NARROW)
    shutil.rmtree(toy.results)
    shutil.copytree("backup", toy.results, copy_function=shutil.copy)
    (toy.results / "north/left.csv").touch()
    assert "Nothing to be done" in toy("-n") and "Nothing to be done" in toy()
    assert "2 jobs would run" in toy("--touch", *NARROW)
    toy.snakemake("--touch", "--config", "lorenz95={bin_width: 1}")
    assert "north_fit (north/fit): the config has changed" in toy("-n", *NARROW)
    toy(*NARROW)
    assert toy.ran == FITS


def test_the_overview_is_a_target_too(toy):
    (toy.results / "report.html").unlink()
    toy("results/report.html", "all_claims")
    assert not toy.ran and (toy.results / "report.html").is_file()


def list_kept(results, pattern):
    """List the studies' files and the receipts that match, and so nothing that was set aside."""
    folders = ("north", "provenance", "south")
    return sorted(path for folder in folders for path in (results / folder).glob(pattern))


@pytest.mark.parametrize("seed", [0, 1])
def test_any_series_of_changes_ends_as_a_clean_run(seed, toy):
    rng, config, offset = random.Random(seed), {"seed": 0}, 0
    for _ in range(6):
        for change in rng.sample(["config", "edit", "delete", "damage", "forget"], 2):
            victim = rng.choice(list_kept(toy.results, "**/*.csv*"))
            if change == "config":
                config[rng.choice(["seed", "lorenz95.bin_width", "stations.bin_width"])] = (
                    rng.randint(1, 3)
                )
            elif change == "edit":
                toy.edit("scripts/helper.py", str(offset), str(offset := rng.randint(0, 2)))
            elif change == "delete":
                victim.unlink()
            elif change == "damage":
                victim.write_text(victim.read_text().replace("e", "a", 1))
            else:
                shutil.rmtree(".snakemake")
        words = ["--config", *(f"{key}={value}" for key, value in config.items())]
        target = rng.choice(["north", "south", "fit", "results/north/right.csv"])
        toy(target, *words)
        left, right = (config["seed"] + offset + length for length in (4, 5))
        if target != "results/north/right.csv":
            assert toy.claims()["north"] == left * config.get("lorenz95.bin_width", 2) - right
    toy(*words)
    toy("-d", "clean", *words)
    for path in [*list_kept(toy.results, "*.csv"), toy.results / "claims.csv"]:
        assert path.read_bytes() == Path("clean", path.relative_to(toy.directory)).read_bytes()
    # Only the opening, which says what changed, speaks of a folder's history.
    pages = [Path(folder, "results/report.html").read_text() for folder in (".", "clean")]
    ours, clean = (page.split('<figure id="summary">')[1] for page in pages)
    assert ours == clean
    assert not toy.findings()


CHOOSING = """
from importlib import import_module
WAYS = {"north": "doubling", "south": "halving"}
import_module(WAYS[job.params.name])
"""


@pytest.mark.parametrize(
    ("more", "reruns"),
    [
        ("", {"south/claims"}),
        # Another process might have loaded any of them.
        ("import multiprocessing as m; m.Process().start()\n", {"north/claims", "south/claims"}),
    ],
)
def test_a_module_from_a_table_counts_for_the_jobs_that_loaded_it(more, reruns, new_toy):
    for name in ("doubling", "halving"):
        (new_toy.directory / f"scripts/{name}.py").write_text("FACTOR = 1\n")
    new_toy.edit("scripts/fit.py", "first, second =", f"{CHOOSING}{more}first, second =")
    new_toy()
    new_toy.edit("scripts/halving.py", "1", "0.5")
    new_toy()
    assert new_toy.ran == reruns


def test_so_does_one_that_is_loaded_as_the_rows_are_written(new_toy):
    for name in ("doubling", "halving"):
        (new_toy.directory / f"scripts/{name}.py").write_text("FACTOR = 1\n")
    table, _, loading = CHOOSING.strip().rpartition("\n")
    lazily = f"{table}\njob.write(row for row in rows if {loading})"
    new_toy.edit("scripts/fit.py", "job.write(", "rows = (")
    new_toy.edit("scripts/fit.py", "}])", "}])\n" + lazily)
    new_toy()
    assert new_toy.claims() == {"north": 3, "south": 1}
    new_toy.edit("scripts/halving.py", "1", "0.5")
    assert set(new_toy.findings()) == {("south/claims.csv", "stale")}
