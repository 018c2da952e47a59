"""Hold a folder of results, made with the quick config, to the pins."""

from pathlib import Path

from tests.released import meanings
from tests.released.interface import list_result_columns
from tests.released.pins import HOW_TO_PIN, find_breaks, find_unpinned, read_pins


def check_columns(results: Path, prefix: str = "") -> None:
    """Assert that each table in the folder has its pinned columns, and no others."""
    offered = list_result_columns(results, prefix)
    pinned = {name: pin for name, pin in read_pins("result_columns").items() if name in offered}
    assert offered
    assert (breaks := find_breaks("result_columns", pinned, offered)) == {}, breaks
    assert (new := find_unpinned(pinned, offered)) == {}, f"{new}. {HOW_TO_PIN}"


def check_claims(study: Path) -> None:
    """Assert that a study has just its pinned claims, and the same values on the same data."""
    claims, digest = meanings.read_claims(study / "claims.csv"), meanings.digest_data(study)
    pinned = {id: pin for id, pin in read_pins("claims").items() if pin.get("study") == study.name}
    assert not (gone := pinned.keys() - claims.keys()), f"These claims are gone: {gone}"
    changes = meanings.find_changes_on_same_data(pinned, claims, digest)
    assert changes == {}, f"{changes}. {meanings.HOW_TO_MEND}"
    assert not (new := claims.keys() - pinned.keys()), f"{new}. {HOW_TO_PIN}"
