"""A plug-in in the pipeline: exact reruns, its copy in the results, and its name in the records."""

import json
import shutil
from pathlib import Path

import pytest

SCRIPT = """
from bestmember.pipeline.job import current_job
from bestmember.plugins.loading import blame, find_plugin, load_plugin

job = current_job()
plugin = find_plugin("mine")
with blame(plugin):
    job.write([{"reproduced": load_plugin(plugin).value(**plugin.options)}])
"""
RULE = """
rule own:
    output:
        result("south/own.csv"),
    log:
        log_of("south/own"),
    params:
        plugins=plugins_for("mine"),
    script:
        "scripts/own.py"


use rule fit as south_fit with:
    input:
        first=result("south/own.csv"),
"""
CONFIG = ("--configfile", "lab/config.yaml")
USERS = {"south/own", "south/claims"}


@pytest.fixture
def toy(new_toy):
    """After one run, in which south is 7 x 2 - 5, with the 7 from a module of the plug-in's."""
    Path("scripts/own.py").write_text(SCRIPT)
    old = 'use rule fit as south_fit with:\n    input:\n        first=result("north/claims.csv"),\n'
    new_toy.edit("Snakefile", old, RULE)
    Path("lab").mkdir()
    Path("lab/config.yaml").write_text("plugins: [mine.py]")
    Path("lab/mine.py").write_text(
        "from tools import N\ndef value(times=1):\n    return times * N\n"
    )
    Path("lab/tools.py").write_text("N = 7\n")
    new_toy(*CONFIG)
    assert new_toy.claims()["south"] == 9
    return new_toy


def test_an_edit_reruns_just_the_jobs_that_used_the_plugin_and_is_named(toy):
    toy.edit("lab/tools.py", "7", "7  # seven")
    toy(*CONFIG)
    assert not toy.ran
    (copy,) = toy.results.glob("provenance/plugins/mine-*")
    assert (copy / "tools.py").read_text() == "N = 7  # seven\n"

    toy.edit("lab/tools.py", "7", "8")
    audited = toy.cli("audit", status=1)
    assert "south/own.csv: the plug-in mine, or a file that it uses, has changed" in audited
    assert "Is the code the same? No." in audited and "and inputs the same? Yes." in audited
    assert f"plug-in mine, kept in provenance/plugins/{copy.name}" in toy.cli(
        "trace", "results/south/claims.csv"
    )
    toy(*CONFIG)
    assert (toy.ran, toy.claims()["south"]) == (USERS, 11)
    assert len(list(toy.results.glob("provenance/plugins/mine-*/tools.py"))) == 2
    assert "other code in the plug-in mine" in toy.cli("diff", status=1)
    cause = json.loads(toy.cli("diff", "--json", status=1))["cause"]
    assert [change["key"] for change in cause["plugins"]] == ["mine"] and not cause["config"]

    said = toy(*CONFIG, "--config", "method_options.mine.times=2")
    assert "method_options.mine.times was unset and is 2" in said
    assert (toy.ran, toy.claims()["south"]) == (USERS, 27)


@pytest.mark.slow
def test_the_folder_is_complete_without_the_users_files(toy):
    shutil.move("lab", "moved")
    assert "lab/mine.py does not exist" in toy("--config", "plugins=lab/mine.py", status=2)
    assert not toy.findings("--recompute")
    toy("--config", "plugins=[moved/mine.py]")
    assert not toy.ran

    (copy,) = toy.results.glob("provenance/plugins/mine-*/tools.py")
    copy.write_text("N = 1\n")
    assert list(toy.findings()) == [(str(copy.relative_to(toy.results)), "edited")]
    toy.edit("moved/mine.py", "times * N", "times * M")
    said = toy("--config", "plugins=[moved/mine.py]", status=1)
    assert f'{toy.directory}/moved/mine.py", line 3, in value' in said and "NameError" in said
    toy.edit("moved/mine.py", "times * M", "times * N")
    assert "was set aside" in toy("--config", "plugins=[moved/mine.py]")
    assert copy.read_text() == "N = 7\n" and not toy.findings()

    toy.edit("moved/tools.py", "N = 7", "N = (7")
    assert "moved/tools.py, line 1" in toy("--config", "plugins=[moved/mine.py]", status=2)
