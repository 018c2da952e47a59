"""The wheel in a read-only environment, and the conda file."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from bestmember.provenance.history import read_history

UV = Path(sys.executable).with_name("uv")


def listing(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: path.stat().st_mtime_ns for path in files if "__pycache__" not in path.parts}


@pytest.mark.slow
@pytest.mark.skipif(not UV.exists(), reason="uv is not installed beside this Python")
def test_the_wheel_makes_the_same_bytes_as_the_checkout(root, lorenz95, tmp_path):
    def call(*words, **options):
        done = subprocess.run(words, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr

    home = tmp_path / "an environment"
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=root)
    call(UV, "venv", "--python", sys.executable, home)
    install = (UV, "pip", "install", "--python", home / "bin/python")
    call(*install, "-c", root / "envs/requirements.lock", *tmp_path.glob("*.whl"))

    (package,) = home.glob("lib/*/site-packages/bestmember")
    before = listing(package)
    call("chmod", "-R", "a-w", package)
    # Root ignores permissions unless it gives up the right to.
    drop = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if drop and subprocess.run([*drop, "true"], capture_output=True).returncode:
        drop = []
    environment = {"PATH": os.defpath, "HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    # The wheel must find the checkout's results fresh, and remake these with a kernel of its own.
    results = lorenz95.copy(tmp_path / "my results").results
    for name in ("data/dressed_4.nc", "data/summary.nc", "figures/fig07_skill_by_lead.png"):
        (results / "lorenz95" / name).unlink()
    words = ("reproduce", "lorenz95", "-d", "my results", "--configfile", "config/quick.yaml")
    try:
        call(*drop, home / "bin/bestmember", *words, cwd=tmp_path, env=environment)
    finally:
        call("chmod", "-R", "u+w", package)

    assert listing(package) == before
    for name, content in lorenz95.contents().items():
        assert (results / name).read_bytes() == content, name
    made = read_history(results)[-1].outputs
    assert "lorenz95/claims.csv" in made and "lorenz95/data/model_4.nc" not in made

    call(home / "bin/bestmember", "bundle", results, "-o", "wheel.zip", cwd=tmp_path)
    call(sys.executable, "-m", "bestmember", "bundle", results, "-o", "checkout.zip", cwd=tmp_path)
    assert (tmp_path / "wheel.zip").read_bytes() == (tmp_path / "checkout.zip").read_bytes()


def test_the_conda_file_has_the_locks_pins(root):
    pins = re.findall(
        r"^([a-z].*) \\$", (root / "envs/requirements.lock").read_text(), re.MULTILINE
    )
    conda = yaml.safe_load((root / "envs/environment.yaml").read_text())
    assert conda["dependencies"][-1]["pip"] == pins != []
