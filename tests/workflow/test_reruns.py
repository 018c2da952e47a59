"""Exactly the right jobs rerun, and give what a clean run gives."""

import json
import os
import shutil
import signal
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import pytest
from tests import job_server

from bestmember.pipeline.audit import audit, plan_request
from bestmember.pipeline.checking import check_folder
from bestmember.pipeline.job_plan import OVERVIEW
from bestmember.pipeline.request import Request
from bestmember.provenance.history import read_history
from bestmember.provenance.stamps import read_receipt
from bestmember.twin.panels import draw_error_growth
from bestmember.verification.scores import bits

SUMMARIES = {"bootstrap", "claims", "plot_skill"}
CONTROLS = {"bootstrap_controls"}
COMPARISONS = {"perturbed", "sizes", "plot_best_members"}
SCORING = {"score 1", "score 4", "controls", *COMPARISONS, *CONTROLS, *SUMMARIES}
DRESSING = {"dress 1", "dress 4", *SCORING}
FITTING = {"fit 1", "fit 4", "diagnose", "cases", "plot_cases", *DRESSING}


def append(path, text):
    with path.open("a") as file:
        file.write(f"\n{text}\n")


def name_job(rule, wildcards):
    """Name a job as the `run` fixture does."""
    words = [rule, *(value for value in wildcards.values() if value != "lorenz95")]
    return " ".join(words).removeprefix("lorenz95_")


def plan_reruns(run, *assignments):
    """Return the jobs that a run with these settings would start, without running any."""
    request = replace(Request(**read_history(run.results)[-1].request), assignments=assignments)
    plan = plan_request(run.results, request)
    due = {problem.file for problem in check_folder(run.results, plan)}
    return {name_job(job.rule, job.wildcards) for job in plan.asked if due & set(job.outputs)}


def audit_own_code(run):
    """Return the problems that `audit` finds, when started from the run's own copy of the code."""
    said = run.command("audit", run.results, "--json", env=run.environment, status=1).stdout
    return [each for each in json.loads(said)["findings"] if each["file"] not in OVERVIEW]


def test_nothing_reruns_for_touches_comments_or_a_new_installation(run, root):
    for path in run.results.rglob("t*.nc"):
        path.touch()
    code = run.with_own_code(root)
    append(code / "lib/bestmember/verification/scores.py", '"""A remark."""\ndef unused(): ...')
    append(code / "scripts/chain/fit.py", "# a remark")
    assert run() == set()


