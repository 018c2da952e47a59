"""The section `systems`, and the check that comes before a run of it."""

import json
import re
from pathlib import Path

import pytest

from bestmember import InputError
from bestmember.config.loading import merge_over_defaults, read_assignments, read_file, validate
from bestmember.pipeline.system_check import check_systems
from bestmember.plugins import loading

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def no_plugins(monkeypatch):
    monkeypatch.setattr(loading, "_ADDED", {})


def settings(*assignments, file="rossler.yaml"):
    return merge_over_defaults(read_file(EXAMPLES / file), read_assignments(assignments))


def test_a_system_has_its_own_times_and_the_general_keys_of_lorenz95():
    changes = "lorenz95.replicates=3", "lorenz95.spin_up=7", "lorenz95.bin_width=9"
    config = validate(settings(*changes, "systems.rossler.model.c=1e-3"))
    own = config.systems["rossler"]
    assert (own.replicates, own.bin_width, own.model) == (3, 1, {"c": 0.001})
    assert (own.spin_up, own.start_spacing, own.search_leads) == (250, 5, (1, 20))
    assert validate(settings("systems.rossler=null")).systems == {}


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        (
            "systems.lorenz63={}",
            "lorenz63.sampling_interval: must be given.*So must `longest_lead`",
        ),
        ("systems.rossler.bin_widht=1", "rossler.bin_widht: unknown key. Did you mean `bin_width`"),
        ("systems.rossler.longest_lead=soon", "rossler.longest_lead: .*number"),
        ("systems.rossler.compared_lead=21", "compared_lead: is beyond `longest_lead`"),
        ("systems.rossler.compared_lead=1.5", "compared_lead: 1.5 is not a whole multiple"),
        ("systems.rossler.method=emso", "rossler.method: there is no method `emso`"),
        ("lorenz95.method=emso", "lorenz95.method: there is no method `emso`"),
        ("plugins=[]", "there is no system `rossler`. List its file"),
        ("lorenz95.slow_variables=3", "lorenz95.slow_variables"),
    ],
)
def test_a_wrong_key_is_named(assignment, message):
    with pytest.raises(InputError, match=message):
        validate(settings(assignment))


@pytest.mark.parametrize("file", ["rossler.yaml", "built_in_systems.yaml"])
def test_the_examples_pass_the_check_until_a_keyword_is_misspelt(file):
    check_systems(json.dumps(settings(file=file)), ["systems"])
    *_, last = settings(file=file)["systems"]
    with pytest.raises(InputError, match=f"systems.{last}.model: .*'cc'.* takes `"):
        check_systems(json.dumps(settings(f"systems.{last}.model.cc=1", file=file)), ["systems"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("def model", "def modle", "rossler.py has no function `model`"),
        ("dimension=3", "dimension=4", r"truth of .*rossler.py: `tendency` returned .*`dimension`"),
        ("-y - z", "1e4 * x", r"truth of .*rossler.py blew up.*`step`.*`systems.rossler.truth`"),
        ("-y - z", "-y - w", r'(?s)rossler.py", line \d+, in tendency.*NameError'),
        ("state[..., 0], state[..., 1], state[..., 2]", "state", "(?s)x, y, z = state.*last axis"),
    ],
)
def test_a_fault_in_the_file_is_shown_before_any_job(old, new, message, cli, tmp_path):
    (tmp_path / "rossler.py").write_text((EXAMPLES / "rossler.py").read_text().replace(old, new))
    (tmp_path / "mine.yaml").write_text((EXAMPLES / "rossler.yaml").read_text())
    said = cli("reproduce", "systems", "--configfile", "mine.yaml", status=2)
    assert re.search(message, said), said
    assert not (tmp_path / "results").exists()


def test_the_target_says_what_it_needs(cli):
    assert "docs/own-system.md" in cli("reproduce", "systems", status=2)


def test_a_sweep_of_a_misspelt_keyword_is_refused(cli):
    said = cli(
        "sweep", "rossler", "model.cc=5,6", "--configfile", EXAMPLES / "rossler.yaml", status=2
    )
    assert "unexpected keyword argument 'cc'" in said
