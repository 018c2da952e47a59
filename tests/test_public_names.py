"""What editors, type checkers and `help` see of the package's own names."""

import ast
import dataclasses
import inspect
import re

import pytest

import bestmember as bm
from bestmember.config.loading import read_file
from bestmember.dressing.options import Options
from bestmember.readers.keywords import ReaderOptions


def test_type_checkers_see_the_names_that_are_loaded():
    imports = [n for n in ast.walk(ast.parse(inspect.getsource(bm))) if type(n) is ast.ImportFrom]
    seen = {alias.asname: node.module for node in imports for alias in node.names if alias.asname}
    assert seen == {name: getattr(bm, name).__module__ for name in bm.__all__}


@pytest.mark.parametrize("name", bm.__all__)
def test_each_argument_is_explained_and_there_is_an_example(name):
    public = getattr(bm, name)
    text = inspect.getdoc(public)
    assert ">>>" in text
    if inspect.isfunction(public):
        headings = re.findall(r"(?m)^([\w, *]+)\n    \S", text.split("Returns\n---")[0])
        explained = set(re.findall(r"\w+", " ".join(headings)))
        assert explained == set(inspect.signature(public).parameters)


@pytest.mark.parametrize(("name", "options"), [("fit", Options), ("read_archive", ReaderOptions)])
def test_keywords_match_the_options_that_they_fill(name, options):
    parameters = inspect.signature(getattr(bm, name)).parameters
    defaults = dataclasses.asdict(options()) | ({"columns": None} if name != "fit" else {})
    defaults.pop("own", None)  # `method_options` fills it
    defaults.pop("reads_obs_files", None)  # only the readers themselves set it
    assert {key: parameters[key].default for key in defaults} == defaults


def test_evaluate_has_the_defaults_of_the_config(root):
    stations = read_file(root / "config/config.yaml")["stations"]
    parameters = inspect.signature(bm.evaluate).parameters
    for key in ("bin_width", "hybrid_size", "omega", "remove_bias", "drawn_members"):
        assert parameters[key].default == stations[key]
