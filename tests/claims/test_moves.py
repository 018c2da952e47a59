from bestmember.claims.ledger import findings
from bestmember.claims.moves import moves
from bestmember.claims.outcomes import summarise_verdicts
from bestmember.claims.phrases import format_numbers
from bestmember.report.docs import describe_closure
from bestmember.report.headline import list_bars, write_headline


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
    (line,) = summarise_verdicts(LEDGER)
    assert line.endswith("1 agree, 1 differ, 1 unclear.")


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
    for chance, favoured, reaching in ((0.3, "eight small rings", 7), (0.01, "one ring", 2)):
        chances = ("one 100 0.02", "one 500 0.9", f"separate 100 {chance}", "separate 500 0")
        said = describe_closure(rows("fast_rings points chance", *chances), runs)
        assert f"typical of {favoured}" in said and f"in {reaching} of 50 runs" in said


def test_the_opening_sentences_follow_the_ledger():
    _, wins, gain, published, verdict = write_headline(LEDGER)
    assert wins == "As Roulston and Smith say, the ensemble is better."
    assert "36% more probability" in gain and "0.45 bits" in gain
    assert "52% (0.6 bits)" in published and "does not fit" in verdict
    opposite = write_headline([{**LEDGER[0], "verdict": "differs"}, LEDGER[1]])
    assert opposite[1].endswith("but here it is not.")
    loss = claim("ignorance_gain_lead2", "-1", "-1.1", "-0.9", "differs")
    assert "50% less probability" in write_headline([LEDGER[0], loss])[2]


def test_the_second_reading_is_told_only_if_it_is_another_one():
    reading = claim("ignorance_gain_lead2_perturbed", "0.61", "0.52", "0.71", kind="extension")
    said = " ".join(write_headline([*LEDGER, reading]))
    assert "the gain is 53% (0.61 bits), which fits the paper's number" in said
    assert [bar.value for bar in list_bars([*LEDGER, reading])] == [0.6, 0.447, 0.61]
    same = [*LEDGER, {**reading, "reproduced": "0.447"}]
    assert "best estimate" not in " ".join(write_headline(same))
    assert [bar.label for bar in list_bars(same)] == ["The paper", "Ours"]
