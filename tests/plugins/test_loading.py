"""Plug-ins are read without being run, hashed with what they import, and loaded by name."""

import sys
from dataclasses import replace
from functools import partial

import pytest

from bestmember.config.loading import anchor_as_read, merge_over_defaults, read_file, validate
from bestmember.errors import InputError, InputWarning
from bestmember.pipeline.plugin_params import PluginParams, list_league
from bestmember.plugins import source
from bestmember.plugins.loading import blame, find_plugin, load_plugin, register
from bestmember.provenance.code.fingerprint import Fingerprinter
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.stamps import convert_parameters

MAIN = """
    from pathlib import Path
    from own_tools.numbers import factor

    def answer():
        import own_late
        return factor() * own_late.N * int((Path(__file__).parent / "n.txt").read_text())

    if __name__ == "__main__":
        print(open("private.csv").read())
"""


@pytest.fixture
def main(write):
    write("own_tools/__init__.py", "")
    write("own_tools/numbers.py", "def factor(): return 2\ndef unused(): return 0\n")
    write("own_late.py", "N = 3")
    write("n.txt", "5")
    write("private.csv", "1,2")
    write("unrelated.py", "this is not Python")
    return write("My-Plugin.py", MAIN)


def test_a_plugin_holds_just_the_files_that_it_reaches(main):
    plugin = source.read_file(main)
    assert plugin.name == "my-plugin"
    assert set(plugin.files) == {
        "My-Plugin.py", "own_tools/__init__.py", "own_tools/numbers.py", "own_late.py", "n.txt"
    }  # fmt: skip


@pytest.mark.parametrize(
    ("file", "text", "answer"),
    [
        ("own_tools/numbers.py", "def factor(): return 7\ndef unused(): return 0\n", 105),
        ("own_late.py", "N = 4", 40),
        ("n.txt", "6", 36),
        ("own_late.py", "N = 3  # three", 30),
        ("own_tools/numbers.py", "def factor(): return 2\ndef unused(): return 1\n", 30),
    ],
)
def test_the_hash_changes_exactly_when_the_answer_does(main, write, file, text, answer):
    before = source.read_file(main)
    assert load_plugin(before).answer() == 30
    write(file, text)
    after = source.read_file(main)
    assert load_plugin(after).answer() == answer
    assert (after.code != before.code) == (answer != 30)


def test_code_that_cannot_be_followed_takes_no_file_from_beside_the_plugin(main, write):
    plugin = source.read_file(write("dynamic.py", "import bestmember as bm\nx = eval('1')"))
    assert list(plugin.files) == ["dynamic.py"]


def test_a_plugin_may_bear_the_name_of_a_package_that_it_imports(write):
    plugin = source.read_file(write("numpy.py", "import numpy\nPI = numpy.pi"))
    assert pytest.approx(3.14159265) == load_plugin(plugin).PI
    assert "numpy" in source.describe_dependencies(plugin)["packages"]


def test_an_error_shows_the_users_lines_and_none_of_ours(write):
    path = write("broken.py", "def outer():\n    return 1 / 0\n")
    plugin = source.read_file(path)
    with pytest.raises(InputError) as caught, blame(plugin):
        load_plugin(plugin).outer()
    assert f'File "{path}", line 2, in outer\n    return 1 / 0' in str(caught.value)
    assert "ZeroDivisionError" in str(caught.value)
    assert "loading.py" not in str(caught.value).replace("test_loading.py", "")


def test_an_installed_package_offers_a_plugin_by_an_entry_point(write, tmp_path, monkeypatch):
    write("site-packages/own_package/__init__.py", "")
    write("site-packages/own_package/way.py", "from .tools import N")
    write("site-packages/own_package/tools.py", "N = 1")
    info = "site-packages/own_package-1.5.dist-info"
    write(f"{info}/METADATA", "Metadata-Version: 2.1\nName: own_package\nVersion: 1.5\n")
    write(f"{info}/entry_points.txt", "[bestmember.methods]\nway = own_package.way\n")
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    config = validate(merge_over_defaults({"league": {"methods": ["emos", "way"]}}))
    before = PluginParams()(config, config.league.methods)
    assert before["way"]["packages"] == {"own_package": "1.5"}
    assert "own_package" not in sys.modules
    assert load_plugin(find_plugin("way")).N == 1
    write("site-packages/own_package/tools.py", "N = 2")
    assert PluginParams()(config, ["way"])["way"]["code"] != before["way"]["code"]


