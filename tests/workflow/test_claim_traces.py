"""From a claim's id to what it rests on, in the real studies."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

from bestmember.diff.published import PUBLISHED
from bestmember.pipeline import graph, job
from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.request import Request
from bestmember.provenance.claim_sources import TracedRow
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.history import read_history
from bestmember.provenance.stamps import read_receipts


def test_a_claim_leads_to_its_code_and_to_its_own_files_alone(lorenz95, cli, root):
    found = json.loads(cli("trace", "ignorance_gain_lead2", "-d", lorenz95.directory, "--json"))
    assert found["claim"]["published"] == "0.6"
    for function in found["functions"]:
        line = (root / function["file"]).read_text().splitlines()[function["line"] - 1]
        assert line.startswith(f"def {function['name']}(")
    assert [each["file"] for each in found["lineage"]["inputs"]] == ["lorenz95/data/summary.nc"]
    said = cli("trace", "ignorance_gain_lead2", "-d", lorenz95.results)
    assert "bin_width=2" in said and "lorenz95_truth" in said and "seed=0" in said
    assert "lorenz95_appendix" not in said and "!" not in said


class Disturbed(job.Job):
    """A job whose one input has other values, and that keeps what it would write."""

    def __init__(self, planned, disturbed):
        self.params, self.input, self.results = planned.params, planned.input, Path("results")
        self.disturbed, self.rows = disturbed, {}

    def _open(self, path):
        dataset = super()._open(path)
        if path == f"results/{self.disturbed}":
            rng = np.random.default_rng(0)
            for name, values in dataset.load().items():
                if values.dtype.kind == "f":
                    dataset[name] = values.copy(
                        data=values.data * rng.uniform(1, 1.1, values.shape)
                    )
        return dataset

    def write(self, result, name=None):
        self.rows |= {row["id"]: repr(row) for row in result if isinstance(row, TracedRow)}


@pytest.mark.xdist_group("everything")
def test_no_claim_moves_with_a_file_that_its_trace_leaves_out(everything, monkeypatch, root):
    planned, digest_wiring = {}, graph.digest_wiring

    def keep(snakemake_job, results):
        planned.update(dict.fromkeys(map(str, snakemake_job.output), snakemake_job))
        return digest_wiring(snakemake_job, results)

    monkeypatch.setattr(graph, "digest_wiring", keep)
    plan_request(everything.results, Request(**read_history(everything.results)[-1].request))
    monkeypatch.chdir(everything.directory)

    def rows(table, script, disturbed):
        monkeypatch.setattr(job, "current_job", lambda: Disturbed(planned[table], disturbed))
        return runpy.run_path(str(root / script))["job"].rows

    tables = {
        name: receipt for name, receipt in read_receipts(everything.results) if receipt.claims
    }
    assert len(tables) == 5
    for name, receipt in tables.items():
        usual, any_moved = rows(f"results/{name}", receipt.stamp.script, None), False
        for file in receipt.stamp.inputs:
            other = rows(f"results/{name}", receipt.stamp.script, file)
            for id in (id for id in usual if other.get(id) != usual[id]):
                assert file in (receipt.claims[id]["inputs"] or [file]), id
                any_moved = True
        assert any_moved


def test_no_result_is_made_by_code_that_reaches_the_published_values(tmp_path):
    found = plan_request(tmp_path, Request(targets=["all", "public_data", "sensitivity"]))
    code = CodeCache(tmp_path)
    for script in {each.script for each in found.jobs}:
        files = map(Path, code.pin(script).states)
        assert not [file for file in files if {PUBLISHED.name, "diff"} & set(file.parts)]
