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
from bestmember.verification.bootstrap import Resampler, ranged
from bestmember.verification.events import skill_score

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
    **weather: Any,
) -> xr.Dataset:
    """Score dressed ensembles of each resolution and size, and set their skill beside their cost.

    Parameters
    ----------
    cases
        The number of forecasts to fit the dressing on. As many independent ones are scored.
    points, members
        The numbers of points of the forecast models, and the sizes of their ensembles.
    size, bin_width
        The number of members after dressing, and the bins of the ranked probability score.
    resamples, block_days
        The number of bootstrap resamples, and the length of their blocks.
    seed, **weather
        These go to `Weather`.

    Returns
    -------
    xarray.Dataset
        `skill` is each ensemble's ranked probability skill, and `cost` counts forecasts on the
        coarsest ring, if cost grows as the number of points to the power `exponent`. `trade` is the
        skill less that of the equally costly ensemble with half the points. Ranges lie along
        `bound`.
    """
    training, test = (
        Weather(f"cost {period}", cases, seed=seed, **weather) for period in ("training", "test")
    )
    scores = _score_dressed(
        training, test, points=points, members=members, size=size, bin_width=bin_width
    )
    return _set_skill_against_cost(scores, Resampler(resamples, seed), block_days)


def _score_dressed(
    training: Weather,
    test: Weather,
    *,
    points: Sequence[int],
    members: Sequence[int],
    size: int,
    bin_width: float,
) -> xr.Dataset:
    """Return the ranked probability score of each dressed ensemble, and of climatology."""

    def score_rps(archive: xr.Dataset, model: xr.Dataset | None) -> xr.DataArray:
        scores = score(
            archive, model, bin_width=bin_width, size=size, seed=test.seed, scores=["rps"]
        )
        return scores["rps"].mean("location")

    found = {}
    for resolution in points:
        past, future = (
            w.forecast_ensemble(resolution, max(members) // 2 * 2 + 1) for w in (training, test)
        )
        found[resolution] = along(
            "members",
            {
                m: score_rps(_take_members(future, m), fit_quietly(_take_members(past, m)))
                for m in members
            },
        )
    # Dressing a forecast of zero with its errors draws from the climate itself.
    singles = (_take_members(archive, 1) for archive in (past, future))
    past, future = (one.assign(forecast=xr.zeros_like(one["forecast"])) for one in singles)
    meaning = "ranked probability score over the ring"
    return xr.Dataset(
        {
            "rps": along("points", found).assign_attrs(long_name=meaning, units="1"),
            "climatology": score_rps(future, fit_quietly(past)).assign_attrs(
                long_name=f"{meaning}, of climatology", units="1"
            ),
        },
        attrs={"hybrid_size": size},
    )


def _take_members(archive: xr.Dataset, members: int) -> xr.Dataset:
    """Keep whole pairs of members, and the control if their number is odd."""
    first = 1 - members % 2
    return archive.isel(member=slice(first, first + members))


def _set_skill_against_cost(
    scores: xr.Dataset, resampler: Resampler, block_days: int
) -> xr.Dataset:
    """Turn the scores into the result of `compare_costs`."""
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


def tabulate_equal_costs(summary: xr.Dataset) -> list[dict[str, object]]:
    """List each pair of ensembles that cost the same, and which of the two is clearly better.

    `summary` is the result of `compare_costs`. There is a row for each pair and forecast day.
    """
    table = (
        summary["trade"].to_dataset("bound").to_dataframe(["exponent", "points", "members", "lead"])
    )
    return [
        {
            "cost_exponent": exponent,
            "points": points,
            "members": members,
            "rival_points": points // 2,
            "rival_members": members * 2**exponent,
            "day": day,
            "skill_over_rival": value,
            "low": low,
            "high": high,
            "better": "resolution" if low > 0 else "members" if high < 0 else "unclear",
        }
        for (exponent, points, members, day), value, low, high in table.dropna().itertuples()
    ]
