import pytest

from bestmember.claims.estimates import exactly
from bestmember.claims.ledger import counts
from bestmember.claims.qualifiers import HOLDS_THROUGHOUT, add_caveat, add_robustness
from bestmember.claims.verdicts import Claims
from bestmember.config.caveats import describe_caveat
from bestmember.config.layers import flatten, merge, nest
from bestmember.config.loading import read_file, validate
from bestmember.config.section import Section
from bestmember.provenance.paths import PIPELINE


def configure(changes):
    return validate(merge(read_file(PIPELINE / "config/config.yaml"), nest(changes)))


def test_the_defaults_need_no_caveat_and_every_declared_key_exists():
    for study, section in configure({}):
        if isinstance(section, Section):
            keys = dict(flatten(section.model_dump()))
            assert {*section.stated_keys, *section.least_sizes} <= keys.keys(), study
            assert describe_caveat(study, section) == ""


@pytest.mark.parametrize(
    ("key", "value", "caveat"),
    [
        (
            "overdispersive.mean",
            2,
            "Not the paper's settings: rank_dressing.overdispersive.mean is 2, not 1.7.",
        ),
        ("replicates", 2, "Too small to judge the paper: rank_dressing.replicates is 2, below 4."),
        (
            "ensemble_sizes",
            [3],
            "Not the paper's settings: rank_dressing.ensemble_sizes is changed.",
        ),
        ("replicates", 4, ""),
        ("underdispersive.half_width", 0.1, ""),
    ],
)
def test_a_caveat_names_a_stated_or_too_small_setting(key, value, caveat):
    section = configure({f"rank_dressing.{key}": value}).rank_dressing
    assert describe_caveat("rank_dressing", section) == caveat
    assert describe_caveat("rank_dressing", section, only=["test_cases"]) == ""


def two_findings(data):
    claims = Claims("Paper", data)
    claims.above("steady", "", exactly(1))
    claims.above("flips", "", exactly(1))
    return claims.rows


@pytest.mark.parametrize(
    ("data", "caveat", "label"),
    [
        ("as published", "", "as published"),
        ("as published", "Too small.", "changed settings"),
        ("real stand-in", "Too small.", "real stand-in"),
    ],
)
def test_a_claim_with_a_caveat_is_not_as_published(data, caveat, label):
    rows = add_caveat(two_findings(data), caveat)
    assert {(row["data"], row["caveat"]) for row in rows} == {(label, caveat)}


def test_a_finding_that_flips_with_the_stand_in_is_not_counted():
    flips = {"steady": "", "flips": "spread 1: differs"}
    rows = add_robustness(two_findings("simulated stand-in") + two_findings("real stand-in"), flips)
    assert [row["robustness"] for row in rows] == [HOLDS_THROUGHOUT, "spread 1: differs", "", ""]
    assert [tally["agrees"] for tally in counts(rows).values()] == [1, 2]
    assert "spread 1: differs" in rows[1]["note"]
