import os
import py_compile
import subprocess
import sys
from importlib.metadata import version

import pytest

from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.fingerprint import Fingerprinter
from bestmember.provenance.code.pinning import renew_compiled

FILES = {
    "script.py": "from bestmember.a import used\nused()\n",
    "a.py": (
        'def used():\n    """Words."""\n    from bestmember.b import deep\n    return deep(1)\n'
        "def unused():\n    return 2\n"
    ),
    "b.py": 'SCALE = 3\ndef deep(x):\n    return SCALE * x, "bestmember.c"\n',
    "c.py": "def by_name():\n    return 4\n",
}


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("Words.", "Other words.", False),
        ("deep(1)", "deep( 1 )  # why", False),
        ("return 2", "return 5", False),
        ("deep(1)", "deep(2)", True),
        ("SCALE = 3", "SCALE = 4", True),
        ("return 4", "return 6", True),
    ],
)
def test_only_code_that_the_script_reaches_counts(old, new, changes, tmp_path):
    prints = []
    for replacement in (old, new):
        for name, text in FILES.items():
            (tmp_path / name).write_text(text.replace(old, replacement))
        prints.append(Fingerprinter(tmp_path).follow(tmp_path / "script.py").fingerprint)
    assert (prints[0] != prints[1]) == changes


LIBRARY = {
    "lib/__init__.py": "def __getattr__(name):\n    return lookup(name)\n",
    "lib/edited.py": "def target():\n    return 'OLD'\ndef harmless():\n    return 1\n",
    "lib/other.py": "def harmless():\n    return 1\n",
    "lib/pack/__init__.py": "from . import near\n",
    "lib/pack/near.py": "from ..edited import target\nfrom .far import *\n",
    "lib/pack/far.py": "def starred():\n    return 'OLD'\n",
    "lib/effect.py": "import os\nos.environ['A'] = 'OLD'\ndef unused():\n    return 1\n",
    "lib/quiet.py": "from bestmember.effect import unused\ndef harmless():\n    return 1\n",
    "lib/plugins.py": "ALL = []\n@ALL.append\ndef plugin():\n    return 'OLD'\n",
    "lib/table.py": (
        "from importlib import import_module\nNAMES = {1: 'bestmember.other'}\n"
        "def pick(key):\n    return import_module(NAMES[key])\n"
    ),
    "scripts/study/helper.py": "def aid():\n    return 'OLD'\n",
    "scripts/study/folder/inner.py": "VALUE = 'OLD'\n",
    "scripts/study/data/values.txt": "OLD",
    "scripts/elsewhere/distant.py": "VALUE = 'OLD'\n",
}


@pytest.mark.parametrize(
    ("script", "edited", "reruns"),
    [
        ("import bestmember as bm; bm.target()", "edited.py", True),
        ("from bestmember import target", "edited.py", True),
        ("import bestmember.other; bestmember.edited.target()", "edited.py", True),
        ("from bestmember import edited", "edited.py", True),
        ("from bestmember.edited import *", "edited.py", True),
        ("from bestmember.pack.near import target", "edited.py", True),
        ("from bestmember.pack.near import starred", "far.py", True),
        ("from bestmember.pack import near", "edited.py", True),
        ("try:\n    from bestmember.edited import target\nfinally:\n    1", "edited.py", True),
        ("from bestmember.quiet import harmless", "effect.py", True),
        ("from bestmember.plugins import ALL", "plugins.py", True),
        ("from helper import aid", "helper.py", True),
        ("import helper", "helper.py", True),
        ("from . import helper", "helper.py", True),
        ("from folder.inner import VALUE", "inner.py", True),
        ("open(here / 'data/values.txt')", "values.txt", True),
        ("import importlib; importlib.import_module(name)", "edited.py", True),
        ("from importlib import import_module as load; load(name)", "edited.py", True),
        ("exec(text)", "helper.py", True),
        ("import sys; sys.path.append(folder); import distant", "distant.py", True),
        ("from sys import path; path.append(folder); import distant", "distant.py", True),
        ("from bestmember.other import harmless; import numpy, absent", "edited.py", False),
        ("from bestmember.table import pick", "edited.py", False),
        ("from helper import aid", "edited.py", False),
        ("from bestmember import edited; edited.harmless()", "edited.py", False),
        ("from bestmember import edited; edited.target()", "edited.py", True),
        ("from bestmember import edited; edited.harmless(); vars(edited)", "edited.py", True),
        ("import helper; helper.aid()", "helper.py", True),
        ("import bestmember.pack as p; p.near.target()", "edited.py", True),
    ],
)
def test_every_way_to_reach_code_counts(script, edited, reruns, tmp_path):
    prints = []
    for value in ("OLD", "NEW"):
        for name, text in {**LIBRARY, "scripts/study/script.py": script}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text.replace("OLD", value) if edited in name else text)
        prints.append(
            Fingerprinter(tmp_path / "lib").follow(tmp_path / "scripts/study/script.py").fingerprint
        )
    assert (prints[0] != prints[1]) == reruns


