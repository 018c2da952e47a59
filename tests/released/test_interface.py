"""What was released is kept, and whatever is public is pinned. These tests run no job."""

import importlib
import re
from functools import cache, reduce

import pytest
from tests.released import meanings
from tests.released.interface import LISTERS, list_arguments
from tests.released.pins import (
    HOW_TO_PIN,
    add_pins,
    find_breaks,
    find_broken_arguments,
    find_unpinned,
    read_pins,
)

from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.request import Request

pytestmark = pytest.mark.xdist_group("released")

#: What the recipes of a released `docs/architecture.md` import, and the arguments that they give.
RECIPE_IMPORTS = {
    "archive.layout:described": ["dims", "values", "long_name", "units"],
    "archive.series:Fields": None,
    "archive.series:Series.apart": ["self", "values"],
    "archive.series:Series": ["forecast", "observed", "best_guess", "init", "lead", "units"],
    "config.section:Section": None,
    "dressing.methods:Fitted": None,
    "dressing.mixtures:Members": ["*, centres"],
    "dressing.options:Options": None,
    "pipeline.job:current_job": None,
    "pipeline.job:Job.credit": None,
    "pipeline.job:Job.read": None,
    "pipeline.job:Job.write": None,
    "plotting.style:new_figure": ["title"],
}
#: What the same recipes use in a Snakefile.
RULE_HELPERS = [
    "CONFIG",
    "ENVIRONMENT",
    "figures",
    "govern",
    "log_of",
    "result",
    "settings",
    "table",
]


@cache
def list_offered(kind):
    return LISTERS[kind]()


@pytest.mark.parametrize("kind", LISTERS)
def test_what_was_released_is_kept(kind):
    assert read_pins(kind)
    assert find_breaks(kind, read_pins(kind), list_offered(kind)) == {}


@pytest.mark.parametrize("kind", LISTERS)
def test_what_is_public_is_pinned(kind):
    assert find_unpinned(read_pins(kind), list_offered(kind)) == {}, HOW_TO_PIN


def test_released_targets_can_be_planned(tmp_path):
    # The targets `systems` and `sweep` refuse a config that gives them nothing to do.
    scales = "sampling_interval: 0.1, longest_lead: 2, compared_lead: 1, observation_noise: 0.2"
    settings = [f"systems.lorenz63={{{scales}, bin_width: 2}}", "sweep.study=rank_dressing"]
    settings += ["sweep.values={seed: [0, 1]}"]
    request = Request(targets=list(read_pins("targets")), assignments=settings)
    assert plan_request(tmp_path, request).asked


@pytest.mark.parametrize(("name", "arguments"), RECIPE_IMPORTS.items())
def test_the_imports_of_released_recipes_are_kept(name, arguments):
    module, path = name.split(":")
    found = reduce(getattr, path.split("."), importlib.import_module(f"bestmember.{module}"))
    if arguments:
        names = [argument.partition("=")[0] for argument in list_arguments(found)]
        assert names[: len(arguments)] == arguments


def test_the_rule_helpers_of_released_recipes_are_kept(root, tmp_path, cli):
    snakefile = tmp_path / "Snakefile"
    snakefile.write_text(
        f'include: "{root / "Snakefile"}"\n\n'
        f"print('Missing:', sorted({set(RULE_HELPERS)} - set(globals())))\n"
    )
    assert re.search(r"Missing: \[\]", cli("reproduce", "-s", snakefile, "--list-rules"))


def test_shipped_claims_are_kept_with_their_meanings():
    pinned, shipped = read_pins("claims"), meanings.read_claims(meanings.SHIPPED_CLAIMS)
    assert [id for id in pinned if "full" in pinned[id] and id not in shipped] == []
    assert meanings.find_changes_at_full_size(pinned, shipped) == {}, meanings.HOW_TO_MEND


def test_shipped_claims_are_pinned():
    pinned, shipped = read_pins("claims"), meanings.read_claims(meanings.SHIPPED_CLAIMS)
    assert [id for id in shipped if "full" not in pinned.get(id, {})] == [], HOW_TO_PIN


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (["a", "b=1", "*, c=2"], []),
        (["a=0", "b=1", "c=2", "*, d=3"], []),
        (["a", "b=1"], ["*, c=2"]),
        (["a", "b=9", "*, c=2"], ["b=1"]),
        (["a", "z=0", "b=1", "*, c=2"], ["b=1"]),
        (["a", "*, b=1", "*, c=2"], ["b=1"]),
        (["a", "b=1", "*, c=2", "*, d"], ["*, d"]),
    ],
)
def test_what_counts_as_a_broken_call(now, broken):
    assert find_broken_arguments(["a", "b=1", "*, c=2"], now) == broken


def test_pinning_only_adds():
    pinned = {"longer": ["a"], "reordered": ["a", "b"], "gone": ["a"]}
    offered = {"longer": ["a", "b"], "reordered": ["a", "c", "b"], "new": []}
    assert find_unpinned(pinned, offered) == {"longer": ["b"], "reordered": ["c"], "new": []}
    extended = add_pins("result_columns", pinned, offered)
    assert extended == pinned | {"longer": ["a", "b"], "new": []}
    assert find_breaks("result_columns", extended, offered) == {"reordered": ["b"], "gone": "gone"}


@pytest.mark.parametrize(
    ("value", "at_full_size", "on_same_data"),
    [("0.99", False, False), ("1.02", False, True), ("0.0135", True, True), ("", True, True)],
)
def test_another_value_is_another_meaning(value, at_full_size, on_same_data):
    pinned = {"ratio": {"full": [["0.99", "0.93", "1.06"]], "quick": {"data": "0.99"}}}
    claims = {"ratio": {"statement": "Reworded", "reproduced": value, "low": "0", "high": "2"}}
    meanings.pin_full_size(pinned, claims, reasons={})
    assert bool(meanings.find_changes_at_full_size(pinned, claims)) == at_full_size
    assert bool(meanings.find_changes_on_same_data(pinned, claims, "data")) == on_same_data
    assert meanings.find_changes_on_same_data(pinned, claims, "other data") == {}
    meanings.pin_full_size(pinned, claims, reasons={"ratio": "A longer experiment"})
    assert meanings.find_changes_at_full_size(pinned, claims) == {}
    assert pinned["ratio"]["full"][0] == ["0.99", "0.93", "1.06"]
