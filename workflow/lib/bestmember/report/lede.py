"""What was reproduced and what was not, in a few sentences."""

from collections import Counter
from collections.abc import Iterator

from bestmember.claims.ledger import findings
from bestmember.claims.moves import number
from bestmember.claims.phrases import claim_numbers
from bestmember.provenance.held_claims import Rows

#: The main paper's result, as a direction and as a number.
_HYBRID_WINS, _GAIN = "hybrid_beats_best_guess_ignorance", "ignorance_gain_lead2"
#: The two parts of that gain.
_AVERAGING, _SPREAD = "averaging_gain", "spread_adds_skill_ignorance"
_WINS = {
    "agrees": "beats the dressed best guess, as Roulston and Smith say",
    "differs": "does not beat the dressed best guess, though Roulston and Smith say that it does",
    "unclear": "cannot be told from the dressed best guess in this run",
}
_GAINS = {
    "agrees": "which fits the published {}",
    "differs": "and not the published {}",
    "unclear": "too wide a range to test the published {}",
}
_SETTINGS = {
    "as published": "Where an experiment could be rebuilt as published",
    "simulated stand-in": "On simulated stand-ins for data that are not public",
    "real stand-in": "On real data that are not the papers’ own",
}


def lede(claims: Rows) -> list[str]:
    return [*_main_result(claims), *_counts(findings(claims))]


def _main_result(claims: Rows) -> Iterator[str]:
    found = {finding["finding"]: finding for finding in findings(claims)}
    by_id = {claim["id"]: claim for claim in claims}
    gain = by_id.get(_GAIN)
    if _HYBRID_WINS in found and gain:
        value, spread = claim_numbers(gain)
        yield f"In Lorenz-95 the hybrid ensemble {_WINS[found[_HYBRID_WINS]['verdict']]}."
        against = _GAINS[gain["verdict"]].format(gain["published"])
        yield f"At lead 2 it gains {value} bits{f' ({spread})' * bool(spread)}, {against}."
        if {_AVERAGING, _SPREAD} <= by_id.keys():
            mean, rest = (f"{number(by_id[id], 'reproduced'):.2f}" for id in (_AVERAGING, _SPREAD))
            yield f"Averaging the members gives {mean} of them, and their spread {rest}."


def _counts(found: Rows) -> Iterator[str]:
    for data, setting in _SETTINGS.items():
        tally = Counter(finding["verdict"] for finding in found if finding["data"] == data)
        if total := tally.total():
            agree, differ, unclear = tally["agrees"], tally["differs"], tally["unclear"]
            parts = [
                f"{agree} of {total} finding{'s' * (total != 1)} hold{'s' * (agree == 1)}",
                *[f"{differ} do{'es' * (differ == 1)} not"] * bool(differ),
                *[f"{unclear} {'is' if unclear == 1 else 'are'} unclear"] * bool(unclear),
            ]
            yield f"{setting}, {' and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}."
