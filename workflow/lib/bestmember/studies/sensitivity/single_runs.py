"""How often one run with closely spaced starts, whose cases are few in effect, gives 0.6 bits."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.fit import fit_quietly
from bestmember.chain.rows import Row
from bestmember.chain.score import score
from bestmember.dynamics.lorenz95 import Lorenz95, Lorenz95Model
from bestmember.studies.lorenz95.claims import COMPARED_LEAD
from bestmember.studies.lorenz95.experiment.forecasts import forecast_archive
from bestmember.studies.lorenz95.experiment.short_samples import RINGS
from bestmember.studies.lorenz95.experiment.truth import Schedule, simulate_truth
from bestmember.util.progress import track
from bestmember.util.seeds import stream

#: The least gain that rounds to the published 0.6 bits.
_PUBLISHED = 0.55


def single_run_rows(
    *,
    runs: int,
    system: Mapping[str, Any],
    model: Mapping[str, Any],
    schedule: Mapping[str, Any],
    ensemble: Mapping[str, Any],
    search: Mapping[str, Any],
    dressing: Mapping[str, Any],
    spin_up: float,
    seed: int,
) -> Iterator[Row]:
    """The gain at lead 2 under each kind of ring. Only that is kept, so runs can be many."""
    starts = Schedule(**schedule)

    def gain(truth: xr.Dataset, own_seed: int) -> float:
        models = [Lorenz95Model(**model)]
        training = forecast_archive(truth, models, starts, "training", seed=own_seed, **ensemble)
        later = forecast_archive(truth, models, starts, "validation", seed=own_seed, **ensemble)
        later = later.sel(lead=[COMPARED_LEAD], method="nearest")
        single, hybrid = (
            score(later, fit_quietly(training, name, **search), seed=own_seed, **dressing)
            for name in ("best-guess", "best-member")
        )
        return float((single["ignorance"] - hybrid["ignorance"]).mean())

    for rings in RINGS:
        truth = Lorenz95(fast_rings=rings, **system)  # type: ignore[arg-type]
        first, *seeds = stream(seed, "single runs", rings).integers(2**31, size=1 + runs).tolist()
        truths = simulate_truth(truth, starts, spin_up=spin_up, replicates=runs, seed=first)
        each = track(range(runs), "Repeating the study", runs)
        gains = np.array([gain(truths.isel(replicate=[run]), seeds[run]) for run in each])
        yield {
            "fast_rings": rings,
            "start_spacing": starts.start_spacing,
            "runs": runs,
            "mean": gains.mean().item(),
            "deviation": gains.std(ddof=1).item(),
            "greatest": gains.max().item(),
            "runs_reaching_published": int((gains >= _PUBLISHED).sum()),
        }
