"""The main result in a few plain sentences, with which the report and the README open."""

from dataclasses import dataclass

from bestmember.claims import verdicts
from bestmember.claims.ledger import findings
from bestmember.claims.moves import bounds, number
from bestmember.claims.outcomes import describe_outcome, group_conclusions
from bestmember.claims.phrases import format_numbers
from bestmember.provenance.claim_tables import Rows

#: The result as a direction, as a number, and as that number under our other reading of the paper.
_HYBRID_WINS = "hybrid_beats_best_guess_ignorance"
_GAIN, _PERTURBED_GAIN = "ignorance_gain_lead2", "ignorance_gain_lead2_perturbed"
_WINS = {
    "agrees": "As Roulston and Smith say, the ensemble is better.",
    "differs": "Roulston and Smith say that the ensemble is better, but here it is not.",
    "unclear": "Roulston and Smith say that the ensemble is better, but this run cannot tell.",
}
_GAINS = {
    "agrees": "fits the paper's number",
    "differs": "does not fit the paper's number",
    "unclear": "is too uncertain to test the paper's number",
}
_TWO_READINGS = "The size of the gain depends on where the single run starts."
#: What each paper says, to follow its authors' names.
_TOPICS = {
    verdicts.ROULSTON_SMITH: "propose the method, and also try it at weather stations",
    verdicts.FORTIN_FAVRE: "say that dressing gets the spread and the extremes more nearly right "
    "if low, middle and high members get different errors",
    verdicts.BUIZZA_RICHARDSON_PALMER: "say that an ensemble on a finer grid beats a coarser one, "
    "and beats cheaper substitutes",
    verdicts.SMITH_GILMOUR: "say that the usual ways to choose the members' starting states rest "
    "on assumptions that fail",
}


@dataclass(frozen=True)
class Bar:
    """One bar of the figure of the main result: a gain in bits, with its 95% range if known."""

    label: str
    value: float
    #: The gain as it is printed, in per cent and in bits.
    text: str
    #: The id of our claim, or "" for the published value.
    id: str = ""
    range: tuple[float, float] | None = None


def write_headline(claims: Rows) -> list[str]:
    """Return the sentences on Roulston and Smith's Lorenz-95 result, or none if it was not run."""
    outcomes = {finding["finding"]: finding["verdict"] for finding in findings(claims)}
    gain, perturbed = _find_gains(claims)
    if _HYBRID_WINS not in outcomes or gain is None:
        return []
    bits, published = number(gain, "reproduced"), number(gain, "published")
    sentences = [
        "We forecast a small chaotic model of the weather (Lorenz-95) in two ways: with a single "
        "run, and with an ensemble of runs. To the single run we add its own past errors. To each "
        "run of the ensemble we add the errors of those past runs that came closest to the truth.",
        _WINS[outcomes[_HYBRID_WINS]],
        "Two time units ahead, which is like ten days of weather, "
        f"it typically gives {abs(2**bits - 1):.0%} "
        f"{'less' if bits < 0 else 'more'} probability to what actually happens "
        f"(a gain of {format_numbers(gain)[0]} bits).",
        f"The paper reports {2**published - 1:.0%} ({gain['published']} bits).",
    ]
    if perturbed is None:
        return [*sentences, f"Our result {_GAINS[gain['verdict']]}."]
    return [
        *sentences,
        _TWO_READINGS,
        "We start it from the best estimate of the present state, as the paper defines it, and "
        f"our result {_GAINS[gain['verdict']]}.",
        "If it starts instead from a randomly perturbed state, like any member of the ensemble, "
        f"the gain is {_format_gain(perturbed)}, which {_GAINS[perturbed['verdict']]}.",
        "We can only guess that this is what the authors did.",
    ]


def split_headline(sentences: list[str]) -> list[list[str]]:
    """Split the headline into paragraphs: the result, and then any other reading of the paper."""
    end = sentences.index(_TWO_READINGS) if _TWO_READINGS in sentences else len(sentences)
    return [part for part in (sentences[:end], sentences[end:]) if part]


def describe_papers(claims: Rows) -> dict[str, str]:
    """Return, for each paper, the words after its authors' names: its topic and its outcome."""
    return {
        paper: f"{_TOPICS.get(paper, 'is tested here')}. {describe_outcome(own)}"
        for paper, own in group_conclusions(claims).items()
    }


def list_bars(claims: Rows) -> list[Bar]:
    """Return the published gain and ours under each reading, or nothing if it was not measured."""
    gain, perturbed = _find_gains(claims)
    if gain is None:
        return []
    published = number(gain, "published")
    bars = [Bar("The paper", published, f"{2**published - 1:.0%} ({gain['published']} bits)")]
    labels = ["Ours, single run from the best estimate", "Ours, single run from a perturbed state"]
    for label, claim in zip(labels if perturbed else ["Ours"], (gain, perturbed), strict=False):
        if claim:
            low, high = bounds(claim)
            value, known = number(claim, "reproduced"), (low, high) if low < high else None
            bars.append(Bar(label, value, _format_gain(claim), claim["id"], known))
    return bars


def _find_gains(claims: Rows) -> tuple[dict[str, str] | None, dict[str, str] | None]:
    """Return the gain under the config's reading, and under the other one if that is different."""
    by_id = {claim["id"]: claim for claim in claims if claim["reproduced"]}
    gain, perturbed = by_id.get(_GAIN), by_id.get(_PERTURBED_GAIN)
    # The two are equal if the config has made the second reading the default.
    if gain and perturbed and gain["reproduced"] == perturbed["reproduced"]:
        return gain, None
    return gain, perturbed


def _format_gain(claim: dict[str, str]) -> str:
    percent = f"{2 ** number(claim, 'reproduced') - 1:.0%}".replace("-", "−")
    return f"{percent} ({format_numbers(claim)[0]} bits)"