def test_an_edit_that_keeps_size_and_time_is_not_hidden_by_bytecode(tmp_path):
    def imported():
        line = [sys.executable, "-c", "import module; print(module.VALUE)"]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True).stdout

    source = tmp_path / "module.py"
    source.write_text("VALUE = 1\n")
    was = source.stat()
    os.utime(py_compile.compile(source), (0, 0))
    source.write_text("VALUE = 2\n")
    os.utime(source, ns=(was.st_atime_ns, was.st_mtime_ns))
    assert imported() == "1\n"
    renew_compiled(source)
    assert imported() == "2\n"


def test_each_entry_of_a_table_has_its_own_fingerprint(tmp_path):
    table = "NAMES = {1: 'bestmember.other', 2: 'bestmember.pack.near'}"
    found = []
    for value in ("OLD", "NEW"):
        for name, text in {**LIBRARY, "script.py": "from bestmember.table import pick"}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            text = text.replace("NAMES = {1: 'bestmember.other'}", table)
            (tmp_path / name).write_text(text.replace("OLD", value))
        found.append(Fingerprinter(tmp_path / "lib").follow(tmp_path / "script.py"))
    old, new = found
    assert old.fingerprint == new.fingerprint and tmp_path / "lib/edited.py" in new.files
    assert old.choices["bestmember.other"] == new.choices["bestmember.other"]
    assert old.choices["bestmember.pack.near"] != new.choices["bestmember.pack.near"]


#: Syntax that Python 3.11 to 3.14 parse or print in different ways.
TRICKY = r"""
def tricky(x, /, width=3, *, names=(u"é", "\U0001fae8", b"\0")):
    for a, b in {"k": 1e-7, **names}.items():
        yield f"{x['k']!r:>{width}}" f"{a:{width}.{b}f} " "and" f'{x=}', lambda: (), f"{'q'}\n"
    return x[1:, ...], not x, -1j
class Empty(dict): pass
"""


def test_a_fingerprint_is_the_same_on_every_python(tmp_path):
    """Each supported Python must give this value. A change to it makes every result stale."""
    (tmp_path / "script.py").write_text(TRICKY, "utf-8")
    found = Fingerprinter(tmp_path).follow(tmp_path / "script.py")
    assert found.fingerprint[:16] == "4d79198792b41bcb"


def test_code_that_differs_never_shares_a_fingerprint(tmp_path):
    values = [
        *("1", "1.0", "True", "'1'", "b'1'", "None", "()", "[]", "''", "f''", "(1,)", "[1]"),
        *("f'{a}'", "f'{a!r}'", "f'{a:3}'", "f'{a}b'", "f'b{a}'", "'{a}'", "{**a}", "{a: a}"),
        *("a[1:]", "a[:1]", "a[::1]", "a - a - a", "a - (a - a)", "a(a)", "a(*a)", "a(**a)"),
        *("lambda *, a, b=1: 0", "lambda *, a=1, b: 0", "lambda a, /: 0", "lambda a: 0"),
    ]
    found = set()
    for value in values:
        (tmp_path / "script.py").write_text(f"x = {value}")
        found.add(Fingerprinter(tmp_path).follow(tmp_path / "script.py").fingerprint)
    assert len(found) == len(values)


def test_the_watched_packages_are_those_reached_and_all_that_they_require(tmp_path):
    (tmp_path / "script.py").write_text("import json, absent\nfrom helper import used\n")
    (tmp_path / "helper.py").write_text(
        "from importlib import import_module\nWAYS = {1: 'choice'}\n"
        "def used(way):\n    import yaml, numba.core\n    import_module(WAYS[way])\n"
        "def unused():\n    import scipy\n"
    )
    (tmp_path / "choice.py").write_text("from jinja2 import Template\n")
    pin = CodeCache(tmp_path).pin(tmp_path / "script.py")
    own = {name: version(name) for name in ("PyYAML", "llvmlite", "numba", "numpy")}
    assert pin.read_versions([]) == own
    assert set(pin.read_versions(["choice"])) == {*own, "Jinja2", "MarkupSafe"}


def test_the_pipelines_own_scripts_watch_what_they_use(root, tmp_path):
    code = CodeCache(tmp_path)
    pin = code.pin(root / "workflow/scripts/chain/fit.py")
    fit = pin.read_versions(name for name in pin.choices if ".dressing." in name)
    assert {"cftime", "netCDF4", "numba", "numpy", "pandas", "scipy", "xarray"} <= fit.keys()
    assert "matplotlib" not in fit and "snakemake" not in fit
    report = code.pin(root / "workflow/lib/bestmember/report/page.py").read_versions()
    assert {"Jinja2", "docutils"} <= report.keys()
