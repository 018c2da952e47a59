"""A computed example of what Smith and Gilmour's Figs. 1, 2 and 4 sketch, in Lorenz-63."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.perturbations.propagator import propagators
from bestmember.perturbations.vectors import singular_vectors
from bestmember.studies.perturbations.experiment.attractors import INTERVAL, draw_attractor_states
from bestmember.util.seeds import stream

_RADII = (0.3, 1.5, 4.0)
_SAMPLES, _PAST, _CANDIDATES = 10, 40, 51


def evolve_circles(seed: int) -> xr.Dataset:
    """Evolve circles of perturbations about one state, both linearly and with the full system.

    The circles lie in the plane of the state's two leading singular vectors, and the state has the
    median growth of 51 drawn with `seed`. `circle`, `linear_image` and `image` are each `(radius,
    point, plane)`. The images are departures from the control, in the plane of the evolved singular
    vectors. Opposite points of a circle are twins.
    """
    system = Lorenz63()
    starts = draw_attractor_states(system, _CANDIDATES, stream(seed, "perturbations.sketches"))
    histories = system.run(starts, INTERVAL, _PAST)
    found = singular_vectors(system, histories[:, -1], INTERVAL, _SAMPLES)
    typical = np.argsort(found.growth[:, 0])[_CANDIDATES // 2]
    history, plane = histories[typical], found.vectors[typical, :2]
    control = system.run(history[-1], INTERVAL, _SAMPLES)
    matrix = propagators(system, control, INTERVAL)[-1]
    evolved_plane = plane @ matrix.T / found.growth[typical, :2, None]

    angles = np.linspace(0, 2 * np.pi, 241)
    circles = np.multiply.outer(_RADII, np.column_stack([np.cos(angles), np.sin(angles)]))
    moved = system.run(history[-1] + circles @ plane, INTERVAL * _SAMPLES, 1)[..., 1, :]
    dims = ("radius", "point", "plane")
    return xr.Dataset(
        {
            "circle": variable(dims, circles, "initial perturbations"),
            "linear_image": variable(dims, circles * found.growth[typical, :2], "linear image"),
            "image": variable(dims, (moved - control[-1]) @ evolved_plane.T, "nonlinear image"),
            "circle_time": variable((), INTERVAL * _SAMPLES, "time for which circles evolve"),
        },
        {"radius": variable("radius", _RADII, "initial radius")},
    )
