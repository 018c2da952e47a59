"""The main paper's result in a few sentences, with which the report and the README open."""

from bestmember.claims.ledger import findings
from bestmember.claims.moves import number
from bestmember.claims.phrases import format_numbers
from bestmember.provenance.claim_tables import Rows

#: The result as a direction, as a number, and as that number under our other reading of the paper.
_HYBRID_WINS = "hybrid_beats_best_guess_ignorance"
_GAIN, _PERTURBED_GAIN = "ignorance_gain_lead2", "ignorance_gain_lead2_perturbed"
_WINS = {
    "agrees": "beats a single forecast dressed with its own, as Roulston and Smith say",
    "differs": "does not beat a single forecast dressed with its own, though Roulston and Smith "
    "say that it does",
    "unclear": "cannot be told from a single forecast dressed with its own in this run",
}
_GAINS = {
    "agrees": "which fits the published {}",
    "differs": "and not the published {}",
    "unclear": "too wide a range to test the published {}",
}


def write_headline(claims: Rows) -> list[str]:
    """Return the sentences on Roulston and Smith's Lorenz-95 result, or none if it was not run."""
    verdicts = {finding["finding"]: finding["verdict"] for finding in findings(claims)}
    by_id = {claim["id"]: claim for claim in claims}
    if _HYBRID_WINS not in verdicts or _GAIN not in by_id:
        return []
    gain = by_id[_GAIN]
    sentences = [
        "In Lorenz-95, a small chaotic model of the weather, an ensemble dressed with its best "
        f"members' past errors {_WINS[verdicts[_HYBRID_WINS]]}.",
        f"Two time units ahead it gains {_compare_gain(gain)}.",
    ]
    if (bits := number(gain, "reproduced")) > 0:
        sentences.append(f"That is {2**bits - 1:.0%} more probability on what happens.")
    # The two are equal if the config has made that reading the default.
    if by_id.get(_PERTURBED_GAIN, gain)["reproduced"] != gain["reproduced"]:
        sentences.append(
            "If the single forecast is perturbed like any other member, which is a reading of "
            f"ours, the gain is {_compare_gain(by_id[_PERTURBED_GAIN])}."
        )
    return sentences


def _compare_gain(claim: dict[str, str]) -> str:
    value, spread = format_numbers(claim)
    bits = f"{value} bits ({spread})" if spread else f"{value} bits"
    return f"{bits}, {_GAINS[claim['verdict']].format(claim['published'])}"
