"""Fields on a ring, moved between resolutions."""

import numpy as np

from bestmember.dynamics.system import States


def regrid(fields: States, points: int) -> States:
    """The same waves on a ring of `points`, as a spectral model changes resolution.

    Waves that the coarser of the two rings cannot hold in both phases are dropped. The first point
    stays in place, and the ring is the last axis.
    """
    if fields.shape[-1] == points:
        return fields
    waves = (min(fields.shape[-1], points) + 1) // 2
    return np.fft.irfft(np.fft.rfft(fields, norm="forward")[..., :waves], points, norm="forward")
