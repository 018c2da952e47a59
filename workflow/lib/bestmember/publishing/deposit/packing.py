"""Choose what goes into a deposit, and write the zip file."""

import hashlib
import stat
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from jinja2 import StrictUndefined, Template

from bestmember.errors import InputError
from bestmember.provenance.history import Run, find_makers
from bestmember.provenance.outside_data import find_copies, is_given
from bestmember.provenance.paths import PIPELINE, RECORD
from bestmember.provenance.stamps import Receipt, read_receipts, sha256
from bestmember.public.catalogue import CATALOGUE
from bestmember.publishing.deposit.crate import compose_crate
from bestmember.publishing.deposit.layout import (
    CODE,
    MANIFEST,
    RESULTS,
    SUMS,
    Manifest,
    Omission,
    format_sums,
)
from bestmember.publishing.deposit.records import (
    list_plugin_files,
    list_plugin_records,
    remove_local_paths,
    stage_results,
)
from bestmember.publishing.deposit.source_tree import find_unlocked, list_code_files
from bestmember.storage.disk import require_writable
from bestmember.storage.files import atomic, follow_link
from bestmember.util.text import format_count

#: An intermediate data file of more bytes than this is left out, unless all are asked for.
LARGE_BYTES = 10**6

_README = Path(__file__).with_name("readme.md.j2")
_OMISSIONS: dict[Omission, str] = {
    "large": "{}: large intermediate data, which a rerun makes again.",
    "discarded": "{}: intermediate data that the run deleted once it had used them.",
    "downloaded": "{}: downloaded data, and files that may hold copies of them.",
    "own": "{}: the author's own forecasts, and files that may hold copies of them.",
}
# Big arrays of floats hardly shrink. Stored as they are, they also never look like a zip bomb.
_LARGEST_DEFLATED_ARRAY = 2**22
_FIRST_NAME_OFFSET = 30


@dataclass(frozen=True)
class Packed:
    """What was written to a deposit."""

    manifest: Manifest
    #: The size in bytes of each file, before compression, by its name in the deposit.
    sizes: dict[str, int]


