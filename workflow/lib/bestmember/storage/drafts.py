"""Drafts: the hidden files in which an output is written before it takes its real name.

Each writer has a draft of its own, so two commands with one output never mix their bytes. The
draft's name holds the writer's machine and process. A later writer can thus tell the draft of a
killed process, which it removes, from one that is still being written.
"""

import glob
import os
import platform
import secrets
import shutil
import zlib
from contextlib import suppress
from pathlib import Path

DRAFT_SUFFIX = ".partial"
# File systems allow 255 bytes in a name, and a character can take four.
_LONGEST_STEM = 50


def choose_draft_path(path: Path) -> Path:
    """Return an unused name beside `path` for a draft, or for a folder of scratch files.

    Drafts of the same output that dead processes have left behind are removed first.
    """
    prefix = f".{path.name[:_LONGEST_STEM]}.{zlib.crc32(platform.node().encode()):08x}-"
    for draft in path.parent.glob(f"{glob.escape(prefix)}*{DRAFT_SUFFIX}"):
        with suppress(OSError, ValueError):
            if _has_ended(int(draft.name.removeprefix(prefix).partition("-")[0])):
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()
    return path.with_name(f"{prefix}{os.getpid()}-{secrets.token_hex(4)}{DRAFT_SUFFIX}")


def _has_ended(process_id: int) -> bool:
    if os.name != "posix":  # on Windows, the call below would end the process
        return False
    try:
        os.kill(process_id, 0)
    except ProcessLookupError:
        return True
    return False
