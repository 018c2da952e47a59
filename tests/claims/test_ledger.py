import pytest

from bestmember.claims.ledger import counts, findings


def row(id, verdict, data="real", **more):
    return {"id": id, "paper": "Paper", "data": data, "verdict": verdict, **more}


@pytest.mark.parametrize(
    ("second", "decides"), [("agrees", "a_gain"), ("unclear", "b_gain"), ("differs", "b_gain")]
)
def test_an_earlier_release_keeps_the_weakest_verdict_of_its_sites(second, decides):
    shared = {"kind": "finding", "finding": "gain"}
    (found,) = findings([row("a_gain", "agrees", **shared), row("b_gain", second, **shared)])
    assert (found["id"], found["verdict"], found["ids"]) == (decides, second, "a_gain b_gain")


def test_only_findings_are_counted_and_each_kind_of_data_apart():
    others = ("restatement", "check", "design", "context")
    rows = [row(kind, "differs", kind=kind, finding="gain") for kind in others]
    rows += [row(d, "agrees", d, kind="finding", finding="gain") for d in ("real", "simulated")]
    one = {"agrees": 1, "differs": 0, "unclear": 0}
    assert counts(rows) == {("Paper", "real"): one, ("Paper", "simulated"): one}


def test_older_rows_are_findings_of_their_own():
    rows = [row("a", "agrees"), row("b", "differs", kind="", finding=None)]
    assert counts(rows) == {("Paper", "real"): {"agrees": 1, "differs": 1, "unclear": 0}}


@pytest.mark.parametrize(
    ("verdicts", "verdict", "exceptions"),
    [
        ("agrees unclear", "agrees", ""),
        ("agrees unclear unclear", "unclear", ""),
        ("agrees agrees differs", "agrees", "site 2"),
        ("agrees differs", "unclear", "site 1"),
        ("differs unclear", "differs", ""),
        ("agrees differs differs", "differs", ""),
    ],
)
def test_no_site_has_a_veto(verdicts, verdict, exceptions):
    shared = {"kind": "finding", "finding": "gain", "rule": "A rule."}
    rows = [row(str(n), v, place=f"site {n}", **shared) for n, v in enumerate(verdicts.split())]
    (found,) = findings(rows)
    assert (found["verdict"], found["exceptions"]) == (verdict, exceptions)


@pytest.mark.parametrize(
    ("places", "exceptions"), [(("", ""), "12 h"), (("A", "B"), "12 h (A); 12 h (B)")]
)
def test_an_exception_is_named_once_for_each_site(places, exceptions):
    shared = {"finding": "gain", "rule": "A rule.", "exceptions": "12 h"}
    (found,) = findings(row(str(n), "agrees", place=at, **shared) for n, at in enumerate(places))
    assert found["exceptions"] == exceptions
