"""Deciding from their quality flags which values are measurements, and which are to be left out."""

import re
import shlex
from collections.abc import Mapping

from bestmember.readers.clues import split_words
from bestmember.readers.interpret.numerals import BLANKS
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_count, format_list

_BAD = re.compile(
    r"\b(?<!not )(?<!no )(bad|fail(ed|ure)?|invalid|reject(ed)?|erroneous|error|wrong|faulty|poor"
    r"|suspect|suspicious|doubtful|dubious|questionable|unreliable|unusable|missing"
    r"|not (ok|valid))\b"
)
_GOOD = re.compile(
    r"\b(good|ok|okay|valid|validated|pass(ed)?|approved|provisional|accepted|verified|correct"
    r"|(not|no) (evaluated|checked|qc)|unchecked)\b"
)


def choose_flags_to_drop(
    counts: Mapping[str, int],
    meanings: Mapping[str, str],
    name: str,
    options: ReaderOptions,
    log: ReadLog,
    *,
    sure: bool = True,
) -> list[str]:
    """Choose the quality flags whose values are to be read as missing, and tell the user.

    With `keep_flags`, those are all the others. Without, they are the flags that say in words that
    a value is bad, and flags of unknown meaning give a warning. A value with no flag is kept.

    Parameters
    ----------
    counts
        How many values have each flag.
    meanings
        What the file says that some of the flags mean.
    name
        The column or variable of flags, for messages.
    options, log
        The user's options, and the log of the reading.
    sure
        False if the flags may be about something else. Then even bad ones only give a warning.
    """
    log.used |= {"keep_flags", "column quality"}
    words = {
        flag: " ".join(split_words(meanings.get(flag, flag)))
        for flag in sorted(counts, key=lambda flag: -counts[flag])
        if counts[flag] and flag.lower() not in BLANKS - {"m", "missing", "?"}
    }

    def describe(flags: list[str]) -> str:
        return format_list(f"{x} ({meanings[x]})" if x in meanings else x for x in flags)

    if options.keep_flags:
        kept = {
            *options.keep_flags,
            *(" ".join(split_words(x)) for x in options.keep_flags if len(x) > 1),
        }
        dropped = [flag for flag, text in words.items() if not {flag, text} & kept]
    else:
        dropped = [flag for flag, text in words.items() if sure and _BAD.search(text)]
        unknown = [
            x
            for x, text in words.items()
            if x not in dropped and (_BAD.search(text) or not _GOOD.search(text))
        ]
        # A flag that every value has cannot mark some of them as worse.
        if unknown and sum(map(bool, counts.values())) > 1:
            usual = [flag for flag in words if flag not in (*dropped, *unknown)]
            example = ",".join(usual) or max(counts, key=counts.__getitem__)
            log.warn(
                f"`{name}` seems to hold quality flags, but the meaning of {describe(unknown)} is "
                "unclear, so those values were kept. Say which flags to keep, as in --keep-flags "
                f"{shlex.quote(example)}, or give --ignore {shlex.quote(name)}."
            )
    if dropped:
        count = format_count(sum(counts[flag] for flag in dropped), "value")
        advice = "" if options.keep_flags else " To choose otherwise, give --keep-flags."
        log.guess(f"Left out {count} whose `{name}` is {describe(dropped)}.{advice}")
    return dropped
