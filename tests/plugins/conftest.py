import textwrap

import pytest

from bestmember.plugins import loading


@pytest.fixture(autouse=True)
def no_plugins(monkeypatch):
    monkeypatch.setattr(loading, "_ADDED", {})


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text))
        return path

    return write
