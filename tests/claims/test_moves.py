from bestmember.claims.ledger import findings
from bestmember.claims.moves import moves
from bestmember.claims.phrases import format_numbers, summarise_verdicts
from bestmember.report.docs import describe_closure
from bestmember.report.headline import write_headline


def claim(id, value, low="0", high="2", verdict="agrees", **more):
    cells = {"id": id, "reproduced": value, "low": low, "high": high, "verdict": verdict}
    return {"paper": "A", "data": "as published", "published": "0.6", **cells, **more}


def test_changed_verdicts_come_first_and_then_the_furthest_moves():
    old = [claim(id, "1") for id in ("same", "near", "far", "further", "turned", "lost", "gone")]
    new = [
        claim("same", "1"),
        claim("near", "2"),
        claim("far", "2.1"),
        claim("further", "-3"),
        claim("turned", "1.1", verdict="unclear"),
        claim("lost", ""),
        claim("added", "1"),
    ]
    assert [(move.id, move.within_range) for move in moves(old, new)] == [
        ("turned", True),
        ("lost", False),
        ("further", False),
        ("far", False),
        ("near", True),
    ]


def test_a_rounded_zero_has_no_sign():
    assert format_numbers(claim("x", "-0.1", "-6", "6")) == ("0", "−6 to 6")


LEDGER = [
    claim("hybrid_beats_best_guess_ignorance", "1"),
    claim("ignorance_gain_lead2", "0.447", "0.38", "0.51", "differs"),
    claim("again", "36", verdict="differs", kind="restatement"),
    claim("here", "1", data="real stand-in", finding="one"),
    claim("there", "1", verdict="unclear", data="real stand-in", finding="one"),
]


def test_only_findings_are_counted_and_each_once():
    assert [line.split()[-3:] for line in summarise_verdicts(LEDGER)] == [
        ["agrees", "differs", "unclear"],
        ["1", "1", "0"],
        ["0", "0", "1"],
    ]


def test_a_finding_is_shown_by_a_row_with_its_verdict_or_else_by_its_namesake():
    rows = [claim(id, "1", finding="main") for id in ("side", "main")]
    assert [row["id"] for row in findings(rows)] == ["main"]
    assert [row["id"] for row in findings([{**rows[0], "verdict": "unclear"}, rows[1]])] == ["side"]


def test_the_sentences_on_the_closure_follow_its_tables():
    def rows(names, *values):
        return [dict(zip(names.split(), each.split(), strict=True)) for each in values]

    runs = rows(
        "fast_rings start_spacing runs runs_reaching_published", "one 0.1 50 2", "separate 0.1 50 7"
    )
    for chance, favoured, reaching in ((0.3, "rings of 4", 7), (0.01, "the default ring", 2)):
        chances = ("one 100 0.02", "one 500 0.9", f"separate 100 {chance}", "separate 500 0")
        said = describe_closure(rows("fast_rings points chance", *chances), runs)
        assert f"favours {favoured}" in said and f"in {reaching} of 50 runs" in said


def test_the_opening_sentences_follow_the_ledger():
    wins, gain, meaning = write_headline(LEDGER)
    assert wins.endswith("as Roulston and Smith say.")
    assert gain.endswith("gains 0.45 bits (0.38 to 0.51), and not the published 0.6.")
    assert "36% more probability" in meaning
    reading = claim("ignorance_gain_lead2_perturbed", "0.61", "0.52", "0.71", kind="extension")
    assert write_headline([*LEDGER, reading])[-1].endswith(
        "a reading of ours, the gain is 0.61 bits (0.52 to 0.71), which fits the published 0.6."
    )
    opposite = write_headline([{**LEDGER[0], "verdict": "differs"}, LEDGER[1]])
    assert "does not beat" in opposite[0]
