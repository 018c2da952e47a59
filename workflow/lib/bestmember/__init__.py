"""Best-member dressing of ensemble forecasts. `docs/python.md` describes these names."""

from importlib import import_module
from typing import Any

# Loaded on first use, because every job and command imports this file.
_HOMES = {
    "InputError": "errors",
    "InputWarning": "errors",
    "between": "archive.periods",
    "dress": "chain.hybrids",
    "evaluate": "pipeline.evaluation",
    "exceedance": "chain.probabilities",
    "fit": "chain.fitting",
    "load": "files",
    "make_archive": "archive.layout",
    "mean_scores": "chain.summarising",
    "quantiles": "chain.probabilities",
    "read_archive": "readers.reading",
    "save": "archive.writing",
    "score": "chain.scoring",
    "split": "archive.periods",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
