"""Why two snapshots differ, from which stage on, and what that did to the claims."""

from dataclasses import dataclass

from bestmember.claims.moves import Move, moves
from bestmember.config.changes import Change, changes
from bestmember.diff.snapshots import Snapshot
from bestmember.provenance.steps import Step, differing, first_differing


@dataclass(frozen=True)
class Stage:
    """A rule whose files differ though nothing that they were made from does."""

    rule: str
    files: list[str]
    reasons: list[str]


@dataclass(frozen=True)
class Difference:
    old: str
    new: str
    #: The commit, Python and platform.
    setting: list[Change]
    config: list[Change]
    #: The scripts that reach other code.
    code: list[str]
    packages: list[Change]
    #: The files that were made from other data from outside, or were edited.
    inputs: list[str]
    #: None if one side has kept no account of its files.
    first_stages: list[Stage] | None
    files: list[str]
    files_removed: list[str]
    files_added: list[str]
    moves: list[Move]
    #: The number of claims that both have, and the ids that only one has.
    compared: int
    claims_removed: list[str]
    claims_added: list[str]

    def __bool__(self) -> bool:
        causes = (self.config, self.code, self.packages, self.inputs)
        files = (self.files, self.files_removed, self.files_added)
        return any((*causes, *files, self.moves, self.claims_removed, self.claims_added))


def compare(old: Snapshot, new: Snapshot) -> Difference:
    known = old.steps is not None and new.steps is not None
    before, after = (old.steps or {}, new.steps or {}) if known else ({}, {})
    files = differing(before, after)
    old_ids, new_ids = ({claim["id"]: None for claim in side.claims} for side in (old, new))
    return Difference(
        old=old.name,
        new=new.name,
        setting=changes(old.setting, new.setting) if old.setting and new.setting else [],
        config=changes(old.config, new.config) if old.config and new.config else [],
        code=[script for script, code in new.code.items() if old.code.get(script, code) != code],
        packages=[
            Change(package, " and ".join(old.versions[package]), " and ".join(versions))
            for package, versions in new.versions.items()
            if old.versions.get(package, versions) != versions
        ],
        inputs=[name for name in files if _came_from_outside(before[name], after[name])],
        first_stages=_first_stages(before, after) if known else None,
        files=files,
        files_removed=[name for name in before if name not in after],
        files_added=[name for name in after if name not in before],
        moves=moves(old.claims, new.claims),
        compared=len(old_ids.keys() & new_ids),
        claims_removed=[id for id in old_ids if id not in new_ids],
        claims_added=[id for id in new_ids if id not in old_ids],
    )


def _came_from_outside(old: Step, new: Step) -> bool:
    return old.edited or new.edited or old.sources != new.sources


def _first_stages(old: dict[str, Step], new: dict[str, Step]) -> list[Stage]:
    by_rule: dict[str, list[str]] = {}
    for name in first_differing(old, new):
        by_rule.setdefault(new[name].rule, []).append(name)
    return [
        Stage(
            rule,
            files,
            list(dict.fromkeys(why for name in files for why in _reasons(old[name], new[name]))),
        )
        for rule, files in by_rule.items()
    ]


def _reasons(old: Step, new: Step) -> list[str]:
    happened = {
        "edited after it was made": old.edited or new.edited,
        "other data from outside": old.sources != new.sources,
        "other code": old.code != new.code,
        "other package versions": old.versions != new.versions,
        "other input files": set(old.inputs) != set(new.inputs),
    }
    reasons = [
        *map(str, changes(old.parameters, new.parameters)),
        *(reason for reason, applies in happened.items() if applies),
    ]
    return reasons or ["no recorded cause, as on another processor"]
