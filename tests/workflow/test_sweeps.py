"""Sweeps: which jobs they plan, and what a whole one writes."""

import json
from collections import Counter

import pytest
import xarray as xr

from bestmember.pipeline.audit import audit, plan_request
from bestmember.pipeline.discarding import _list_finished_inputs
from bestmember.pipeline.request import Request, format_assignments, read_config_files
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.stamps import read_receipts
from bestmember.storage.files import read_table

QUICK = PIPELINE / "config/quick.yaml"


def plan(folder, target="sweep", **settings):
    request = Request(
        targets=[target], files=read_config_files([QUICK]), assignments=format_assignments(settings)
    )
    return plan_request(folder, request)


def plan_sweep(folder, study, **values):
    return plan(folder, sweep={"study": study, "values": values}).asked


def unfold(jobs):
    """Map each file to all that decides it, with no folder's name in that."""
    recipes = {}
    for job in jobs:
        inputs = [recipes[name] for name in job.inputs]
        for name in job.outputs:
            recipe = [job.script.name, job.parameters, inputs, name.rpartition("/")[2]]
            recipes[name] = hash(json.dumps(recipe, sort_keys=True))
    return recipes


@pytest.mark.parametrize(
    ("study", "values", "last"),
    [
        # Both lists of sizes end in 4, so their ensembles are the same.
        ("lorenz95", {"forcing": [8, 10], "ensemble_sizes": [[2, 4], [3, 4]]}, "lorenz95.{}"),
        ("stations", {"model_error": [0.6, 0.9], "bin_width": [1, 4]}, "stations.{}"),
        pytest.param(
            "resolution",
            {"summer_forcing": [11, 13], "sector": [4, 5]},
            "resolution.{}",
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "public_data",
            {"stations.bin_width": [1, 4], "perturbations.laser.delays": [6, 7]},
            "{}",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_runs_share_every_identical_job_and_no_other(study, values, last, tmp_path):
    jobs = plan_sweep(tmp_path, study, **values, seed=[0, 1])
    recipes = unfold(jobs)
    counts = Counter(recipes.values())
    assert [name for name, recipe in recipes.items() if counts[recipe] > 1] == []
    own = {last.format(key): each[-1] for key, each in values.items()}
    alone = unfold(plan(tmp_path, f"results/{study}/claims.csv", seed=1, **own).asked)
    assert recipes[jobs[-2].inputs[-1]] == alone[f"{study}/claims.csv"]


def test_a_value_added_anywhere_moves_no_job(tmp_path):
    small = unfold(plan_sweep(tmp_path, "lorenz95", b=[9], observation_noise=[0.1], seed=[1]))
    values = {"seed": [0, 1], "observation_noise": [0.4, 0.1], "b": [8, 9.0]}
    large = unfold(plan_sweep(tmp_path, "lorenz95", **values))
    changed = {name for name in small if large[name] != small[name]}
    assert all(name.rpartition("/")[2].startswith("sweep.") for name in changed)
    assert "sweep/lorenz95/b-9+seed-1/data/truth.nc" in small
    assert not any(name.startswith("sensitivity/") for name in large)


def test_a_scenario_may_sweep_on_top_of_its_own_changes(tmp_path):
    entry = {"study": "stations", "model_error": 0.9, "sweep": {"bin_width": [1, 4]}}
    found = plan(tmp_path, "sensitivity", sensitivity={"scenarios": {"grid": entry}})
    made = {name for job in found.asked for name in job.outputs if "/grid/" in name}
    assert {"sensitivity/grid/sweep.csv", "sensitivity/grid/figures/sweep.png"} <= made
    assert [name for name in made if "training" in name] == [
        "sensitivity/grid/stations/data/training.nc"
    ]
    # A further value will need what the runs share, so only their own files are discarded.
    discarded = made & set(_list_finished_inputs(found))
    assert discarded and all("/bin_width-" in name for name in discarded)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("lorenz95", "nothing to sweep"),
        ("lorenz95 b=8, 9", "`9` is not KEY=VALUES"),
        ("lorenz95 seed=3..1", "a range goes upward"),
        ("lorenz95 b=8,9 closure_samples=10,20", "`closure_samples` reaches no claim"),
        ("lorenz95 b=8,9 --claim ignorance_gain_lead", "Did you mean `ignorance_gain_lead2`"),
    ],
)
def test_a_mistake_is_refused_before_any_job(words, message, cli, tmp_path):
    assert message in cli("sweep", *words.split(), "-d", tmp_path, status=2)
    assert not list(read_receipts(tmp_path / "results"))


@pytest.mark.slow
def test_a_whole_sweep(run, cli):
    def sweep(*words):
        before = dict(read_receipts(run.results))
        words = ["sweep", "lorenz95", "bootstrap_resamples=7", *words, "--configfile", QUICK]
        done = run.command(*words, "-d", run.directory, "--claim", "eq_a5_approximates")
        said = done.stdout + done.stderr
        new = (r.stamp for name, r in read_receipts(run.results) if r != before.get(name))
        return said, sorted({(s.rule, *s.wildcards.values()) for s in new if s.wildcards})

    said, ran = sweep("appendix_trials=20")
    assert said.startswith("Sweep of lorenz95: 1 run (") and f", {len(ran)} jobs to do" in said
    planned, nothing = sweep("appendix_trials=9,20", "-n")
    _, ran = sweep("appendix_trials=9,20")
    listed = sorted(line.split()[0] for line in planned.splitlines()[1:-1])
    assert not nothing and listed == [rule for rule, _ in ran]
    new = "sweep/lorenz95/appendix_trials-9"
    assert ran == [
        ("lorenz95_appendix", new),
        ("lorenz95_claims", f"{new}+bootstrap_resamples-7"),
        ("sweep_plot", "sweep"),
        ("sweep_tables", "sweep"),
    ]
    assert audit(run.results).problems == []

    def find(table):
        return [row for row in read_table(run.results / table) if row["id"] == "eq_a5_approximates"]

    (study,), (changed, usual) = find("lorenz95/claims.csv"), find("sweep/sweep.csv")
    assert (changed["appendix_trials"], usual["appendix_trials"]) == ("9", "20")
    assert changed["reproduced"] != usual["reproduced"] == study["reproduced"]
    assert find("claims.csv")[0]["reproduced"] == study["reproduced"]
    with xr.open_dataset(run.results / "sweep/sweep.nc") as stored:
        cell = stored.sel(claim="eq_a5_approximates", appendix_trials=9, bootstrap_resamples=7)
        assert cell["reproduced"] == float(changed["reproduced"])

    sides = ["appendix_trials=20", run.results / changed["run"]]
    found = json.loads(cli("diff", *sides, "-d", run.directory, "--json", status=1))
    assert found["cause"]["config"] == [{"key": "lorenz95.appendix_trials", "old": 20, "new": 9}]
    assert [stage["rule"] for stage in found["first_stages"]] == ["lorenz95_appendix"]
    assert "eq_a5_approximates" in [move["id"] for move in found["claims"]["moved"]]
    assert "fits 2 runs" in cli(
        "diff", "bootstrap_resamples=7", sides[0], "-d", run.directory, status=2
    )