def check_deposit_path(path: Path) -> Path:
    """Return where to write the deposit `path`, or raise `InputError` if that would lose a file."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give -o the name of a file, such as deposit.zip.")
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(_FIRST_NAME_OFFSET + len(MANIFEST))
        if start and not start.endswith(MANIFEST.encode()):
            raise InputError(
                f"{path} is not a deposit, and this command would destroy it. Give the output "
                "another name, or move that file away first."
            )
    require_writable(follow_link(path).parent)
    return follow_link(path)


def pack(
    results: Path,
    path: Path,
    runs: Sequence[Run],
    targets: Sequence[str],
    *,
    full: bool = False,
    with_forecasts: bool = False,
) -> Packed:
    """Write a deposit of a results folder that has passed its audit, whole or not at all.

    Parameters
    ----------
    results
        The results folder, which is not changed.
    path
        The zip file to write.
    runs
        The folder's history, with requests that name no file of this machine.
    targets
        The targets that regenerate the folder.
    full
        Whether to pack the large intermediate files too.
    with_forecasts
        Whether to pack a user's own forecasts, and the files that may hold copies of them.
    """
    receipts = dict(read_receipts(results))
    omitted = _choose_omitted(results, receipts, full=full, with_forecasts=with_forecasts)
    manifest = _describe(receipts, runs, targets, omitted)
    plugins = list_plugin_files(results, receipts, runs[-1])
    config = remove_local_paths(runs[-1].config, plugins)
    sources = {each for receipt in receipts.values() for each in receipt.stamp.sources.values()}
    private = _list_downloads() if with_forecasts else _list_downloads() | sources
    for name in (name for name in plugins if sha256(results / name) in private):
        raise InputError(
            f"A plug-in's copy holds {name}, which is downloaded data or your own forecasts. Let "
            "the plug-in do without that file. Your own can be packed with --with-forecasts."
        )
    with TemporaryDirectory() as scratch, atomic(path) as draft, _Writer(draft) as writer:
        staged = Path(scratch)
        stage_results(results, staged, receipts, runs, omitted)
        writer.add_text(MANIFEST, manifest.to_json())  # first, so that a deposit is known by it
        writer.add_text("README.md", _compose_readme(manifest, sources))
        writer.add_text("config.yaml", yaml.safe_dump(config, sort_keys=False, allow_unicode=True))
        writer.add_file("LICENSE", PIPELINE / "LICENSE")
        for name, file in list_code_files().items():
            # A user may keep their forecasts, or this very deposit, among the code.
            if (
                file.resolve() != path.resolve()
                and _hash(content := file.read_bytes()) not in private
            ):
                writer.add_bytes(f"{CODE}/{name}", content)
        for name in sorted(file.relative_to(staged).as_posix() for file in staged.rglob("*")):
            if (staged / name).is_dir():
                continue
            checksum = writer.add_file(f"{RESULTS}/{name}", staged / name)
            if name in receipts and checksum != receipts[name].sha256:
                raise InputError(f"{results / name} changed while it was being packed. Try again.")
        snakefile = runs[-1].request["snakefile"]
        writer.add_text(RECORD, compose_crate(staged, writer.files, snakefile, manifest.version))
        writer.add_text(SUMS, format_sums({name: each[0] for name, each in writer.files.items()}))
    return Packed(manifest, {name: size for name, (_, size) in writer.files.items()})


def format_omissions(manifest: Manifest) -> Iterator[str]:
    """Yield a sentence for each reason for which a deposit leaves results out, with their count."""
    counts = Counter(manifest.omitted.values())
    for reason in (reason for reason in _OMISSIONS if counts[reason]):
        yield _OMISSIONS[reason].format(format_count(counts[reason], "file"))


@cache
def _list_downloads() -> set[str]:
    return {each for data_set in CATALOGUE.values() for each in data_set.list_files().values()}


def _choose_omitted(
    results: Path, receipts: Mapping[str, Receipt], *, full: bool, with_forecasts: bool
) -> dict[str, Omission]:
    copies = find_copies(receipts, _list_downloads())
    used = {name for receipt in receipts.values() for name in receipt.stamp.inputs}
    omitted: dict[str, Omission] = {}
    for name, receipt in receipts.items():
        is_intermediate = name in used and name.endswith(".nc") and not is_given(receipt)
        if name in copies and not (with_forecasts and copies[name] == "own"):
            omitted[name] = copies[name]
        elif is_intermediate and receipt.size > LARGE_BYTES and not full:
            omitted[name] = "large"
        elif not (results / name).is_file():
            omitted[name] = "discarded"
    return omitted


def _describe(
    receipts: Mapping[str, Receipt],
    runs: Sequence[Run],
    targets: Sequence[str],
    omitted: dict[str, Omission],
) -> Manifest:
    makers = find_makers(runs, receipts).values()
    packages: dict[str, list[str]] = {}
    versions = [receipt.stamp.versions for receipt in receipts.values()]
    versions += [record["packages"] for _, record in list_plugin_records(receipts)]
    for name, each in sorted({pair for table in versions for pair in table.items()}):
        packages.setdefault(name, []).append(each)
    return Manifest(
        version=version("bestmember"),
        commit=runs[-1].commit,
        pythons=sorted({run.python for run in makers}),
        platforms=sorted({run.platform for run in makers}),
        packages=packages,
        unlocked=find_unlocked(packages),
        targets=list(targets),
        given=[name for name, receipt in receipts.items() if is_given(receipt)],
        omitted=omitted,
    )


def _compose_readme(manifest: Manifest, sources: set[str]) -> str:
    template = Template(
        _README.read_text("utf-8"),
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    return template.render(
        manifest=manifest,
        pythons=(PIPELINE / "envs" / "pythons").read_text().split(),
        omissions=list(format_omissions(manifest)),
        data_sets=[d for d in CATALOGUE.values() if sources.intersection(d.list_files().values())],
    )


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class _Writer(zipfile.ZipFile):
    """A zip file whose bytes depend only on its files' names, order and contents."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w")
        #: The checksum and size of each file so far, by name.
        self.files: dict[str, tuple[str, int]] = {}

    def add_text(self, name: str, text: str) -> None:
        self.add_bytes(name, text.encode())

    def add_bytes(self, name: str, content: bytes) -> None:
        # Installers do not all keep permissions, so a script is known by its first line.
        self.writestr(_describe_member(name, len(content), content.startswith(b"#!")), content)
        self.files[name] = _hash(content), len(content)

    def add_file(self, name: str, path: Path) -> str:
        digest, member = hashlib.sha256(), _describe_member(name, path.stat().st_size, False)
        with path.open("rb") as source, self.open(member, "w") as target:
            while chunk := source.read(2**20):
                digest.update(chunk)
                target.write(chunk)
        self.files[name] = digest.hexdigest(), member.file_size
        return digest.hexdigest()


def _describe_member(name: str, size: int, is_script: bool) -> zipfile.ZipInfo:
    if "\\" in name or not name.isprintable():
        raise InputError(f"{name!r} cannot be unpacked under that name everywhere. Rename it.")
    member = zipfile.ZipInfo(name)  # its time is fixed, at the start of 1980
    member.file_size, member.create_system = size, 3  # Unix, whose permissions follow
    member.external_attr = (stat.S_IFREG | (0o755 if is_script else 0o644)) << 16
    is_big_array = name.endswith(".nc") and size > _LARGEST_DEFLATED_ARRAY
    member.compress_type = zipfile.ZIP_STORED if is_big_array else zipfile.ZIP_DEFLATED
    return member
