"""Snapshots of single scenarios, such as two runs of a sweep, for `diff` to compare."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from bestmember.config.loading import merge_over_defaults, validate
from bestmember.config.scenarios import FIXED_SECTIONS, ScenarioTable, name_run
from bestmember.config.yaml_text import parse_yaml
from bestmember.diff.snapshots import Snapshot, assemble_snapshot
from bestmember.errors import InputError
from bestmember.provenance.claim_tables import mark_stale, read_claims
from bestmember.provenance.history import find_makers, read_history
from bestmember.provenance.paths import CLAIMS, resolve_results_folder
from bestmember.provenance.stamps import Receipt, read_receipt, sha256
from bestmember.provenance.steps import make_step
from bestmember.storage.files import read_table
from bestmember.util.text import format_count, format_list


def find_scenario(side: str, directory: Path) -> tuple[Path, str] | None:
    """Return the results folder and the folder within it that a side of `diff` names, if any.

    `side` is the path of a scenario's or a study's folder. For the sweep in `directory` it may
    also be a run's name, or its values, as in `forcing=8,seed=0`. Raises `InputError` if such
    values fit no run or several.
    """
    path = Path(side).absolute()
    for folder in (path, directory.absolute() / side, directory.absolute() / "results" / side):
        for results in folder.parents if (folder / CLAIMS).is_file() else ():
            name = folder.relative_to(results).as_posix()
            if read_receipt(results, f"{name}/{CLAIMS}"):
                return results, name
    if path.exists() or not {"=", "-"} & set(side):
        return None
    runs: list[str] = []
    with suppress(InputError, OSError, KeyError):
        results = resolve_results_folder(directory)
        runs = list(dict.fromkeys(row["run"] for row in read_table(results / "sweep/sweep.csv")))
    if "=" not in side:
        return next(((results, run) for run in runs if Path(run).name == side), None)
    if not runs:
        raise InputError(f"{directory} has no finished sweep. Name its folder with -d.")
    parts = set(name_run(parse_yaml("{" + side.replace("=", ": ") + "}", side)).split("+"))
    fitting = [run for run in runs if parts <= set(Path(run).name.split("+"))]
    if len(fitting) != 1:
        names = format_list([Path(run).name for run in fitting or runs], 3)
        raise InputError(
            f"`{side}` fits {format_count(len(fitting), 'run')} of the sweep, and must fit one. "
            f"Give a value for each key. {'They' if fitting else 'Its runs'} are {names}."
        )
    return results, fitting[0]


def snapshot_scenario(results: Path, folder: str) -> Snapshot:
    """Take a snapshot of one scenario: its claims, its config, and the files behind the claims.

    The files are named within their scenario's folder, as `data/truth.nc` is, so that those of two
    scenarios pair up. The claims count as stale if a file behind them has been made again since.
    """
    table = f"{folder}/{CLAIMS}"
    receipts = _collect_receipts(results, table)
    steps = {}
    for name, receipt in receipts.items():
        path = results / name
        step = make_step(receipt, sha256(path) if path.is_file() else receipt.sha256)
        steps[_shorten(name)] = replace(step, inputs=list(map(_shorten, step.inputs)))
    is_stale = any(
        name in receipts and receipts[name].sha256 != checksum
        for receipt in receipts.values()
        for name, checksum in receipt.stamp.inputs.items()
    )
    claims = read_claims(results / table)
    claims = mark_stale(claims, {claim["id"] for claim in claims if is_stale})
    run = find_makers(read_history(results), receipts).get(table)
    snapshot = assemble_snapshot(folder, claims, run, steps)
    # These claims were made, whatever became of that run's other jobs.
    status = "succeeded" if run else "unknown"
    return replace(snapshot, config=_resolve_config(snapshot.config, folder), status=status)


def _collect_receipts(results: Path, name: str) -> dict[str, Receipt]:
    """Return the receipts of a file and of all that it was made from, earliest first."""
    found: dict[str, Receipt] = {}

    def visit(name: str) -> None:
        if name not in found and (receipt := read_receipt(results, name)):
            for each in receipt.stamp.inputs:
                visit(each)
            found[name] = receipt

    visit(name)
    return found


def _shorten(name: str) -> str:
    _, data, file = name.rpartition("/data/")
    return f"data/{file}" if data else Path(name).name


def _resolve_config(recorded: dict[str, Any], folder: str) -> dict[str, Any]:
    """Return a scenario's own config from that of its run, or {} if that no longer has it."""
    with suppress(InputError, LookupError):
        config = validate(merge_over_defaults(recorded))
        own = ScenarioTable(config, config.entries)[folder].config
        return own.model_dump(mode="json", exclude=set(FIXED_SECTIONS)) if recorded else {}
    return {}
