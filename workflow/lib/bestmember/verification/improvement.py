"""How much better one forecast system is than another: Buizza, Richardson and Palmer (2002)."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from bestmember.errors import InputError
from bestmember.verification.alignment import dims_of, ratio


def one_day_shorter(forecasts: xr.DataArray, *, day: float = 24.0) -> xr.DataArray:
    """At each `init` and `lead`, the forecast that starts a day later for the same valid time.

    This is the paper's EPS(d−1); `forecasts` may equally be probabilities or the scores of single
    cases. It is NaN where no such forecast exists. `day` is in the units of `lead`.
    """
    dims_of(forecasts, ("init", "lead"))
    init, lead = forecasts["init"].to_numpy(), forecasts["lead"].to_numpy()
    span = np.timedelta64(round(day * 3600), "s")
    earlier = forecasts.assign_coords(
        init=init - (span if init.dtype.kind == "M" else day),
        lead=lead + (span if lead.dtype.kind == "m" else day),
    )
    for dim, labels in (("init", init), ("lead", lead)):
        # Model times such as 0.1 + 0.2 match only to rounding.
        tolerance: Any = np.timedelta64(0, "s") if labels.dtype.kind in "Mm" else 1e-6 * day
        earlier = earlier.sortby(dim).reindex({dim: labels}, method="nearest", tolerance=tolerance)
    return earlier.assign_coords(init=forecasts["init"], lead=forecasts["lead"])


def relative_improvement(
    score: xr.DataArray, reference: xr.DataArray, shorter_reference: xr.DataArray
) -> xr.DataArray:
    """The index RI of eq. 1, from mean scores over the same cases: 1 is the gain of one day.

    `shorter_reference` scores the reference's `one_day_shorter` forecasts. Either orientation of
    score will do. RI is NaN where a day makes no difference to the reference.
    """
    return ratio(score - reference, shorter_reference - reference)


def lead_time_gain(skill: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
    """How much earlier than each lead the reference first falls to the `skill` at that lead.

    In the units of `lead`, by linear interpolation. RI extrapolates one day's loss of skill, and so
    overstates a gain of more than a day on a curve that flattens; this does not. It is NaN where
    the reference starts below that skill or never falls to it.
    """
    dims_of(skill, "lead")
    skill, reference = (array.sortby("lead") for array in xr.align(skill, reference))
    leads = skill["lead"].to_numpy()

    def gain(level: NDArray[np.float64], curve: NDArray[np.float64]) -> NDArray[np.float64]:
        level, curve = np.broadcast_arrays(level, curve)
        after = (curve[..., None, :] <= level[..., None]).argmax(axis=-1)
        before = np.maximum(after - 1, 0)
        low, high = (np.take_along_axis(curve, index, axis=-1) for index in (after, before))
        back = (level - low) / np.where(high > low, high - low, np.nan)
        crossing = leads[after] - np.where(level == low, 0, back) * (leads[after] - leads[before])
        return leads - crossing

    return xr.apply_ufunc(
        gain, skill, reference, input_core_dims=[["lead"]] * 2, output_core_dims=[["lead"]]
    )


def perfect_ensemble_skill(control_skill: xr.DataArray, members: int) -> xr.DataArray:
    """Eq. 4: the Brier skill of a perfect ensemble of `members`, of which the control is one.

    `control_skill` is the Brier skill of the control read as probabilities of 0 and 1.
    """
    if members < 1:
        raise InputError(f"An ensemble has one member or more, not {members}.")
    return ((members + 1) * control_skill + members - 1) / (2 * members)


def gain_ratio(
    skill: xr.DataArray,
    reference: xr.DataArray,
    control_skill: xr.DataArray,
    reference_control_skill: xr.DataArray,
    members: int,
) -> xr.DataArray:
    """The ratio I of eq. 5: the gain in Brier skill over the gain that the better control explains.

    It is NaN where the two controls are equally skilful.
    """
    expected = perfect_ensemble_skill(control_skill, members) - perfect_ensemble_skill(
        reference_control_skill, members
    )
    return ratio(skill - reference, expected)


def mann_whitney(one: xr.DataArray, other: xr.DataArray, *, over: str = "init") -> xr.DataArray:
    """The two-sided p-value of the Mann-Whitney test, which is the paper's RMW value over 100.

    The test takes the scores for independent and ignores their pairing, so a block bootstrap of
    their difference says more. Missing scores are left out. Samples that hold a single value
    between them give 1, and an empty sample gives NaN.
    """
    from scipy.stats import mannwhitneyu

    def p_values(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
        outer = np.broadcast_shapes(x.shape[:-1], y.shape[:-1])
        x, y = (np.broadcast_to(a, (*outer, a.shape[-1])).reshape(-1, a.shape[-1]) for a in (x, y))
        usable = np.isfinite(x).any(axis=-1) & np.isfinite(y).any(axis=-1)
        both = np.concatenate([x, y], axis=-1)
        varied = usable & (np.fmax.reduce(both, axis=-1) > np.fmin.reduce(both, axis=-1))
        p = np.where(usable, 1.0, np.nan)
        # Apart, because one gap makes scipy test the rows one by one.
        gaps = np.isnan(both).any(axis=-1)
        for rows in (varied & gaps, varied & ~gaps):
            if rows.any():
                p[rows] = mannwhitneyu(x[rows], y[rows], axis=-1, nan_policy="omit").pvalue
        return p.reshape(outer)

    core = [dims_of(one, over), dims_of(other, over)]
    return xr.apply_ufunc(
        p_values, one, other, input_core_dims=core, exclude_dims={over}, join="inner"
    ).drop_attrs(deep=False)
