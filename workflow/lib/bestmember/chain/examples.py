"""Single cases to be drawn: Roulston and Smith's Figs. 1, 6 and 11."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from bestmember import averages
from bestmember.archive.layout import described
from bestmember.chain.hybrids import dress
from bestmember.dressing.search import omega
from bestmember.errors import InputError

_WIDE_AND_TIGHT = {"wide": 0.98, "tight": 0.02}  # quantiles: striking, but not freaks


def wide_and_tight(
    archive: xr.Dataset, models: Mapping[str, xr.Dataset], *, size: int, seed: int
) -> xr.Dataset:
    """Two cases of one series, picked by their spread alone, as each model dresses them.

    `forecast` is the dynamical ensemble, and `dressed` has the dimensions `system` and `hybrid`.
    """
    archive = archive.load()
    forecast = archive["forecast"].transpose("init", "member", "lead").to_numpy()
    spread = averages.mean(averages.variance(forecast, 1, ddof=0), 1)
    gaps = archive["observed"].isnull().sum("lead").to_numpy() + np.isnan(forecast).all(1).sum(1)
    candidates = np.flatnonzero(gaps == gaps.min())
    ranked = candidates[np.argsort(spread[candidates], kind="stable")]
    cases = archive.isel(
        init=[ranked[round(q * (len(ranked) - 1))] for q in _WIDE_AND_TIGHT.values()]
    )
    dressed = [dress(cases, model, size=size, seed=seed)["forecast"] for model in models.values()]
    return cases.assign(dressed=xr.concat(dressed, "system").rename(member="hybrid")).assign_coords(
        system=("system", list(models), {"long_name": "forecast system"}),
        kind=("init", list(_WIDE_AND_TIGHT), {"long_name": "kind of ensemble"}),
    )


def false_best_member_case(archive: xr.Dataset, leads: tuple[float, float]) -> xr.Dataset:
    """The forecast of one series in which the first of two leads alone misleads most clearly.

    Values are divided by eq. 1's Omega, so that distances on a plot are those that are compared.
    """
    pair = archive.sel(lead=list(leads), method="nearest").transpose("init", "member", "lead")
    scale = omega(pair["forecast"].to_numpy())
    scale[~(scale > 0)] = 1
    members, observed = (pair[name].to_numpy() / scale for name in ("forecast", "observed"))
    if members.shape[1] < 2:
        raise InputError("A false best member needs an ensemble of two or more.")
    misses = np.abs(members - observed[:, None])
    distance = np.hypot(misses[..., 0], misses[..., 1])
    projected, true = misses[..., 0].argmin(1), distance.argmin(1)
    cases = np.arange(len(members))
    # Clear on both counts, relative to the size of the picture.
    margin = np.minimum(
        misses[cases, true, 0] - misses[cases, projected, 0],
        (distance[cases, projected] - distance[cases, true]) / 3,
    ) / np.maximum(distance.max(1), 1e-12)
    case = int(margin.argmax())
    return xr.Dataset(
        {
            "forecast": described(("member", "lead"), members[case], "members over Omega"),
            "observed": described("lead", observed[case], "verification over Omega"),
            "projected_best": described((), projected[case], "nearest member at the first lead"),
            "true_best": described((), true[case], "nearest member at both leads"),
        },
        pair.isel(init=case).coords,
    )
