"""A picture of the report's first screen, for the README."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from bestmember.errors import InputError
from bestmember.storage.files import atomic

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = ("--disable-background-networking", "--disable-component-update", "--no-first-run")


def browser() -> list[str] | None:
    """The command of a headless Chromium, if there is one."""
    program = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if program is None:
        return None
    # As root, which is usual in a container, it starts only without its sandbox.
    return [program, "--headless", *_OFFLINE, *["--no-sandbox"] * (os.geteuid() == 0)]


def photograph(page: Path, picture: Path, size: str = "1040,720") -> None:
    command = browser()
    if command is None:
        raise InputError(f"Chromium is needed to take {picture.name}, and it is not installed.")
    with tempfile.TemporaryDirectory() as scratch, atomic(picture) as draft:
        shot = Path(scratch, "shot.png")
        options = [f"--user-data-dir={scratch}", f"--window-size={size}", "--hide-scrollbars"]
        line = [*command, *options, f"--screenshot={shot}", page.absolute().as_uri()]
        done = subprocess.run(line, capture_output=True, text=True, timeout=120)
        if not shot.is_file():
            raise InputError(f"Chromium took no picture of {page}: {done.stderr[-300:]}")
        shutil.copyfile(shot, draft)
