"""What the readers tell the user: each reading, and each guess."""

import warnings

from bestmember.errors import InputWarning


class Account:
    """How the input was understood, in sentences. Many like files give each sentence once."""

    def __init__(self) -> None:
        self._sentences: dict[str, None] = {}

    def note(self, sentence: str) -> None:
        self._sentences[sentence] = None

    def doubt(self, sentence: str) -> None:
        """Note a guess that may be wrong, and warn of it."""
        if sentence not in self._sentences:
            warnings.warn(sentence, InputWarning, stacklevel=2)
        self.note(sentence)

    def __str__(self) -> str:
        return "\n".join(self._sentences)
