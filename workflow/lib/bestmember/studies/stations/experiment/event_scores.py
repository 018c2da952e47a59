"""The scores of an event, such as frost, for the forecast systems that the study compares."""

from typing import Any

import xarray as xr

from bestmember.chain.event_forecasts import score_event


def compare_on_event(
    archive: xr.Dataset, best_guess: xr.Dataset, hybrid: xr.Dataset, **event: Any
) -> xr.Dataset:
    """Score an event for the raw ensemble and for two fitted models, along the dimension `system`.

    The keywords define the event, and go to `score_event`.
    """
    models = {"raw": None, "best-guess": best_guess, "best-member": hybrid}
    scores = [score_event(archive, model, **event) for model in models.values()]
    return xr.concat(scores, "system").assign_coords(system=list(models))
