"""Regenerate a deposit's results: `python -m bestmember.pipeline.rerun DEPOSIT FOLDER [options]`.

`verify --rerun` starts this module of the *deposit's* code, which may be of an earlier release than
its own. So the module's name and its arguments must not change. The options are Snakemake's.
"""

import shutil
import sys
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.exits import exit_plainly
from bestmember.pipeline.launch import Workflow, launch
from bestmember.pipeline.request import Request
from bestmember.provenance.history import read_latest_run
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.stamps import receipt_path
from bestmember.publishing.deposit.layout import MANIFEST, RESULTS, parse_manifest
from bestmember.util.startup import start_process, start_quickly


def regenerate(deposit: Path, folder: Path, options: list[str]) -> int:
    """Make an unpacked deposit's results in `results` under `folder`, and return the exit status.

    Nothing is taken from the deposit's results but the settings and any forecasts of the author's.
    """
    manifest, stored = parse_manifest((deposit / MANIFEST).read_bytes()), deposit / RESULTS
    if (run := read_latest_run(stored)) is None:
        raise InputError(f"{stored} has lost the record of its latest run.")
    request = Request(**run.request).with_plugin_copies(stored)
    directory = folder / RESULTS if request.results_name == "." else folder
    workflow = Workflow(directory, PIPELINE / request.snakefile, request.results_name)
    for name in manifest.given:
        for file in (Path(name), receipt_path(Path(), name)):
            (workflow.results / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(stored / file, workflow.results / file)
    settings = ["--config", *request.assignments] if request.assignments else []
    return launch([*manifest.targets, *settings, *options], workflow, summarise=False)


if __name__ == "__main__":
    start_quickly()
    start_process()
    with exit_plainly():
        sys.exit(regenerate(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
