import json
from contextlib import suppress

import pytest

from bestmember.config.loading import validate
from bestmember.config.scenarios import value_in
from bestmember.errors import InputError
from bestmember.pipeline.request import Request, read_config_files


def resolved(*assignments, files=()):
    request = Request("Snakefile", "results", [], read_config_files(files), list(assignments))
    return json.loads(request.config())


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("lorenz95.bin_widht=1", "lorenz95.bin_widht: unknown key. Did you mean `bin_width`"),
        ("sed=1", "sed: unknown key. Did you mean `seed`"),
        ("lorenz95.replicates=many", "lorenz95.replicates: .*integer"),
        ("lorenz95.replicates=true", "lorenz95.replicates: cannot be true"),
        ("lorenz95.observation_noise=-1", "lorenz95.observation_noise"),
        ("lorenz95.forcing=.nan", "lorenz95.forcing"),
        ("lorenz95.model_step=0.03", "not a whole multiple of `model_step`"),
        ("lorenz95.hybrid_size=8", "lorenz95.hybrid_size: must be at least"),
        ("lorenz95=3", "lorenz95: must be a section"),
        ("sensitivity.scenarios.mine.omgea=spread", "scenarios.mine.omgea: .*`omega`"),
        ("sensitivity.scenarios={a/b: {b: 5}}", "a scenario's name"),
        ("sensitivity.scenarios.mine.study=league", "mine.study: must be one with claims"),
        ("sensitivity.scenarios.mine={study: stations, b: 5}", "mine.b: unknown key"),
        ("sensitivity.scenarios.mine={b: [9, x]}", "mine.b: .*'x'"),
        ("sensitivity.scenarios.mine={b: []}", "mine.b: "),
        ("sensitivity.scenarios.mine={b: [8, 9], c: [8, 9]}", "only one key may list"),
        ("sensitivity.scenarios={x: {b: [8, 9]}, x-8: {c: 9}}", "`x-8` is taken"),
        ("lorenz95", "KEY=VALUE"),
    ],
)
def test_a_mistake_names_its_key(assignment, message):
    with pytest.raises(InputError, match=message):
        resolved(assignment)


@pytest.mark.parametrize(
    ("entry", "runs"),
    [
        ("b: [8, 9.5]", {"mine-8": 8, "mine-9.5": 9.5}),
        ("search_leads: [0, 2]", {"mine": [0, 2]}),
        ("search_leads: [[0, 2], [1, 2]]", {"mine-1": [0, 2], "mine-2": [1, 2]}),
        ("study: rank_dressing, underdispersive.half_width: [0.1]", {"mine-0.1": 0.1}),
    ],
)
def test_a_list_that_its_key_cannot_take_is_a_run_for_each_value(entry, runs):
    config = validate(resolved(f"sensitivity.scenarios.mine={{{entry}}}"))
    mine = [each for each in config.scenarios() if each.entry == "mine"]
    assert {each.name: value_in(each.section, *each.changes) for each in mine} == runs


def test_numbers_as_text_are_numbers():
    section = resolved("lorenz95={replicates: '3', truth_step: 1e-3}")["lorenz95"]
    assert (section["replicates"], section["truth_step"]) == (3, 0.001)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(encoding, tmp_path):
    (tmp_path / "c.yaml").write_bytes("# für\r\nlorenz95:\r\n  bin_width: 1\r\n".encode(encoding))
    assert resolved(files=[tmp_path / "c.yaml"])["lorenz95"]["bin_width"] == 1


def test_a_repeated_key_is_refused(tmp_path):
    (tmp_path / "c.yaml").write_text("seed: 1\nseed: 2\n")
    with pytest.raises(InputError, match=r"line 2.*`seed` is repeated"):
        resolved(files=[tmp_path / "c.yaml"])


def whole_numbers(settings, prefix=""):
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from whole_numbers(value, f"{prefix}{key}.")
        elif type(value) is int:
            yield f"{prefix}{key}", "{}"
        elif isinstance(value, list) and value and type(value[0]) is int:
            yield f"{prefix}{key}", "[9, {}]"


# The size of no array depends on these.
NOT_SIZES = ("seed", "stations.pitfall_lead", "stations.bootstrap_block", "league.", "sensitivity.")


def test_no_size_is_taken_that_no_machine_can_hold():
    taken = []
    for key, form in whole_numbers(json.loads(Request().config())):
        with suppress(InputError):
            resolved(f"{key}={form.format(3 * 10**9)}")
            taken.append(key)
    assert [key for key in taken if not key.startswith(NOT_SIZES)] == []
    with pytest.raises(InputError, match=r"lorenz95.training_forecasts: too large.* TB"):
        resolved("lorenz95.training_forecasts=1000000000")
    resolved("lorenz95.training_forecasts=100000")
