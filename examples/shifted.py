"""A dressing method: the members less their mean error, each with a normal kernel."""

import numpy as np

from bestmember.extend import Gaussian, Method, variable

OPTIONS = {"shrink": 1.0}  # the share of the mean error that is removed


def fit(block, options):
    """Learn the mean error and the kernels' width at each lead of each station."""
    errors = np.nanmean(block.forecast, axis=1) - block.observed  # (init, space)
    shift = options.own["shrink"] * np.nanmean(errors, axis=0)
    # The kernels supply whatever squared error the members' own spread does not.
    spread = np.nanmean(np.nanvar(block.forecast, axis=1), axis=0)
    lacking = np.nanmean((errors - shift) ** 2, axis=0) - spread
    width = np.sqrt(np.maximum(lacking, 0.05 * spread))
    return {
        "shift": variable("space", shift, "mean error", block.units),
        "width": variable("space", width, "standard deviation of the kernels", block.units),
    }


def predict(fitted, block, options):
    """Shift each member, and put a kernel on it."""
    return Gaussian(centres=block.forecast - fitted["shift"], scale=fitted["width"])


# This line is optional. Without it, the league would remove the whole mean error before `fit`.
METHOD = Method(fit=fit, predict=predict, corrects_bias=True)