CHANGES = {
    "lorenz95.observation_noise=0.3": {"ensembles training", "ensembles validation", *FITTING},
    "lorenz95.bin_width=1": DRESSING,
    "lorenz95.ensemble_sizes=[1,2,4]": {"fit 2", "dress 2", "score 2", "sizes", *SUMMARIES},
    "lorenz95.bootstrap_resamples=12": CONTROLS | SUMMARIES,
    "stations.bin_width=1": set(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_each_parameter_reruns_exactly_what_it_touches(change, lorenz95):
    assert plan_reruns(lorenz95, change) == CHANGES[change]


@pytest.mark.slow
def test_real_reruns_are_the_planned_ones_and_end_as_a_clean_run(run, new_run):
    changes = []
    for change, jobs in CHANGES.items():
        changes.append(change)
        shutil.rmtree(run.directory / ".snakemake")
        assert run(*changes) == jobs
    clean = new_run()
    clean(*changes)
    assert run.contents() == clean.contents()


def test_a_code_edit_reruns_the_rules_that_reach_it(run, root):
    library = run.with_own_code(root) / "lib/bestmember"

    def edit(function):
        """Add a statement to the function's definition, and return the jobs that are then stale."""
        module = library.joinpath(*function.__module__.split(".")[1:]).with_suffix(".py")
        append(module, f"{function.__name__} = {function.__name__}")
        stamps = [read_receipt(run.results, each["file"]).stamp for each in audit_own_code(run)]
        return {name_job(stamp.rule, stamp.wildcards) for stamp in stamps}

    assert edit(draw_error_growth) == {"plot_best_members"}
    assert edit(bits) == {"plot_best_members", *SCORING}


def test_editing_a_method_reruns_only_the_jobs_that_used_it(run, root):
    methods = run.with_own_code(root) / "lib/bestmember/dressing/methods"

    def stale_after_editing(method):
        append(methods / f"{method}.py", "EDITED = True")
        return {Path(each["file"]).stem for each in audit_own_code(run) if "code" in each["causes"]}

    (methods / "bma.py").write_text("raise ImportError\n")
    assert stale_after_editing("climatology") == {"scores_climatology", "scores_ensemble-mean"}
    stale = stale_after_editing("best_guess")
    assert {"model_1", "dressed_1"} <= stale and not {"model_4", "dressed_4"} & stale


def test_a_killed_run_goes_on_to_the_same_bytes(run, lorenz95, users_python, monkeypatch):
    for name in ("scores_1", "summary"):
        (run.results / f"lorenz95/data/{name}.nc").unlink()
    log = run.results / "logs/lorenz95/bootstrap.log"
    log.unlink()
    line = [users_python, "-m", "bestmember", *run.words()]
    monkeypatch.delenv(job_server.ADDRESS, raising=False)  # its jobs would outlive the kill
    with subprocess.Popen(line, start_new_session=True, stderr=subprocess.DEVNULL) as process:
        while not log.exists() and process.poll() is None:
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == -signal.SIGKILL
    assert not (run.results / "report.html").exists()
    assert run() - CONTROLS == SUMMARIES  # those may have ended before the kill
    assert run.contents() == lorenz95.contents()


def test_thread_count_changes_no_byte(run, lorenz95):
    one_thread = [
        "--cores",
        "1",
        "--forcerun",
        "lorenz95_ensembles",
        "--until",
        "lorenz95_ensembles",
    ]
    assert run(options=one_thread) == {"ensembles training", "ensembles validation"}
    assert run.contents() == lorenz95.contents()


def test_a_scenario_shares_stages_and_equals_a_run_of_its_own(run):
    run.command(
        *run.words("results/sensitivity/mine/claims.csv"),
        *("--config", "sensitivity.scenarios.mine.probability_floor=0.2"),
    )
    scenario = run.results / "sensitivity/mine"
    made = {path.stem for path in scenario.glob("data/*")}
    scores = {f"scores_{name}" for name in (1, 4, "ensemble-mean", "climatology")}
    assert made == {*scores, "summary", "controls", "perturbed", "sizes"}
    claims = run.results / "lorenz95/claims.csv"
    assert claims.read_text() != (scenario / "claims.csv").read_text()
    run("lorenz95.probability_floor=0.2", target="results/lorenz95/claims.csv")
    assert claims.read_text() == (scenario / "claims.csv").read_text()


def test_a_scenario_varies_a_key_of_any_study(new_run):
    run, key = new_run(), "underdispersive.half_width"
    entry = f"sensitivity.scenarios.mine={{study: rank_dressing, {key}: [0.1]}}"
    run(entry, target="results/sensitivity/figures/varied_mine.png")
    own = run.results / "sensitivity/mine-0.1/rank_dressing"
    assert {path.name for path in own.glob("data/*")} == {"underdispersive.nc", "half_widths.nc"}
    assert audit(run.results).problems == []
    claims = run.results / "rank_dressing/claims.csv"
    assert claims.read_text() != (own / "claims.csv").read_text()
    run(f"rank_dressing.{key}=0.1", target="results/rank_dressing/claims.csv")
    assert claims.read_text() == (own / "claims.csv").read_text()


def test_a_bad_config_stops_the_run_before_any_job(new_run):
    run = new_run()
    said = run.command(*run.words(), "--config", "lorenz95.bin_widht=1", status=2).stderr
    assert "bin_width" in said and "Traceback" not in said
    assert not run.results.exists()


def test_a_failed_job_shows_its_cause(new_run):
    run = new_run()
    words = run.words("results/lorenz95/data/truth.nc", "--config", "lorenz95.truth_step=0.1")
    assert "Shorten `lorenz95.truth_step`" in run.command(*words, status=1).stderr


def test_each_stage_is_that_of_every_study(tmp_path):
    def rules(*targets, **limits):
        found = plan_request(tmp_path, Request(targets=list(targets), **limits))
        return {job.rule for job in found.asked}

    fitting = rules("fit")
    assert {"lorenz95_fit", "station_fit", "rank_dressing_experiment", "league_contest"} <= fitting
    assert not {"lorenz95_dress", "station_score", "resolution_summary"} & fitting
    dressing = rules("lorenz95", "stations", until=["dress"])
    assert {"lorenz95_dress", "station_score"} <= dressing and "lorenz95_score" not in dressing


@pytest.mark.parametrize(
    ("change", "own"),
    [
        ("bootstrap_resamples: 7", {"summary"}),
        ("appendix_trials: 7", {"appendix"}),
        ("search_variables: 2", {"training", "diagnosis", "model_4", "summary"}),
        ("b: 9", {"truth", "training", "validation", "diagnosis", "model_4", "summary"}),
    ],
)
def test_a_scenario_makes_only_what_its_settings_reach(change, own, tmp_path):
    request = Request(
        targets=["results/sensitivity/mine/claims.csv"],
        assignments=[f"sensitivity.scenarios.mine={{{change}}}"],
    )
    jobs = plan_request(tmp_path, request).asked
    made = {Path(n).stem for job in jobs for n in job.outputs if n.startswith("sensitivity/")}
    watched = {"truth", "training", "validation", "diagnosis", "model_4", "summary", "appendix"}
    assert made & watched == own


def test_the_pipeline_is_a_module_of_another_workflow(root, users_python, tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module theirs:\n    snakefile: {str(root / 'Snakefile')!r}\n"
        "    config: {'lorenz95': {'appendix_trials': 5},"
        " 'sensitivity.scenarios.mine': {'study': 'stations', 'bin_width': 1}}\n"
        "    prefix: 'inner'\n"
        "use rule * from theirs as their_*\n"
    )

    def snakemake(*words):
        line = [users_python, "-m", "snakemake", "-c1", *words]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    plan = snakemake("-n", "their_all", "their_public_data", "their_sensitivity")
    assert "inner/results/stations/figures/fig12_skill.png" in plan and "inner/inner" not in plan
    assert "inner/results/sensitivity/mine/stations/data/summary.nc" in plan
    assert "mine/stations/data/training.nc" not in plan
    snakemake("inner/results/lorenz95/data/appendix.nc")
    assert audit(tmp_path / "inner/results").problems == []
