"""The stamp inside each result, and the receipt that is kept for it.

A stamp says what made a file, and holds nothing that differs between two equal runs. A receipt,
under `provenance/` in the results folder, adds what a file cannot hold: its own checksum and times.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from bestmember.provenance.paths import RECEIPTS, RUNS
from bestmember.storage.files import write_text

STAMP_KEY = "bestmember_stamp"
_PACKAGES = ("llvmlite", "matplotlib", "netCDF4", "numba", "numpy", "pandas", "scipy", "xarray")


@dataclass(frozen=True)
class Stamp:
    rule: str
    script: str
    code: str
    wildcards: dict[str, str]
    parameters: dict[str, Any]
    #: The job's own seed; None if it draws nothing.
    seed: int | None
    #: Path within the results folder, or `pipeline:` and a path within the pipeline, to SHA-256.
    inputs: dict[str, str]
    versions: dict[str, str]
    #: Files from outside, downloaded or a user's: name to SHA-256.
    sources: dict[str, str] = field(default_factory=dict)
    #: A digest of the order of the job's files, and of the names by which its script asks for them.
    wiring: str = ""
    #: The modules, such as dressing methods, that it loaded from tables. None stands for all.
    loaded: list[str] | None = None

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)


@dataclass(frozen=True)
class Receipt:
    stamp: Stamp
    sha256: str
    size: int
    started: str
    ended: str
    #: For a table of claims: each one's `ClaimSources`, by its id.
    claims: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: Whether a run removed the file on purpose, once it had been used.
    discarded: bool = False


def now() -> str:
    """The time, as receipts and the record hold it."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


@cache
def package_versions() -> dict[str, str]:
    """The versions of the packages that can change a result's bytes."""
    return {name: version(name) for name in _PACKAGES}


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def as_stamped(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Parameters as JSON holds them. Those under `unstamped` cannot change a result."""
    kept = {name: value for name, value in parameters.items() if name != "unstamped"}
    return json.loads(json.dumps(kept, sort_keys=True, default=str))


def receipt_path(results: Path, name: str) -> Path:
    return results / RECEIPTS / f"{name}.json"


def write_receipt(
    results: Path,
    name: str,
    stamp: Stamp,
    started: str,
    ended: str,
    claims: Mapping[str, dict[str, Any]] | None = None,
) -> None:
    """Record the file `name`, which has just been written under `results`."""
    file = results / name
    receipt = Receipt(stamp, sha256(file), file.stat().st_size, started, ended, dict(claims or {}))
    _save(receipt, results, name)


def discard(results: Path, name: str) -> None:
    """Remove a recorded file, and say so in its receipt."""
    if receipt := read_receipt(results, name):
        _save(replace(receipt, discarded=True), results, name)
        (results / name).unlink()


def _save(receipt: Receipt, results: Path, name: str) -> None:
    write_text(json.dumps(asdict(receipt), indent=1) + "\n", receipt_path(results, name))


def remove_with_receipt(results: Path, name: str) -> None:
    (results / name).unlink(missing_ok=True)
    receipt_path(results, name).unlink(missing_ok=True)


def read_receipt(results: Path, name: str) -> Receipt | None:
    """A file's receipt; None if it has none that can be read."""
    try:
        fields = json.loads(receipt_path(results, name).read_bytes())
        return Receipt(**{**fields, "stamp": Stamp(**fields["stamp"])})
    except (OSError, ValueError, TypeError, KeyError):
        return None


def receipts(results: Path) -> Iterator[tuple[str, Receipt]]:
    """Every recorded file's name and receipt, in order."""
    for path in sorted((results / RECEIPTS).rglob("*.json")):
        name = path.relative_to(results / RECEIPTS).as_posix().removesuffix(".json")
        if not path.is_relative_to(results / RUNS) and (receipt := read_receipt(results, name)):
            yield name, receipt


def embedded_stamp(path: Path) -> Stamp | None:
    """The stamp inside a NetCDF, PNG or PDF file; None if there is none that can be read."""
    try:
        return Stamp(**json.loads(_embedded_text(path)))
    except (OSError, ValueError, TypeError, LookupError, AttributeError, SyntaxError):
        return None


def _embedded_text(path: Path) -> str:
    if path.suffix == ".nc":
        import netCDF4

        with netCDF4.Dataset(path) as dataset:
            return dataset.getncattr(STAMP_KEY)
    if path.suffix == ".png":
        from PIL import Image

        with Image.open(path) as image:
            return image.info[STAMP_KEY]
    text = re.findall(rb"/Keywords\s*\(((?:\\.|[^\\)])*)\)", path.read_bytes())[-1]
    return re.sub(rb"\\(.)", rb"\1", text).decode()
