import pytest

from bestmember.claims import outcomes, phrases
from bestmember.claims.ledger import conclusions, fill_columns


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
    assert list(outcomes.summarise_verdicts(claims)) == [
        "Paper: The main conclusion holds with exceptions.",
        '  "It helps" holds with exceptions.',
        "All findings, large and small: 1 agree, 1 differ, 0 unclear.",
        "Too small.",
    ]


@pytest.mark.parametrize(
    ("second", "sentence"),
    [
        ([{}], "Both main conclusions hold."),
        ([{"data": "real stand-in"}], "conclusions hold. One of them was tested on stand-in data."),
        ([{"verdict": "differs"}], "one holds and one does not hold."),
        ([{"verdict": "unclear"}], "one holds and one remains unclear."),
        ([{"kind": "untestable"}], "one holds and one cannot be tested here."),
        ([{}, {"verdict": "differs", "data": "real stand-in"}], "and one has mixed results."),
    ],
)
def test_a_papers_outcome_hides_no_failure(second, sentence):
    rows = [claim(f"b{n}", finding="b", conclusion="B", **more) for n, more in enumerate(second)]
    said = outcomes.describe_outcome(conclusions([claim("a", conclusion="A"), *rows]))
    assert said.endswith(sentence)
