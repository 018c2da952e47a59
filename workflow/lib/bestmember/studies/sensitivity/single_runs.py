"""How often one replicate reaches the published gain of 0.6 bits if its forecasts overlap.

Forecasts that start close together hold few independent cases, so the gain varies widely between
replicates. The table's released column names call a replicate a run.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.fit import fit_quietly
from bestmember.chain.rows import Row
from bestmember.chain.score import score
from bestmember.dynamics.lorenz95 import Lorenz95
from bestmember.studies.lorenz95.experiment.forecasts import forecast_period
from bestmember.studies.lorenz95.experiment.short_samples import RINGS
from bestmember.studies.lorenz95.experiment.truth import simulate_truth
from bestmember.studies.lorenz95.published import COMPARED_LEAD
from bestmember.twin.truth import Schedule
from bestmember.util.progress import track
from bestmember.util.seeds import stream

#: The least gain that rounds to the published 0.6 bits.
_LEAST_PUBLISHED_GAIN = 0.55


def tabulate_single_runs(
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
    """Repeat the Lorenz-95 study `runs` times, and yield a row on its gains for each kind of ring.

    The gain is the ignorance of the dressed best guess less that of the hybrid ensemble, at lead 2.
    `system`, `model` and `schedule` are keywords of `Lorenz95`, `Lorenz95Model` and `Schedule`.
    `ensemble`, `search` and `dressing` are those of `forecast_archive`, `fit` and `score`.
    """
    starts = Schedule(**schedule)

    def measure_gain(truth: xr.Dataset, own_seed: int) -> float:
        settings = {"model": model, "schedule": schedule, "seed": own_seed, **ensemble}
        training = forecast_period(truth, None, "training", **settings)
        later = forecast_period(truth, None, "validation", **settings)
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
        gains = np.array([measure_gain(truths.isel(replicate=[r]), seeds[r]) for r in each])
        yield {
            "fast_rings": rings,
            "start_spacing": starts.start_spacing,
            "runs": runs,
            "mean": gains.mean().item(),
            "deviation": gains.std(ddof=1).item(),
            "greatest": gains.max().item(),
            "runs_reaching_published": int((gains >= _LEAST_PUBLISHED_GAIN).sum()),
        }
