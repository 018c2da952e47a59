"""The log in which the readers explain how they understood an input."""

import warnings

from bestmember.errors import InputWarning


class ReadLog:
    """The sentences that explain how an input was read. A repeated sentence is kept once.

    A sentence has one of three levels: `note`, `guess` or `warn`. `str(log)` gives all of them, one
    on each line.

    Parameters
    ----------
    quiet
        Whether `warn` only records its sentence. A quiet log serves for trial readings.

    Attributes
    ----------
    guesses
        The sentences given to `guess`, in order.
    used
        The options that have had an effect, by their keywords. A role that the user gave to a
        column is entered as `column ROLE`.
    codes
        The codes for a missing value or a trace that were found: numbers, and texts in lower case.
    """

    def __init__(self, *, quiet: bool = False) -> None:
        self._quiet = quiet
        self._sentences: dict[str, None] = {}
        self.guesses: list[str] = []
        self.used: set[str] = set()
        self.codes: set[str | float] = set()

    def quietly(self) -> "ReadLog":
        """Return a log whose sentences are discarded, but whose use of options counts here."""
        log = ReadLog(quiet=True)
        log.used, log.codes = self.used, self.codes
        return log

    def note(self, sentence: str) -> None:
        """Record a plain fact about the reading. Only `bestmember convert` prints these."""
        self._sentences[sentence] = None

    def guess(self, sentence: str) -> None:
        """Record a choice that affects the result and is usually right. Every command prints it."""
        if sentence not in self._sentences:
            self.guesses.append(sentence)
        self.note(sentence)

    def warn(self, sentence: str) -> None:
        """Record a choice that may well be wrong, and issue it as an `InputWarning`."""
        if sentence not in self._sentences and not self._quiet:
            warnings.warn(sentence, InputWarning, stacklevel=2)
        self.note(sentence)

    def __str__(self) -> str:
        return "\n".join(self._sentences)
