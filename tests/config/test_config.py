import json
from contextlib import suppress

import pytest

from bestmember.config.layers import flatten, nest
from bestmember.config.loading import merge_over_defaults, read_file, validate
from bestmember.config.scenarios import ScenarioTable, get_value
from bestmember.errors import InputError, InputWarning
from bestmember.pipeline.request import Request, read_config_files


def resolve(*assignments, files=()):
    """Return the config as the Snakefile reads it from what `./run` hands over."""
    request = Request("Snakefile", "results", [], read_config_files(files), list(assignments))
    return validate(merge_over_defaults(json.loads(request.config())))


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
        ("sweep.values.forcng=[8]", "sweep.values.forcng: unknown key. Did you mean `forcing`"),
        ("sweep.values.b=8", "sweep.values.b: must be a list"),
        ("sweep.values.b=[8, 8.0]", "lists the value 8.0 twice"),
        ("sweep.values={b: [8], hybrid_size: [64, 8]}", "run with b=8 hybrid_size=8 is not valid"),
        ("sweep={study: league, values.seed: [1]}", "sweep.study: must be one with claims"),
        ("sweep={values.b: [8], plot.lines: c}", "sweep.plot.lines: `c` is not swept"),
        ("sensitivity.scenarios.mine={b: 8, sweep.b: [9]}", "mine.b: is both set and swept"),
        ("lorenz95", "KEY=VALUE"),
        ("bin_width=1", "bin_width: unknown key. Did you mean `lorenz95.bin_width` or .*`stations"),
        ("lorenz95.Bin-Width=1", "Did you mean `bin_width`"),
        ("lorenz95.seed=1", r"lorenz95.seed: unknown key. Did you mean `seed`\?"),
        ("colour=red", "colour: unknown key. config/config.yaml lists every key.$"),
        ("resolution.centres=[{point: 60}]", "centres.0.point: unknown key. .*`points`"),
        ("sensitivity.scenarios.mine.draws=1", "is `lorenz95`. Did you mean `rank_dressing.draws`"),
        ("sensitivity.scenarios.mine.stations.bim=1", "mine.stations.bim: unknown key"),
        ("sensitivity.scenarios.mine.stand_ins.fit_cases=99", "cannot change the section"),
        ("sensitivity.scenarios.mine.omgea={}", "mine.omgea: unknown key"),
        ("sensitivity.scenarios.low_flor=null", "no such scenario to drop. .*`low_floor`"),
        ("sensitivity=3", "sensitivity: must be a section"),
        ("lorenz95.truth_step=1e-12", "lorenz95.truth_step: too near zero"),
        ("lorenz95.truth_step=1e-7", "lorenz95.truth_step: too small"),
        ("lorenz95.spin_up=1:30", "lorenz95.spin_up: .*'1:30'"),
        ("stations.last_start=2000-02-30", "stations.last_start: must be a date"),
        ("a=&a [*a]", r"`\*a` is used within its own value"),
        ("lorenz95=&a {b: *a}", r"`\*a` is used within its own value"),
    ],
)
def test_a_mistake_names_its_key(assignment, message):
    with pytest.raises(InputError, match=message):
        resolve(assignment)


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
    config = resolve(f"sensitivity.scenarios.mine={{{entry}}}")
    mine = [each for each in config.list_scenarios() if each.entry.name == "mine"]
    assert {each.name: get_value(each.section, *each.changes) for each in mine} == runs


def test_a_sweep_is_every_combination_and_may_change_any_section():
    values = "{seed: [0, 1], stations.bin_width: [1e-1], lorenz95.search_leads: [[0, 2], [1, 2]]}"
    config = resolve(f"sweep.values={values}")
    runs = config.list_scenarios("sweep")
    found = [(r.config.seed, r.config.stations.bin_width, r.section.search_leads[0]) for r in runs]
    assert found == [(0, 0.1, 0), (0, 0.1, 1), (1, 0.1, 0), (1, 0.1, 1)]
    assert runs[-1].folder == "sweep/lorenz95/search_leads-1_2+seed-1+stations.bin_width-0.1"
    assert runs[0].entry.plot == {"claim": None, "against": "search_leads", "lines": None}
    # A node of a cluster has only a folder's name to go by.
    shared = ScenarioTable(config, config.entries)["sweep/lorenz95/seed-1"].config
    assert (shared.seed, shared.stations.bin_width) == (1, 2.0)


@pytest.mark.parametrize(
    ("key", "given", "taken"),
    [("ensemble_sizes", "[4, 8]", [[1, 4], [1, 8]]), ("b", "[[8, 9]]", [8, 9])],
)
def test_a_swept_value_is_read_in_the_shape_of_its_key(key, given, taken):
    runs = resolve(f"sweep.values.{key}={given}").list_scenarios("sweep")
    assert [get_value(run.section, key) for run in runs] == taken


