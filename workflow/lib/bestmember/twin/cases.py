"""The case that Fig. 1 draws, and a test of the message of Fig. 6 on all cases."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.chain.dress import dress
from bestmember.dressing.options import Options
from bestmember.dressing.search import omega
from bestmember.errors import InputError

_MEMBERS = 8  # few enough to letter


def find_false_best_member(archive: xr.Dataset, lead: float) -> xr.Dataset:
    """Find the forecast in which one variable alone most clearly picks the wrong best member.

    The two variables are the values at half of `lead` and at `lead`, of the first eight members of
    an archive with one variable and one replicate. They are divided by the spread Ω of eq. 1, so
    that distances on a plot are the distances that the search compares.

    Raises
    ------
    InputError
        If the archive has fewer than two members.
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
    # The false best member should be clearly nearer in one variable, and clearly further in both,
    # relative to the size of the picture.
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


def measure_regimes(
    archive: xr.Dataset,
    best_guess_model: xr.Dataset,
    hybrid_model: xr.Dataset,
    lead: float,
    seed: int,
) -> xr.Dataset:
    """Measure the widths of both dressed forecasts, and the best guess's error, at one lead.

    The result lies on `(regime, replicate)`. The regime `predictable` is the quarter of the cases
    with the least ensemble spread, and `unpredictable` is the quarter with the most. The
    `seed` is used only if the hybrid's method is not `best-member`, whose variance is exact.
    """
    at_lead = archive.sel(lead=lead, method="nearest").load().astype(np.float64)
    variance = at_lead["forecast"].var("member")
    low, high = (variance.quantile(q, "init").drop_vars("quantile") for q in (0.25, 0.75))
    inside = xr.concat([variance <= low, variance >= high], "regime")

    def error_variance(model: xr.Dataset) -> xr.DataArray:
        errors = model["error"].sel(lead=lead, method="nearest")
        return (errors.isel(variable=0) if "variable" in errors.dims else errors).var("case")

    if Options.from_json(hybrid_model.attrs["options"]).method == "best-member":
        hybrid_variance = variance + error_variance(hybrid_model)
    else:
        # A method may use neighbouring leads, so all are dressed, for one replicate at a time.
        each = (archive.isel(replicate=[r]) for r in range(archive.sizes["replicate"]))
        members = (dress(one, hybrid_model, seed=seed)["forecast"] for one in each)
        variances = [one.sel(lead=lead, method="nearest").var("member") for one in members]
        hybrid_variance = xr.concat(variances, "replicate").astype(np.float64)
    squared_error = (at_lead["best_guess"] - at_lead["observed"]) ** 2
    fields = {
        "best_guess_error": (squared_error, "root mean square error of the best guess"),
        "best_guess_width": (error_variance(best_guess_model), "s.d. of the dressed best guess"),
        "hybrid_width": (hybrid_variance, "root mean hybrid variance"),
    }
    dims = ("regime", "replicate")
    return xr.Dataset(
        {
            name: variable(dims, square.where(inside).mean("init").transpose(*dims) ** 0.5, text)
            for name, (square, text) in fields.items()
        },
        {
            "regime": ("regime", ["predictable", "unpredictable"], {"long_name": "regime"}),
            "replicate": archive["replicate"].variable,
        },
    )
