import pytest

from bestmember.provenance.fingerprint import Fingerprinter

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
        prints.append(Fingerprinter(tmp_path)(tmp_path / "script.py"))
    assert (prints[0] != prints[1]) == changes
