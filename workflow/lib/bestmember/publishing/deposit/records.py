"""Lay out a deposit's results folder: the chosen results, and records that suit any machine.

The receipts and the history are rewritten in three ways. A result that is left out is marked as
discarded, so that no command calls it deleted. Times are cut to the day, so that equal runs give
the same deposit. And paths of this machine are replaced by what they stood for.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from bestmember.config.layers import merge
from bestmember.config.loading import merge_over_defaults
from bestmember.provenance.history import Run, name_steps, write_entry
from bestmember.provenance.ro_crate import write_crate
from bestmember.provenance.stamps import Receipt, save_receipt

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
    linked = {name for name in receipts if name not in omitted}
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
            config=reset_mirror(run.config),
            started=run.started[:_DAY],
            ended=run.ended and run.ended[:_DAY],
        )
        for run in runs
    ]
    for run in runs:
        write_entry(run, staged)
    write_crate(staged, runs)


def reset_mirror(settings: dict[str, Any]) -> dict[str, Any]:
    """Return settings in which any mirror of the public data gives way to the default address."""
    if "base_url" not in settings.get("public_data", {}):
        return settings
    address = merge_over_defaults()["public_data"]["base_url"]
    return merge(settings, {"public_data": {"base_url": address}})
