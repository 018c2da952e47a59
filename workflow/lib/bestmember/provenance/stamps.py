"""The stamp inside each result, and the receipt that is kept for it.

A stamp says what made a file, and holds nothing that differs between two equal runs. A receipt,
under `provenance/` in the results folder, repeats the stamp and adds what a file cannot hold: its
own checksum and the times of its job.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from bestmember.provenance.code.pinning import is_portable
from bestmember.provenance.paths import RECEIPTS, RUNS
from bestmember.storage.files import write_text

#: The name of the NetCDF attribute, and of the PNG text, that holds a stamp.
STAMP_KEY = "bestmember_stamp"
_SEAL_KEY = "seal"


@dataclass(frozen=True)
class Stamp:
    """What made a result: the rule, code, settings, inputs and packages."""

    rule: str
    script: str
    #: The fingerprint of the code that the script reaches.
    code: str
    wildcards: dict[str, str]
    parameters: dict[str, Any]
    #: The job's own seed; None if the job draws no random numbers.
    seed: int | None
    #: The SHA-256 of each input, by the name that `paths.name_of` gives it.
    inputs: dict[str, str]
    #: The version of each installed package that the script reaches.
    versions: dict[str, str]
    #: The SHA-256 of each file from outside, downloaded or a user's, by its name.
    sources: dict[str, str] = field(default_factory=dict)
    #: A digest of the order of the job's files, and of the names by which its script asks for them.
    wiring: str = ""
    #: The modules, such as dressing methods, that the job loaded by name. None stands for all.
    loaded: list[str] | None = None

    def to_json(self) -> str:
        """Return the stamp as the one line of JSON that a result holds."""
        return json.dumps(asdict(self), sort_keys=True)


@dataclass(frozen=True)
class Receipt:
    """The record that a job finished writing a result, with that file's checksum and size."""

    stamp: Stamp
    sha256: str
    size: int
    started: str
    ended: str
    #: For a table of claims: each claim's `ClaimSources`, by its id.
    claims: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: Whether a run removed the file on purpose, once it had been used.
    discarded: bool = False
    #: Where each of the stamp's `sources` that is a user's file lay, from the results folder.
    source_paths: dict[str, str] = field(default_factory=dict)
    #: For a figure: how its script was called, from `JobInputs.record_arguments`.
    arguments: dict[str, Any] = field(default_factory=dict)
    #: Whether the receipt itself has been changed since it was written. This is found on reading.
    edited: bool = False


