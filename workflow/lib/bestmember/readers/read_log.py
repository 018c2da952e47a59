"""What the readers tell the user: each reading, and each guess."""

import warnings

from bestmember.errors import InputWarning


class ReadLog:
    """How the input was understood, in sentences. Many like files give each sentence once."""

    def __init__(self, *, quiet: bool = False) -> None:
        self._quiet = quiet
        self._sentences: dict[str, None] = {}
        self.guesses: list[str] = []

    def note(self, sentence: str) -> None:
        self._sentences[sentence] = None

    def guess(self, sentence: str) -> None:
        """Note a choice that is usually right, but changes the result. Every command shows it."""
        if sentence not in self._sentences:
            self.guesses.append(sentence)
        self.note(sentence)

    def doubt(self, sentence: str) -> None:
        """Note a guess that may be wrong, and warn of it."""
        if sentence not in self._sentences and not self._quiet:
            warnings.warn(sentence, InputWarning, stacklevel=2)
        self.note(sentence)

    def __str__(self) -> str:
        return "\n".join(self._sentences)
