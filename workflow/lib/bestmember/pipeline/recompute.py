"""Make the results again in a scratch folder, and compare values rather than stamps."""

import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.launch import Workflow, launch
from bestmember.pipeline.request import Request, write_config
from bestmember.provenance.freshness import FileProblem, PlannedJob
from bestmember.provenance.paths import IN_PIPELINE, PIPELINE, RECEIPTS
from bestmember.storage.files import open_netcdf


def find_recomputed_differences(
    request: Request, jobs: Sequence[PlannedJob], results: Path
) -> Iterator[FileProblem]:
    """Yield a problem for each data file, table or picture whose values a clean run does not give.

    The clean run makes those outputs of `jobs` that the folder `results` holds, under the config of
    `request`. Raises `InputError` if that run fails.
    """
    outputs = [name for job in jobs for name in job.outputs]
    compared = [name for name in outputs if _is_compared(name) and (results / name).is_file()]
    if not compared:
        return
    with tempfile.TemporaryDirectory() as scratch:
        workflow = Workflow(Path(scratch), PIPELINE / request.snakefile, request.results_name)
        for name in {name for job in jobs for name in job.inputs} - set(outputs):
            for file in () if name.startswith(IN_PIPELINE) else (name, f"{RECEIPTS}/{name}.json"):
                if not (results / file).is_file():
                    raise InputError(f"Nothing can be recomputed without {results / file}.")
                (workflow.results / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(results / file, workflow.results / file)
        configfile = write_config(request.config(), workflow.directory)
        targets = [str(Path(request.results_name, name)) for name in compared]
        # The league takes in the public data where that target is named.
        targets += ["public_data"] * ("public_data/claims.csv" in compared)
        with redirect_stdout(sys.stderr):
            status = launch([*targets, "--configfile", str(configfile)], workflow, summarise=False)
        if status != 0:
            raise InputError("The results could not be recomputed; the cause is shown above.")
        for name in compared:
            if difference := _compare_files(results / name, workflow.results / name):
                yield FileProblem(name, "differs", difference)


def _is_compared(name: str) -> bool:
    # A PDF is its PNG again, and the report shows only what is compared here.
    return name.endswith((".nc", ".csv", ".png"))


def _compare_files(stored: Path, fresh: Path) -> str | None:
    if stored.read_bytes() == fresh.read_bytes():
        return None
    try:
        if stored.suffix == ".nc":
            return _compare_values(stored, fresh)
        if stored.suffix == ".png":
            from PIL import Image

            with Image.open(stored) as old, Image.open(fresh) as new:
                return None if old.tobytes() == new.tobytes() else "a clean run draws it otherwise"
    except (OSError, InputError):
        return "it cannot be read"
    return "a clean run gives other rows"


def _compare_values(stored: Path, fresh: Path) -> str | None:
    with open_netcdf(stored) as old, open_netcdf(fresh) as new:
        if old.variables.keys() != new.variables.keys():
            return "a clean run gives other variables"
        for name, after in new.variables.items():
            before = old.variables[name]
            if not before.equals(after):
                if before.shape == after.shape and before.dtype.kind == "f":
                    return f"`{name}` is off by up to {float(abs(before - after).max().data):.3g}"
                return f"a clean run gives other values of `{name}`"
    return None
