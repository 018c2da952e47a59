"""Measures of how much better one forecast system is than another.

The equation numbers are those of Buizza, Richardson and Palmer (2002).
"""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from bestmember.errors import InputError
from bestmember.verification.alignment import dims_of, ratio


def one_day_shorter(forecasts: xr.DataArray, *, day: float = 24.0) -> xr.DataArray:
    """Replace each forecast by the one that starts a day later and is valid at the same time.

    The result shows what one day less of lead is worth. Buizza, Richardson and Palmer (2002) call
    it EPS(d-1).

    Parameters
    ----------
    forecasts
        An array with the dimensions `init` and `lead`: forecasts, probabilities or the scores of
        single cases.
    day
        The length of a day, in the units of `lead`.

    Returns
    -------
    An array with the same labels. At `(init, lead)` it holds the value from
    `(init + day, lead - day)`, or NaN if there is none.
    """
    dims_of(forecasts, ("init", "lead"))
    init, lead = forecasts["init"].to_numpy(), forecasts["lead"].to_numpy()
    duration = np.timedelta64(round(day * 3600), "s")
    shifted = forecasts.assign_coords(
        init=init - (duration if init.dtype.kind == "M" else day),
        lead=lead + (duration if lead.dtype.kind == "m" else day),
    )
    for dim, labels in (("init", init), ("lead", lead)):
        # Model times such as 0.1 + 0.2 match only to rounding.
        tolerance: Any = np.timedelta64(0, "s") if labels.dtype.kind in "Mm" else 1e-6 * day
        shifted = shifted.sortby(dim).reindex({dim: labels}, method="nearest", tolerance=tolerance)
    return shifted.assign_coords(init=forecasts["init"], lead=forecasts["lead"])


def relative_improvement(
    score: xr.DataArray, reference: xr.DataArray, shorter_reference: xr.DataArray
) -> xr.DataArray:
    """Express a gain in score as a fraction of what one day less of lead would gain.

        RI = (score - reference) / (shorter_reference - reference)

    It does not matter whether a higher or a lower score is better. RI is NaN where a day makes no
    difference to the reference.

    Parameters
    ----------
    score, reference
        The mean scores of the new forecast system and of the reference one, over the same cases.
    shorter_reference
        The mean score of the reference's `one_day_shorter` forecasts, over those cases too.

    References
    ----------
    Buizza, Richardson and Palmer (2002), eq. 1.
    """
    return ratio(score - reference, shorter_reference - reference)


def lead_time_gain(skill: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
    """Express a gain in skill as the extra lead at which the same skill is reached.

    At each lead L, the gain is L minus the lead at which the reference first falls to `skill` at L,
    found by linear interpolation. `relative_improvement` extrapolates one day's loss of skill, and
    so overstates a gain of more than a day on a curve that flattens. This measure does not.

    Parameters
    ----------
    skill, reference
        The skill of the new forecast system and of the reference one, along `lead`. Higher is
        better.

    Returns
    -------
    The gain, in the units of `lead`. It is NaN where the reference starts below that skill, or
    never falls to it.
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
    """Predict the Brier skill of a perfect ensemble from the skill of its control forecast.

        BSS = ((M + 1) * control_skill + M - 1) / (2 * M)

    In a perfect ensemble, the members and the observation are draws from one distribution.

    Parameters
    ----------
    control_skill
        The Brier skill of the control alone, read as probabilities of 0 and 1.
    members
        The number of members M, counting the control.

    References
    ----------
    Buizza, Richardson and Palmer (2002), eq. 4.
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
    """Compare an ensemble's gain in Brier skill with the gain that its better control explains.

    With P for `perfect_ensemble_skill`,

        I = (skill - reference) / (P(control_skill) - P(reference_control_skill)).

    Above 1, the ensemble gained more than its control explains. The ratio is NaN where the two
    controls are equally skilful.

    Parameters
    ----------
    skill, reference
        The Brier skill of the new ensemble and of the reference one.
    control_skill, reference_control_skill
        The Brier skill of each ensemble's control forecast.
    members
        The number of members in each ensemble.

    References
    ----------
    Buizza, Richardson and Palmer (2002), eq. 5.
    """
    expected = perfect_ensemble_skill(control_skill, members) - perfect_ensemble_skill(
        reference_control_skill, members
    )
    return ratio(skill - reference, expected)


def mann_whitney(one: xr.DataArray, other: xr.DataArray, *, over: str = "init") -> xr.DataArray:
    """Test whether two samples of scores differ, by the two-sided Mann-Whitney rank test.

    The test treats the scores as independent and ignores their pairing, so a block bootstrap of
    their difference says more. Buizza, Richardson and Palmer (2002) give 100 times this p-value as
    "RMW".

    Parameters
    ----------
    one, other
        The scores of single cases. Missing scores are left out.
    over
        The dimension along which each sample lies.

    Returns
    -------
    The p-value, without the dimension `over`. It is 1 if all scores in both samples are equal, and
    NaN if either sample is empty.
    """
    from scipy.stats import mannwhitneyu

    def p_values(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
        outer = np.broadcast_shapes(x.shape[:-1], y.shape[:-1])
        x, y = (np.broadcast_to(a, (*outer, a.shape[-1])).reshape(-1, a.shape[-1]) for a in (x, y))
        usable = np.isfinite(x).any(axis=-1) & np.isfinite(y).any(axis=-1)
        both = np.concatenate([x, y], axis=-1)
        varied = usable & (np.fmax.reduce(both, axis=-1) > np.fmin.reduce(both, axis=-1))
        p = np.where(usable, 1.0, np.nan)
        # Rows with gaps are tested separately, because one gap makes SciPy loop over all rows.
        gaps = np.isnan(both).any(axis=-1)
        for rows in (varied & gaps, varied & ~gaps):
            if rows.any():
                p[rows] = mannwhitneyu(x[rows], y[rows], axis=-1, nan_policy="omit").pvalue
        return p.reshape(outer)

    core = [dims_of(one, over), dims_of(other, over)]
    return xr.apply_ufunc(
        p_values, one, other, input_core_dims=core, exclude_dims={over}, join="inner"
    ).drop_attrs(deep=False)
