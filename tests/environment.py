"""Find or make the things outside the checkout that the tests need."""

import os
import shutil
import tarfile
from pathlib import Path

import pytest
from filelock import FileLock

#: Names a folder to which the tests may download the public data sets.
DATA_VARIABLE = "BESTMEMBER_TEST_DATA"


def find_mirror(shared: Path, scratch: Path) -> Path:
    """Return a folder with every public data set: downloaded, or unpacked from `shared`.

    Without either, the test is skipped, except in hosted CI, where a skip would go unnoticed.
    """
    if named := os.environ.get(DATA_VARIABLE):
        from bestmember.public import catalogue, download

        folder = Path(named).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "download.lock"):
            for data_set in catalogue.CATALOGUE.values():
                download.fetch(data_set.list_files(), catalogue.BASE_URL, folder)
        return folder
    packed_mirrors = list(shared.glob("mirror*.tar.xz"))
    if not packed_mirrors:
        give_up = pytest.fail if os.environ.get("GITHUB_ACTIONS") else pytest.skip
        give_up(f"no public data: set {DATA_VARIABLE} to a folder, and they are downloaded to it")
    for path in packed_mirrors:
        with tarfile.open(path) as packed:
            packed.extractall(scratch, filter="data")
    return scratch / "mirror"


def clear_own_folder(marker: Path) -> None:
    """Leave the marker's folder with nothing but the marker, unless it holds someone else's files.

    The marker stays throughout, so that a folder whose filling was stopped can be cleared again.
    """
    folder = marker.parent
    if folder.is_symlink() or (folder.exists() and any(folder.iterdir()) and not marker.is_file()):
        pytest.fail(f"{folder} was not made by the tests, which need that name. Move it aside.")
    folder.mkdir(exist_ok=True)
    marker.write_text("")
    for path in set(folder.iterdir()) - {marker}:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
