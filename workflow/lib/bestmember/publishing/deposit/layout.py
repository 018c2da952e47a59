"""The files of a deposit, and the two that describe the others: the manifest and the sums."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Literal

from pydantic import TypeAdapter

from bestmember.errors import InputError
from bestmember.provenance.outside_data import Origin

#: The folders of a deposit: a results folder, and a source tree that `pip` or `./run` can install.
RESULTS, CODE = "results", "code"
#: The file that holds the `Manifest`.
MANIFEST = "deposit.json"
#: The checksum of every other file, in the format of `sha256sum`.
SUMS = "SHA256SUMS"
#: The lock file, within the code, which pins every package.
LOCK_FILE = "envs/requirements.lock"

#: Why a result is not in a deposit. A `discarded` one was already gone from its folder.
Omission = Origin | Literal["large", "discarded"]

_FORMAT = 1
_SUM_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *](?:\./)?(.+)")


@dataclass(frozen=True)
class Manifest:
    """What made a deposit's results, how to make them again, and which of them were left out."""

    #: The release of bestmember, and the git commit if there was one.
    version: str
    commit: str
    #: Every Python, platform and version of each package that made any of the results.
    pythons: list[str]
    platforms: list[str]
    packages: dict[str, list[str]]
    #: The packages that the lock file lacks, or pins at another version than made the results.
    unlocked: list[str]
    #: The targets that regenerate all the results.
    targets: list[str]
    #: The results that no job makes, because they are a user's forecasts. A rerun starts from them.
    given: list[str]
    omitted: dict[str, Omission]
    format: int = _FORMAT

    @property
    def can_rerun(self) -> bool:
        """Whether the deposit holds all that a rerun starts from."""
        return self.omitted.keys().isdisjoint(self.given)

    def to_json(self) -> str:
        """Return the manifest as the JSON text of a deposit's `deposit.json`."""
        return json.dumps(asdict(self), indent=1) + "\n"


def parse_manifest(content: bytes) -> Manifest:
    """Read a manifest from its file's bytes.

    Raises `InputError` if a newer release wrote it, and another `ValueError` if it is damaged.
    """
    fields = json.loads(content)
    if isinstance(fields, dict) and fields.get("format", _FORMAT) != _FORMAT:
        raise InputError("A newer release made this deposit. Upgrade bestmember to verify it.")
    return TypeAdapter(Manifest).validate_python(fields)


def format_sums(checksums: Mapping[str, str]) -> str:
    """Return the text that `sha256sum` would print for files with these checksums, by name."""
    return "".join(f"{checksum}  {name}\n" for name, checksum in sorted(checksums.items()))


def parse_sums(content: bytes) -> dict[str, str]:
    """Read the output of `sha256sum`. Raises `ValueError` for a line of any other form."""
    checksums = {}
    for number, line in enumerate(content.decode("utf-8-sig").splitlines(), 1):
        if match := _SUM_LINE.fullmatch(line):
            checksums[match[2]] = match[1].lower()
        elif line.strip():
            raise ValueError(f"line {number} is not a checksum and a name")
    return checksums
