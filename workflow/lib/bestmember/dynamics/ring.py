"""Changing the resolution of a field on a ring of points."""

import numpy as np

from bestmember.dynamics.system import States


def regrid(fields: States, points: int) -> States:
    """Move periodic fields to another number of points, by Fourier interpolation.

    As in a spectral model, a wave is dropped if the coarser of the two rings cannot hold both its
    sine and its cosine. The first point stays in place.

    Parameters
    ----------
    fields
        The fields, with the ring on the last axis.
    points
        The new number of points. The result has the shape `(..., points)`.
    """
    if fields.shape[-1] == points:
        return fields
    waves = (min(fields.shape[-1], points) + 1) // 2
    return np.fft.irfft(np.fft.rfft(fields, norm="forward")[..., :waves], points, norm="forward")
