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


def find_browser() -> list[str] | None:
    """Return the command that starts a headless Chromium, or None if none is installed."""
    program = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if program is None:
        return None
    # As root, which is usual in a container, it starts only without its sandbox.
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    return [program, "--headless", *_OFFLINE, *sandbox]


def photograph(page: Path, picture: Path, size: str = "1040,720") -> None:
    """Save the first screen of an HTML page as a PNG. Raise `InputError` if Chromium cannot.

    Parameters
    ----------
    page, picture
        The HTML file to open, and the PNG file to write.
    size
        The width and height of the browser's window, in pixels.
    """
    command = find_browser()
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
