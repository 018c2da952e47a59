"""What a user can tell the readers, and what the readers tell the user."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from bestmember.errors import InputWarning


@dataclass(frozen=True)
class ReaderOptions:
    """The keywords of `read_archive`. `docs/formats.md` explains each under its flag's name."""

    variable: str | None = None
    obs_variable: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: str | None = None
    obs_units: str | None = None
    to_units: str | None = None
    lead: float | None = None
    lead_units: str | None = None
    timezone: str | None = None
    obs_timezone: str | None = None
    obs_tolerance: float = 0.0
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: Sequence[float] = ()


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


def listed(items: Iterable[object], most: int = 12) -> str:
    """Items for a message, cut short when they are many."""
    texts = [text if text.isprintable() else ascii(text)[1:-1] for text in map(str, items)]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
