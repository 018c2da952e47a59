"""The parts of the report that are written from tables, the glossary and the source code."""

from markupsafe import Markup

from bestmember.report.answers import answer_league
from bestmember.report.listings import Listings
from bestmember.report.terms import Terms


def league(data, **archives):
    methods = ("auto", "calibrated", "best-member", "raw")
    return [
        {"archive": archive, "data": data, "method": method, "crps": str(crps)}
        for archive, scores in archives.items()
        for method, crps in zip(methods, scores, strict=True)
    ]


def test_real_archives_decide_which_method_to_use():
    simulated = league("simulated", a=(2, 2, 1, 4), b=(2, 2, 1, 4), c=(2, 2, 1, 4))
    real = league("real", d=(1, 1, 2, 4), e=(3, 3, 4, 4))
    said = answer_league(simulated + real)
    assert said.startswith("Use ``calibrated``. It has the lowest CRPS on 2 of the 2 real archives")
    assert "50.0% below that of the raw ensemble and 37.5% below that of best-member" in said
    alone = answer_league(simulated)
    assert alone.startswith("``best-member`` has the lowest") and "poor guide" in alone
    assert answer_league(league("real", a=(1, 1, 2, 4), b=(2, 2, 1, 4))).startswith("No one method")


def test_a_term_is_linked_once_and_text_stays_text(tmp_path):
    rows = ["| Term | Meaning |", "| --- | --- |", "| best member (BM) | The *nearest*. |"]
    (tmp_path / "glossary.md").write_text("\n".join([*rows, "| member | One run. |"]))
    terms = Terms(tmp_path / "glossary.md")
    link = '<a class="term" href="#term-best-member-BM">Best members</a>'
    assert terms.explain("Best members <b> BM remember") == f"{link} &lt;b&gt; BM remember"
    assert terms.used == {"best member (BM)": "The nearest."}
    linked = Markup('<a href="member">member</a>')
    assert terms.explain(linked) == linked
    assert Terms(tmp_path / "missing.md").explain("a member") == "a member"


def test_a_script_leads_to_the_functions_that_do_its_work():
    script = Listings().link_script("workflow/scripts/chain/fit.py")
    (fit,) = (each for each in script.calls if each.file == "bestmember/chain/fit.py")
    assert f"def {fit.name}(" in fit.text and fit.calls
    assert not any("pipeline" in each.file for each in script.calls)
    assert "not in the present version" in Listings().link_script("workflow/scripts/gone.py").text
