"""The targets, files, columns and claim ids of ecd37e8. Additions pass, and removals fail."""

from pathlib import Path

import pytest
import yaml

from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.request import Request
from bestmember.storage.files import read_table

RELEASED = yaml.safe_load(Path(__file__).with_name("released_pipeline.yaml").read_text())


def test_targets(tmp_path):
    assert plan_request(tmp_path, Request(targets=RELEASED["targets"])).asked


@pytest.mark.xdist_group("everything")
def test_files_columns_and_claims(everything):
    assert [name for name in RELEASED["files"] if not (everything.results / name).is_file()] == []
    for name, columns in RELEASED["columns"].items():
        assert list(read_table(everything.results / name)[0])[: len(columns)] == columns, name
    claims = {claim["id"] for claim in read_table(everything.results / "claims.csv")}
    assert set(RELEASED["claims"]) <= claims
