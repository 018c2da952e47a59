"""Check a deposit's files, and compare its code and packages with this machine's.

The deposit is only read: none of its code is imported or run, and nothing is written.
"""

import hashlib
import platform
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from bestmember.errors import InputError
from bestmember.provenance.code.packages import read_versions
from bestmember.provenance.paths import RECEIPTS, RECORD, RUNS
from bestmember.provenance.stamps import parse_receipt, sha256
from bestmember.publishing.deposit.layout import (
    CODE,
    LOCK_FILE,
    MANIFEST,
    RESULTS,
    SUMS,
    Manifest,
    parse_manifest,
    parse_sums,
)
from bestmember.publishing.deposit.opening import READ_ERRORS, Deposit
from bestmember.publishing.deposit.source_tree import is_source, list_code_files

_REQUIRED = (MANIFEST, RECORD, f"{CODE}/{LOCK_FILE}", f"{RESULTS}/{RECORD}")
_NOT_RECEIPTS = (f"{RESULTS}/{RUNS}/", f"{RESULTS}/{RECEIPTS}/plugins/")


@dataclass(frozen=True)
class Verification:
    """What was found in a deposit. It is sound if `problems` is empty."""

    #: The names of the files that the deposit should hold, besides the list of their sums.
    listed: list[str]
    #: What is wrong with each file, as a clause, by the file's name.
    problems: dict[str, str]
    #: None if the manifest cannot be read.
    manifest: Manifest | None
    #: The files of the source tree that differ on this machine, or that only one side has.
    code_differences: list[str]
    #: A clause for each of Python, the platform and the packages that differs on this machine.
    environment_differences: list[str]


def verify(deposit: Deposit) -> Verification:
    """Check every file of an open deposit against its sum, and every result against its receipt."""
    if SUMS not in deposit.sizes:
        return Verification([], {SUMS: "it is missing"}, None, [], [])
    try:
        sums = parse_sums(deposit.read(SUMS))
    except READ_ERRORS as error:
        return Verification([], {SUMS: f"it cannot be read: {error}"}, None, [], [])
    problems, manifest = dict(_check_sums(deposit, sums)), None
    if MANIFEST not in problems:
        try:
            manifest = parse_manifest(deposit.read(MANIFEST))
        except InputError:
            raise
        except READ_ERRORS:
            problems[MANIFEST] = "it is not a manifest"
    intact = {name: checksum for name, checksum in sums.items() if name not in problems}
    problems = dict(_check_receipts(deposit, intact, sums)) | problems
    return Verification(
        listed=list(sums),
        problems=dict(sorted(problems.items())),
        manifest=manifest,
        code_differences=_compare_code(sums),
        environment_differences=list(_compare_environment(manifest)) if manifest else [],
    )


def _check_sums(deposit: Deposit, sums: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for name in {*sums, *_REQUIRED} - deposit.sizes.keys():
        yield name, "it is missing"
    for name in deposit.sizes.keys() - {SUMS}:
        if name in sums:
            try:
                with deposit.open(name) as file:
                    checksum = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
            except READ_ERRORS:
                yield name, "it is damaged, and cannot be read"
                continue
            if checksum != sums[name]:
                yield name, f"its checksum is not the one in {SUMS}"
        # An unpacked deposit gathers caches, and its reader may keep notes beside the README.
        elif name in _REQUIRED or deposit.is_zip or ("/" in name and _is_visible(name)):
            yield name, f"it is not listed in {SUMS}"


def _is_visible(name: str) -> bool:
    return all(map(is_source, name.split("/")))


def _check_receipts(
    deposit: Deposit, intact: Mapping[str, str], sums: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Find a result that was changed, added or removed before the sums were written anew."""
    records = f"{RESULTS}/{RECEIPTS}/"
    for name in (name for name in intact if name.startswith(f"{RESULTS}/")):
        if not name.startswith(records):
            receipt_name = f"{records}{name.removeprefix(f'{RESULTS}/')}.json"
            if name != f"{RESULTS}/{RECORD}" and _is_visible(name) and receipt_name not in sums:
                yield name, "it has no receipt"
        elif name.endswith(".json") and not name.startswith(_NOT_RECEIPTS):
            result = f"{RESULTS}/{name.removeprefix(records).removesuffix('.json')}"
            try:
                receipt = parse_receipt(deposit.read(name))
            except READ_ERRORS:
                receipt = None
            if receipt is None or receipt.edited:
                yield name, "this receipt was changed after it was written"
            elif result not in sums and not receipt.discarded:
                yield result, "it has a receipt, and is missing"
            elif intact.get(result, receipt.sha256) != receipt.sha256:
                yield result, "its checksum is not the one in its receipt"


def _compare_code(sums: Mapping[str, str]) -> list[str]:
    theirs = {n.removeprefix(f"{CODE}/"): s for n, s in sums.items() if n.startswith(f"{CODE}/")}
    ours = {name: sha256(path) for name, path in list_code_files().items()}
    return sorted(name for name in theirs.keys() | ours if theirs.get(name) != ours.get(name))


def _compare_environment(manifest: Manifest) -> Iterator[str]:
    installed = read_versions(filter(None, manifest.packages))
    pairs = {
        "Python": (manifest.pythons, platform.python_version()),
        "the platform": (manifest.platforms, platform.platform()),
        **{n: (v, installed.get(n, "not installed")) for n, v in manifest.packages.items()},
    }
    for name, (theirs, ours) in pairs.items():
        if theirs != [ours]:
            yield f"{name} was {' and '.join(theirs)} and is {ours}"
