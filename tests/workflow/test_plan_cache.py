"""A repeated command does without Snakemake only if planning again would change nothing."""

import shutil
import sys
from dataclasses import replace

import pytest

from bestmember.pipeline.audit import audit, plan_request
from bestmember.pipeline.plan_cache import PlanCache
from bestmember.provenance.history import read_history


def test_the_kept_plan_serves_only_an_unchanged_command_and_folder(run, root, cli, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])  # Snakemake adds the Snakefile's folder
    settings = shutil.copy(root / "config/quick.yaml", run.directory)
    words = ["lorenz95", "-d", str(run.directory), "--configfile", str(settings)]

    def run_if_idle(*more):
        return PlanCache.for_command([*words, *more]).run_if_idle(pytest.fail)

    assert run_if_idle() is None
    cli("reproduce", *words)
    runs = len(read_history(run.results))
    outcome = run_if_idle()
    assert outcome.succeeded and not outcome.made and not outcome.left
    planned = plan_request(run.results, outcome.request)
    assert outcome.plan.info == replace(planned.info, given=outcome.plan.info.given)
    for kept, fresh in ((outcome.plan.asked, planned.asked), (outcome.plan.jobs, planned.jobs)):
        assert {job.outputs: job for job in kept} == {job.outputs: job for job in fresh}
    assert len(read_history(run.results)) == runs + 1 and not audit(run.results).problems

    assert run_if_idle("--config", "lorenz95.bin_width=1") is None
    scores = run.results / "lorenz95/data/scores_1.nc"
    for path in (scores, run.directory / "quick.yaml", run.results / "stations/claims.csv"):
        earlier = path.read_bytes() if path.exists() else None
        path.parent.mkdir(exist_ok=True)
        path.write_bytes((earlier or b" ")[:-1] + b"#")
        assert run_if_idle() is None, path
        path.write_bytes(earlier) if earlier else path.unlink()
    assert len(read_history(run.results)) == runs + 1
    assert "Nothing to be done" in cli("reproduce", *words)


@pytest.mark.parametrize(
    "words",
    ["-n", "--forceall", "-R fit", "--profile slurm", "-s other", "--configfile no", "-d"],
)
def test_any_other_option_goes_to_snakemake(words):
    assert PlanCache.for_command(["lorenz95", *words.split()]) is None


def test_a_change_to_a_rule_is_another_digest(tmp_path, monkeypatch):
    monkeypatch.setattr("bestmember.pipeline.plan_cache.PIPELINE", tmp_path)
    (rules := tmp_path / "workflow/rules/a.smk").parent.mkdir(parents=True)
    rules.write_text("threads: 1")
    before = PlanCache.for_command([])
    assert PlanCache.for_command([]) == before
    rules.write_text("threads: 2")
    assert PlanCache.for_command([]) != before
