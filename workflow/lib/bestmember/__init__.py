"""Best-member dressing of ensemble forecasts. `docs/python.md` describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Loaded on first use, because every job and command imports this file.
_HOMES = {
    "InputError": "errors",
    "InputWarning": "errors",
    "between": "archive.periods",
    "dress": "chain.dress",
    "evaluate": "pipeline.evaluation",
    "exceedance": "chain.probabilities",
    "export": "pipeline.exporting",
    "fit": "chain.fit",
    "load": "storage.files",
    "make_archive": "archive.layout",
    "mean_scores": "chain.mean_scores",
    "quantiles": "chain.probabilities",
    "read_archive": "readers.reading",
    "save": "storage.save",
    "score": "chain.score",
    "split": "archive.periods",
    "with_recent_errors": "chain.recent_errors",
}

if TYPE_CHECKING:
    from bestmember.archive.layout import make_archive as make_archive
    from bestmember.archive.periods import between as between
    from bestmember.archive.periods import split as split
    from bestmember.chain.dress import dress as dress
    from bestmember.chain.fit import fit as fit
    from bestmember.chain.mean_scores import mean_scores as mean_scores
    from bestmember.chain.probabilities import exceedance as exceedance
    from bestmember.chain.probabilities import quantiles as quantiles
    from bestmember.chain.recent_errors import with_recent_errors as with_recent_errors
    from bestmember.chain.score import score as score
    from bestmember.errors import InputError as InputError
    from bestmember.errors import InputWarning as InputWarning
    from bestmember.pipeline.evaluation import evaluate as evaluate
    from bestmember.pipeline.exporting import export as export
    from bestmember.readers.reading import read_archive as read_archive
    from bestmember.storage.files import load as load
    from bestmember.storage.save import save as save
else:
    # Hidden from type checkers, which would take any misspelt name for one of these.
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
