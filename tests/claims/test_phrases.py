import pytest

from bestmember.claims import phrases
from bestmember.claims.ledger import fill_columns


def claim(id="gain", verdict="agrees", data="as published", **more):
    cells = {"id": id, "paper": "Paper", "data": data, "verdict": verdict, "rule": "A rule."}
    return fill_columns(cells | more)


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        ({}, "agrees"),
        ({"exceptions": "a; b; c; d; e"}, "agrees, except at a; b; c and 2 more"),
        ({"exceptions": "a", "verdict": "unclear"}, "unclear, contradicted at a"),
        ({"kind": "untestable", "verdict": "differs", "exceptions": "a"}, "not testable"),
        ({"kind": "superseded", "verdict": "differs"}, "superseded"),
        ({"kind": "extension", "verdict": "differs"}, "does not hold (our own test)"),
    ],
)
def test_verdicts_in_words(cells, text):
    assert phrases.format_verdict(claim(**cells)) == text


@pytest.mark.parametrize(
    ("published", "ours", "text"),
    [
        ("-0.1543", "", "−0.1543"),
        ("second-order", "< 0.15", "second-order (our bound: < 0.15)"),
        ("", "> 0", "not stated (our bound: > 0)"),
    ],
)
def test_our_bound_is_never_shown_as_published(published, ours, text):
    assert phrases.format_published(claim(published=published, our_bound=ours)) == text


@pytest.mark.parametrize(
    ("factor", "size", "remark"),
    [
        ("2.5", "8", "About 12 more replicates would decide it."),
        ("5", "", "About 5 times the sample would decide it."),
        ("inf", "8", "A rule. No feasible sample would decide it."),
    ],
)
def test_an_unclear_claim_says_what_would_decide_it(factor, size, remark):
    sample = {"sample_factor": factor, "sample_size": size, "sample_unit": "replicates"}
    assert phrases.list_remarks(claim(verdict="unclear", **sample)) == [remark]


def test_a_summary_leads_with_main_conclusions_and_ends_with_caveats():
    claims = [
        claim("remark", "differs", caveat="Too small."),
        claim("gain", conclusion="It helps", exceptions="day 1", stale="yes"),
        claim("simulated_gain", data="simulated stand-in", finding="gain", kind="untestable"),
    ]
    lines = list(phrases.summarise_verdicts(claims))
    assert lines[:2] == [
        "Paper",
        "  It helps: agrees, except at day 1 (as published, stale); "
        "not testable (simulated stand-in)",
    ]
    assert lines[3].split()[-3:] == ["1", "1", "0"]
    assert lines[4:] == ["Not counted, being not testable here: 1 finding.", "Too small."]
