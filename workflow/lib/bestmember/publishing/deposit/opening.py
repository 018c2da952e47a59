"""Open a deposit that may come from anyone, be it a zip file or a folder, and unpack it safely."""

import re
import shutil
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from bestmember.errors import InputError
from bestmember.publishing.deposit.layout import CODE, MANIFEST, RESULTS, SUMS
from bestmember.publishing.deposit.source_tree import is_source
from bestmember.storage.disk import require_writable
from bestmember.storage.drafts import choose_draft_path

#: What reading a damaged file of a deposit can raise.
READ_ERRORS = (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error)

#: A real deposit unpacks to a few times its own size. Above this ratio, a big one is refused.
_LARGEST_RATIO = 100
_HARMLESS_BYTES = 10**8
_MOST_FILES = 500_000
_LARGEST_RECORD_BYTES = 2**27
_ENCRYPTED = 1
_MAC_LITTER = re.compile(r"^__MACOSX/|(^|/)\.DS_Store$")


@dataclass(frozen=True)
class Deposit:
    """The files of a deposit, which is a zip file or folder of results and code, ready to read."""

    #: The size in bytes of each file, by its name. No name leads out of the deposit.
    sizes: dict[str, int]
    #: Opens a file for reading, given its name.
    open: Callable[[str], IO[bytes]]
    is_zip: bool = False

    def read(self, name: str) -> bytes:
        """Return a small file's bytes. Raises one of `READ_ERRORS` if it is damaged or huge."""
        if self.sizes[name] > _LARGEST_RECORD_BYTES:
            raise ValueError("it is far too large")
        with self.open(name) as file:
            return file.read()


@contextmanager
def open_deposit(path: Path) -> Iterator[Deposit]:
    """Open a deposit's zip file, or the folder into which it was unpacked, for a `with` block.

    Raises
    ------
    InputError
        If it is no deposit, or is a zip file that is damaged, that would unpack to an absurd size,
        or that holds a link or a path that leaves its folder.
    """
    if path.is_dir():
        _require_deposit(path, (name for name in (MANIFEST, SUMS) if (path / name).is_file()))
        files = {file.relative_to(path).as_posix(): file for file in _list_folder(path)}
        yield Deposit(
            {n: f.stat().st_size for n, f in files.items()}, lambda n: files[n].open("rb")
        )
        return
    if not path.is_file():
        raise InputError(f"{path} does not exist. Name a deposit's zip file, or its folder.")
    try:
        packed = zipfile.ZipFile(path)
    except PermissionError:
        raise InputError(f"You have no permission to read {path}.") from None
    except READ_ERRORS:
        raise InputError(
            f"{path} is damaged, cut short, or not a zip file. Download or copy it again."
        ) from None
    with packed:
        members = _list_members(packed, path)
        _require_deposit(path, members)
        sizes = {name: member.file_size for name, member in members.items()}
        yield Deposit(sizes, lambda name: packed.open(members[name]), is_zip=True)


def require_new_folder(folder: Path) -> None:
    """Raise `InputError` unless `folder` is absent or empty, and can be written."""
    if (folder.exists() or folder.is_symlink()) and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is already in use. Give -o the name of a new folder.")
    require_writable(folder)


def unpack(deposit: Deposit, names: Iterable[str], folder: Path) -> None:
    """Write the named files of a deposit into a new or empty folder: all of them, or none."""
    names = list(names)
    require_new_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    needed = sum(deposit.sizes[name] for name in names)
    if needed > shutil.disk_usage(folder).free:
        raise InputError(f"The disk of {folder} has no room for {needed / 1e6:,.0f} MB.")
    draft = choose_draft_path(folder / "deposit")
    try:
        for name in names:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            with deposit.open(name) as source, (draft / name).open("xb") as target:
                shutil.copyfileobj(source, target)
        for entry in draft.iterdir():
            entry.rename(folder / entry.name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    if (script := folder / CODE / "run").is_file():
        script.chmod(0o755)


def _require_deposit(path: Path, names: Iterable[str]) -> None:
    if {MANIFEST, SUMS}.isdisjoint(names):
        raise InputError(
            f"{path} is not a deposit: it has no {SUMS}. `bestmember bundle` makes a deposit, and "
            "`bestmember audit` checks a results folder."
        )


def _list_folder(folder: Path) -> Iterator[Path]:
    """Yield an unpacked deposit's files, but not those of other folders, such as an environment."""
    yield from (entry for entry in folder.iterdir() if entry.is_file())
    waiting = [folder / CODE, folder / RESULTS]
    while waiting:
        entry = waiting.pop()
        if entry.is_file():
            yield entry
        elif entry.is_dir() and is_source(entry.name) and not entry.is_symlink():
            waiting += entry.iterdir()


def _list_members(packed: zipfile.ZipFile, path: Path) -> dict[str, zipfile.ZipInfo]:
    def refuse(cause: str) -> InputError:
        return InputError(f"{path} is refused, and nothing was unpacked: {cause}.")

    members = [member for member in packed.infolist() if not member.filename.endswith("/")]
    total, size = sum(member.file_size for member in members), path.stat().st_size
    if total > max(_HARMLESS_BYTES, _LARGEST_RATIO * size) or len(members) > _MOST_FILES:
        raise refuse(
            f"its {size / 1e6:,.1f} MB would unpack to {total / 1e6:,.0f} MB in {len(members):,} "
            "files, which is absurd for a deposit"
        )
    for member in packed.infolist():
        if cause := _find_danger(member):
            raise refuse(f"{member.orig_filename!r} {cause}")
    # Some file systems take names that differ only in case or in their accents' form for one.
    folded = [unicodedata.normalize("NFC", member.filename).casefold() for member in members]
    taken = {str(parent) for name in folded for parent in PurePosixPath(name).parents}
    for member, name in zip(members, folded, strict=True):
        if name in taken:
            raise refuse(f"the name {member.filename!r} is in it twice")
        taken.add(name)
    # Someone may have unpacked the deposit, and zipped its folder again on a Mac.
    named = {m.filename: m for m in members if not _MAC_LITTER.search(m.filename)}
    top = next(iter(named), "").partition("/")[0] + "/"
    if all(name.startswith(top) for name in named):
        return {name.removeprefix(top): member for name, member in named.items()}
    return named


def _find_danger(member: zipfile.ZipInfo) -> str | None:
    name = member.orig_filename
    parts = name.removesuffix("/").split("/")
    if {"", ".", ".."}.intersection(parts) or "\\" in name or re.match("[A-Za-z]:", name):
        return "is a path that could leave the deposit's folder"
    if not name.isprintable() or any(len(part.encode()) > 255 for part in parts):
        return "is not a name that a file can have"
    if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
        return "is a link or a device, and a deposit holds only plain files"
    # Python unpacks the other methods with no limit on the memory that they take.
    if member.flag_bits & _ENCRYPTED or member.compress_type not in (0, zipfile.ZIP_DEFLATED):
        return "is encrypted, or compressed in a way that no deposit is"
    return None
