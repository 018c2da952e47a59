"""Lay out a deposit's results folder: the chosen results, and records that suit any machine.

The receipts and the history are rewritten in three ways. A result that is left out is marked as
discarded, so that no command calls it deleted. Times are cut to the day, so that equal runs give
the same deposit. And paths of this machine are replaced by what they stood for.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import Any

from bestmember.config.layers import merge
from bestmember.config.loading import merge_over_defaults
from bestmember.plugins.source import name_plugin
from bestmember.provenance.history import Run, name_steps, write_entry
from bestmember.provenance.ownership import read_checksums, record_checksums
from bestmember.provenance.paths import name_plugin_copy
from bestmember.provenance.ro_crate import write_crate
from bestmember.provenance.stamps import Receipt, save_receipt
from bestmember.publishing.deposit.layout import RESULTS

_DAY = len("YYYY-MM-DD")


def stage_results(
    results: Path,
    staged: Path,
    receipts: Mapping[str, Receipt],
    runs: Sequence[Run],
    omitted: Collection[str],
) -> None:
    """Fill the new folder `staged` with rewritten records, and with links to the packed results.

    Parameters
    ----------
    results
        The results folder, which is not changed.
    staged
        The folder that becomes the deposit's `results`.
    receipts
        The receipt of every result, by name.
    runs
        The folder's history, with requests that name no file of this machine.
    omitted
        The names of the results that keep only their receipts.
    """
    plugins = list_plugin_files(results, receipts, runs[-1])
    linked = {*plugins, *(name for name in receipts if name not in omitted)}
    linked.update(name for run in runs for name in (*run.workflow, name_steps(run.number)))
    for name in (name for name in linked if (results / name).is_file()):
        (staged / name).parent.mkdir(parents=True, exist_ok=True)
        (staged / name).symlink_to(results / name)
    for name, receipt in receipts.items():
        portable = replace(
            receipt,
            started=receipt.started[:_DAY],
            ended=receipt.ended[:_DAY],
            discarded=name in omitted,
            source_paths={key: Path(path).name for key, path in receipt.source_paths.items()},
        )
        save_receipt(portable, staged, name)
    runs = [
        replace(
            run,
            config=remove_local_paths(run.config, plugins),
            started=run.started[:_DAY],
            ended=run.ended and run.ended[:_DAY],
        )
        for run in runs
    ]
    for run in runs:
        write_entry(run, staged)
    record_checksums(staged, plugins)
    write_crate(staged, runs)


def list_plugin_files(results: Path, receipts: Mapping[str, Receipt], latest: Run) -> list[str]:
    """Name the files of the copies of the plug-ins that made the results, or that the config lists.

    An earlier version of a plug-in that made the results is not among them.
    """
    used = {name: record["code"] for name, record in list_plugin_records(receipts)}
    listed = dict.fromkeys(map(name_plugin, latest.config.get("plugins", ())), "[0-9a-f]" * 12)
    patterns = [f"{name_plugin_copy(name, code)}/*" for name, code in (listed | used).items()]
    return [n for n in read_checksums(results) if any(fnmatchcase(n, each) for each in patterns)]


def list_plugin_records(receipts: Mapping[str, Receipt]) -> list[tuple[str, dict[str, Any]]]:
    """Return the name of each plug-in that a stamp names, with what the stamp says of it."""
    return [
        pair for r in receipts.values() for pair in r.stamp.parameters.get("plugins", {}).items()
    ]


def remove_local_paths(settings: dict[str, Any], plugin_files: Sequence[str]) -> dict[str, Any]:
    """Return settings that name no place on this machine.

    A mirror of the public data gives way to the default address. A plug-in's path gives way to that
    of its copy among `plugin_files`, from the top of the deposit, or else to its file's bare name.
    """

    def find_copy(path: str) -> str:
        pattern = f"{name_plugin_copy(name_plugin(path), '*')}/{Path(path).name}"
        copies = (
            f"{RESULTS}/{name}" for name in plugin_files if PurePosixPath(name).match(pattern)
        )
        return next(copies, Path(path).name)

    if "base_url" in settings.get("public_data", {}):
        address = merge_over_defaults()["public_data"]["base_url"]
        settings = merge(settings, {"public_data": {"base_url": address}})
    if settings.get("plugins"):
        settings = settings | {"plugins": list(map(find_copy, settings["plugins"]))}
    return settings
