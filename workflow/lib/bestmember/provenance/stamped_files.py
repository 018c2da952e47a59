"""Write a result with its stamp and its receipt."""

import os
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bestmember.provenance.claim_sources import TracedRow
from bestmember.provenance.paths import path_of
from bestmember.provenance.stamps import STAMP_KEY, Stamp, now, write_receipt
from bestmember.storage.files import atomic, write_table, write_text

PICTURES = (".png", ".pdf")
#: The formats that carry their stamp inside.
_STAMPED = (".nc", *PICTURES)
_LARGE_BYTES = 2**27


def write_result(
    result: Any,
    results: Path,
    name: str,
    stamp: Stamp,
    *,
    started: str | None = None,
    restamp: Callable[[], Stamp] | None = None,
    source_paths: Mapping[str, Path] | None = None,
    arguments: Mapping[str, Any] | None = None,
) -> None:
    """Write a result atomically, with its stamp inside if the format allows, and then its receipt.

    Parameters
    ----------
    result
        A dataset for `.nc`, a figure for `.png` or `.pdf`, rows for `.csv`, or else text.
        A `.pdf` may also be a function that takes the text for its keywords and returns its bytes.
    results, name
        The results folder, and the file's name within it.
    stamp
        What made the result.
    started
        When the work on the result began. By default, now.
    restamp
        Returns the stamp as it stands after the writing, since a result that is computed as it is
        written can load more code. If it raises, nothing is written.
    source_paths
        Where each of the stamp's `sources` lies, so that `audit` can notice a change to it.
    arguments
        For a figure, how its script was called, so that it can be drawn again.
    """
    started, path = started or now(), path_of(name, results)
    with atomic(path) as draft:
        _write_stamped(result, path, draft, stamp)
        while restamp and (latest := restamp()) != stamp:
            stamp = latest
            # A table holds no stamp to correct, and its rows may be a generator that is used up.
            if path.suffix in _STAMPED:
                _write_stamped(result, path, draft, stamp)
    rows = result if isinstance(result, list) else ()
    claims = {str(row["id"]): asdict(row.sources) for row in rows if isinstance(row, TracedRow)}
    relative = {
        source: os.path.relpath(file.absolute(), results.resolve())
        for source, file in (source_paths or {}).items()
    }
    write_receipt(results, name, stamp, started, now(), claims, relative, arguments)


def _write_stamped(result: Any, path: Path, draft: Path, stamp: Stamp) -> None:
    """Write a result to `draft`, in the format that the suffix of its final `path` names."""
    if path.suffix == ".nc":
        titled = result.assign_attrs(title=result.attrs.get("title", path.stem.replace("_", " ")))
        history = f"Made by the rule {stamp.rule} of bestmember"
        # Imported here, since planning a run needs neither xarray nor NumPy.
        from bestmember.storage.compression import write_compressed
        from bestmember.storage.save import save

        write = save if titled.nbytes > _LARGE_BYTES else write_compressed
        write(titled, draft, history=history, **{STAMP_KEY: stamp.to_json()})
    elif callable(result):
        draft.write_bytes(result(stamp.to_json()))
    elif path.suffix in PICTURES:
        metadata = {
            ".png": {STAMP_KEY: stamp.to_json()},
            ".pdf": {"Keywords": stamp.to_json(), "CreationDate": None},
        }
        _lay_out(result)
        result.savefig(draft, format=path.suffix[1:], metadata=metadata[path.suffix])
    elif path.suffix == ".csv":
        write_table(result, draft)
    else:
        write_text(result, draft)


def _lay_out(figure: Any) -> None:
    """Lay a figure out once. While it has a layout engine, each saving draws it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
