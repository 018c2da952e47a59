"""More members or more resolution? The question that ends section 3 of Roulston and Smith (2003).

Every ensemble is dressed to the same size, so that none wins by merely sampling more finely.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score
from bestmember.dynamics.model2 import COARSEST
from bestmember.studies.weather import Weather
from bestmember.verification.alignment import along
from bestmember.verification.events import skill_score
from bestmember.verification.resampled import Resampler, ranged

#: The power of N with which a forecast's cost grows: in Model II, and in a weather model, which
#: refines two directions and its time step.
COST_EXPONENTS = (1, 3)


def compare_costs(
    *,
    cases: int,
    points: Sequence[int],
    members: Sequence[int],
    size: int,
    bin_width: float,
    resamples: int,
    block_days: int,
    seed: int,
    **atmosphere: Any,
) -> xr.Dataset:
    """The skill and cost of each resolution and size. The other keywords go to `Weather`."""
    training, test = (
        Weather(f"cost {period}", cases, seed=seed, **atmosphere) for period in ("training", "test")
    )
    scores = dressed_scores(
        training, test, points=points, members=members, size=size, bin_width=bin_width
    )
    return skill_against_cost(scores, Resampler(resamples, seed), block_days)


def dressed_scores(
    training: Weather,
    test: Weather,
    *,
    points: Sequence[int],
    members: Sequence[int],
    size: int,
    bin_width: float,
) -> xr.Dataset:
    """The RPS over the ring of each best-member-dressed ensemble, and of climatology."""

    def rps(archive: xr.Dataset, model: xr.Dataset | None) -> xr.DataArray:
        scores = score(
            archive, model, bin_width=bin_width, size=size, seed=test.seed, scores=["rps"]
        )
        return scores["rps"].mean("location")

    found = {}
    for resolution in points:
        past, future = (w.ensemble(resolution, max(members) // 2 * 2 + 1) for w in (training, test))
        found[resolution] = along(
            "members",
            {m: rps(_smaller(future, m), fit_quietly(_smaller(past, m))) for m in members},
        )
    # Dressing a forecast of zero with its errors draws from the climate itself.
    past, future = (
        _smaller(a, 1).assign(forecast=0 * a["forecast"][:, :, :1]) for a in (past, future)
    )
    meaning = "ranked probability score over the ring"
    return xr.Dataset(
        {
            "rps": along("points", found).assign_attrs(long_name=meaning, units="1"),
            "climatology": rps(future, fit_quietly(past)).assign_attrs(
                long_name=f"{meaning}, of climatology", units="1"
            ),
        },
        attrs={"hybrid_size": size},
    )


def _smaller(archive: xr.Dataset, members: int) -> xr.Dataset:
    """Whole pairs, with the control if the number is odd."""
    first = 1 - members % 2
    return archive.isel(member=slice(first, first + members))


def skill_against_cost(scores: xr.Dataset, resampler: Resampler, block_days: int) -> xr.Dataset:
    """Each ensemble's skill and cost, and what doubling the resolution gains at equal cost.

    Cost counts forecasts on the coarsest ring. `trade` is the skill of an ensemble less that of the
    one with half its points and so many more members that it costs the same.
    """
    blocks = np.arange(scores.sizes["init"]) // block_days
    skill = skill_score(*(resampler.means(scores[v], blocks) for v in ("rps", "climatology")))
    points, members = skill["points"], skill["members"]
    costs, trades = {}, {}
    for exponent in COST_EXPONENTS:
        costs[exponent] = members * (points / COARSEST) ** exponent
        coarser = skill.reindex(points=points.data / 2, members=members.data * 2**exponent)
        trades[exponent] = skill - coarser.assign_coords(points=points, members=members)
    fields = {
        "skill": (ranged(skill), "ranked probability skill score"),
        "cost": (along("exponent", costs).astype(np.float64), "cost in forecasts on 30 points"),
        "trade": (ranged(along("exponent", trades)), "skill over half the points at equal cost"),
    }
    variables = {
        name: f.assign_attrs(long_name=text, units="1") for name, (f, text) in fields.items()
    }
    return xr.Dataset(variables, attrs=scores.attrs)
