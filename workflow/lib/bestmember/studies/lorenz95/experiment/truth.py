"""The true trajectory of the two-scale Lorenz-95 system, and the closure that is fitted to it.

The closure is the straight line, αX + β, by which the forecast model replaces the effect of the
fast variables on each slow variable X.
"""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz95 import Lorenz95, fit_closure
from bestmember.twin.checking import CheckedSystem
from bestmember.twin.truth import Schedule, integrate_truth, label_truth


def check_truth(system: Lorenz95) -> CheckedSystem:
    """Wrap the two-scale system, so that a blow-up raises `InputError` and names the setting."""
    return CheckedSystem(system, "The two-scale system", "Shorten `lorenz95.truth_step`.")


def simulate_truth(
    system: Lorenz95, schedule: Schedule, *, spin_up: float, replicates: int, seed: int
) -> xr.Dataset:
    """Integrate the two-scale system from a random start, for as long as the schedule needs.

    Parameters
    ----------
    system
        The two-scale system, eqs. 2 and 3 of the paper.
    schedule
        When the forecasts start, which sets the length and the sampling of the truth.
    spin_up
        The time that is discarded after the random start.
    replicates, seed
        The number of independent truths, and the root seed.

    Returns
    -------
    xr.Dataset
        The slow variables `x` and the fast ones' effect on them, `coupling`, both on `(replicate,
        model_time, variable)`; and the `amplitude` and `time_scale` of each kind of variable.

    Raises
    ------
    InputError
        If the integration blows up.
    """
    states = integrate_truth(
        check_truth(system), schedule, spin_up=spin_up, replicates=replicates, seed=seed
    )
    slow, thinned = system.slow_variables, states[:, :: max(1, (states.shape[1] - 1) // 2000)]
    amplitude, rate = (_std_by_scale(each, slow) for each in (thinned, system.tendency(thinned)))
    title = "The two-scale Lorenz-95 truth"
    truth = label_truth(states[..., :slow], schedule, title, "slow variables")
    by_scale = ("replicate", "scale")
    return truth.assign(
        coupling=variable(truth["x"].dims, system.coupling(states), "last term of eq. 2"),
        amplitude=variable(by_scale, amplitude, "standard deviation"),
        time_scale=variable(by_scale, amplitude / rate, "standard deviation over that of tendency"),
    ).assign_coords(scale=("scale", ["slow", "fast"], {"long_name": "kind of variable"}))


def refit_closure(truth: xr.Dataset, schedule: Schedule) -> xr.Dataset:
    """Fit the closure's slope `alpha` and intercept `beta` to each replicate's training period."""
    training = truth.isel(
        model_time=slice(schedule.locate_starts("training")[-1] + schedule.leads + 1)
    )
    alpha, beta = np.transpose(
        [
            fit_closure(*pair)
            for pair in zip(training["x"].data, training["coupling"].data, strict=True)
        ]
    )
    return xr.Dataset(
        {
            "alpha": variable("replicate", alpha, "slope of the closure"),
            "beta": variable("replicate", beta, "intercept of the closure"),
        },
        {"replicate": truth["replicate"]},
    )


def _std_by_scale(states: np.ndarray, slow: int) -> np.ndarray:
    return np.stack([states[..., :slow].std((1, 2)), states[..., slow:].std((1, 2))], -1)