def now() -> str:
    """Return the time in UTC, as receipts and the history hold it."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def sha256(path: Path) -> str:
    """Return the SHA-256 checksum of a file, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def convert_parameters(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Convert a rule's `params` to the plain JSON data that a stamp holds.

    Those under the key `unstamped` cannot change a result, and are left out. So is that key of each
    plug-in in the param `plugins`, and that whole param if it is empty.
    """
    kept = _drop_unstamped(parameters)
    if plugins := kept.pop("plugins", None):
        kept["plugins"] = {name: _drop_unstamped(record) for name, record in plugins.items()}
    return json.loads(json.dumps(kept, sort_keys=True, default=str))


def _drop_unstamped(parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if name != "unstamped"}


def write_sealed(fields: Mapping[str, Any], path: Path) -> None:
    """Write a record as JSON with a *seal*: a checksum of its own fields, which shows an edit."""
    write_text(json.dumps({**fields, _SEAL_KEY: _compute_seal(fields)}, indent=1) + "\n", path)


def read_sealed(path: Path) -> tuple[dict[str, Any], bool | None]:
    """Return the fields that `write_sealed` wrote, and whether they still match their seal.

    The second value is None if there is no seal, as in the records of earlier releases. Raises
    `OSError` or `ValueError` if the file cannot be read as a JSON object.
    """
    return _parse_sealed(path.read_bytes())


def _parse_sealed(content: bytes) -> tuple[dict[str, Any], bool | None]:
    fields = json.loads(content)
    if not isinstance(fields, dict):
        raise ValueError("A record must be a JSON object")
    seal = fields.pop(_SEAL_KEY, None)
    return fields, None if seal is None else seal == _compute_seal(fields)


def _compute_seal(fields: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(fields).encode()).hexdigest()


def receipt_path(results: Path, name: str) -> Path:
    """Return where the receipt of the result `name` is kept, within the folder `results`."""
    return results / RECEIPTS / f"{name}.json"


def write_receipt(
    results: Path,
    name: str,
    stamp: Stamp,
    started: str,
    ended: str,
    claims: Mapping[str, dict[str, Any]] | None = None,
    source_paths: Mapping[str, str] | None = None,
    arguments: Mapping[str, Any] | None = None,
) -> None:
    """Record the file `name`, which has just been written in the folder `results`.

    The other arguments become the fields of `Receipt` that bear their names.
    """
    file = results / name
    receipt = Receipt(stamp, sha256(file), file.stat().st_size, started, ended, dict(claims or {}))
    receipt = replace(
        receipt, source_paths=dict(source_paths or {}), arguments=dict(arguments or {})
    )
    save_receipt(receipt, results, name)


def mark_discarded(results: Path, name: str) -> None:
    """Note in the receipt of the result `name` that the file is deleted on purpose, for space."""
    if receipt := read_receipt(results, name):
        save_receipt(replace(receipt, discarded=True), results, name)


def save_receipt(receipt: Receipt, results: Path, name: str) -> None:
    """Write a receipt, with its seal, for the result `name` of the folder `results`."""
    fields = asdict(receipt)
    del fields["edited"]
    write_sealed(fields, receipt_path(results, name))


def read_receipt(results: Path, name: str) -> Receipt | None:
    """Return the receipt of the result `name`, or None if it has none that can be read."""
    try:
        return parse_receipt(receipt_path(results, name).read_bytes())
    except (OSError, ValueError):
        return None


@lru_cache(maxsize=4096)  # a run reads each receipt about ten times
def parse_receipt(content: bytes) -> Receipt | None:
    """Return the receipt that a file's bytes hold, or None if they hold none."""
    try:
        fields, matches_seal = _parse_sealed(content)
        stamp = Stamp(**fields.pop("stamp"))
        # The releases that write portable fingerprints seal every receipt.
        edited = is_portable(stamp.code) if matches_seal is None else not matches_seal
        return Receipt(stamp, **fields, edited=edited)
    except (ValueError, TypeError, KeyError, AttributeError):
        return None


def read_receipts(results: Path) -> Iterator[tuple[str, Receipt]]:
    """Yield the name and receipt of every result that a folder records, sorted by path."""
    for path in sorted((results / RECEIPTS).rglob("*.json")):
        name = path.relative_to(results / RECEIPTS).as_posix().removesuffix(".json")
        if not path.is_relative_to(results / RUNS) and (receipt := read_receipt(results, name)):
            yield name, receipt


def read_embedded_stamp(path: Path) -> Stamp | None:
    """Return the stamp inside a NetCDF, PNG or PDF file, or None if none can be read."""
    try:
        return Stamp(**json.loads(_read_embedded_text(path)))
    except (OSError, ValueError, TypeError, LookupError, AttributeError, SyntaxError, RuntimeError):
        return None


def _read_embedded_text(path: Path) -> str:
    if path.suffix == ".nc":
        import netCDF4

        with netCDF4.Dataset(path) as dataset:
            return dataset.getncattr(STAMP_KEY)
    if path.suffix == ".png":
        from PIL import Image

        with Image.open(path) as image:
            return image.info[STAMP_KEY]
    if path.suffix == ".pdf":
        text = re.findall(rb"/Keywords\s*\(((?:\\.|[^\\)])*)\)", path.read_bytes())[-1]
        return re.sub(rb"\\(.)", rb"\1", text).decode()
    raise LookupError(f"A {path.suffix} file holds no stamp")
