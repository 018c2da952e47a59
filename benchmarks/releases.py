"""Install this release and the first one, each with only the packages that users get.

The peer libraries bring dask, which xarray imports if it is there. That would slow every start.
"""

import subprocess
import sys
from pathlib import Path

from bestmember.provenance.paths import PIPELINE

FIRST_RELEASE = "ecd37e8"


def install_this_release(folder: Path) -> Path:
    """Install this checkout in a new environment under `folder`, and return its Python."""
    return _install(PIPELINE, folder / "this")


def install_first_release(folder: Path) -> Path | None:
    """Install the first release under `folder`. Return its Python, or None if git lacks it."""
    packed = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=PIPELINE, capture_output=True)
    if packed.returncode:
        return None
    (source := folder / "first").mkdir()
    subprocess.run(["tar", "-x", "-C", source], input=packed.stdout, check=True)
    return _install(source, source / ".venv")


def _install(source: Path, home: Path) -> Path:
    uv, python = [str(Path(sys.executable).with_name("uv")), "--quiet"], home / "bin/python"
    install = [*uv, "pip", "install", "--python", str(python), "--compile-bytecode"]
    subprocess.run([*uv, "venv", "--python", sys.executable, home], check=True)
    subprocess.run([*install, "-r", source / "envs/requirements.lock"], check=True)
    subprocess.run([*install, "--no-deps", "-e", source], check=True)
    subprocess.run([python, "-m", "compileall", "-qq", source / "workflow/lib"], check=True)
    return python
