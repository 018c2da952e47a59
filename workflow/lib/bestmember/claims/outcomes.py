"""How a paper's main conclusions fared, in a sentence, and the summary that ends a run."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bestmember.claims import phrases
from bestmember.claims.ledger import Claim, Conclusion, conclusions, fill_columns, findings

HOLDS, UNTESTABLE = "holds", "cannot be tested here"
#: Each way in which a conclusion can fare, as it is said of one conclusion and of several.
_BASES = {"stand-in": "on stand-in data", "changed": "with other settings than the paper prints"}
_PLURALS = {
    HOLDS: "hold",
    "holds with exceptions": "hold with exceptions",
    "has mixed results": "have mixed results",
    "does not hold": "do not hold",
    "remains unclear": "remain unclear",
    UNTESTABLE: UNTESTABLE,
}
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def judge_conclusion(conclusion: Conclusion) -> str:
    """Say how a main conclusion fared on all kinds of data together, as in "does not hold"."""
    counted = [row for row in conclusion.findings if row["kind"] == "finding"]
    verdicts = {row["verdict"] for row in counted}
    if not verdicts:
        return UNTESTABLE
    if verdicts == {"agrees"}:
        return "holds with exceptions" if any(row["exceptions"] for row in counted) else HOLDS
    if len(verdicts) > 1:
        return "has mixed results"
    return "does not hold" if verdicts == {"differs"} else "remains unclear"


def group_conclusions(claims: Sequence[Claim]) -> dict[str, list[Conclusion]]:
    """Return the main conclusions of each paper that the claims test."""
    papers: dict[str, list[Conclusion]] = {}
    for conclusion in conclusions(claims):
        papers.setdefault(conclusion.paper, []).append(conclusion)
    return papers


def describe_outcome(own: Sequence[Conclusion]) -> str:
    """Say in a sentence how some main conclusions fared, and on what they were tested."""
    tally = Counter(map(judge_conclusion, own))
    parts = [
        f"{_spell(tally[fate])} {fate if tally[fate] == 1 else plural}"
        for fate, plural in _PLURALS.items()
        if tally[fate]
    ]
    if len(own) == 1:
        sentence = f"The main conclusion {next(iter(tally))}"
    elif len(tally) == 1:
        whole = "Both" if len(own) == 2 else f"All {_spell(len(own))}"
        sentence = f"{whole} main conclusions {_PLURALS[next(iter(tally))]}"
    else:
        sentence = f"Of {_spell(len(own))} main conclusions, {join_words(parts)}"
    tested = [each for each in own if judge_conclusion(each) != UNTESTABLE]
    for data, words in _BASES.items():
        if count := sum(all(data in row["data"] for row in each.findings) for each in tested):
            some = f"{_spell(count).capitalize()} of them"
            which = "They" if count == len(own) > 1 else "It" if len(own) == 1 else some
            sentence += f". {which} {'was' if count == 1 else 'were'} tested {words}"
    return f"{sentence}."


def list_own_conclusions(claims: Sequence[Claim]) -> list[dict[str, str]]:
    """Return a row for each main conclusion that was tested on a system which no paper uses."""
    return [
        row
        for row in map(fill_columns, claims)
        if row["kind"] == "extension" and row["conclusion"] and row["id"] == row["finding"]
    ]


def summarise_verdicts(claims: Sequence[Claim]) -> Iterator[str]:
    """Yield lines for the terminal: each paper's outcome, the count of findings, and any caveats.

    A main conclusion is named only if it was tested and does not plainly hold.
    """
    for paper, own in group_conclusions(claims).items():
        yield f"{paper}: {describe_outcome(own)}"
        for each in own:
            if judge_conclusion(each) not in (HOLDS, UNTESTABLE):
                yield f'  "{each.text}" {judge_conclusion(each)}.'
    place = None
    for row in list_own_conclusions(claims):
        if row["place"] != place:
            yield f"{(place := row['place'])}, which does not count toward the replication"
        yield f"  {row['conclusion']}: {phrases.format_verdict(row | {'kind': 'finding'}, 1)}"
    if tally := Counter(row["verdict"] for row in findings(claims)):
        counts = f"{tally['agrees']} agree, {tally['differs']} differ, {tally['unclear']} unclear"
        yield f"All findings, large and small: {counts}."
    yield from phrases.list_caveats(claims)


def join_words(words: Sequence[str]) -> str:
    """Join words or phrases as a sentence lists them.

    >>> join_words(["rain", "wind", "frost"])
    'rain, wind and frost'
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _spell(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)