def test_numbers_as_text_are_numbers():
    section = resolve("lorenz95={replicates: '3', truth_step: 1e-3}").lorenz95
    assert (section.replicates, section.truth_step) == (3, 0.001)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(encoding, tmp_path):
    (tmp_path / "c.yaml").write_bytes("# für\r\nlorenz95:\r\n  bin_width: 1\r\n".encode(encoding))
    assert resolve(files=[tmp_path / "c.yaml"]).lorenz95.bin_width == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "`seed` is repeated"),
        ("lorenz95.b: 1\nlorenz95: {b: 2}", "`lorenz95.b` is repeated"),
        ("lorenz95:\n\tb: 2", "a tab"),
        ("seed: 1\n---\nseed: 2", "second document"),
    ],
)
def test_a_fault_in_a_file_names_its_line(text, message, tmp_path):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=f"line 2: .*{message}"):
        resolve(files=[tmp_path / "c.yaml"])


def test_yaml_is_read_as_it_was_meant(tmp_path):
    (tmp_path / "c.yaml").write_text(
        "numbers: [010, 0100, 08, -007, 1_000, 0x10, 01.50]\n"
        "no: &shared {010: 1, on: yes}\n"
        "copy: {<<: *shared, on: no}\n"
    )
    assert read_file(tmp_path / "c.yaml") == {
        "numbers": [10, 100, "08", -7, 1000, 16, 1.5],  # validation reads text as a number
        "no": {"010": 1, "on": True},
        "copy": {"010": 1, "on": False},
    }


def test_every_unknown_key_is_named_at_once():
    keys = ["sed", "lorenz95.x", "lorenz95.y", "perturbations.laser.z", "sensitivity.scenarios.a.w"]
    with pytest.raises(InputError) as refusal:
        resolve(*(f"{key}=1" for key in keys))
    named = [line.split(":")[0].strip() for line in str(refusal.value).splitlines()[1:]]
    assert sorted(named) == sorted(keys)


def test_a_scenario_can_be_dropped_by_a_later_layer(tmp_path):
    (tmp_path / "c.yaml").write_text("sensitivity.scenarios: {bins1: {b: 8}, bins2: {b: 9}}")
    dropping = "sensitivity.scenarios={bins1: null, low_floor: null}"
    names = {each.name for each in resolve(dropping, files=[tmp_path / "c.yaml"]).list_scenarios()}
    assert names & {"bins1", "bins2", "low_floor"} == {"bins2"}
    with pytest.warns(InputWarning, match="scenarios.mine: there is no such scenario"):
        resolve("sensitivity.scenarios.mine=null")


def test_a_scenario_is_the_run_that_its_keys_would_give():
    base = "lorenz95.start_spacing=null"
    config = resolve(base, "sensitivity.scenarios.mine.sampling_interval=0.05")
    (mine,) = (each for each in config.list_scenarios() if each.name == "mine")
    assert mine.section == resolve(base, "lorenz95.sampling_interval=0.05").lorenz95
    assert (mine.section.start_spacing, config.lorenz95.start_spacing) == (0.05, 0.1)


@pytest.mark.parametrize("number", [1e-320, 1e-12, -1e12, 1e308])
def test_no_absurd_number_is_taken(number):
    taken = set()
    for key, value in flatten(merge_over_defaults()):
        if isinstance(value, float) and not key.startswith("sensitivity."):
            with suppress(InputError):
                validate(merge_over_defaults(nest({key: number})))
                taken.add(key.rpartition(".")[2])
    assert taken <= {"bin_width"}


def list_whole_numbers(settings, prefix=""):
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from list_whole_numbers(value, f"{prefix}{key}.")
        elif type(value) is int:
            yield f"{prefix}{key}", "{}"
        elif isinstance(value, list) and value and type(value[0]) is int:
            yield f"{prefix}{key}", "[9, {}]"


# The size of no array depends on these.
NOT_SIZES = ("seed", "stations.pitfall_lead", "stations.bootstrap_block", "league.", "sensitivity.")


def test_no_size_is_taken_that_no_machine_can_hold():
    taken = []
    for key, form in list_whole_numbers(json.loads(Request().config())):
        with suppress(InputError):
            resolve(f"{key}={form.format(3 * 10**9)}")
            taken.append(key)
    assert [key for key in taken if not key.startswith(NOT_SIZES)] == []
    with pytest.raises(InputError, match=r"lorenz95.training_forecasts: too large.* TB"):
        resolve("lorenz95.training_forecasts=1000000000")
    resolve("lorenz95.training_forecasts=100000")
