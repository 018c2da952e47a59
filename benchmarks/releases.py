"""Install this checkout and the baseline release, each with only the packages that users get.

The peer libraries bring dask, which xarray imports if it is there. That would slow every start.
"""

import subprocess
import sys
from pathlib import Path

from bestmember.provenance.paths import PIPELINE

#: The commit against which the targets for speed and size are set.
BASELINE = "12bdd65"


def install_this_release(folder: Path) -> Path:
    """Install this checkout in an environment under `folder`, and return its Python."""
    return _install(PIPELINE, folder / "this")


def install_baseline(folder: Path) -> Path | None:
    """Install the baseline under `folder`. Return its Python, or None if git lacks that commit."""
    source = folder / BASELINE
    if not source.is_dir():
        packed = subprocess.run(["git", "archive", BASELINE], cwd=PIPELINE, capture_output=True)
        if packed.returncode:
            print(f"Git has no commit {BASELINE}, so nothing is compared.", file=sys.stderr)
            return None
        source.mkdir()
        subprocess.run(["tar", "-x", "-C", source], input=packed.stdout, check=True)
    return _install(source, source / ".venv")


def _install(source: Path, home: Path) -> Path:
    """Make the environment `home`, or bring it up to date."""
    uv, python = [str(Path(sys.executable).with_name("uv")), "--quiet"], home / "bin/python"
    install = [*uv, "pip", "install", "--python", str(python), "--compile-bytecode"]
    if not python.exists():
        subprocess.run([*uv, "venv", "--python", sys.executable, home], check=True)
    subprocess.run([*install, "-r", source / "envs/requirements.lock"], check=True)
    subprocess.run([*install, "--no-deps", "-e", source], check=True)
    subprocess.run([python, "-m", "compileall", "-qq", source / "workflow/lib"], check=True)
    return python