def test_a_stamp_names_a_plugin_without_its_path_and_without_running_it(write):
    write("deep/mine.py", "raise SystemExit")
    config = validate(merge_over_defaults(read_file(write("deep/c.yaml", "plugins: [mine.py]"))))
    stamped = convert_parameters({"plugins": PluginParams()(config, ["emos", "mine"])})
    assert list(stamped["plugins"]) == ["mine"]
    assert "deep" not in str(stamped)
    assert convert_parameters({"plugins": PluginParams()(config, ["emos"])}) == {}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"plugins": ["emos.py"]}, "has the name of a built-in method"),
        ({"plugins": ["a/x.py", "b/x.py"]}, "b/x.py has the name of a/x.py"),
        ({"plugins": ["my method.py"]}, "Rename it"),
        ({"plugins": ["x.txt"]}, "ends in .py"),
        ({"league": {"methods": ["emos", "x"]}}, "league.methods: there is no method `x`"),
        ({"method_options": {"x": {"a": 1}}}, "there is no method `x`"),
    ],
)
def test_a_config_with_a_wrong_plugin_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        validate(merge_over_defaults(settings))


def test_methods_join_the_league_unless_its_list_is_given(write):
    files = {"way.py": "from elsewhere import fit, predict", "flow.py": "def truth(): ..."}
    settings = {"plugins": [str(write(*file)) for file in files.items()]}
    assert list_league(validate(merge_over_defaults(settings)))[-2:] == ["auto", "way"]
    chosen = {"league": {"methods": ["emos"]}}
    assert list_league(validate(merge_over_defaults(settings, chosen))) == ["emos"]


def test_two_plugins_cannot_import_different_modules_of_one_name(write):
    for name in ("one", "two"):
        write(f"{name}/own_shared.py", f"NAME = '{name}'")
    register(source.read_file(write("one/one.py", "import own_shared")))
    with pytest.raises(InputError, match="both called `own_shared`"):
        register(source.read_file(write("two/two.py", "import own_shared")))


@pytest.mark.parametrize("in_job", [False, True])
def test_a_module_that_escapes_the_hash_is_reported(write, monkeypatch, in_job):
    monkeypatch.setattr(sys, "path", [*sys.path])
    folder = write("lib/own_far.py", "").parent
    text = f"import sys\nsys.path.append({str(folder)!r})\ndef later():\n    import own_far"
    plugin = replace(source.read_file(write("near.py", text)), is_stamped=in_job)
    expect = partial(pytest.raises, InputError) if in_job else partial(pytest.warns, InputWarning)
    with expect(match="finds `own_far` only by changing sys.path"):
        load_plugin(plugin)
    assert "own_far.py" in source.read_file(plugin.path).files  # as it is on PYTHONPATH


def test_plain_snakemake_finds_a_plugin_beside_its_config_file(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = [write("lab/a.yaml", "plugins: [x.py]"), write("b.yaml", "seed: 1")]
    assert anchor_as_read({"plugins": ["x.py"]}, files)["plugins"] == [str(tmp_path / "lab/x.py")]
    assert anchor_as_read({"plugins": "y.py"}, files)["plugins"] == [str(tmp_path / "y.py")]


def test_a_plugin_is_read_as_python_would_read_it(tmp_path):
    path, text = tmp_path / "saved.py", "NAME = 'Zürich'\n"
    hashes = set()
    for encoding, newline in (("utf-8", "\n"), ("utf-8-sig", "\r\n")):
        path.write_text(text, encoding, newline=newline)
        hashes.add(source.read_file(path).code)
    assert len(hashes) == 1
    path.write_text(text, "utf-16")
    with pytest.raises(InputError, match=r"saved\.py, which may be in UTF-16"):
        source.read_file(path)


def test_loading_plugins_does_not_make_a_job_depend_on_the_whole_library():
    files = Fingerprinter().follow(PIPELINE / "workflow/scripts/chain/fit.py").files
    assert not [file for file in files if "studies" in file.parts]
