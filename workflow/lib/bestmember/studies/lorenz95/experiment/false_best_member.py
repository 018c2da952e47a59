"""The case of Fig. 1, in which one lead alone picks the wrong member."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dressing.search import omega
from bestmember.errors import InputError

_MEMBERS = 8  # few enough to letter


def false_best_member_case(archive: xr.Dataset, lead: float) -> xr.Dataset:
    """The forecast of one series in which half the `lead` alone misleads most clearly.

    Values are divided by eq. 1's Omega, so that distances on a plot are those that are compared.
    """
    few = archive.isel(member=slice(_MEMBERS))
    pair = few.sel(lead=[lead / 2, lead], method="nearest").transpose("init", "member", "lead")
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
            "forecast": variable(("member", "lead"), members[case], "members over Omega"),
            "observed": variable("lead", observed[case], "verification over Omega"),
            "projected_best": variable((), projected[case], "nearest member at the first lead"),
            "true_best": variable((), true[case], "nearest member at both leads"),
        },
        pair.isel(init=case).coords,
    )
