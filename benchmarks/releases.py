"""This release and the first, each installed as a user would have it.

The peers bring dask, which xarray imports on sight, so commands would start later beside them.
"""

import subprocess
import sys
from pathlib import Path

from bestmember.provenance.paths import PIPELINE

FIRST_RELEASE = "ecd37e8"


def this_release(folder: Path) -> Path:
    """Its Python."""
    return _installed(PIPELINE, folder / "this")


def first_release(folder: Path) -> Path | None:
    """Its Python, if this is a clone that holds the release."""
    packed = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=PIPELINE, capture_output=True)
    if packed.returncode:
        return None
    (source := folder / "first").mkdir()
    subprocess.run(["tar", "-x", "-C", source], input=packed.stdout, check=True)
    return _installed(source, source / ".venv")


def _installed(source: Path, home: Path) -> Path:
    uv, python = [str(Path(sys.executable).with_name("uv")), "--quiet"], home / "bin/python"
    install = [*uv, "pip", "install", "--python", str(python), "--compile-bytecode"]
    subprocess.run([*uv, "venv", "--python", sys.executable, home], check=True)
    subprocess.run([*install, "-r", source / "envs/requirements.lock"], check=True)
    subprocess.run([*install, "--no-deps", "-e", source], check=True)
    subprocess.run([python, "-m", "compileall", "-qq", source / "workflow/lib"], check=True)
    return python
