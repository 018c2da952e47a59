"""Why two snapshots differ, from which stage on, and what that did to the claims."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from bestmember.claims.moves import Move, moves
from bestmember.config.changes import Change, find_changes
from bestmember.diff.snapshots import Snapshot
from bestmember.provenance.claim_tables import list_stale
from bestmember.provenance.code.pinning import is_portable
from bestmember.provenance.differences import Cause, stamp_differences
from bestmember.provenance.steps import Step, list_differing, list_first_differing

_REASONS: dict[Cause, str] = {
    "release": "an earlier release's code, which cannot be compared",
    "code": "other code",
    "versions": "other package versions",
    "input names": "other input files",
    "sources": "other data from outside",
}


@dataclass(frozen=True)
class Stage:
    """A rule whose files differ though nothing that they were made from does."""

    rule: str
    files: list[str]
    reasons: list[str]


@dataclass(frozen=True)
class Difference:
    """All in which two snapshots differ. It is false if they differ in nothing that counts."""

    #: The names of the two snapshots.
    old: str
    new: str
    #: The `Snapshot.status` of the old side and of the new.
    statuses: tuple[str, str]
    #: Changes of the commit, Python and platform, which do not count.
    setting: list[Change]
    config: list[Change]
    #: The scripts that reach other code.
    code: list[str]
    #: The scripts of which that cannot be told, since a fingerprint is an earlier release's.
    code_unknown: list[str]
    packages: list[Change]
    #: The plug-ins whose own code differs, with their hashes.
    plugins: list[Change]
    #: The files that were made from other data from outside, or were edited.
    inputs: list[str]
    #: None if one side has not kept how its files were made.
    first_stages: list[Stage] | None
    #: The files that both sides have with other bytes, and those that only one has.
    files: list[str]
    files_removed: list[str]
    files_added: list[str]
    moves: list[Move]
    #: The number of claims that both sides have, and that are stale on neither.
    compared: int
    #: The ids of the claims that are stale on the old side, and on the new.
    stale: tuple[list[str], list[str]]
    #: The ids of the claims that only one side has.
    claims_removed: list[str]
    claims_added: list[str]

    def __bool__(self) -> bool:
        causes = (self.config, self.code, self.packages, self.plugins, self.inputs)
        files = (self.files, self.files_removed, self.files_added)
        claims = (self.moves, self.claims_removed, self.claims_added)
        return any((*causes, *files, *claims)) or set(self.stale[0]) != set(self.stale[1])


def compare(old: Snapshot, new: Snapshot) -> Difference:
    """Find the causes, files and claims in which two snapshots differ."""
    known = old.steps is not None and new.steps is not None
    before, after = (old.steps or {}, new.steps or {}) if known else ({}, {})
    files = list_differing(before, after)
    old_ids, new_ids = ({claim["id"]: None for claim in side.claims} for side in (old, new))
    stale = list_stale(old.claims), list_stale(new.claims)
    same_python = _read_python_series(old) == _read_python_series(new)
    scripts = {
        script: _are_comparable([*old.code[script], *fingerprints], same_python)
        for script, fingerprints in new.code.items()
        if old.code.get(script, fingerprints) != fingerprints
    }
    old_plugins = _list_plugins(before)
    return Difference(
        old=old.name,
        new=new.name,
        statuses=(old.status, new.status),
        setting=find_changes(old.setting, new.setting) if old.setting and new.setting else [],
        config=find_changes(old.config, new.config) if old.config and new.config else [],
        code=[script for script, comparable in scripts.items() if comparable],
        code_unknown=[script for script, comparable in scripts.items() if not comparable],
        packages=[
            Change(package, " and ".join(old.versions[package]), " and ".join(versions))
            for package, versions in new.versions.items()
            if old.versions.get(package, versions) != versions
        ],
        plugins=[
            Change(name, old_plugins[name], hashes)
            for name, hashes in _list_plugins(after).items()
            if old_plugins.get(name, hashes) != hashes
        ],
        inputs=[name for name in files if _came_from_outside(before[name], after[name])],
        first_stages=_find_first_stages(before, after, same_python) if known else None,
        files=files,
        files_removed=[name for name in before if name not in after],
        files_added=[name for name in after if name not in before],
        moves=moves(old.claims, new.claims),
        compared=len((old_ids.keys() & new_ids) - {*stale[0], *stale[1]}),
        stale=stale,
        claims_removed=[id for id in old_ids if id not in new_ids],
        claims_added=[id for id in new_ids if id not in old_ids],
    )


def _list_plugins(steps: dict[str, Step]) -> dict[str, str]:
    """Return the hash of each plug-in that made a file. There are several if some are stale."""
    hashes: dict[str, set[str]] = {}
    for step in steps.values():
        for name, record in step.parameters.get("plugins", {}).items():
            hashes.setdefault(name, set()).add(record["code"])
    return {name: " and ".join(sorted(each)) for name, each in hashes.items()}


def _read_python_series(snapshot: Snapshot) -> list[str]:
    return snapshot.setting.get("python", "").split(".")[:2]


def _are_comparable(fingerprints: list[str], same_python: bool) -> bool:
    """Earlier releases' fingerprints compare only with each other, and on one series of Python."""
    portable = set(map(is_portable, fingerprints))
    return portable == {True} or (portable == {False} and same_python)


def _came_from_outside(old: Step, new: Step) -> bool:
    return old.edited or new.edited or old.sources != new.sources


def _find_first_stages(
    old: dict[str, Step], new: dict[str, Step], same_python: bool
) -> list[Stage]:
    by_rule: dict[str, list[str]] = {}
    for name in list_first_differing(old, new):
        by_rule.setdefault(new[name].rule, []).append(name)
    stages = []
    for rule, files in by_rule.items():
        reasons = [why for name in files for why in _explain(old[name], new[name], same_python)]
        unexplained = ["no recorded cause, as on another processor"]
        stages.append(Stage(rule, files, list(dict.fromkeys(reasons)) or unexplained))
    return stages


def _explain(old: Step, new: Step, same_python: bool) -> Iterator[str]:
    for found in stamp_differences(old.to_stamp(), new.to_stamp()):
        if found.cause == "parameters":
            before, after = (json.loads(value or "null") for value in (found.old, found.new))
            yield str(Change(found.key, before, after))
        elif found.cause == "plugins":
            if found.old and found.new:
                yield f"other code in the plug-in {found.key}"
            else:
                yield f"{'with' if found.new else 'without'} the plug-in {found.key}"
        elif found.cause == "release" and _are_comparable([old.code, new.code], same_python):
            yield _REASONS["code"]
        else:
            yield _REASONS[found.cause]
    if old.edited or new.edited:
        yield "edited after it was made"
