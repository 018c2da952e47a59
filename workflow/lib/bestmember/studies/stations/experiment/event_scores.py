"""One event's scores, for the forecasts that the study compares."""

from typing import Any

import xarray as xr

from bestmember.chain.event_forecasts import score_event


def event_scores(
    archive: xr.Dataset, best_guess: xr.Dataset, hybrid: xr.Dataset, **event: Any
) -> xr.Dataset:
    """`score_event` of the raw ensemble and both dressed forecasts, along `system`."""
    models = {"raw": None, "best-guess": best_guess, "best-member": hybrid}
    scores = [score_event(archive, model, **event) for model in models.values()]
    return xr.concat(scores, "system").assign_coords(system=list(models))
